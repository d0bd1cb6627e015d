//! Arrays of equally long records of words, sorted by merging. The length of a record is known
//! only at run time, and a sort must heed the budget, so the standard sort does not serve.

use super::grow;
use crate::engine::{Budget, Stop};
use std::slice::ChunksExact;

/// A record is a key, by which it sorts, and then one word of payload.
#[derive(Debug)]
pub(super) struct Records {
    words: Vec<u32>,
    stride: usize,
    /// The most words held since the last restart.
    peak: usize,
}

pub(super) fn key(record: &[u32]) -> &[u32] {
    &record[..record.len() - 1]
}

pub(super) fn payload(record: &[u32]) -> u32 {
    record[record.len() - 1]
}

/// The steps that it costs to compare or move a record.
fn steps(stride: usize) -> u64 {
    1 + stride as u64 / 64
}

impl Default for Records {
    fn default() -> Self {
        Self { words: Vec::new(), stride: 1, peak: 0 }
    }
}

impl Records {
    pub fn restart(&mut self, key_words: usize) {
        self.words.clear();
        (self.stride, self.peak) = (key_words + 1, 0);
    }

    pub fn clear(&mut self) {
        self.words.clear();
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.stride
    }

    pub fn record_bytes(&self) -> usize {
        self.stride * size_of::<u32>()
    }

    pub fn peak_bytes(&self) -> usize {
        self.peak * size_of::<u32>()
    }

    pub fn get(&self, index: usize) -> &[u32] {
        &self.words[index * self.stride..][..self.stride]
    }

    pub fn iter(&self) -> ChunksExact<'_, u32> {
        self.words.chunks_exact(self.stride)
    }

    /// Adds a record, and returns its zeroed key to be filled in.
    pub fn push(&mut self, payload: u32) -> Result<&mut [u32], Stop> {
        let (start, end) = (self.words.len(), self.words.len() + self.stride);
        grow(&mut self.words, self.stride)?.resize(end, 0);
        self.peak = self.peak.max(end);
        self.words[end - 1] = payload;
        Ok(&mut self.words[start..end - 1])
    }

    pub fn set_payload(&mut self, index: usize, payload: u32) {
        self.words[(index + 1) * self.stride - 1] = payload;
    }

    /// Keeps the records for which `keep` returns a payload. It is shown the last record kept,
    /// which at first is empty, and then the record in question.
    pub fn retain(
        &mut self,
        budget: &mut Budget,
        mut keep: impl FnMut(&[u32], &[u32]) -> Result<Option<u32>, Stop>,
    ) -> Result<(), Stop> {
        let (stride, mut end) = (self.stride, 0_usize);
        for start in (0..self.words.len()).step_by(stride) {
            budget.spend(steps(stride))?;
            let last = &self.words[end.saturating_sub(stride)..end];
            if let Some(payload) = keep(last, &self.words[start..start + stride])? {
                self.words.copy_within(start..start + stride, end);
                end += stride;
                self.words[end - 1] = payload;
            }
        }
        self.words.truncate(end);
        Ok(())
    }

    /// Sorts stably, with room for half of the records in `spare`.
    pub fn sort(&mut self, spare: &mut Self, budget: &mut Budget) -> Result<(), Stop> {
        spare.stride = self.stride;
        sort(&mut self.words, spare, budget)
    }

    /// Merges sorted records into these, in place.
    pub fn merge(&mut self, other: &Self, budget: &mut Budget) -> Result<(), Stop> {
        self.append(&other.words, budget)?;
        merge_backwards(&mut self.words, other, budget)
    }

    fn append(&mut self, words: &[u32], budget: &mut Budget) -> Result<(), Stop> {
        const WORDS_A_STEP: usize = 16;
        self.peak = self.peak.max(self.words.len() + words.len());
        grow(&mut self.words, words.len())?;
        for chunk in words.chunks(256 * WORDS_A_STEP) {
            budget.spend((chunk.len() / WORDS_A_STEP) as u64)?;
            self.words.extend_from_slice(chunk);
        }
        Ok(())
    }
}

fn sort(words: &mut [u32], spare: &mut Records, budget: &mut Budget) -> Result<(), Stop> {
    let stride = spare.stride;
    if words.len() <= stride {
        return budget.spend(steps(stride));
    }
    let (left, right) = words.split_at_mut((words.len() / stride).div_ceil(2) * stride);
    sort(left, spare, budget)?;
    sort(right, spare, budget)?;
    if key(&left[left.len() - stride..]) <= key(&right[..stride]) {
        return Ok(());
    }
    spare.clear();
    spare.append(right, budget)?;
    merge_backwards(words, spare, budget)
}

/// Merges `right` into `words`, which holds a sorted run and then room for `right`.
fn merge_backwards(words: &mut [u32], right: &Records, budget: &mut Budget) -> Result<(), Stop> {
    let stride = right.stride;
    let (mut left_end, mut end) = (words.len() - right.words.len(), words.len());
    for record in right.iter().rev() {
        while left_end > 0 && key(&words[left_end - stride..left_end]) > key(record) {
            budget.spend(steps(stride))?;
            (left_end, end) = (left_end - stride, end - stride);
            words.copy_within(left_end..left_end + stride, end);
        }
        budget.spend(steps(stride))?;
        end -= stride;
        words[end..end + stride].copy_from_slice(record);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Options;
    use crate::limit::Limit;

    fn random_records(len: u32, seed: u64) -> Records {
        let (mut rng, mut records) = (fastrand::Rng::with_seed(seed), Records::default());
        records.restart(2);
        (0..len).for_each(|place| records.push(place).unwrap().fill_with(|| rng.u32(..6)));
        records
    }

    #[test]
    fn sorting_and_merging_are_stable() {
        let (spare, budget) = (&mut Records::default(), &mut Budget::new());
        for len in 0..100 {
            let (mut left, mut right) = (random_records(len, 1), random_records(len % 7 * 9, 2));
            let mut expected: Vec<_> = left.iter().chain(right.iter()).map(Vec::from).collect();
            expected.sort_by(|a, b| key(a).cmp(key(b)));
            left.sort(spare, budget).unwrap();
            right.sort(spare, budget).unwrap();
            left.merge(&right, budget).unwrap();
            assert_eq!(left.words, expected.concat());
        }
    }

    #[test]
    fn a_limit_stops_a_sort_midway() {
        let mut budget = Budget::new();
        budget.restart(&Options { work_limit: Some(20_000), ..Options::default() });
        let outcome = random_records(10_000, 1).sort(&mut Records::default(), &mut budget);
        assert_eq!(outcome, Err(Stop::Limit(Limit::Work)));
        assert!(budget.work() < 21_000);
    }
}

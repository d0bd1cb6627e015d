//! The paper's `Pat[U_i, T]*` and `Π[U_i, T]*`, for all `T` in one sorted array. A record is a
//! pattern, whose first word is `T`, and the link to the plan that represents it.
//!
//! The patterns of a turn gather unsorted, and are merged in when the turn ends.

use super::partial::{Link, LinkId, Links, MAX_TASKS, Turn};
use super::records::{Records, key, payload};
use crate::bits::Mask;
use crate::engine::{Budget, Stop};

/// The payload of a pattern that the next sweep removes.
const DROPPED: LinkId = LinkId::MAX;

/// New patterns are rid of repeats whenever they reach this many, or twice as many as last time.
const FIRST_SIFT: usize = 1 << 14;

#[derive(Debug, Default)]
pub(super) struct Store {
    held: Records,
    /// This turn's patterns, each with the link of the plan that it came from.
    fresh: Records,
    spare: Records,
    links: Links,
    sift_at: usize,
    has_dropped: bool,
}

impl Store {
    /// Empties the store but for the empty plan, whose pattern is all zeros in every encoding.
    pub fn restart(&mut self, pattern_words: usize) -> Result<(), Stop> {
        for records in [&mut self.held, &mut self.fresh, &mut self.spare] {
            records.restart(pattern_words);
        }
        (self.sift_at, self.has_dropped) = (FIRST_SIFT, false);
        self.held.push(Links::EMPTY_PLAN)?;
        self.links.restart()
    }

    pub fn len(&self) -> usize {
        self.held.len()
    }

    pub fn links(&self) -> &Links {
        &self.links
    }

    pub fn representative(&self, index: usize) -> LinkId {
        payload(self.held.get(index))
    }

    /// Lets a held pattern go when the turn ends.
    pub fn release(&mut self, index: usize) {
        self.held.set_payload(index, DROPPED);
        self.has_dropped = true;
    }

    /// Adds the pattern that `encode` writes, of a plan that extends `parent` in this turn.
    pub fn insert(
        &mut self,
        parent: LinkId,
        budget: &mut Budget,
        encode: impl FnOnce(&mut [u32]),
    ) -> Result<(), Stop> {
        if self.fresh.len() >= self.sift_at {
            self.sift(budget)?;
            self.sift_at = FIRST_SIFT.max(2 * self.fresh.len());
        }
        encode(self.fresh.push(parent)?);
        budget.allow_memory(self.bytes())
    }

    /// Ends a turn, and says whether the patterns have changed.
    pub fn merge(&mut self, turn: Turn, budget: &mut Budget) -> Result<bool, Stop> {
        let has_dropped = std::mem::take(&mut self.has_dropped);
        if has_dropped {
            sweep(&mut self.held, budget)?;
        }
        if self.fresh.len() == 0 {
            return Ok(has_dropped);
        }
        self.sift(budget)?;
        self.discard_known(budget)?;
        budget.allow_memory(self.bytes_after_merge())?;

        let links = &mut self.links;
        self.fresh.retain(budget, |_, record| {
            let (parent, tasks) = (payload(record), record[0]);
            let is_unchanged = links.get(parent).tasks == tasks;
            Ok(Some(if is_unchanged { parent } else { links.add(Link { parent, tasks, turn })? }))
        })?;
        self.held.merge(&self.fresh, budget)?;
        self.fresh.clear();
        Ok(true)
    }

    /// The most patterns that share a set of tasks.
    pub fn diversity(&self, budget: &mut Budget) -> Result<usize, Stop> {
        let (mut most, mut run, mut tasks) = (0, 0, 0);
        for record in self.held.iter() {
            budget.spend(1)?;
            run = if std::mem::replace(&mut tasks, record[0]) == record[0] { run + 1 } else { 1 };
            most = most.max(run);
        }
        Ok(most)
    }

    /// Keeps at most `width` patterns for each number of tasks, and says whether that lost any.
    /// Those of fewest blocks stay, because a small block finds a user more easily than a large.
    pub fn narrow(&mut self, width: usize, budget: &mut Budget) -> Result<bool, Stop> {
        let len = self.len();
        if len <= width {
            return Ok(false);
        }
        let links = &self.links;
        let shape =
            |record: &[u32]| (record[0].len() as usize, links.chain(payload(record)).count());
        let mut places = [[0_u32; MAX_TASKS + 1]; MAX_TASKS + 1];
        for (tasks, blocks) in self.held.iter().map(shape) {
            budget.spend(1)?;
            places[tasks][blocks] += 1;
        }
        for of_one_size in &mut places {
            let mut left = u32::try_from(width).unwrap_or(u32::MAX);
            for count in of_one_size {
                *count = left.min(*count);
                left -= *count;
            }
        }
        self.held.retain(budget, |_, record| {
            let (tasks, blocks) = shape(record);
            let left = places[tasks][blocks].checked_sub(1);
            places[tasks][blocks] = left.unwrap_or(0);
            Ok(left.map(|_| payload(record)))
        })?;
        Ok(self.len() < len)
    }

    /// Sorts the new patterns, and keeps the first of each.
    fn sift(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        self.fresh.sort(&mut self.spare, budget)?;
        self.fresh.retain(budget, |last, record| {
            Ok((last.is_empty() || key(last) != key(record)).then(|| payload(record)))
        })
    }

    /// Lets go of the new patterns that are held already. Both arrays are sorted.
    fn discard_known(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let mut held = self.held.iter().map(key).peekable();
        for index in 0..self.fresh.len() {
            budget.spend(1)?;
            let pattern = key(self.fresh.get(index));
            while held.next_if(|&other| other < pattern).is_some() {
                budget.spend(1)?;
            }
            if held.peek() == Some(&pattern) {
                self.fresh.set_payload(index, DROPPED);
            }
        }
        sweep(&mut self.fresh, budget)
    }

    /// The memory filled so far, with the room that sorting the new patterns takes.
    fn bytes(&self) -> usize {
        let sorting = self.fresh.peak_bytes() / 2;
        self.held.peak_bytes()
            + self.fresh.peak_bytes()
            + sorting
            + self.links.len() * size_of::<Link>()
    }

    fn bytes_after_merge(&self) -> usize {
        let held = (self.held.len() + self.fresh.len()) * self.held.record_bytes();
        self.bytes()
            + held.saturating_sub(self.held.peak_bytes())
            + self.fresh.len() * size_of::<Link>()
    }
}

fn sweep(records: &mut Records, budget: &mut Budget) -> Result<(), Stop> {
    records.retain(budget, |_, record| Ok(Some(payload(record)).filter(|&id| id != DROPPED)))
}

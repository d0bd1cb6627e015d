//! Restricted growth strings: the paper's `vec` encoding of a partition of tasks into blocks.
//! Blocks are numbered from 1 in order of first appearance, and 0 marks an unassigned task.

use arrayvec::ArrayVec;

pub(crate) type Pattern = ArrayVec<u8, 128>;

/// The longest pattern that [`pack`] takes.
pub(crate) const PACKED_LEN: usize = 8;

/// The pattern in which equal owners share a block.
pub(crate) fn encode<T: PartialEq>(owners: impl Iterator<Item = Option<T>>) -> Pattern {
    let mut seen = ArrayVec::<T, 128>::new();
    let mut label = |owner: T| {
        let known = seen.iter().position(|other| *other == owner);
        1 + known.unwrap_or_else(|| {
            seen.push(owner);
            seen.len() - 1
        }) as u8
    };
    owners.map(|owner| owner.map_or(0, &mut label)).collect()
}

/// Four bits a task, first task highest, so that packed patterns sort as the strings do.
pub(crate) fn pack(pattern: &[u8]) -> u32 {
    debug_assert!(pattern.len() <= PACKED_LEN);
    pattern.iter().fold(0, |packed, &label| packed << 4 | u32::from(label))
}

/// Every pattern of `len` assigned tasks, in lexicographic order.
pub(crate) fn complete_patterns(len: usize) -> impl Iterator<Item = ArrayVec<u8, PACKED_LEN>> {
    let first: ArrayVec<u8, PACKED_LEN> = std::iter::repeat_n(1, len).collect();
    std::iter::successors(Some(first), |pattern| {
        let can_grow = |&i: &usize| pattern[..i].iter().any(|&earlier| earlier >= pattern[i]);
        let place = (1..pattern.len()).rev().find(can_grow)?;
        let mut next = pattern.clone();
        next[place] += 1;
        next[place + 1..].fill(1);
        Some(next)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn complete_patterns_are_sorted_and_counted_by_the_bell_numbers() {
        for (len, bell) in [1, 1, 2, 5, 15, 52, 203, 877, 4140].into_iter().enumerate() {
            let packed: Vec<u32> = complete_patterns(len).map(|pattern| pack(&pattern)).collect();
            assert_eq!(packed.len(), bell);
            assert!(packed.is_sorted_by(|a, b| a < b));
        }
    }
}

//! Bipartite matching of at most 128 items to any number of resources, by augmenting paths.

use super::state::TASK_SLOTS;
use crate::bits::Mask;

/// The items that could not all be placed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortfall<M> {
    /// How many are left over in a largest matching.
    pub unplaced: u32,
    /// Items that together have too few resources: a violator of Hall's condition.
    pub crowd: M,
}

const UNPLACED: u32 = u32::MAX;

struct Matching<'a, M, Options, Capacity> {
    options: Options,
    capacity: Capacity,
    places: &'a mut [u32; TASK_SLOTS],
    visited: M,
}

/// Writes to `places` one of its `options` for each item, none more often than its `capacity`.
pub(super) fn place_all<M: Mask, I: Iterator<Item = u32>>(
    items: M,
    options: impl Fn(usize) -> I,
    capacity: impl Fn(u32) -> u32,
    places: &mut [u32; TASK_SLOTS],
) -> Result<(), Shortfall<M>> {
    places.fill(UNPLACED);
    let mut matching = Matching { options, capacity, places, visited: M::EMPTY };
    let mut shortfall = Shortfall { unplaced: 0, crowd: M::EMPTY };
    for item in items.members() {
        matching.visited = M::EMPTY;
        if !matching.augment(item) {
            shortfall.unplaced += 1;
            shortfall.crowd |= matching.visited;
        }
    }
    if shortfall.unplaced == 0 { Ok(()) } else { Err(shortfall) }
}

impl<M: Mask, I, Options, Capacity> Matching<'_, M, Options, Capacity>
where
    I: Iterator<Item = u32>,
    Options: Fn(usize) -> I,
    Capacity: Fn(u32) -> u32,
{
    /// Finds the item a place other than the one that it holds, moving others if need be.
    fn augment(&mut self, item: usize) -> bool {
        self.visited |= M::single(item);
        let load = |place: u32| {
            self.places[..M::WIDTH].iter().map(|&p| u32::from(p == place)).sum::<u32>()
        };
        let held = self.places[item];
        let free = (self.options)(item)
            .find(|&place| place != held && load(place) < (self.capacity)(place));
        let found = free
            .or_else(|| (self.options)(item).find(|&place| place != held && self.vacate(place)));
        if let Some(place) = found {
            self.places[item] = place;
        }
        found.is_some()
    }

    fn vacate(&mut self, place: u32) -> bool {
        (0..M::WIDTH).any(|other| {
            self.places[other] == place && !self.visited.has(other) && self.augment(other)
        })
    }
}

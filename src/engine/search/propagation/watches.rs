//! For each literal, the clauses that watch it. The lists lie in one arena of fixed size, and one
//! that is full moves to its end.

use crate::engine::search::state::Code;
use crate::engine::search::tuning::WATCHES_A_CLAUSE;
use crate::error::Result;
use crate::memory;
use std::ops::{Index, IndexMut, Range};

#[derive(Clone, Copy, Default)]
pub(super) struct Watch {
    /// Another literal of the clause. While that is true, the clause need not be read.
    pub blocker: Code,
    pub clause: u32,
}

#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    len: u16,
    capacity: u16,
}

pub(super) struct Watches {
    /// Empty until a query learns.
    lists: Vec<List>,
    list_count: usize,
    arena: Vec<Watch>,
    has_overflowed: bool,
}

impl Watches {
    pub fn new(lists: usize, clauses: usize) -> Result<Self> {
        Ok(Self {
            lists: memory::reserved(lists)?,
            list_count: lists,
            arena: memory::reserved(WATCHES_A_CLAUSE * clauses)?,
            has_overflowed: false,
        })
    }

    pub fn clear(&mut self) {
        self.lists.clear();
        self.lists.resize(self.list_count, List::default());
        self.arena.clear();
        self.has_overflowed = false;
    }

    /// Whether a watch has been lost for want of room. That costs only inferences, since learnt
    /// clauses are redundant.
    pub fn has_overflowed(&self) -> bool {
        self.has_overflowed
    }

    /// The places of a list's watches.
    #[inline(always)]
    pub fn of(&self, list: usize) -> Range<usize> {
        let List { start, len, .. } = self.lists[list];
        start as usize..start as usize + usize::from(len)
    }

    #[inline(always)]
    pub fn push(&mut self, list: usize, watch: Watch) {
        if self.lists[list].len < self.lists[list].capacity || self.grow(list) {
            let place = self.of(list).end;
            self.arena[place] = watch;
            self.lists[list].len += 1;
        }
    }

    #[inline(always)]
    pub fn swap_remove(&mut self, list: usize, place: usize) {
        self.lists[list].len -= 1;
        self.arena[place] = self.arena[self.of(list).end];
    }

    #[cold]
    fn grow(&mut self, list: usize) -> bool {
        let (start, len) = (self.arena.len(), self.lists[list].len);
        let capacity = len.saturating_mul(2).max(2);
        if capacity == len || start + usize::from(capacity) > self.arena.capacity() {
            self.has_overflowed = true;
            return false;
        }
        self.arena.extend_from_within(self.of(list));
        self.arena.resize(start + usize::from(capacity), Watch::default());
        self.lists[list] = List { start: start as u32, len, capacity };
        true
    }
}

impl Index<usize> for Watches {
    type Output = Watch;

    #[inline(always)]
    fn index(&self, place: usize) -> &Watch {
        &self.arena[place]
    }
}

impl IndexMut<usize> for Watches {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut Watch {
        &mut self.arena[place]
    }
}

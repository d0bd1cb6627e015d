//! The changes that narrow the state. Each wakes the propagators that it concerns. After a
//! conflict the state is fit only to be popped or reset.

use super::super::class_sets::{Chunk, Dense};
use super::{Conflict, Line, State, Step, WatcherRow};
use crate::bits::Mask;

impl<M: Mask> State<M> {
    #[inline(always)]
    pub fn merge(&mut self, a: usize, b: usize) -> Step {
        let (a, b) = (self.leader(a), self.leader(b));
        if a == b {
            return Ok(());
        }
        let joiner = self.blocks[b];
        let block = &mut self.blocks[a];
        if block.apart.meets(joiner.members) {
            return Err(Conflict);
        }
        let row = (self.tasks + self.frame.merges) as WatcherRow;
        self.agenda.join_watchers(block.watchers, joiner.watchers, row);
        block.watchers = row;
        block.members |= joiner.members;
        block.apart |= joiner.apart;
        let classes = self.domains.intersect(&mut block.domain, joiner.domain);
        for task in joiner.members.members() {
            self.frame.leader_of[task] = a as u8;
        }
        self.frame.leaders &= !M::single(b);
        self.frame.merges += 1;
        self.note_narrowed(a, classes)
    }

    #[inline(always)]
    pub fn separate(&mut self, a: usize, b: usize) -> Step {
        let (a, b) = (self.leader(a), self.leader(b));
        if a == b {
            return Err(Conflict);
        }
        let (first, second) = (self.blocks[a], self.blocks[b]);
        if first.apart.meets(second.members) {
            return Ok(());
        }
        self.blocks[a].apart |= second.members;
        self.blocks[b].apart |= first.members;
        self.touched |= first.members | second.members;
        self.agenda.wake_for_separation(first.watchers, second.watchers);
        Ok(())
    }

    /// Keeps the classes of a dense set.
    pub fn restrict(&mut self, task: usize, set: &[Line]) -> Step {
        let leader = self.leader(task);
        let is_kept =
            |(own, kept): (&Line, &Line)| (0..own.0.len()).all(|i| own.0[i] & !kept.0[i] == 0);
        if self.domain(leader).iter().zip(set).all(is_kept) {
            return Ok(());
        }
        let domain = self.domains.edit(&mut self.blocks[leader].domain);
        let classes = domain.iter_mut().zip(set).map(|(own, kept)| own.retain(kept)).sum();
        self.note_narrowed(leader, classes)
    }

    /// Keeps the classes of a sparse set.
    #[inline(always)]
    pub fn confine(&mut self, task: usize, set: &[Chunk]) -> Step {
        let leader = self.leader(task);
        let classes = self.domain(leader).count_in(set);
        if classes == self.blocks[leader].classes {
            return Ok(());
        }
        let domain = self.domains.edit(&mut self.blocks[leader].domain);
        let mut chunks = set.iter().peekable();
        for (word, index) in domain.iter_mut().flat_map(|line| &mut line.0).zip(0..) {
            *word &= chunks.next_if(|chunk| chunk.word == index).map_or(0, |chunk| chunk.bits);
        }
        self.note_narrowed(leader, classes)
    }

    /// Removes the classes of a sparse set.
    #[inline(always)]
    pub fn exclude(&mut self, task: usize, set: &[Chunk]) -> Step {
        let leader = self.leader(task);
        let lost = self.domain(leader).count_in(set);
        if lost == 0 {
            return Ok(());
        }
        let domain = self.domains.edit(&mut self.blocks[leader].domain);
        for chunk in set {
            *domain.word_mut(chunk.word) &= !chunk.bits;
        }
        self.note_narrowed(leader, self.blocks[leader].classes - lost)
    }

    #[inline(always)]
    fn note_narrowed(&mut self, leader: usize, classes: u32) -> Step {
        let block = &mut self.blocks[leader];
        block.classes = classes;
        self.frame.fixed |= if classes == 1 { block.members } else { M::EMPTY };
        self.narrowed |= block.members;
        self.touched |= block.members;
        self.agenda.wake_for_narrowing(block.watchers);
        if classes == 0 { Err(Conflict) } else { Ok(()) }
    }
}

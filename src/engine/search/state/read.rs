//! Questions about blocks. Any member stands for its block.

use super::super::class_sets::{Chunk, Dense};
use super::{Block, Line, State, TASK_SLOTS};
use crate::bits::Mask;
use crate::model::Class;

impl<M: Mask> State<M> {
    #[inline(always)]
    pub fn leaders(&self) -> M {
        self.frame.leaders
    }

    /// The tasks whose blocks are down to one class.
    #[inline(always)]
    pub fn fixed(&self) -> M {
        self.frame.fixed
    }

    #[inline(always)]
    pub fn leader(&self, task: usize) -> usize {
        usize::from(self.frame.leader_of[task % TASK_SLOTS]) % TASK_SLOTS
    }

    #[inline(always)]
    pub fn leaders_of(&self, tasks: M) -> M {
        let mut leaders = tasks & self.leaders();
        for task in (tasks & !leaders).members() {
            leaders |= M::single(self.leader(task));
        }
        leaders
    }

    /// These tasks, and all that share a block with one of them.
    pub fn whole_blocks(&self, tasks: M) -> M {
        tasks.members().fold(M::EMPTY, |whole, task| whole | self.block(task).members)
    }

    #[inline(always)]
    pub fn block(&self, task: usize) -> &Block<M> {
        &self.blocks[self.leader(task)]
    }

    #[inline(always)]
    pub fn are_together(&self, a: usize, b: usize) -> bool {
        self.leader(a) == self.leader(b)
    }

    #[inline(always)]
    pub fn are_apart(&self, a: usize, b: usize) -> bool {
        self.block(a).apart.meets(self.block(b).members)
    }

    /// Those of `leaders` that the block of `task` may still join.
    #[inline(always)]
    pub fn partners(&self, task: usize, leaders: M) -> M {
        let block = self.block(task);
        let unlisted = leaders & !block.members & !block.apart;
        unlisted.filtered(|other| !self.blocks[other].members.meets(block.apart))
    }

    /// The classes of users who could do all of the block.
    #[inline(always)]
    pub fn domain(&self, task: usize) -> &[Line] {
        self.domains.get(self.block(task).domain)
    }

    #[inline(always)]
    pub fn domain_of(&self, block: &Block<M>) -> &[Line] {
        self.domains.get(block.domain)
    }

    #[inline(always)]
    pub fn domain_width(&self) -> usize {
        self.domains.width()
    }

    /// Those of `tasks` that could go to `class`.
    #[inline(always)]
    pub fn open_to(&self, class: Class, tasks: M) -> M {
        tasks.filtered(|task| self.domains.has(self.block(task).domain, class))
    }

    pub fn is_within(&self, task: usize, set: &[Chunk]) -> bool {
        self.domain(task).count_in(set) == self.block(task).classes
    }
}

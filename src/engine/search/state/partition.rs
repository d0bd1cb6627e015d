//! The blocks of one layer: which tasks have the same value, and which differ.

use super::queue::Side;
use crate::bits::Mask;
use crate::engine::search::encoding::TASK_SLOTS;
use arrayvec::ArrayVec;

/// A layer of at most this many individual values also keeps, for each, the tasks that may take it.
pub(crate) const NARROW: usize = 64;

/// The sets of tasks that backtracking restores.
#[derive(Clone, Copy)]
pub(crate) struct Marks<M> {
    /// The least task of each block.
    pub leaders: M,
    /// The tasks that are down to one value.
    pub single: M,
    /// Those of them whose value has been taken from the tasks that they differ from.
    pub settled: M,
    /// The level at which the pairs were last saved.
    pub(super) saved_at: u32,
}

#[derive(Clone)]
pub(crate) struct Partition<M> {
    /// For each task, its block and the tasks that it differs from. Both sets are unions of blocks.
    pub(super) same: [M; TASK_SLOTS],
    pub(super) apart: [M; TASK_SLOTS],
    pub(super) takers: ArrayVec<M, NARROW>,
    /// The tasks that are in the layer and not skipped.
    pub tasks: M,
    pub marks: Marks<M>,
    /// Tasks that have been short of values. Only these pay for reasoning about single values.
    pub contended: M,
    /// Tasks that have lost values since propagation last took note.
    pub narrowed: M,
    /// Tasks that have come to differ from more tasks since then.
    pub separated: M,
}

impl<M: Mask> Partition<M> {
    /// Each of the tasks is a block of its own.
    pub(super) fn new(tasks: M) -> Self {
        let mut same = [M::EMPTY; TASK_SLOTS];
        tasks.members().for_each(|task| same[task] = M::single(task));
        let marks = Marks { leaders: tasks, single: M::EMPTY, settled: M::EMPTY, saved_at: 0 };
        Self {
            same,
            apart: [M::EMPTY; TASK_SLOTS],
            takers: ArrayVec::new(),
            tasks,
            marks,
            contended: M::EMPTY,
            narrowed: tasks,
            separated: M::EMPTY,
        }
    }

    /// Makes one block of two.
    #[inline(always)]
    pub(super) fn join(&mut self, sides: [Side<M>; 2]) {
        let block = sides[0].tasks | sides[1].tasks;
        let apart = self.apart(sides[0].tasks.first()) | sides[0].newly_apart;
        self.marks.leaders &= !block.without_first();
        self.separated |= block;
        block.members().for_each(|task| (self.same[task], self.apart[task]) = (block, apart));
        (sides[0].newly_apart | sides[1].newly_apart)
            .members()
            .for_each(|task| self.apart[task] |= block);
    }

    /// For each value, the tasks that may take it. Empty unless the layer is narrow.
    #[inline(always)]
    pub fn takers(&self) -> &[M] {
        &self.takers
    }

    /// The block of a task.
    #[inline(always)]
    pub fn same(&self, task: usize) -> M {
        self.same[task % TASK_SLOTS]
    }

    #[inline(always)]
    pub fn apart(&self, task: usize) -> M {
        self.apart[task % TASK_SLOTS]
    }

    /// Those of `tasks` whose blocks that of `task` may still join.
    #[inline(always)]
    pub fn partners(&self, task: usize, tasks: M) -> M {
        tasks & !self.same(task) & !self.apart(task)
    }

    /// The least of `tasks` in each block.
    #[inline(always)]
    pub fn blocks(&self, tasks: M) -> M {
        let (mut blocks, mut followers) = (tasks, tasks & !self.marks.leaders);
        while !followers.is_empty() {
            let block = self.same(followers.first()) & tasks;
            (blocks, followers) = (blocks & !block.without_first(), followers & !block);
        }
        blocks
    }

    /// These tasks, and all that share a block with one of them.
    pub fn whole_blocks(&self, tasks: M) -> M {
        tasks.members().fold(M::EMPTY, |whole, task| whole | self.same(task))
    }
}

//! What is known about every completion of a plan: which tasks share a user, and which do not.

use crate::bits::Mask;
use crate::engine::iterative::partial::{MAX_TASKS, Tasks};

#[derive(Clone, Copy, Debug)]
pub(super) struct Forecast {
    /// For each task, its group: the tasks that must be in its block, itself included.
    group: [Tasks; MAX_TASKS],
    /// For each task, the groups that must not be in its block.
    apart: [Tasks; MAX_TASKS],
    /// The tasks that still need a user.
    pub open: Tasks,
}

impl Forecast {
    pub fn blank(open: Tasks) -> Self {
        Self { group: std::array::from_fn(Tasks::single), apart: [0; MAX_TASKS], open }
    }

    pub fn group(&self, task: usize) -> Tasks {
        self.group[task % MAX_TASKS]
    }

    pub fn apart(&self, task: usize) -> Tasks {
        self.apart[task % MAX_TASKS]
    }

    /// The open tasks that may or may not share a block with `task`.
    pub fn undecided(&self, task: usize) -> Tasks {
        self.open & !self.group(task) & !self.apart(task)
    }

    /// The first of `tasks` in each group that they meet.
    pub fn leaders(&self, mut tasks: Tasks) -> Tasks {
        let mut leaders = 0;
        while !tasks.is_empty() {
            leaders |= Tasks::single(tasks.first());
            tasks &= !self.group(tasks.first());
        }
        leaders
    }

    /// The union of the groups that `tasks` meet.
    pub fn groups(&self, tasks: Tasks) -> Tasks {
        tasks.members().fold(0, |union, task| union | self.group(task))
    }

    /// Makes one group of two that are not apart.
    pub fn join(&mut self, task: usize, other: usize) {
        let (group, apart) =
            (self.group(task) | self.group(other), self.apart(task) | self.apart(other));
        group.members().for_each(|member| self.group[member] = group);
        self.part(task, apart);
    }

    /// Sets the group of `task` apart from `groups`, a union of other groups.
    pub fn part(&mut self, task: usize, groups: Tasks) {
        let group = self.group(task);
        group.members().for_each(|member| self.apart[member] |= groups);
        groups.members().for_each(|other| self.apart[other] |= group);
    }
}

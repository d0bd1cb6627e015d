//! The next tasks for which the organisation has to show a safe user.

use super::conditions::Conditions;
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::flow::Continuations;

#[derive(PartialEq)]
pub(super) enum Remaining {
    /// All of these have yet to be tried.
    Tasks(TaskSet),
    Met,
    Failed,
}

#[derive(Clone, Copy, Default)]
pub(super) struct RequiredTasks {
    /// Every one of these needs a user.
    each: TaskSet,
    /// Of these, only those in one set of each any-of step do.
    alternatives: TaskSet,
    /// Those that have a safe user, and those that have none.
    pub served: TaskSet,
    pub stuck: TaskSet,
}

impl RequiredTasks {
    pub fn all(conditions: Conditions, next: TaskSet) -> Self {
        let alternatives = next & conditions.flow.alternatives;
        Self { each: next & !alternatives, alternatives, ..Self::default() }
    }

    /// The case does best to ask early for a task that reveals nothing, so no other order counts.
    /// Where rework may reassign, the order of a loop's turns matters too.
    pub fn in_one_order(
        conditions: Conditions,
        position: &Position,
        ahead: Continuations,
        may_reassign: bool,
    ) -> Self {
        let ordered = if may_reassign { conditions.flow.looping & !position.released } else { 0 };
        match ahead.due & !ordered {
            0 => Self::all(conditions, ahead.next),
            due => Self { each: TaskSet::single(due.first()), ..Self::default() },
        }
    }

    pub fn remaining(&self, conditions: Conditions) -> Remaining {
        if self.each.meets(self.stuck) {
            return Remaining::Failed;
        }
        let mut needed = self.each;
        for any_of in conditions.flow.any_ofs.iter().filter(|it| it.tasks.meets(self.alternatives))
        {
            match any_of.sets.iter().find(|set| !set.meets(self.stuck | conditions.query.skipped)) {
                Some(set) => needed |= set & self.alternatives,
                None => return Remaining::Failed,
            }
        }
        match needed & !self.served {
            0 => Remaining::Met,
            tasks => Remaining::Tasks(tasks),
        }
    }
}

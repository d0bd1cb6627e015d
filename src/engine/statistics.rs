//! What a call cost.

use super::Engine;
use std::fmt;
use std::time::Duration;

/// Figures from a solver's last call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The engine that gave the answer; `Auto` if none had to run.
    pub engine: Engine,
    /// The time taken.
    pub elapsed: Duration,
    /// The steps taken, in the unit of [`Options::work_limit`](super::Options::work_limit).
    pub work: u64,
    /// The classes of alike users in the schema.
    pub user_classes: u32,
    /// The branches that the search took.
    pub decisions: u64,
    /// The dead ends that the search met.
    pub conflicts: u64,
    /// The relation under which the iterative or naive engine merged plans; empty if neither ran.
    pub relation: Indistinguishability,
    /// The paper's diversity as observed: the most patterns that the iterative engine held at once
    /// for one set of tasks.
    pub diversity: u64,
    /// The most patterns held at once, over all sets of tasks.
    pub patterns: u64,
    /// The users that the iterative or naive engine went through.
    pub users_visited: u32,
}

bitflags::bitflags! {
    /// A plan-indistinguishability relation, as the product of its parts. Each part is something
    /// that two plans must share to have one pattern.
    ///
    /// It displays as `task-set` if that is the only part, and else as the other parts, such as
    /// `user-independent+equivalence`. The empty value displays as `none`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Indistinguishability: u32 {
        /// Which tasks are assigned. It is part of every relation.
        const TASK_SET = 1;
        /// Which tasks have the same user.
        const USER_INDEPENDENT = 2;
        /// Which tasks went to which class of an equivalence relation.
        const EQUIVALENCE = 4;
        /// Who does each task of a constraint that names users.
        const IDENTITY = 8;
    }
}

impl fmt::Display for Indistinguishability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [
            (Self::USER_INDEPENDENT, "user-independent"),
            (Self::EQUIVALENCE, "equivalence"),
            (Self::IDENTITY, "identity"),
        ];
        let mut parts = names.iter().filter(|(part, _)| self.contains(*part)).map(|(_, name)| name);
        match parts.next() {
            Some(first) => f.write_str(first).and(parts.try_for_each(|name| write!(f, "+{name}"))),
            None => f.write_str(if self.is_empty() { "none" } else { "task-set" }),
        }
    }
}

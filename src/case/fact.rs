//! What a case consists of.

use crate::model::{Task, User};

/// One piece of a case's state, for the host to store and replay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text names its fields")]
pub enum Fact {
    /// `user` did `task`.
    Done { task: Task, user: User },
    /// `task` will not come: it lies on a branch that the case does not take.
    Skipped { task: Task },
    /// `user` may not take `task` in this case.
    Excluded { task: Task, user: User },
    /// `user` takes no more tasks.
    Absent { user: User },
    /// In a case with a flow, `task` was released after later steps had built on it.
    Released { task: Task },
}

impl Fact {
    /// The stable name of its kind, as a saved case has it: `done`, `skipped` and so on.
    pub fn name(self) -> &'static str {
        match self {
            Self::Done { .. } => "done",
            Self::Skipped { .. } => "skipped",
            Self::Excluded { .. } => "excluded",
            Self::Absent { .. } => "absent",
            Self::Released { .. } => "released",
        }
    }

    /// The task concerned, if its kind has one.
    pub fn task(self) -> Option<Task> {
        match self {
            Self::Done { task, .. } | Self::Excluded { task, .. } => Some(task),
            Self::Skipped { task } | Self::Released { task } => Some(task),
            Self::Absent { .. } => None,
        }
    }

    /// The user concerned, if its kind has one.
    pub fn user(self) -> Option<User> {
        match self {
            Self::Done { user, .. } | Self::Excluded { user, .. } => Some(user),
            Self::Absent { user } => Some(user),
            Self::Skipped { .. } | Self::Released { .. } => None,
        }
    }
}

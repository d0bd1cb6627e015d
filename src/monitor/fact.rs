//! The state of a case, piece by piece.

use crate::model::{Task, User};

/// One piece of a case's state, for the host to store and replay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text names its fields")]
pub enum Fact {
    /// `user` did `task`.
    Done { task: Task, user: User },
    /// `task` lies on a branch that the case did not take.
    Skipped { task: Task },
    /// `user` may not take `task` in this case.
    Excluded { task: Task, user: User },
    /// `user` takes no more tasks.
    Absent { user: User },
}

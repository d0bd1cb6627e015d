//! The parts of an explanation.

use crate::case::Fact;
use crate::model::{ConstraintId, Task, User};

/// One part of a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// This constraint must hold.
    Constraint(ConstraintId),
    /// Only the users on its list may do this task.
    Authorization(Task),
    /// This fact of the case stands.
    Fact(Fact),
}

/// One change after which a valid plan exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text names its fields")]
pub enum Repair {
    /// Remove this constraint from the schema.
    DropConstraint(ConstraintId),
    /// Let `user` do `task`. One user is suggested for a task; others may serve as well.
    Authorize { task: Task, user: User },
    /// Take this fact back, as [`Case::retract`](crate::Case::retract) does.
    Retract(Fact),
}

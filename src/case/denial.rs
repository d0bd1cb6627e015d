//! The reasons for a refusal.

use crate::model::{ConstraintId, User};

/// Why a request is denied. Where several reasons apply, the first in this order is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Denial {
    /// The schema does not authorize the user for the task.
    NotAuthorized,
    /// The user is excluded from the task in this case.
    Excluded,
    /// The user is absent.
    Absent,
    /// The case has skipped the task.
    Skipped,
    /// This other user did the task, and it has not been released.
    DoneBy(User),
    /// The flow does not let the task come next.
    NotReady,
    /// The history and the request together break this constraint, whoever does the rest.
    Breaks(ConstraintId),
    /// No valid plan would complete the case, or with a flow it could get stuck on some path.
    CannotComplete,
    /// The history no longer fits the policy's flow. Only a [`Monitor`](crate::Monitor) gives this,
    /// and ahead of any other reason.
    OffFlow,
    /// This other user has an open claim on the task. Only a [`Monitor`](crate::Monitor) gives this.
    ClaimedBy(User),
}

impl Denial {
    /// The reason's stable name, such as `cannot_complete`.
    pub fn name(self) -> &'static str {
        match self {
            Self::NotAuthorized => "not_authorized",
            Self::Excluded => "excluded",
            Self::Absent => "absent",
            Self::Skipped => "skipped",
            Self::DoneBy(_) => "done_by",
            Self::NotReady => "not_ready",
            Self::Breaks(_) => "breaks",
            Self::CannotComplete => "cannot_complete",
            Self::OffFlow => "off_flow",
            Self::ClaimedBy(_) => "claimed_by",
        }
    }
}

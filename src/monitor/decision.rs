//! The monitor's answers.

use crate::engine::{Limit, Stop};
use crate::error::Result;
use crate::model::{ConstraintId, User};

/// The answer to "may this user do this task now?".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use = "only `Allow` lets the user go ahead"]
pub enum Decision {
    /// Yes: the user is authorized, no constraint breaks, and the case can still be completed.
    Allow,
    /// No, for this reason.
    Deny(Denial),
    /// A limit ended the call first. This is not permission.
    Unknown(Limit),
}

impl Decision {
    /// Whether the user may go ahead.
    pub fn is_allowed(self) -> bool {
        self == Self::Allow
    }

    /// The verdict's stable name: `allow`, `deny` or `unknown`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Allow => "allow",
            Self::Deny(_) => "deny",
            Self::Unknown(_) => "unknown",
        }
    }

    pub(crate) fn from_outcome(outcome: Result<Self, Stop>) -> Result<Self> {
        outcome.or_else(|stop| stop.into_limit().map(Self::Unknown))
    }
}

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
    /// No valid plan would complete the case, or with a flow it could get stuck on some way.
    CannotComplete,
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
        }
    }
}

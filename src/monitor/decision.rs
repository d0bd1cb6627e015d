//! The monitor's answers.

use crate::case::Denial;
use crate::engine::Stop;
use crate::error::Result;
use crate::limit::Limit;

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

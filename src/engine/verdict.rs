//! The answer to a solve.

use super::Stop;
use crate::error::Result;
use crate::limit::Limit;
use crate::model::Plan;

/// The answer to "is there a complete valid plan?".
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "boxing the plan would allocate on every solve")]
pub enum Verdict {
    /// Yes, and this one has passed the checker.
    Satisfiable(Plan),
    /// No.
    Unsatisfiable,
    /// A limit ended the call first.
    Unknown(Limit),
}

impl Verdict {
    /// The plan, if one was found.
    pub fn plan(&self) -> Option<&Plan> {
        match self {
            Self::Satisfiable(plan) => Some(plan),
            _ => None,
        }
    }

    /// The verdict's stable name: `sat`, `unsat` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Satisfiable(_) => "sat",
            Self::Unsatisfiable => "unsat",
            Self::Unknown(_) => "unknown",
        }
    }

    pub(crate) fn from_outcome(outcome: Result<Option<Plan>, Stop>) -> Result<Self> {
        match outcome {
            Ok(plan) => Ok(plan.map_or(Self::Unsatisfiable, Self::Satisfiable)),
            Err(stop) => stop.into_limit().map(Self::Unknown),
        }
    }
}

//! The facts of a case.

use super::boundary::{Outcome, unknown};
use super::{Failure, WSP_NONE};
use crate::Fact;

/// Fact: `user` did `task`. Retracting it releases the task.
pub const WSP_FACT_DONE: u32 = 1;
/// Fact: `task` lies on a branch that the case did not take. Constraints bind the other tasks.
pub const WSP_FACT_SKIPPED: u32 = 2;
/// Fact: `user` may not take `task` in this case.
pub const WSP_FACT_EXCLUDED: u32 = 3;
/// Fact: `user` takes no more tasks. What the user has done still counts.
pub const WSP_FACT_ABSENT: u32 = 4;
/// Fact: in a case with a flow, `task` was released after later steps had built on it. It has to be
/// done afresh before anything else.
pub const WSP_FACT_RELEASED: u32 = 5;

/// In place of the user for wsp_case_retract: whoever it is.
pub const WSP_ANY_USER: u32 = 0x7FFF_FFFF;

/// One piece of a case's state. A field that its kind does not use is WSP_NONE. This struct never
/// grows.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct wsp_fact {
    /// One of the WSP_FACT constants.
    pub kind: u32,
    /// The task concerned.
    pub task: u32,
    /// The user concerned.
    pub user: u32,
}

impl From<Fact> for wsp_fact {
    fn from(fact: Fact) -> Self {
        let kind = match fact {
            Fact::Done { .. } => WSP_FACT_DONE,
            Fact::Skipped { .. } => WSP_FACT_SKIPPED,
            Fact::Excluded { .. } => WSP_FACT_EXCLUDED,
            Fact::Absent { .. } => WSP_FACT_ABSENT,
            Fact::Released { .. } => WSP_FACT_RELEASED,
        };
        Self { kind, task: fact.task().unwrap_or(WSP_NONE), user: fact.user().unwrap_or(WSP_NONE) }
    }
}

pub(super) fn fact_from(kind: u32, task: u32, user: u32) -> Outcome<Fact> {
    let unused = |problem: &str| Err(Failure::invalid(format!("{problem}, but one was given")));
    match kind {
        WSP_FACT_DONE => Ok(Fact::Done { task, user }),
        WSP_FACT_SKIPPED if user != WSP_NONE => unused("a skip has no user"),
        WSP_FACT_SKIPPED => Ok(Fact::Skipped { task }),
        WSP_FACT_EXCLUDED => Ok(Fact::Excluded { task, user }),
        WSP_FACT_ABSENT if task != WSP_NONE => unused("an absence has no task"),
        WSP_FACT_ABSENT => Ok(Fact::Absent { user }),
        WSP_FACT_RELEASED if user != WSP_NONE => unused("a release has no user"),
        WSP_FACT_RELEASED => Ok(Fact::Released { task }),
        _ => Err(unknown("kind of fact", kind)),
    }
}

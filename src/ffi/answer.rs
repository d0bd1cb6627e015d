//! Verdicts and their reasons.

use crate::{Decision, Denial, Limit, Verdict};
use libc::c_char;

/// In place of a task, user or constraint: there is none.
pub const WSP_NONE: u32 = u32::MAX;

/// Verdict: no answer, because a limit ended the call or the call failed.
pub const WSP_UNKNOWN: u32 = 0;
/// Verdict: a complete valid plan exists.
pub const WSP_SATISFIABLE: u32 = 1;
/// Verdict: no complete valid plan exists.
pub const WSP_UNSATISFIABLE: u32 = 2;
/// Verdict: the user may do the task.
pub const WSP_ALLOW: u32 = 3;
/// Verdict: the user may not do the task.
pub const WSP_DENY: u32 = 4;
/// Verdict: the list leaves nothing out.
pub const WSP_ALL_LISTED: u32 = 5;
/// Verdict: there are more plans than were asked for.
pub const WSP_MORE_EXIST: u32 = 6;
/// Verdict: a valid plan exists whichever users are absent.
pub const WSP_RESILIENT: u32 = 7;
/// Verdict: some absences leave no valid plan.
pub const WSP_BLOCKED: u32 = 8;

/// Reason: the verdict needs none, or the call failed.
pub const WSP_REASON_NONE: u32 = 0;
/// Reason for WSP_UNKNOWN: the time limit passed.
pub const WSP_REASON_TIME_LIMIT: u32 = 1;
/// Reason for WSP_UNKNOWN: the work limit was reached.
pub const WSP_REASON_WORK_LIMIT: u32 = 2;
/// Reason for WSP_UNKNOWN: the memory limit was reached, or the system refused more.
pub const WSP_REASON_MEMORY_LIMIT: u32 = 3;
/// Reason for WSP_UNKNOWN: wsp_solver_cancel or wsp_reply_cancel was called.
pub const WSP_REASON_CANCELLED: u32 = 4;
/// Reason for WSP_DENY: the schema does not authorize the user for the task. Where several
/// reasons apply, a denial gives the first in this order.
pub const WSP_REASON_NOT_AUTHORIZED: u32 = 5;
/// Reason for WSP_DENY: the user is excluded from the task in this case.
pub const WSP_REASON_EXCLUDED: u32 = 6;
/// Reason for WSP_DENY: the user is absent.
pub const WSP_REASON_ABSENT: u32 = 7;
/// Reason for WSP_DENY: the case has skipped the task.
pub const WSP_REASON_SKIPPED: u32 = 8;
/// Reason for WSP_DENY: the answer's `user` did the task, and it has not been released.
pub const WSP_REASON_DONE_BY_ANOTHER: u32 = 9;
/// Reason for WSP_DENY: the history and the request break the answer's `constraint`.
pub const WSP_REASON_BREAKS_CONSTRAINT: u32 = 10;
/// Reason for WSP_DENY: no valid plan would complete the case, or some way through its flow.
pub const WSP_REASON_CANNOT_COMPLETE: u32 = 11;
/// Reason for WSP_DENY: the flow does not let the task come next. It ranks after WSP_REASON_SKIPPED.
pub const WSP_REASON_NOT_READY: u32 = 12;
/// Reason for WSP_DENY, from a wsp_monitor: the history no longer fits the policy's flow.
pub const WSP_REASON_OFF_FLOW: u32 = 13;
/// Reason for WSP_DENY, from a wsp_monitor: another user has an open claim on the task.
pub const WSP_REASON_CLAIMED_BY_ANOTHER: u32 = 14;

/// What a call found. This struct never grows.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct wsp_answer {
    /// One of the verdict constants.
    pub verdict: u32,
    /// One of the WSP_REASON constants.
    pub reason: u32,
    /// The constraint behind a denial, or WSP_NONE.
    pub constraint: u32,
    /// The other user behind a denial, or WSP_NONE.
    pub user: u32,
}

/// The name of a verdict, such as "allow". Every language and the command's JSON have the same
/// names, and they never change. The text ends with a NUL and is never freed. A number that is no
/// verdict gives "invalid".
#[unsafe(no_mangle)]
pub extern "C" fn wsp_verdict_name(verdict: u32) -> *const c_char {
    let name = match verdict {
        WSP_UNKNOWN => c"unknown",
        WSP_SATISFIABLE => c"sat",
        WSP_UNSATISFIABLE => c"unsat",
        WSP_ALLOW => c"allow",
        WSP_DENY => c"deny",
        WSP_ALL_LISTED => c"all_listed",
        WSP_MORE_EXIST => c"more_exist",
        WSP_RESILIENT => c"resilient",
        WSP_BLOCKED => c"blocked",
        _ => c"invalid",
    };
    name.as_ptr()
}

/// The name of a reason, such as "cannot_complete", as wsp_verdict_name gives that of a verdict.
#[unsafe(no_mangle)]
pub extern "C" fn wsp_reason_name(reason: u32) -> *const c_char {
    let name = match reason {
        WSP_REASON_NONE => c"none",
        WSP_REASON_TIME_LIMIT => c"time",
        WSP_REASON_WORK_LIMIT => c"work",
        WSP_REASON_MEMORY_LIMIT => c"memory",
        WSP_REASON_CANCELLED => c"cancelled",
        WSP_REASON_NOT_AUTHORIZED => c"not_authorized",
        WSP_REASON_EXCLUDED => c"excluded",
        WSP_REASON_ABSENT => c"absent",
        WSP_REASON_SKIPPED => c"skipped",
        WSP_REASON_DONE_BY_ANOTHER => c"done_by",
        WSP_REASON_BREAKS_CONSTRAINT => c"breaks",
        WSP_REASON_CANNOT_COMPLETE => c"cannot_complete",
        WSP_REASON_NOT_READY => c"not_ready",
        WSP_REASON_OFF_FLOW => c"off_flow",
        WSP_REASON_CLAIMED_BY_ANOTHER => c"claimed_by",
        _ => c"invalid",
    };
    name.as_ptr()
}

impl wsp_answer {
    pub(super) fn plain(verdict: u32) -> Self {
        Self { verdict, reason: WSP_REASON_NONE, constraint: WSP_NONE, user: WSP_NONE }
    }

    /// The answer for a list, which a limit may have cut short.
    pub(super) fn listed(limit: Option<Limit>) -> Self {
        limit.map_or(Self::plain(WSP_ALL_LISTED), Self::from)
    }

    /// The denial that this answer was made from.
    pub(super) fn denial(self) -> Option<Denial> {
        use Denial::*;
        let (done_by, breaks) = (DoneBy(self.user), Breaks(self.constraint));
        [NotAuthorized, Excluded, Absent, Skipped, NotReady, done_by, breaks, CannotComplete]
            .into_iter()
            .find(|&denial| Self::from(denial) == self)
    }
}

impl From<Limit> for wsp_answer {
    fn from(limit: Limit) -> Self {
        let reason = match limit {
            Limit::Time => WSP_REASON_TIME_LIMIT,
            Limit::Work => WSP_REASON_WORK_LIMIT,
            Limit::Memory => WSP_REASON_MEMORY_LIMIT,
            Limit::Cancelled => WSP_REASON_CANCELLED,
        };
        Self { reason, ..Self::plain(WSP_UNKNOWN) }
    }
}

impl From<&Verdict> for wsp_answer {
    fn from(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Satisfiable(_) => Self::plain(WSP_SATISFIABLE),
            Verdict::Unsatisfiable => Self::plain(WSP_UNSATISFIABLE),
            Verdict::Unknown(limit) => Self::from(*limit),
        }
    }
}

impl From<Denial> for wsp_answer {
    fn from(denial: Denial) -> Self {
        let because = |reason| Self { reason, ..Self::plain(WSP_DENY) };
        match denial {
            Denial::NotAuthorized => because(WSP_REASON_NOT_AUTHORIZED),
            Denial::Excluded => because(WSP_REASON_EXCLUDED),
            Denial::Absent => because(WSP_REASON_ABSENT),
            Denial::Skipped => because(WSP_REASON_SKIPPED),
            Denial::NotReady => because(WSP_REASON_NOT_READY),
            Denial::DoneBy(user) => Self { user, ..because(WSP_REASON_DONE_BY_ANOTHER) },
            Denial::Breaks(constraint) => {
                Self { constraint, ..because(WSP_REASON_BREAKS_CONSTRAINT) }
            }
            Denial::OffFlow => because(WSP_REASON_OFF_FLOW),
            Denial::ClaimedBy(user) => Self { user, ..because(WSP_REASON_CLAIMED_BY_ANOTHER) },
            Denial::CannotComplete => because(WSP_REASON_CANNOT_COMPLETE),
        }
    }
}

impl From<Decision> for wsp_answer {
    fn from(decision: Decision) -> Self {
        match decision {
            Decision::Allow => Self::plain(WSP_ALLOW),
            Decision::Deny(denial) => denial.into(),
            Decision::Unknown(limit) => limit.into(),
        }
    }
}

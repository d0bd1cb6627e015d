//! Verdicts and their reasons.

use crate::{Limit, Verdict};

/// In place of a task, user or constraint: there is none.
pub const WSP_NONE: u32 = u32::MAX;

/// Verdict: no answer, because a limit ended the call or the call failed.
pub const WSP_UNKNOWN: u32 = 0;
/// Verdict: a complete valid plan exists.
pub const WSP_SATISFIABLE: u32 = 1;
/// Verdict: no complete valid plan exists.
pub const WSP_UNSATISFIABLE: u32 = 2;

/// Reason: the verdict needs none, or the call failed.
pub const WSP_REASON_NONE: u32 = 0;
/// Reason for WSP_UNKNOWN: the time limit passed.
pub const WSP_REASON_TIME_LIMIT: u32 = 1;
/// Reason for WSP_UNKNOWN: the work limit was reached.
pub const WSP_REASON_WORK_LIMIT: u32 = 2;
/// Reason for WSP_UNKNOWN: the memory limit was reached, or the system refused more.
pub const WSP_REASON_MEMORY_LIMIT: u32 = 3;
/// Reason for WSP_UNKNOWN: wsp_solver_cancel was called.
pub const WSP_REASON_CANCELLED: u32 = 4;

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
}

impl wsp_answer {
    pub(super) fn failed() -> Self {
        Self::plain(WSP_UNKNOWN)
    }

    pub(super) fn plain(verdict: u32) -> Self {
        Self { verdict, reason: WSP_REASON_NONE, constraint: WSP_NONE }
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

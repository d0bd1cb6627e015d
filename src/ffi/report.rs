//! Reports: the findings of the checker and the analyses, in one shape.

use super::boundary::*;
use super::*;
use crate::{Plan, Report, memory};
use libc::size_t;

/// Finding of a check: `task` went to `user`, who may not do it.
pub const WSP_FINDING_UNAUTHORIZED: u32 = 1;
/// Finding of a check: the plan breaks `constraint`.
pub const WSP_FINDING_BROKEN: u32 = 2;
/// Finding of a check: `task` has no user.
pub const WSP_FINDING_UNASSIGNED: u32 = 3;

/// One item of a report. A field that its kind does not use is WSP_NONE. This struct never grows.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct wsp_finding {
    /// One of the WSP_FINDING constants.
    pub kind: u32,
    /// The task concerned.
    pub task: u32,
    /// The user concerned.
    pub user: u32,
    /// The constraint concerned.
    pub constraint: u32,
}

impl wsp_finding {
    pub(super) fn of(kind: u32) -> Self {
        Self { kind, task: WSP_NONE, user: WSP_NONE, constraint: WSP_NONE }
    }
}

/// A list of findings. It never changes, and threads may share it.
pub struct wsp_report {
    findings: Vec<wsp_finding>,
}

impl wsp_report {
    pub(super) fn of_check(plan: &Plan, report: &Report) -> Outcome<Self> {
        let of = wsp_finding::of;
        let unauthorized = plan.iter().filter(|(task, _)| report.unauthorized.contains(task));
        let (broken, unassigned) = (report.broken.iter(), report.unassigned.iter());
        let findings = unauthorized
            .map(|(task, user)| wsp_finding { task, user, ..of(WSP_FINDING_UNAUTHORIZED) })
            .chain(broken.map(|&constraint| wsp_finding { constraint, ..of(WSP_FINDING_BROKEN) }))
            .chain(unassigned.map(|&task| wsp_finding { task, ..of(WSP_FINDING_UNASSIGNED) }));
        Ok(Self { findings: memory::collected(findings)? })
    }
}

/// The findings, which live as long as the report, and their `count`. NULL has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_report_findings(
    report: *const wsp_report,
    count: *mut size_t,
) -> *const wsp_finding {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        let findings = report.as_ref().map_or(&[][..], |report| &report.findings);
        optional(count, findings.len());
        findings.first().map_or(std::ptr::null(), |_| findings.as_ptr())
    }
}

/// Frees a report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_report_free(report: *mut wsp_report) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free(report) }
}

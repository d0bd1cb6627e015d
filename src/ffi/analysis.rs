//! The analyses. Each gives an answer and a report.

use super::boundary::*;
use super::*;
use crate::{Case, CriticalUsers, Diagnosis, Resiliency, Solver};
use libc::size_t;
use std::ptr::null_mut;

unsafe fn analyse(
    solver: *mut wsp_solver,
    case: *const wsp_case,
    answer: *mut wsp_answer,
    report: *mut *mut wsp_report,
    error: *mut *mut wsp_error,
    analysis: impl FnOnce(&mut Solver, Option<&mut Case>) -> Outcome<(wsp_answer, wsp_report)>,
) -> wsp_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let report = optional(report, null_mut());
            let answer = output("answer", answer, wsp_answer::plain(WSP_UNKNOWN))?;
            let mut solver = solver_of(solver)?;
            let mut case = (!case.is_null()).then(|| case_of(case)).transpose()?;
            let (found, details) = analysis(&mut solver, case.as_deref_mut())?;
            if report.is_wanted() {
                report.set(into_handle(details)?);
            }
            answer.set(found);
            Ok(())
        })
    }
}

/// Says why a case is stuck. This and the other analyses take NULL for the case to ask about the
/// schema itself, and make the optional `report` whenever they succeed.
///
/// WSP_SATISFIABLE: it is not stuck, and the report has a plan. WSP_UNSATISFIABLE: the report has
/// the causes of a minimal conflict, then the single changes that would end it. If a limit ended
/// the search for those, the answer has its reason, and repairs may be missing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_explain(
    solver: *mut wsp_solver,
    the_case: *const wsp_case,
    answer: *mut wsp_answer,
    report: *mut *mut wsp_report,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let analysis = |solver: &mut Solver, case: Option<&mut Case>| {
        let (diagnosis, schema) = (solver.explain(case.as_deref())?, solver.schema());
        Ok(match diagnosis {
            Diagnosis::Satisfiable(plan) => {
                (wsp_answer::plain(WSP_SATISFIABLE), wsp_report::new(schema, [], &[plan])?)
            }
            Diagnosis::Stuck(why) => (
                wsp_answer { verdict: WSP_UNSATISFIABLE, ..wsp_answer::listed(why.limit) },
                wsp_report::new(schema, Item::of_explanation(&why), &[])?,
            ),
            Diagnosis::Unknown(limit) => (limit.into(), wsp_report::new(schema, [], &[])?),
        })
    };
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { analyse(solver, the_case, answer, report, error, analysis) }
}

/// Answers as wsp_solver_decide does, and needs a case. For WSP_REASON_CANNOT_COMPLETE, the report
/// has what wsp_solver_explain would give once the request was granted, less the request itself. A
/// limit may leave out repairs. For every other answer the report is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_why_not(
    solver: *mut wsp_solver,
    the_case: *mut wsp_case,
    task: u32,
    user: u32,
    answer: *mut wsp_answer,
    report: *mut *mut wsp_report,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let analysis = |solver: &mut Solver, case: Option<&mut Case>| {
        let (decision, why) = solver.why_not(case.ok_or_else(|| null("the_case"))?, task, user)?;
        let items = why.iter().flat_map(Item::of_explanation);
        Ok((decision.into(), wsp_report::new(solver.schema(), items, &[])?))
    };
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { analyse(solver, the_case, answer, report, error, analysis) }
}

/// Finds the users whose absence alone would leave no valid plan. WSP_SATISFIABLE: the report has
/// them all, perhaps none. WSP_UNSATISFIABLE: there is no plan with nobody more absent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_critical_users(
    solver: *mut wsp_solver,
    the_case: *const wsp_case,
    answer: *mut wsp_answer,
    report: *mut *mut wsp_report,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let analysis = |solver: &mut Solver, case: Option<&mut Case>| {
        let (answer, users) = match solver.critical_users(case.as_deref())? {
            CriticalUsers::Found(users) => (wsp_answer::plain(WSP_SATISFIABLE), users),
            CriticalUsers::Unsatisfiable => (wsp_answer::plain(WSP_UNSATISFIABLE), Vec::new()),
            CriticalUsers::Unknown(limit) => (limit.into(), Vec::new()),
        };
        Ok((answer, wsp_report::new(solver.schema(), users.into_iter().map(Item::Critical), &[])?))
    };
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { analyse(solver, the_case, answer, report, error, analysis) }
}

/// Does a valid plan exist whichever `absences` further users are absent? Answers WSP_RESILIENT,
/// or WSP_BLOCKED with a blocking set in the report, which is empty if there is no plan already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_resiliency(
    solver: *mut wsp_solver,
    the_case: *const wsp_case,
    absences: u32,
    answer: *mut wsp_answer,
    report: *mut *mut wsp_report,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let analysis = |solver: &mut Solver, case: Option<&mut Case>| {
        let (answer, users) = match solver.resiliency(case.as_deref(), absences)? {
            Resiliency::Resilient => (wsp_answer::plain(WSP_RESILIENT), Vec::new()),
            Resiliency::Blocked(users) => (wsp_answer::plain(WSP_BLOCKED), users),
            Resiliency::Unknown(limit) => (limit.into(), Vec::new()),
        };
        Ok((answer, wsp_report::new(solver.schema(), users.into_iter().map(Item::Blocking), &[])?))
    };
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { analyse(solver, the_case, answer, report, error, analysis) }
}

/// Puts up to `most` distinct plans in the report. Answers WSP_ALL_LISTED or WSP_MORE_EXIST, so
/// asking for one tells whether it is unique. With WSP_UNKNOWN the report has those found so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_enumerate(
    solver: *mut wsp_solver,
    the_case: *const wsp_case,
    most: size_t,
    answer: *mut wsp_answer,
    report: *mut *mut wsp_report,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let analysis = |solver: &mut Solver, case: Option<&mut Case>| {
        let found = solver.enumerate(case.as_deref(), most)?;
        let answer = match (found.is_exhaustive, found.limit) {
            (false, None) => wsp_answer::plain(WSP_MORE_EXIST),
            (_, limit) => wsp_answer::listed(limit),
        };
        Ok((answer, wsp_report::new(solver.schema(), [], &found.plans)?))
    };
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { analyse(solver, the_case, answer, report, error, analysis) }
}

//! The audit, and its findings.

use super::boundary::*;
use super::*;
use crate::error::Error;
use crate::{Finding, Severity, memory};
use libc::{c_char, size_t};
use std::ptr::null_mut;

/// Severity: something is needless, or in doubt.
pub const WSP_SEVERITY_NOTE: u32 = 1;
/// Severity: it works only while everybody is there.
pub const WSP_SEVERITY_WARNING: u32 = 2;
/// Severity: it does not work, or it breaks the policy's own rule.
pub const WSP_SEVERITY_ERROR: u32 = 3;

/// Text of an audit's finding: a name for its kind that no release will change, such as
/// "never_served". The manual says what the other parts mean for each.
pub const WSP_AUDIT_CODE: u32 = 1;
/// Text: the finding in a sentence. This and the next two are for people, and may change.
pub const WSP_AUDIT_SENTENCE: u32 = 2;
/// Text: one of the things that lie behind it.
pub const WSP_AUDIT_REASON: u32 = 3;
/// Text: one of the changes that would each repair it.
pub const WSP_AUDIT_REPAIR: u32 = 4;
/// Numbers of an audit's finding: the tasks concerned.
pub const WSP_AUDIT_TASKS: u32 = 5;
/// Numbers: all the users concerned, in rising order.
pub const WSP_AUDIT_USERS: u32 = 6;
/// Numbers: for "critical_for_starter", the users whose cases are blocked, in rising order.
pub const WSP_AUDIT_STARTERS: u32 = 7;
/// Numbers: the constraints concerned.
pub const WSP_AUDIT_CONSTRAINTS: u32 = 8;
/// Numbers: the tasks of each way that fails, and WSP_NONE after each way.
pub const WSP_AUDIT_WAYS: u32 = 9;

/// The findings of an audit. It never changes, and threads may share it.
pub struct wsp_audit {
    findings: Vec<Finding>,
    summaries: Vec<wsp_audit_finding>,
}

/// One finding of an audit. This struct never grows.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct wsp_audit_finding {
    /// One of the WSP_SEVERITY constants. A graver one is greater.
    pub severity: u32,
    /// WSP_REASON_NONE, or the limit that left it undecided whether there is such a finding.
    pub limit: u32,
    /// How many WSP_AUDIT_REASON texts it has.
    pub reasons: u32,
    /// How many WSP_AUDIT_REPAIR texts it has.
    pub repairs: u32,
}

fn summary(finding: &Finding) -> wsp_audit_finding {
    wsp_audit_finding {
        severity: match finding.kind.severity() {
            Severity::Note => WSP_SEVERITY_NOTE,
            Severity::Warning => WSP_SEVERITY_WARNING,
            Severity::Error => WSP_SEVERITY_ERROR,
        },
        limit: wsp_answer::listed(finding.limit).reason,
        reasons: finding.reasons.len() as u32,
        repairs: finding.repairs.len() as u32,
    }
}

impl wsp_audit {
    fn finding(&self, number: size_t) -> Outcome<&Finding> {
        Error::check_range("finding", number.try_into().unwrap_or(u32::MAX), self.findings.len())?;
        Ok(&self.findings[number])
    }
}

/// Says that a case may start with a task, so that an audit can ask who is served. It changes no
/// other answer, and a flow overrules it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_mark_starting(
    builder: *mut wsp_builder,
    task: u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { guard(error, || Ok(draft(builder)?.builder.mark_starting(task)?)) }
}

/// Finds all that is wrong with the schema. Answers WSP_ALL_LISTED, or WSP_UNKNOWN if a limit ended
/// the call. The audit then has what was found until then, and a finding for each check that is left.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_audit(
    solver: *mut wsp_solver,
    answer: *mut wsp_answer,
    audit: *mut *mut wsp_audit,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let audit = output("audit", audit, null_mut());
            let (answer, audit) =
                (output("answer", answer, wsp_answer::plain(WSP_UNKNOWN))?, audit?);
            let crate::Audit { mut findings, limit, .. } = solver_of(solver)?.audit()?;
            // An accepted finding keeps its severity, so a caller who gates on that stays strict.
            for Finding { sentence, acceptance, .. } in &mut findings {
                if let Some(crate::Acceptance { until, reason, .. }) = acceptance {
                    *sentence = format!("accepted until {until} ({reason}): {sentence}");
                }
            }
            let summaries = memory::collected(findings.iter().map(summary))?;
            audit.set(into_handle(wsp_audit { findings, summaries })?);
            answer.set(wsp_answer::listed(limit));
            Ok(())
        })
    }
}

/// The findings, which live as long as the audit, and their `count`. The gravest come first. NULL has
/// none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_audit_findings(
    audit: *const wsp_audit,
    count: *mut size_t,
) -> *const wsp_audit_finding {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        let summaries = audit.as_ref().map_or(&[][..], |audit| &audit.summaries);
        optional(count, summaries.len());
        start_or_null(summaries)
    }
}

/// Copies a text of one finding, as wsp_schema_name does. `line` counts its reasons or its repairs
/// from 0, and is 0 for the other parts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_audit_text(
    audit: *const wsp_audit,
    finding: size_t,
    part: u32,
    line: u32,
    text: *mut c_char,
    text_capacity: size_t,
    text_length: *mut size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        copy_text(("text", text), text_capacity, text_length, error, || {
            let finding = handle("audit", audit)?.finding(finding)?;
            let lines: &[String] = match part {
                WSP_AUDIT_CODE => &[finding.kind.code().into()],
                WSP_AUDIT_SENTENCE => std::slice::from_ref(&finding.sentence),
                WSP_AUDIT_REASON => &finding.reasons,
                WSP_AUDIT_REPAIR => &finding.repairs,
                _ => {
                    return Err(Failure::invalid(format!(
                        "part {part} of a finding is not a text"
                    )));
                }
            };
            Error::check_range("line", line, lines.len())?;
            owned(&lines[line as usize])
        })
    }
}

/// Copies a list of numbers of one finding. `count` gets its length, even if it does not fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_audit_numbers(
    audit: *const wsp_audit,
    finding: size_t,
    part: u32,
    numbers: *mut u32,
    numbers_capacity: size_t,
    count: *mut size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let count = output("count", count, 0)?;
            let numbers = Buffer::new("numbers", numbers, numbers_capacity)?;
            let finding = handle("audit", audit)?.finding(finding)?;
            let ways =
                finding.ways.iter().flat_map(|way| way.tasks.iter().copied().chain([WSP_NONE]));
            let list = match part {
                WSP_AUDIT_TASKS => &finding.tasks,
                WSP_AUDIT_USERS => &finding.users,
                WSP_AUDIT_STARTERS => &finding.starters,
                WSP_AUDIT_CONSTRAINTS => &finding.constraints,
                WSP_AUDIT_WAYS => &ways.collect(),
                _ => {
                    return Err(Failure::invalid(format!(
                        "part {part} of a finding is not a list"
                    )));
                }
            };
            numbers.fill(list.iter().copied(), &count)
        })
    }
}

/// Frees an audit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_audit_free(audit: *mut wsp_audit) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free(audit) }
}

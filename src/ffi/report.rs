//! Reports: results whose size the caller cannot know beforehand.

use super::boundary::*;
use super::*;
use crate::error::Error;
use crate::{Plan, Schema, memory};
use libc::{c_char, size_t};

/// Findings and plans. It never changes, and threads may share it.
pub struct wsp_report {
    schema: Schema,
    items: Vec<Item>,
    findings: Vec<wsp_finding>,
    plan_count: usize,
    plans: Vec<u32>,
}

impl wsp_report {
    pub(super) fn new(
        schema: &Schema,
        items: impl IntoIterator<Item = Item>,
        plans: &[Plan],
    ) -> Outcome<Self> {
        let items = memory::collected(items)?;
        Ok(Self {
            schema: schema.clone(),
            findings: memory::collected(items.iter().map(|item| item.finding()))?,
            items,
            plan_count: plans.len(),
            plans: memory::collected(plans.iter().flat_map(|plan| users_of(Some(plan), schema)))?,
        })
    }
}

pub(super) fn start_or_null<T>(items: &[T]) -> *const T {
    if items.is_empty() { std::ptr::null() } else { items.as_ptr() }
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
        start_or_null(findings)
    }
}

/// The plans, which lie end to end and live as long as the report, and their `count`. NULL has
/// none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_report_plans(
    report: *const wsp_report,
    count: *mut size_t,
) -> *const u32 {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        let report = report.as_ref();
        optional(count, report.map_or(0, |report| report.plan_count));
        start_or_null(report.map_or(&[], |report| &report.plans))
    }
}

/// Says one finding, counted from 0, in a sentence that uses the schema's names. It copies the
/// text as wsp_schema_name does. The wording is for people, and may change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_report_text(
    report: *const wsp_report,
    finding: size_t,
    text: *mut c_char,
    text_capacity: size_t,
    text_length: *mut size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        copy_text(("text", text), text_capacity, text_length, error, || {
            let report = handle("report", report)?;
            Error::check_range(
                "finding",
                finding.try_into().unwrap_or(u32::MAX),
                report.items.len(),
            )?;
            Ok(report.items[finding].sentence(&report.schema))
        })
    }
}

/// Frees a report.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_report_free(report: *mut wsp_report) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free(report) }
}

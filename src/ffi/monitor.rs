//! The monitor that is asked by names, and the cases that it is asked about.

#![cfg_attr(not(feature = "formats"), allow(unused, reason = "every call is refused"))]

use super::boundary::*;
use super::formats::with_formats;
use super::*;
#[cfg(feature = "formats")]
use crate::{CaseLog, Monitor, format::Source};
use libc::{c_char, size_t};
use std::sync::{Arc, Mutex};

/// Answers requests by names, under a policy that can be swapped. It owns its solvers and keeps no
/// cases. Any number of threads may call it at once. It needs the `formats` feature.
pub struct wsp_monitor {
    /// A solver that it has lent shares it.
    #[cfg(feature = "formats")]
    pub(super) monitor: Arc<Monitor>,
}

/// One running instance of a workflow: all that has happened to it, in order and by names. It takes
/// one call at a time, even a question, and works with any monitor.
#[repr(align(128))]
pub struct wsp_case_log {
    #[cfg(feature = "formats")]
    pub(super) log: Mutex<CaseLog>,
}

#[cfg(feature = "formats")]
pub(super) unsafe fn load(
    monitor: &Monitor,
    saved: *const c_char,
    length: size_t,
) -> Outcome<CaseLog> {
    // SAFETY: the caller vouches for the pointer.
    let saved = unsafe { array("saved", saved.cast(), length) }?;
    Ok(monitor.load_case(Source::from_bytes("saved case", saved))?)
}

/// Makes a monitor for a schema, which keeps all of the policy that it was loaded from. A request
/// may take one second. It does not look at the schema's warnings: show them, or refuse it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_monitor_new(
    schema: *const wsp_schema,
    monitor: *mut *mut wsp_monitor,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("monitor", monitor), error, || {
            with_formats!(Ok(wsp_monitor {
                monitor: Arc::new(Monitor::new(schema_of(schema)?.clone())?)
            }))
        })
    }
}

/// Frees a monitor. Its cases, and any solver that it has lent, live on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_monitor_free(monitor: *mut wsp_monitor) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free(monitor) }
}

/// Puts another schema in force for the requests that begin after it. It waits for none that is
/// running: each of those ends under the old one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_monitor_swap(
    monitor: *mut wsp_monitor,
    schema: *const wsp_schema,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            with_formats!(Ok(handle("monitor", monitor)?
                .monitor
                .swap(schema_of(schema)?.clone())?))
        })
    }
}

/// Sets one of the WSP_OPTION values for later requests. A limit covers one whole request.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_monitor_set_option(
    monitor: *mut wsp_monitor,
    option: u32,
    value: u64,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            with_formats!(
                handle("monitor", monitor)?
                    .monitor
                    .change_options(|it| set_option(it, option, value))
            )
        })
    }
}

/// For what only the calls by numbers can do: makes the case by numbers of a `saved` one, and gives
/// its schema and one of the monitor's solvers. Free all three; the solver then goes back to the
/// monitor. It refuses a case that has open claims, or no longer fits the flow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_monitor_lend(
    monitor: *mut wsp_monitor,
    saved: *const c_char,
    saved_length: size_t,
    schema: *mut *mut wsp_schema,
    solver: *mut *mut wsp_solver,
    the_case: *mut *mut wsp_case,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let none = std::ptr::null_mut::<()>();
            let (schema, solver) =
                (output("schema", schema, none.cast()), output("solver", solver, none.cast()));
            let (the_case, schema, solver) =
                (output("the_case", the_case, none.cast())?, schema?, solver?);
            with_formats!({
                let monitor = &handle("monitor", monitor)?.monitor;
                let log = load(monitor, saved, saved_length)?;
                let (case, lent) = monitor.lend(&log)?;
                let home = (monitor.clone(), log.policy().clone());
                // Each is freed again if a later one cannot be made.
                let boxed_schema =
                    Box::from_raw(into_handle(wsp_schema { schema: case.schema().clone() })?);
                let boxed_case = Box::from_raw(into_handle(wsp_case::from(case))?);
                solver.set(into_handle(wsp_solver { home: Some(home), ..lent.into() })?);
                schema.set(Box::into_raw(boxed_schema));
                the_case.set(Box::into_raw(boxed_case));
                Ok(())
            })
        })
    }
}

/// Starts a case in which nothing has happened. As saved text, that is
/// {"version": 1, "facts": []} under any policy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_log_new(
    monitor: *const wsp_monitor,
    log: *mut *mut wsp_case_log,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("log", log), error, || {
            with_formats!(Ok(wsp_case_log {
                log: Mutex::new(handle("monitor", monitor)?.monitor.new_case()?)
            }))
        })
    }
}

/// Reads a `saved` case of any version. A text that is empty, cut short or of a later version is
/// WSP_ERROR_MALFORMED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_log_load(
    monitor: *const wsp_monitor,
    saved: *const c_char,
    saved_length: size_t,
    log: *mut *mut wsp_case_log,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("log", log), error, || {
            with_formats!({
                let log = load(&handle("monitor", monitor)?.monitor, saved, saved_length)?;
                Ok(wsp_case_log { log: Mutex::new(log) })
            })
        })
    }
}

/// Puts the case as saved text in the reply's WSP_PART_DOCUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_log_save(
    log: *const wsp_case_log,
    reply: *mut wsp_reply,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            with_formats!(reply_of(reply)?.0.fill(|reply| {
                reply.set(WSP_PART_DOCUMENT, [exclusive("log", &handle("log", log)?.log)?.save()?])
            }))
        })
    }
}

/// Frees a case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_log_free(log: *mut wsp_case_log) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free(log) }
}

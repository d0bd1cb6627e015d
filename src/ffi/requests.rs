//! Requests to a monitor.

#![cfg_attr(not(feature = "formats"), allow(unused, reason = "every call is refused"))]

use super::boundary::*;
use super::formats::with_formats;
#[cfg(feature = "formats")]
use super::serving::Question;
use super::*;
use libc::{c_char, size_t};

/// Answers one WSP_ASK `request` on a case in memory. `flags` is a sum of WSP_FLAG constants. A name
/// that the request does not take is empty, and one that the policy lacks is WSP_ERROR_NOT_FOUND.
///
/// The `reply` is optional where no words are wanted. The answer's `constraint` and `user` are
/// WSP_NONE. Once the case and the monitor are warm, a decision without flags allocates nothing,
/// unless the case has open claims.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_monitor_ask(
    monitor: *mut wsp_monitor,
    request: u32,
    flags: u32,
    log: *mut wsp_case_log,
    task: *const c_char,
    task_length: size_t,
    user: *const c_char,
    user_length: size_t,
    answer: *mut wsp_answer,
    reply: *mut wsp_reply,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let answer = output("answer", answer, wsp_answer::plain(WSP_UNKNOWN))?;
            with_formats!(with_reply(reply, |reply| {
                let (task, user) =
                    (text("task", task, task_length)?, text("user", user, user_length)?);
                let question = Question::new(request, flags, task, user)?;
                let mut log = exclusive("log", &handle("log", log)?.log)?;
                answer.set(question.ask(&handle("monitor", monitor)?.monitor, &mut log, reply)?);
                Ok(())
            }))
        })
    }
}

/// As wsp_monitor_ask, on a `saved` case. After a change, which is any request that is not judged or
/// an allow that is logged, the reply's WSP_PART_DOCUMENT is the new text. Store that only if the
/// stored case is still the one that was asked about, or two racing claims can both be allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_monitor_ask_saved(
    monitor: *mut wsp_monitor,
    request: u32,
    flags: u32,
    saved: *const c_char,
    saved_length: size_t,
    task: *const c_char,
    task_length: size_t,
    user: *const c_char,
    user_length: size_t,
    answer: *mut wsp_answer,
    reply: *mut wsp_reply,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let answer = output("answer", answer, wsp_answer::plain(WSP_UNKNOWN))?;
            with_formats!(with_reply(reply, |reply| {
                let (task, user) =
                    (text("task", task, task_length)?, text("user", user, user_length)?);
                let (question, monitor) =
                    (Question::new(request, flags, task, user)?, handle("monitor", monitor)?);
                let mut log = load(&monitor.monitor, saved, saved_length)?;
                answer.set(question.ask_saved(&monitor.monitor, &mut log, reply)?);
                Ok(())
            }))
        })
    }
}

/// Answers any `request` of `wsp ask`, with JSON in the reply's WSP_PART_DOCUMENT. A fault in the
/// request is an answer with "error", and the call still works. With a `log`, the request is about
/// that case, and has no "case"; with NULL, it carries its own.
///
/// A request can be to swap the policy for any file, so do not pass on one from a stranger.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_monitor_ask_json(
    monitor: *mut wsp_monitor,
    log: *mut wsp_case_log,
    request: *const c_char,
    request_length: size_t,
    reply: *mut wsp_reply,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            with_formats!({
                let (mut reply, control) = reply_of(reply)?;
                reply.fill(|reply| {
                    let (monitor, request) = (
                        handle("monitor", monitor)?,
                        array("request", request.cast(), request_length)?,
                    );
                    let mut log = log.as_ref().map(|it| exclusive("log", &it.log)).transpose()?;
                    reply.set(
                        WSP_PART_DOCUMENT,
                        [monitor.monitor.ask_json_on(request, log.as_deref_mut(), control)],
                    )
                })
            })
        })
    }
}

#[cfg(feature = "formats")]
unsafe fn with_reply(
    reply: *mut wsp_reply,
    ask: impl FnOnce(Option<(&mut Texts, &crate::Control)>) -> Outcome,
) -> Outcome {
    if reply.is_null() {
        return ask(None);
    }
    // SAFETY: the caller vouches for the pointer.
    let (mut reply, control) = unsafe { reply_of(reply) }?;
    reply.fill(|reply| ask(Some((reply, control))))
}

//! Where a monitor puts the words of its answer.

use super::boundary::*;
use super::*;
use crate::error::Error;
use crate::{Control, memory};
use libc::{c_char, size_t};
use std::ops::Range;
use std::ptr::null;
use std::sync::{Mutex, MutexGuard};

/// Part of a reply: the saved case after a change, or the answer to a request in JSON.
pub const WSP_PART_DOCUMENT: u32 = 1;
/// Part of a reply: the users or the tasks of a list.
pub const WSP_PART_NAMES: u32 = 2;
/// Part of a reply, with WSP_FLAG_TEXT: why it is no allow, in a sentence that may change.
pub const WSP_PART_TEXT: u32 = 3;
/// Part of a reply, with WSP_FLAG_TEXT: the name of the rule that the request would break.
pub const WSP_PART_RULE: u32 = 4;
/// Part of a reply to WSP_ASK_WHY_NOT: why the case could not be completed, in sentences.
pub const WSP_PART_CAUSES: u32 = 5;
/// Part of a reply to WSP_ASK_WHY_NOT: the single changes that would lift that, in sentences.
pub const WSP_PART_REPAIRS: u32 = 6;
/// Part of an allow, with WSP_FLAG_EVIDENCE: the digest of the policy.
pub const WSP_PART_POLICY: u32 = 7;
/// Part of an allow, with WSP_FLAG_EVIDENCE: the role or entry that grants the task, in words.
pub const WSP_PART_GRANT: u32 = 8;
/// Part of an allow, with WSP_FLAG_EVIDENCE: the names of the rules that were judged.
pub const WSP_PART_RULES_JUDGED: u32 = 9;

const PARTS: usize = 10;

/// Some text. It also ends with a NUL, which `length` leaves out. This struct never grows.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct wsp_text {
    /// Its first byte.
    pub start: *const c_char,
    /// Its length in bytes.
    pub length: size_t,
}

/// The words of the last answer that a monitor put in it. It takes one call at a time, apart from
/// wsp_reply_cancel, so give each thread its own and reuse it.
#[repr(align(128))]
pub struct wsp_reply {
    texts: Mutex<Texts>,
    /// Outside the lock, to be reached while a call holds it.
    control: Control,
}

#[derive(Default)]
pub(super) struct Texts {
    /// All of them end to end, each with its NUL.
    bytes: Vec<u8>,
    texts: Vec<wsp_text>,
    parts: [Range<usize>; PARTS],
}

#[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only a monitor fills it"))]
impl Texts {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.texts.clear();
        self.parts = Default::default();
    }

    pub fn set(&mut self, part: u32, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Outcome {
        let first = self.texts.len();
        for text in texts {
            let text = text.as_ref();
            self.bytes.try_reserve(text.len() + 1).map_err(Error::from)?;
            memory::push(&mut self.texts, wsp_text { start: null(), length: text.len() })?;
            self.bytes.extend(text.bytes().chain([0]));
        }
        self.parts[part as usize] = first..self.texts.len();
        Ok(())
    }

    /// Runs `fill` on an empty reply, and leaves it empty if that fails.
    pub fn fill<T>(&mut self, fill: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.clear();
        let outcome = fill(self).inspect_err(|_| self.clear());
        // The bytes move no more.
        self.texts.iter_mut().fold(0, |offset, text| {
            text.start = self.bytes[offset..].as_ptr().cast();
            offset + text.length + 1
        });
        outcome
    }
}

#[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only a monitor fills it"))]
pub(super) unsafe fn reply_of<'a>(
    reply: *mut wsp_reply,
) -> Outcome<(MutexGuard<'a, Texts>, &'a Control)> {
    // SAFETY: the caller vouches for the pointer.
    let reply = unsafe { handle("reply", reply) }?;
    Ok((exclusive("reply", &reply.texts)?, &reply.control))
}

/// Makes an empty reply, for any monitor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_reply_new(
    reply: *mut *mut wsp_reply,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let make = || Ok(wsp_reply { texts: Mutex::default(), control: Control::default() });
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { create(("reply", reply), error, make) }
}

/// Frees a reply.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_reply_free(reply: *mut wsp_reply) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free(reply) }
}

/// The texts of one WSP_PART, and their `count`. They last until the reply is used again or freed.
/// A part that the reply lacks has none, and so has every part after a request that failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_reply_part(
    reply: *const wsp_reply,
    part: u32,
    count: *mut size_t,
) -> *const wsp_text {
    // SAFETY: the header's conventions hold for each pointer.
    let (count, reply) = unsafe { (optional(count, 0), reply.as_ref()) };
    let Some(reply) = reply.and_then(|it| it.texts.try_lock().ok()) else { return null() };
    match reply.parts.get(part as usize).map(|range| &reply.texts[range.clone()]) {
        None | Some([]) => null(),
        Some(texts) => {
            count.set(texts.len());
            texts.as_ptr()
        }
    }
}

/// With `cancelled` 1, makes the running request that has this reply, and every later one, stop
/// searching and answer WSP_UNKNOWN. With 0, lets them run again. Any thread or signal handler may
/// call it at any time. It does nothing to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_reply_cancel(reply: *mut wsp_reply, cancelled: u32) {
    // SAFETY: the header's conventions hold for the pointer.
    match unsafe { reply.as_ref() } {
        Some(reply) if cancelled == 0 => reply.control.reset(),
        Some(reply) => reply.control.cancel(),
        None => {}
    }
}

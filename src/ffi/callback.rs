//! Constraints written in C.

use super::boundary::*;
use super::*;
use crate::{Callback, CallbackFlags, Constraint, Judgement};
use libc::{c_void, size_t};

/// Judgement: the callback could not tell, and the call that asked fails with WSP_ERROR_CALLBACK.
/// Any value but the next two counts as this.
pub const WSP_FAIL: u32 = 0;
/// Judgement: the pattern satisfies the constraint.
pub const WSP_ACCEPT: u32 = 1;
/// Judgement: the pattern breaks the constraint.
pub const WSP_REJECT: u32 = 2;

/// Callback flag: it may be shown patterns with 0 for tasks not yet assigned. It must reject one
/// only if it rejects every pattern that fills in some of the zeros.
pub const WSP_CALLBACK_PARTIAL: u32 = 1;
/// Callback flag: it may run on several threads at once. Callbacks without this flag take turns
/// with all others of their builder that lack it.
pub const WSP_CALLBACK_THREAD_SAFE: u32 = 2;

const _: () = assert!(
    WSP_CALLBACK_PARTIAL == CallbackFlags::PARTIAL.bits()
        && WSP_CALLBACK_THREAD_SAFE == CallbackFlags::THREAD_SAFE.bits()
);

/// Judges the pattern of a scope: one number for each task, in the scope's order, equal where the
/// user is the same and counted from 1 in order of first appearance. A skipped task is 0.
///
/// It returns WSP_ACCEPT, WSP_REJECT or WSP_FAIL. It must never accept and reject one pattern,
/// keep `pattern`, throw, longjmp, or ask anything of its own schema. It may run on any thread.
pub type wsp_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, pattern: *const u8, length: size_t) -> u32>;

/// Releases a callback's context.
pub type wsp_destructor = Option<unsafe extern "C" fn(context: *mut c_void)>;

struct Context {
    pointer: *mut c_void,
    destructor: wsp_destructor,
}

// SAFETY: the header says that callbacks and destructors may run on any thread.
unsafe impl Send for Context {}
// SAFETY: the schema makes callbacks take turns unless they declare themselves thread-safe.
unsafe impl Sync for Context {}

impl Drop for Context {
    fn drop(&mut self) {
        if let Some(destructor) = self.destructor {
            // SAFETY: the host gave it for this context, which nothing uses any more.
            unsafe { destructor(self.pointer) };
        }
    }
}

/// `callback` accepts the pattern of `scope`. `flags` is 0 or a sum of WSP_CALLBACK constants. For
/// a scope of up to 8 tasks, wsp_builder_build tabulates the answers for the search.
///
/// The library owns `context` from this call on, whether or not it succeeds. `destructor`, unless
/// NULL, runs exactly once: before a failed call returns, or else when the builder and all
/// schemas, solvers, cases and reports that came from it have been freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_callback(
    builder: *mut wsp_builder,
    scope: *const u32,
    scope_length: size_t,
    callback: wsp_callback,
    context: *mut c_void,
    destructor: wsp_destructor,
    flags: u32,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let context = Context { pointer: context, destructor };
    // SAFETY: the header's conventions hold for each pointer, and the callback for its context.
    unsafe {
        add(builder, constraint, error, move || {
            let judge = callback.ok_or_else(|| null("callback"))?;
            let flags = CallbackFlags::from_bits(flags).ok_or_else(|| {
                Failure::invalid(format!("{flags} is not a sum of callback flags"))
            })?;
            let callback = Callback::new(move |pattern| {
                // Naming the whole context moves all of it, with its destructor, into the closure.
                let context = &context;
                match judge(context.pointer, pattern.as_ptr(), pattern.len()) {
                    WSP_ACCEPT => Judgement::Accept,
                    WSP_REJECT => Judgement::Reject,
                    _ => Judgement::Error,
                }
            });
            let scope = copied("scope", scope, scope_length)?;
            Ok(Constraint::Callback { scope, callback: callback.with_flags(flags) })
        })
    }
}

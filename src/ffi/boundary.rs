//! Turns C arguments into Rust values and back. Every `unsafe fn` here asks the same of its
//! caller: a pointer is NULL or as valid as the header's conventions require, for the whole call.

use super::WSP_NONE;
use super::status::*;
use crate::error::{Error, ErrorKind};
use crate::{MAX_TASKS, Plan, Schema, memory};
use arrayvec::ArrayVec;
use libc::{c_char, size_t};
use std::alloc::{Layout, alloc};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{NonNull, null_mut};
use std::sync::{Mutex, MutexGuard, TryLockError};

pub(super) type Outcome<T = ()> = Result<T, Failure>;

/// Runs the body of an entry point, so that no panic reaches the host.
pub(super) unsafe fn guard(
    error: *mut *mut wsp_error,
    body: impl FnOnce() -> Outcome,
) -> wsp_status {
    let failure = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return WSP_OK,
        Ok(Err(failure)) => failure,
        Err(panic) => Failure::from_panic(&*panic),
    };
    let status = failure.status;
    if !error.is_null() {
        let error_of = |message: String| into_handle(wsp_error { message: message + "\0" });
        let handle = owned(&failure.message).and_then(error_of).unwrap_or(null_mut());
        // SAFETY: it is not NULL, so it is writable.
        unsafe { error.write(handle) };
    }
    status
}

/// [`guard`] for an entry point that makes a handle.
pub(super) unsafe fn create<T>(
    (name, out): (&str, *mut *mut T),
    error: *mut *mut wsp_error,
    make: impl FnOnce() -> Outcome<T>,
) -> wsp_status {
    // SAFETY: the caller vouches for both pointers.
    unsafe {
        guard(error, || {
            let out = output(name, out, null_mut())?;
            out.set(into_handle(make()?)?);
            Ok(())
        })
    }
}

/// `Box::into_raw(Box::new(value))`, but without an abort when memory is short.
pub(super) fn into_handle<T>(value: T) -> Outcome<*mut T> {
    if size_of::<T>() == 0 {
        // As a monitor is without the readers. Nothing is allocated for it.
        return Ok(Box::into_raw(Box::new(value)));
    }
    // SAFETY: the layout is not empty.
    let place = NonNull::new(unsafe { alloc(Layout::new::<T>()) }.cast::<T>());
    let place = place.ok_or(Error::new(ErrorKind::OutOfMemory, "out of memory"))?;
    // SAFETY: it was just allocated for a `T`.
    unsafe { place.write(value) };
    Ok(place.as_ptr())
}

pub(super) unsafe fn free<T>(handle: *mut T) {
    // SAFETY: the caller vouches for the pointer.
    unsafe { free_with(handle, drop) }
}

pub(super) unsafe fn free_with<T>(handle: *mut T, dispose: impl FnOnce(T)) {
    if !handle.is_null() {
        // SAFETY: it came from `into_handle`, which allocates as `Box` does, and is freed once.
        let owned = unsafe { Box::from_raw(handle) };
        drop(catch_unwind(AssertUnwindSafe(|| dispose(*owned))));
    }
}

/// Handles are only ever borrowed as shared, so a cancel may overlap a solve.
pub(super) unsafe fn handle<'a, T>(name: &str, pointer: *const T) -> Outcome<&'a T> {
    // SAFETY: it is NULL or a live handle.
    unsafe { pointer.as_ref() }.ok_or_else(|| null(name))
}

/// The part of a handle that changes. An overlapping call is refused, not made to wait, since it
/// may come from a callback on the same thread.
pub(super) fn exclusive<'a, T>(name: &str, part: &'a Mutex<T>) -> Outcome<MutexGuard<'a, T>> {
    part.try_lock().map_err(|refusal| match refusal {
        TryLockError::WouldBlock => {
            Failure::new(WSP_ERROR_BUSY, format!("the {name} is in use by another call"))
        }
        TryLockError::Poisoned(_) => Failure::new(
            WSP_ERROR_INTERNAL,
            format!("an internal error has spoiled this {name}: free it and make another"),
        ),
    })
}

pub(super) unsafe fn array<'a, T>(name: &str, items: *const T, count: size_t) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_array(name, items, count)?;
    // SAFETY: it is aligned and not NULL, so it holds `count` items.
    Ok(unsafe { std::slice::from_raw_parts(items, count) })
}

pub(super) unsafe fn copied(name: &str, items: *const u32, count: size_t) -> Outcome<Vec<u32>> {
    // SAFETY: the caller vouches for the pointer.
    Ok(memory::copied(unsafe { array(name, items, count) }?)?)
}

pub(super) unsafe fn text<'a>(name: &str, text: *const c_char, length: size_t) -> Outcome<&'a str> {
    // SAFETY: the caller vouches for the pointer.
    let bytes = unsafe { array(name, text.cast::<u8>(), length) }?;
    str::from_utf8(bytes).map_err(|fault| {
        Failure::invalid(format!("`{name}` is not UTF-8: see byte {}", fault.valid_up_to()))
    })
}

/// A copy of `text` with room for a final NUL.
pub(super) fn owned(text: &str) -> Outcome<String> {
    let mut copy = String::new();
    copy.try_reserve_exact(text.len() + 1).map_err(Error::from)?;
    copy.push_str(text);
    Ok(copy)
}

pub(super) unsafe fn plan_from(
    name: &str,
    users: *const u32,
    count: size_t,
    schema: &Schema,
) -> Outcome<Plan> {
    let tasks = schema.task_count();
    if count != tasks as usize {
        let problem = format!("`{name}` has length {count}, but needs {tasks}: one for each task");
        return Err(Failure::invalid(problem));
    }
    let mut plan = Plan::new();
    // SAFETY: the caller vouches for the pointer.
    for (task, &user) in (0..).zip(unsafe { array(name, users, count) }?) {
        if user != WSP_NONE {
            schema.check_user(user)?;
            plan.assign(task, user)?;
        }
    }
    Ok(plan)
}

/// One user for each task, and nobody at all if there is no plan.
pub(super) fn users_of(plan: Option<&Plan>, schema: &Schema) -> ArrayVec<u32, { MAX_TASKS as _ }> {
    (0..schema.task_count())
        .map(|task| plan.and_then(|p| p.user(task)).unwrap_or(WSP_NONE))
        .collect()
}

/// Where one result goes. The memory may be uninitialized, so it is never made a reference.
pub(super) struct Output<T>(Option<NonNull<T>>);

impl<T> Output<T> {
    pub fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    pub fn set(&self, value: T) {
        if let Some(place) = self.0 {
            // SAFETY: whoever called `optional` vouched for it.
            unsafe { place.write(value) };
        }
    }
}

/// An output that may be NULL. It holds `on_failure` until it is set.
pub(super) unsafe fn optional<T>(place: *mut T, on_failure: T) -> Output<T> {
    let output = Output(NonNull::new(place));
    output.set(on_failure);
    output
}

pub(super) unsafe fn output<T>(name: &str, place: *mut T, on_failure: T) -> Outcome<Output<T>> {
    // SAFETY: the caller vouches for the pointer.
    Some(unsafe { optional(place, on_failure) }).filter(Output::is_wanted).ok_or_else(|| null(name))
}

/// Where a list of results goes.
pub(super) struct Buffer<T> {
    name: &'static str,
    start: *mut T,
    capacity: usize,
}

impl<T> Buffer<T> {
    pub unsafe fn new(name: &'static str, start: *mut T, capacity: size_t) -> Outcome<Self> {
        if capacity > 0 {
            check_array(name, start, capacity)?;
        }
        Ok(Self { name, start, capacity })
    }

    pub fn require(&self, needed: usize) -> Outcome {
        let Self { name, capacity, .. } = *self;
        if needed <= capacity {
            return Ok(());
        }
        let problem = format!("`{name}` has room for {capacity}, and needs room for {needed}");
        Err(Failure::new(WSP_ERROR_NO_ROOM, problem))
    }

    /// Writes the items that fit, and counts them all.
    pub fn write(&self, items: impl IntoIterator<Item = T>) -> usize {
        items.into_iter().fold(0, |place, item| {
            if place < self.capacity {
                // SAFETY: it is within the capacity that the caller of `new` vouched for.
                unsafe { self.start.add(place).write(item) };
            }
            place + 1
        })
    }

    /// Writes a whole list and its `count`, which is set even if the list does not fit.
    pub fn fill(&self, items: impl IntoIterator<Item = T>, count: &Output<size_t>) -> Outcome {
        let needed = self.write(items);
        count.set(needed);
        self.require(needed)
    }
}

/// [`guard`] for an entry point that copies the text that `make` gives, and a final NUL. A failure
/// leaves the empty text, since a name cut short could be someone else's.
pub(super) unsafe fn copy_text<T: AsRef<str>>(
    (name, start): (&'static str, *mut c_char),
    capacity: size_t,
    length: *mut size_t,
    error: *mut *mut wsp_error,
    make: impl FnOnce() -> Outcome<T>,
) -> wsp_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let (length, buffer) =
                (optional(length, 0), Buffer::new(name, start.cast(), capacity)?);
            buffer.write([0]);
            let text = make()?;
            let text = text.as_ref();
            length.set(text.len());
            buffer.require(text.len() + 1)?;
            buffer.write(text.bytes().chain([0]));
            Ok(())
        })
    }
}

impl Buffer<u32> {
    /// Room for one plan, or none if the caller does not want it.
    pub unsafe fn for_plan(start: *mut u32, capacity: size_t, schema: &Schema) -> Outcome<Self> {
        // SAFETY: the caller vouches for the pointer.
        let buffer = unsafe { Self::new("plan", start, capacity) }?;
        if capacity > 0 {
            buffer.require(schema.task_count() as usize)?;
        }
        Ok(buffer)
    }
}

fn check_array<T>(name: &str, items: *const T, count: usize) -> Outcome {
    if items.is_null() {
        Err(Failure::invalid(format!("`{name}` is NULL, but its length is {count}")))
    } else if !items.is_aligned() {
        Err(Failure::invalid(format!("`{name}` is not aligned")))
    } else if Layout::array::<T>(count).is_err() {
        Err(Failure::invalid(format!("`{name}` cannot have a length of {count}")))
    } else {
        Ok(())
    }
}

pub(super) fn null(name: &str) -> Failure {
    Failure::invalid(format!("`{name}` is NULL"))
}

/// The bindings pass messages on, so none names a C constant.
pub(super) fn unknown(what: &str, value: impl std::fmt::Display) -> Failure {
    Failure::invalid(format!("there is no {what} {value}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error_and_spoils_the_handle_in_use() {
        let part = Mutex::new(());
        let body = || {
            let _in_use = exclusive("solver", &part)?;
            std::panic::resume_unwind(Box::new("a mistake"))
        };
        // SAFETY: `error` may be NULL.
        assert_eq!(unsafe { guard(null_mut(), body) }, WSP_ERROR_INTERNAL);
        assert_eq!(exclusive("solver", &part).err().unwrap().status, WSP_ERROR_INTERNAL);
    }
}

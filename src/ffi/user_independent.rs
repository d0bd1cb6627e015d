//! Constraints that treat all users alike.

use super::boundary::*;
use super::*;
use crate::Constraint;
use libc::size_t;

/// Separation of duty: some task of `first` and some task of `second` have different users.
///
/// This and every other constraint is numbered from 0 in the order added, and the optional
/// `constraint` gets that number. No list of tasks may be empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_separation(
    builder: *mut wsp_builder,
    first: *const u32,
    first_length: size_t,
    second: *const u32,
    second_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            Ok(Constraint::Separation {
                first: copied("first", first, first_length)?,
                second: copied("second", second, second_length)?,
            })
        })
    }
}

/// Binding of duty: some task of `first` and some task of `second` have the same user.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_binding(
    builder: *mut wsp_builder,
    first: *const u32,
    first_length: size_t,
    second: *const u32,
    second_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            Ok(Constraint::Binding {
                first: copied("first", first, first_length)?,
                second: copied("second", second, second_length)?,
            })
        })
    }
}

/// Whoever does a task of `scope` does between `min` and `max` of them, where 1 <= min <= max.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_tasks_per_user(
    builder: *mut wsp_builder,
    min: u32,
    max: u32,
    scope: *const u32,
    scope_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            Ok(Constraint::TasksPerUser { min, max, scope: copied("scope", scope, scope_length)? })
        })
    }
}

/// At most `users` distinct users do the tasks of `scope`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_at_most(
    builder: *mut wsp_builder,
    users: u32,
    scope: *const u32,
    scope_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            Ok(Constraint::AtMost { users, scope: copied("scope", scope, scope_length)? })
        })
    }
}

/// At least `users` distinct users do the tasks of `scope`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_at_least(
    builder: *mut wsp_builder,
    users: u32,
    scope: *const u32,
    scope_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            Ok(Constraint::AtLeast { users, scope: copied("scope", scope, scope_length)? })
        })
    }
}

/// Nobody does more than `tasks` tasks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_max_workload(
    builder: *mut wsp_builder,
    tasks: u32,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { add(builder, constraint, error, || Ok(Constraint::MaxWorkload { tasks })) }
}

/// Adds the constraint that `make` reads from an entry point's arguments.
pub(super) unsafe fn add(
    builder: *mut wsp_builder,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
    make: impl FnOnce() -> Outcome<Constraint>,
) -> wsp_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let number = optional(constraint, WSP_NONE);
            let constraint = make()?;
            number.set(draft(builder)?.builder.add(constraint)?);
            Ok(())
        })
    }
}

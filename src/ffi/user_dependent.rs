//! Constraints that tell users apart.

use super::boundary::*;
use super::*;
use crate::{Constraint, memory};
use libc::size_t;

/// Some task of `first` and some task of `second` have users of one class of `equivalence`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_same_class(
    builder: *mut wsp_builder,
    equivalence: u32,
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
            Ok(Constraint::SameClass {
                equivalence,
                first: copied("first", first, first_length)?,
                second: copied("second", second, second_length)?,
            })
        })
    }
}

/// Some task of `first` and some task of `second` have users of two classes of `equivalence`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_different_class(
    builder: *mut wsp_builder,
    equivalence: u32,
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
            Ok(Constraint::DifferentClass {
                equivalence,
                first: copied("first", first, first_length)?,
                second: copied("second", second, second_length)?,
            })
        })
    }
}

/// `relation` relates the user of some task of `first` to the user of some task of `second`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_related(
    builder: *mut wsp_builder,
    relation: u32,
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
            Ok(Constraint::Related {
                relation,
                first: copied("first", first, first_length)?,
                second: copied("second", second, second_length)?,
            })
        })
    }
}

/// The users of `scope` are one of the `rows`, which lie end to end with a user for each task.
/// `rows_length` counts users, not rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_table(
    builder: *mut wsp_builder,
    scope: *const u32,
    scope_length: size_t,
    rows: *const u32,
    rows_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            Ok(Constraint::Table {
                scope: copied("scope", scope, scope_length)?,
                rows: copied("rows", rows, rows_length)?,
            })
        })
    }
}

/// All tasks of `scope` go to members of one team. The teams lie end to end in `members`, and
/// `team_sizes` has the size of each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_one_team(
    builder: *mut wsp_builder,
    scope: *const u32,
    scope_length: size_t,
    members: *const u32,
    members_length: size_t,
    team_sizes: *const u32,
    team_sizes_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            let members = array("members", members, members_length)?;
            let teams = split(members, array("team_sizes", team_sizes, team_sizes_length)?)?;
            Ok(Constraint::OneTeam { scope: copied("scope", scope, scope_length)?, teams })
        })
    }
}

fn split(mut members: &[u32], sizes: &[u32]) -> Outcome<Vec<Vec<u32>>> {
    let (given, needed) = (members.len(), sizes.iter().map(|&size| u128::from(size)).sum::<u128>());
    if given as u128 != needed {
        return Err(Failure::invalid(format!(
            "{given} members were given for teams of {needed} in all"
        )));
    }
    let mut teams = memory::reserved(sizes.len())?;
    for &size in sizes {
        let (team, rest) = members.split_at(size as usize);
        teams.push(memory::copied(team)?);
        members = rest;
    }
    Ok(teams)
}

/// More than `limit` distinct users do the tasks of `scope`, or only `super_users` do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_super_user(
    builder: *mut wsp_builder,
    limit: u32,
    scope: *const u32,
    scope_length: size_t,
    super_users: *const u32,
    super_users_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            Ok(Constraint::SuperUser {
                limit,
                scope: copied("scope", scope, scope_length)?,
                super_users: copied("super_users", super_users, super_users_length)?,
            })
        })
    }
}

/// If `if_task` goes to one of `if_users`, then `then_task` goes to one of `then_users`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_assignment_dependent(
    builder: *mut wsp_builder,
    if_task: u32,
    if_users: *const u32,
    if_users_length: size_t,
    then_task: u32,
    then_users: *const u32,
    then_users_length: size_t,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        add(builder, constraint, error, || {
            Ok(Constraint::AssignmentDependent {
                if_task,
                if_users: copied("if_users", if_users, if_users_length)?,
                then_task,
                then_users: copied("then_users", then_users, then_users_length)?,
            })
        })
    }
}

/// `user` does at most `tasks` tasks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_capacity(
    builder: *mut wsp_builder,
    user: u32,
    tasks: u32,
    constraint: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { add(builder, constraint, error, || Ok(Constraint::Capacity { user, tasks })) }
}

//! The builder: authorizations, relations and names.

use super::boundary::*;
use super::*;
use crate::error::Error;
use crate::{Relation, SchemaBuilder, memory};
use libc::{c_char, size_t};
use std::sync::{Mutex, MutexGuard};

/// The most tasks in a schema.
pub const WSP_MAX_TASKS: u32 = 128;
/// The most users in a schema.
pub const WSP_MAX_USERS: u32 = 10_000_000;
/// The most constraints in a schema.
pub const WSP_MAX_CONSTRAINTS: u32 = 1_000_000;

const _: () = assert!(
    WSP_MAX_TASKS == crate::MAX_TASKS
        && WSP_MAX_USERS == crate::MAX_USERS
        && WSP_MAX_CONSTRAINTS == crate::MAX_CONSTRAINTS
);

/// Relation: `users` holds ordered pairs, end to end.
pub const WSP_RELATION_PAIRS: u32 = 1;
/// Relation: `users` holds each user's manager or WSP_NONE. It relates u to the manager of u.
pub const WSP_RELATION_DIRECT_MANAGER: u32 = 2;
/// Relation: `users` holds each user's manager or WSP_NONE. It relates u to everyone above u.
pub const WSP_RELATION_ANY_SUPERIOR: u32 = 3;

/// A schema in the making. It takes one call at a time.
pub struct wsp_builder {
    draft: Mutex<Draft>,
}

impl wsp_builder {
    pub(super) fn new(builder: SchemaBuilder) -> Self {
        let (tasks, users) = builder.task_and_user_counts();
        let task_names = GivenNames::new("task", tasks);
        let user_names = GivenNames::new("user", users);
        Self { draft: Mutex::new(Draft { builder, task_names, user_names }) }
    }
}

pub(super) struct Draft {
    pub builder: SchemaBuilder,
    task_names: GivenNames,
    user_names: GivenNames,
}

pub(super) unsafe fn draft<'a>(builder: *mut wsp_builder) -> Outcome<MutexGuard<'a, Draft>> {
    // SAFETY: the caller vouches for the pointer.
    exclusive("builder", &unsafe { handle("builder", builder) }?.draft)
}

/// C gives names one at a time, and the builder takes them all at once.
struct GivenNames {
    what: &'static str,
    count: usize,
    /// Empty until the first name comes.
    names: Vec<Option<String>>,
}

impl GivenNames {
    fn new(what: &'static str, count: u32) -> Self {
        Self { what, count: count as usize, names: Vec::new() }
    }

    fn set(&mut self, number: u32, name: &str) -> Outcome {
        Error::check_range(self.what, number, self.count)?;
        let name = owned(name)?;
        if self.names.is_empty() {
            self.names = memory::filled(None, self.count)?;
        }
        self.names[number as usize] = Some(name);
        Ok(())
    }

    fn all(&self) -> Outcome<Option<Vec<String>>> {
        let mut all = memory::reserved(self.names.len())?;
        for (number, name) in self.names.iter().enumerate() {
            let Some(name) = name else {
                let problem = format!("{} {number} has no name: name all or none", self.what);
                return Err(Failure::invalid(problem));
            };
            all.push(owned(name)?);
        }
        Ok((!all.is_empty()).then_some(all))
    }
}

/// Starts a schema. Nobody is authorized for anything until a call says so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_new(
    tasks: u32,
    users: u32,
    builder: *mut *mut wsp_builder,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("builder", builder), error, || {
            Ok(wsp_builder::new(SchemaBuilder::new(tasks, users)?))
        })
    }
}

/// Frees a builder. Its schemas live on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_free(builder: *mut wsp_builder) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free(builder) }
}

/// Lets each of `users` do `task`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_authorize(
    builder: *mut wsp_builder,
    task: u32,
    users: *const u32,
    users_length: size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let users = array("users", users, users_length)?;
            Ok(draft(builder)?.builder.authorize_users(task, users)?)
        })
    }
}

/// Names a WSP_TASK, WSP_USER or WSP_CONSTRAINT. Task 0 and user 0 are otherwise "s1" and "u1".
/// If one task has a name, wsp_builder_build requires a distinct one for each; likewise for users.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_set_name(
    builder: *mut wsp_builder,
    entity: u32,
    number: u32,
    name: *const c_char,
    name_length: size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let (mut draft, name) = (draft(builder)?, text("name", name, name_length)?);
            match Entity::new(entity)? {
                Entity::Task => draft.task_names.set(number, name),
                Entity::User => draft.user_names.set(number, name),
                Entity::Constraint => Ok(draft.builder.name_constraint(number, name)?),
            }
        })
    }
}

/// Adds an equivalence relation, such as "department". Users are equivalent when they have the
/// same number in `classes`, which has one for each user. Explanations use `name`, which may be
/// empty. The optional `equivalence` gets its number, counted from 0 in the order added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_equivalence(
    builder: *mut wsp_builder,
    name: *const c_char,
    name_length: size_t,
    classes: *const u32,
    classes_length: size_t,
    equivalence: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let number = optional(equivalence, WSP_NONE);
            let name = text("name", name, name_length)?;
            let classes = copied("classes", classes, classes_length)?;
            number.set(draft(builder)?.builder.add_equivalence(name, classes)?);
            Ok(())
        })
    }
}

/// Adds a binary relation, such as "seniority". `kind` is one of the WSP_RELATION constants.
/// Explanations use `name`, which may be empty. The optional `relation` gets its number, counted
/// from 0 in the order added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_add_relation(
    builder: *mut wsp_builder,
    name: *const c_char,
    name_length: size_t,
    kind: u32,
    users: *const u32,
    users_length: size_t,
    relation: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let number = optional(relation, WSP_NONE);
            let name = text("name", name, name_length)?;
            let relation = relation_from(kind, array("users", users, users_length)?)?;
            number.set(draft(builder)?.builder.add_relation(name, relation)?);
            Ok(())
        })
    }
}

fn relation_from(kind: u32, users: &[u32]) -> Outcome<Relation> {
    let managers = || memory::collected(users.iter().map(|&u| (u != WSP_NONE).then_some(u)));
    Ok(match kind {
        WSP_RELATION_PAIRS => match users.as_chunks() {
            (pairs, []) => Relation::Pairs(memory::collected(pairs.iter().map(|&[u, v]| (u, v)))?),
            _ => return Err(Failure::invalid(format!("{} users do not pair up", users.len()))),
        },
        WSP_RELATION_DIRECT_MANAGER => Relation::DirectManager(managers()?),
        WSP_RELATION_ANY_SUPERIOR => Relation::AnySuperior(managers()?),
        _ => return Err(unknown("kind of relation", kind)),
    })
}

/// Makes the schema. The builder can go on to make others, and must still be freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_builder_build(
    builder: *mut wsp_builder,
    schema: *mut *mut wsp_schema,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("schema", schema), error, || {
            let mut draft = draft(builder)?;
            if let Some(names) = draft.task_names.all()? {
                draft.builder.name_tasks(names)?;
            }
            if let Some(names) = draft.user_names.all()? {
                draft.builder.name_users(names)?;
            }
            Ok(wsp_schema { schema: draft.builder.build()? })
        })
    }
}

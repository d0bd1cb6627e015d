//! A case, and the changes to its facts.

use super::boundary::*;
use super::*;
use crate::Case;
use libc::{c_char, size_t};
use std::sync::{Mutex, MutexGuard};

/// One running instance of a schema: who did what, which tasks are skipped, and who is excluded
/// or absent. It takes one call at a time, even a query, and works with any solver of its schema.
pub struct wsp_case {
    case: Mutex<Case>,
}

impl From<Case> for wsp_case {
    fn from(case: Case) -> Self {
        Self { case: Mutex::new(case) }
    }
}

pub(super) unsafe fn case_of<'a>(case: *const wsp_case) -> Outcome<MutexGuard<'a, Case>> {
    // SAFETY: the caller vouches for the pointer.
    exclusive("case", &unsafe { handle("the_case", case) }?.case)
}

/// Starts a case in which nothing has happened.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_new(
    schema: *const wsp_schema,
    the_case: *mut *mut wsp_case,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { create(("the_case", the_case), error, || Ok(Case::new(schema_of(schema)?)?.into())) }
}

/// Makes a case from `facts`, as wsp_case_new and then wsp_case_apply for each in order would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_replay(
    schema: *const wsp_schema,
    facts: *const wsp_fact,
    facts_length: size_t,
    the_case: *mut *mut wsp_case,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("the_case", the_case), error, || {
            let mut case = Case::new(schema_of(schema)?)?;
            for (number, fact) in array("facts", facts, facts_length)?.iter().enumerate() {
                let mut apply = || Ok(case.apply(fact_from(fact.kind, fact.task, fact.user)?)?);
                apply().map_err(|Failure { status, message }| {
                    Failure::new(status, format!("fact {number}, counted from 0: {message}"))
                })?;
            }
            Ok(case.into())
        })
    }
}

/// Makes a case with the same facts. Changing either leaves the other alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_copy(
    the_case: *const wsp_case,
    copy: *mut *mut wsp_case,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { create(("copy", copy), error, || Ok(case_of(the_case)?.clone().into())) }
}

/// Copies the case as JSON text, as wsp_schema_name does a name. The text has names for numbers, so
/// wsp_case_load reads it into any schema that has those names, in this or any later release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_save(
    the_case: *const wsp_case,
    text: *mut c_char,
    text_capacity: size_t,
    text_length: *mut size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        copy_text(("text", text), text_capacity, text_length, error, || {
            formats::write_case(&*case_of(the_case)?)
        })
    }
}

/// Makes a case from the text of wsp_case_save. It does not judge the history, but a name that the
/// schema lacks is WSP_ERROR_MALFORMED, and so is an empty text. Both need the `formats` feature.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_load(
    schema: *const wsp_schema,
    text: *const c_char,
    text_length: size_t,
    the_case: *mut *mut wsp_case,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        create(("the_case", the_case), error, || {
            let text = array("text", text.cast(), text_length)?;
            Ok(formats::read_case(schema_of(schema)?, text)?.into())
        })
    }
}

/// Frees a case.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_free(the_case: *mut wsp_case) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free(the_case) }
}

/// Adds a fact, given as the fields of a wsp_fact. It does not judge: any history loads, even one
/// that is no longer authorized or leaves the case stuck. To check first, use wsp_solver_claim.
///
/// It fails if a task would be both done and skipped, or done by two users. Stating a fact again
/// changes nothing. With a flow, done tasks come in order, and to state one again is rework: it
/// fails if the task cannot come next, or if a skip would leave no way to the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_apply(
    the_case: *mut wsp_case,
    kind: u32,
    task: u32,
    user: u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { guard(error, || Ok(case_of(the_case)?.apply(fact_from(kind, task, user)?)?)) }
}

/// Takes a fact back, if it holds. With WSP_ANY_USER, WSP_FACT_DONE releases the task whoever did
/// it, and WSP_FACT_EXCLUDED ends every exclusion from the task.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_retract(
    the_case: *mut wsp_case,
    kind: u32,
    task: u32,
    user: u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let mut case = case_of(the_case)?;
            Ok(match (kind, user) {
                (WSP_FACT_DONE, WSP_ANY_USER) => case.release(task),
                (WSP_FACT_EXCLUDED, WSP_ANY_USER) => case.clear_exclusions(task),
                _ => case.retract(fact_from(kind, task, user)?),
            }?)
        })
    }
}

/// Reads out the whole state, and the `count` of its facts. Applying them in order to a new case
/// replays it, also on a later schema that numbers tasks and users alike.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_facts(
    the_case: *const wsp_case,
    facts: *mut wsp_fact,
    facts_capacity: size_t,
    count: *mut size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let count = output("count", count, 0)?;
            let facts = Buffer::new("facts", facts, facts_capacity)?;
            facts.fill(case_of(the_case)?.facts().map(wsp_fact::from), &count)
        })
    }
}

/// Reads out the tasks that may come next, and their `count`. The optional `may_end` is set to 1 if
/// the flow lets the case end here, and else to 0. Without a flow, those are the tasks that are
/// neither done nor skipped, and the case may end when there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_case_next(
    the_case: *const wsp_case,
    tasks: *mut u32,
    tasks_capacity: size_t,
    count: *mut size_t,
    may_end: *mut u32,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let may_end = optional(may_end, 0);
            let count = output("count", count, 0)?;
            let (tasks, case) = (Buffer::new("tasks", tasks, tasks_capacity)?, case_of(the_case)?);
            tasks
                .fill(case.next_tasks().iter(), &count)
                .map(|()| may_end.set(case.may_end().into()))
        })
    }
}

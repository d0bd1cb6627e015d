//! The reference monitor's questions.

use super::boundary::*;
use super::*;
use crate::{Case, Solver};
use libc::{c_char, size_t};

/// Asks a question that has the solver and the case to itself.
unsafe fn ask(
    solver: *mut wsp_solver,
    case: *mut wsp_case,
    answer: *mut wsp_answer,
    question: impl FnOnce(&mut Solver, &mut Case) -> Outcome<wsp_answer>,
) -> Outcome {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        let answer = output("answer", answer, wsp_answer::plain(WSP_UNKNOWN))?;
        answer.set(question(&mut *solver_of(solver)?, &mut *case_of(case)?)?);
    }
    Ok(())
}

/// May `user` do `task` now? Answers WSP_ALLOW only if the user is authorized, no constraint
/// breaks, and the case can still be completed; else WSP_DENY or WSP_UNKNOWN, with the reason.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_decide(
    solver: *mut wsp_solver,
    the_case: *mut wsp_case,
    task: u32,
    user: u32,
    answer: *mut wsp_answer,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let question =
        |solver: &mut Solver, case: &mut Case| Ok(solver.decide(case, task, user)?.into());
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { guard(error, || ask(solver, the_case, answer, question)) }
}

/// As wsp_solver_decide, and records the task as done if and only if the answer is WSP_ALLOW.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_claim(
    solver: *mut wsp_solver,
    the_case: *mut wsp_case,
    task: u32,
    user: u32,
    answer: *mut wsp_answer,
    error: *mut *mut wsp_error,
) -> wsp_status {
    let question =
        |solver: &mut Solver, case: &mut Case| Ok(solver.claim(case, task, user)?.into());
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { guard(error, || ask(solver, the_case, answer, question)) }
}

/// Lists in rising order the users who may do `task` now, and gives their `count`. Answers
/// WSP_ALL_LISTED, or WSP_UNKNOWN if a limit cut the list short; those listed are still allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_work_list(
    solver: *mut wsp_solver,
    the_case: *mut wsp_case,
    task: u32,
    answer: *mut wsp_answer,
    users: *mut u32,
    users_capacity: size_t,
    count: *mut size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let count = output("count", count, 0);
            ask(solver, the_case, answer, |solver, case| {
                let (count, users) = (count?, Buffer::new("users", users, users_capacity)?);
                let list = solver.work_list(case, task)?;
                users.fill(list.iter(), &count).map(|()| wsp_answer::listed(list.limit()))
            })
        })
    }
}

/// Lists the tasks that `user` may do now, as wsp_solver_work_list does users.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_task_list(
    solver: *mut wsp_solver,
    the_case: *mut wsp_case,
    user: u32,
    answer: *mut wsp_answer,
    tasks: *mut u32,
    tasks_capacity: size_t,
    count: *mut size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let count = output("count", count, 0);
            ask(solver, the_case, answer, |solver, case| {
                let (count, tasks) = (count?, Buffer::new("tasks", tasks, tasks_capacity)?);
                let list = solver.task_list(case, user)?;
                tasks.fill(list.iter(), &count).map(|()| wsp_answer::listed(list.limit()))
            })
        })
    }
}

/// Can the case still be completed? Answers as wsp_solver_solve does. The plan keeps the history,
/// and has WSP_NONE for a skipped task.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_solve_case(
    solver: *mut wsp_solver,
    the_case: *mut wsp_case,
    answer: *mut wsp_answer,
    plan: *mut u32,
    plan_capacity: size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            ask(solver, the_case, answer, |solver, case| {
                let plan = Buffer::for_plan(plan, plan_capacity, solver.schema())?;
                let verdict = solver.solve_case(case)?;
                plan.write(users_of(verdict.plan(), solver.schema()));
                Ok(wsp_answer::from(&verdict))
            })
        })
    }
}

/// Says in a sentence why `user` was denied `task`, given that WSP_DENY `answer`. It copies the
/// text as wsp_schema_name does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_schema_denial_text(
    schema: *const wsp_schema,
    task: u32,
    user: u32,
    answer: *const wsp_answer,
    text: *mut c_char,
    text_capacity: size_t,
    text_length: *mut size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        copy_text(("text", text), text_capacity, text_length, error, || {
            let schema = schema_of(schema)?;
            schema.check_task(task).and(schema.check_user(user))?;
            let denial = handle("answer", answer)?.denial();
            let denial =
                denial.ok_or_else(|| Failure::invalid("`answer` is not a denial".into()))?;
            Ok(denial.sentence(schema, task, user))
        })
    }
}

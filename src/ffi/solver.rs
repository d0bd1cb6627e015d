//! The solver: solving and cancelling.

use super::boundary::*;
use super::*;
use crate::{Control, Plan, Solver};
use libc::size_t;
use std::sync::{Mutex, MutexGuard};

/// The scratch memory for questions about one schema. It takes one call at a time, apart from
/// wsp_solver_cancel, so give each thread its own and reuse it.
pub struct wsp_solver {
    pub(super) solver: Mutex<Solver>,
    /// Outside the lock, to be reached while a call holds it.
    pub(super) control: Control,
    /// The monitor that has lent it, and the policy that it serves.
    #[cfg(feature = "formats")]
    pub(super) home: Option<(std::sync::Arc<crate::Monitor>, crate::Policy)>,
}

impl From<Solver> for wsp_solver {
    fn from(solver: Solver) -> Self {
        Self {
            control: solver.control(),
            solver: Mutex::new(solver),
            #[cfg(feature = "formats")]
            home: None,
        }
    }
}

impl wsp_solver {
    fn send_home(self) {
        #[cfg(feature = "formats")]
        if let Some(((monitor, policy), solver)) = self.home.zip(self.solver.into_inner().ok()) {
            monitor.take_back(&policy, solver);
        }
    }
}

pub(super) unsafe fn solver_of<'a>(solver: *const wsp_solver) -> Outcome<MutexGuard<'a, Solver>> {
    // SAFETY: the caller vouches for the pointer.
    exclusive("solver", &unsafe { handle("solver", solver) }?.solver)
}

/// Makes a solver with the default options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_new(
    schema: *const wsp_schema,
    solver: *mut *mut wsp_solver,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe { create(("solver", solver), error, || Ok(Solver::new(schema_of(schema)?)?.into())) }
}

/// Frees a solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_free(solver: *mut wsp_solver) {
    // SAFETY: the header's conventions hold for the pointer.
    unsafe { free_with(solver, wsp_solver::send_home) }
}

/// Answers WSP_SATISFIABLE, WSP_UNSATISFIABLE or WSP_UNKNOWN.
///
/// `pins` is empty, or a plan whose assignments must be kept. `plan` is empty, or gets the plan
/// found, which has passed the checker; it is all WSP_NONE if there is none. They may be one array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_solve(
    solver: *mut wsp_solver,
    pins: *const u32,
    pins_length: size_t,
    answer: *mut wsp_answer,
    plan: *mut u32,
    plan_capacity: size_t,
    error: *mut *mut wsp_error,
) -> wsp_status {
    // SAFETY: the header's conventions hold for each pointer.
    unsafe {
        guard(error, || {
            let answer = output("answer", answer, wsp_answer::plain(WSP_UNKNOWN))?;
            let mut solver = solver_of(solver)?;
            let plan = Buffer::for_plan(plan, plan_capacity, solver.schema())?;
            let pins = match pins_length {
                0 => Plan::new(),
                _ => plan_from("pins", pins, pins_length, solver.schema())?,
            };
            let verdict = solver.solve_pinned(&pins)?;
            plan.write(users_of(verdict.plan(), solver.schema()));
            answer.set(wsp_answer::from(&verdict));
            Ok(())
        })
    }
}

/// Makes the running call, and every later one until wsp_solver_resume, stop searching and answer
/// WSP_UNKNOWN. Any thread or signal handler may call it at any time. It does nothing to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_cancel(solver: *mut wsp_solver) {
    // SAFETY: the header's conventions hold for the pointer.
    if let Some(solver) = unsafe { solver.as_ref() } {
        solver.control.cancel();
    }
}

/// Lets calls run again after a cancel. Any thread may call it. It does nothing to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wsp_solver_resume(solver: *mut wsp_solver) {
    // SAFETY: the header's conventions hold for the pointer.
    if let Some(solver) = unsafe { solver.as_ref() } {
        solver.control.reset();
    }
}

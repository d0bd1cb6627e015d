//! Each handle's functions as methods. The fuzz target shares this file.

use crate::call::{Analysis, Failure, Owned, analysis, answer, text};
use std::ptr::null_mut;
use wsp::ffi::*;

pub type Builder = Owned<wsp_builder>;
pub type Schema = Owned<wsp_schema>;
pub type Solver = Owned<wsp_solver>;
pub type Case = Owned<wsp_case>;

impl Builder {
    pub fn new(tasks: u32, users: u32) -> Result<Self, Failure> {
        Self::make(wsp_builder_free, |out| call!(wsp_builder_new, tasks, users, out))
    }

    pub fn build(&self) -> Result<Schema, Failure> {
        Owned::make(wsp_schema_free, |out| call!(wsp_builder_build, self.0, out))
    }
}

impl Schema {
    pub fn solver(&self) -> Result<Solver, Failure> {
        Owned::make(wsp_solver_free, |out| call!(wsp_solver_new, self.0, out))
    }

    pub fn case(&self) -> Result<Case, Failure> {
        Owned::make(wsp_case_free, |out| call!(wsp_case_new, self.0, out))
    }

    pub fn count(&self, entity: u32) -> Result<u32, Failure> {
        let mut count = 0;
        call!(wsp_schema_count, self.0, entity, &mut count).map(|()| count)
    }

    pub fn name(&self, entity: u32, number: u32) -> Result<String, Failure> {
        text(|name, room, length| {
            call!(wsp_schema_name, self.0, entity, number, name, room, length)
        })
    }

    pub fn find(&self, entity: u32, name: &str) -> Result<u32, Failure> {
        let mut number = 0;
        call!(wsp_schema_find, self.0, entity, [name], &mut number).map(|()| number)
    }

    pub fn check(&self, plan: &[u32]) -> Result<(u32, Owned<wsp_report>), Failure> {
        let mut flags = 0;
        let check = |out: &mut _| call!(wsp_schema_check, self.0, [plan], &mut flags, out);
        Owned::make(wsp_report_free, check).map(|report| (flags, report))
    }

    pub fn denial_text(&self, task: u32, user: u32, why: &wsp_answer) -> Result<String, Failure> {
        text(|text, room, length| {
            call!(wsp_schema_denial_text, self.0, task, user, why, text, room, length)
        })
    }
}

/// A plan, with `WSP_NONE` past the schema's last task.
pub type Found = (wsp_answer, [u32; WSP_MAX_TASKS as usize]);

fn found(
    ask: impl FnOnce(&mut wsp_answer, *mut u32, usize) -> Result<(), Failure>,
) -> Result<Found, Failure> {
    let mut plan = [WSP_NONE; WSP_MAX_TASKS as usize];
    answer(|answer| ask(answer, plan.as_mut_ptr(), plan.len())).map(|answer| (answer, plan))
}

impl Solver {
    pub fn set(&self, option: u32, value: u64) -> Result<(), Failure> {
        call!(wsp_solver_set_option, self.0, option, value)
    }

    pub fn statistic(&self, statistic: u32) -> Result<u64, Failure> {
        let mut value = 0;
        call!(wsp_solver_statistic, self.0, statistic, &mut value).map(|()| value)
    }

    pub fn set_cancelled(&self, cancelled: bool) {
        // SAFETY: the handle is NULL or live.
        unsafe { if cancelled { wsp_solver_cancel(self.0) } else { wsp_solver_resume(self.0) } }
    }

    pub fn solve(&self, pins: &[u32]) -> Result<Found, Failure> {
        found(|answer, plan, room| call!(wsp_solver_solve, self.0, [pins], answer, plan, room))
    }

    pub fn solve_case(&self, case: &Case) -> Result<Found, Failure> {
        found(|answer, plan, room| call!(wsp_solver_solve_case, self.0, case.0, answer, plan, room))
    }

    pub fn decide(&self, case: &Case, task: u32, user: u32) -> Result<wsp_answer, Failure> {
        answer(|answer| call!(wsp_solver_decide, self.0, case.0, task, user, answer))
    }

    pub fn claim(&self, case: &Case, task: u32, user: u32) -> Result<wsp_answer, Failure> {
        answer(|answer| call!(wsp_solver_claim, self.0, case.0, task, user, answer))
    }

    /// The work list of a `WSP_TASK`, or the task list of a `WSP_USER`.
    pub fn list<'a>(
        &self,
        case: &Case,
        (entity, number): (u32, u32),
        room: &'a mut [u32],
    ) -> Result<(wsp_answer, &'a [u32]), Failure> {
        let function = if entity == WSP_TASK { wsp_solver_work_list } else { wsp_solver_task_list };
        let (start, capacity, mut count) = (room.as_mut_ptr(), room.len(), 0);
        answer(|answer| {
            call!(function, self.0, case.0, number, answer, start, capacity, &mut count)
        })
        .map(|answer| (answer, &room[..count]))
    }

    pub fn explain(&self, case: &Case) -> Result<Analysis, Failure> {
        analysis(|answer, out| call!(wsp_solver_explain, self.0, case.0, answer, out))
    }

    pub fn critical_users(&self, case: &Case) -> Result<Analysis, Failure> {
        analysis(|answer, out| call!(wsp_solver_critical_users, self.0, case.0, answer, out))
    }

    pub fn resiliency(&self, case: &Case, absences: u32) -> Result<Analysis, Failure> {
        analysis(|answer, out| call!(wsp_solver_resiliency, self.0, case.0, absences, answer, out))
    }

    pub fn enumerate(&self, case: &Case, most: usize) -> Result<Analysis, Failure> {
        analysis(|answer, out| call!(wsp_solver_enumerate, self.0, case.0, most, answer, out))
    }
}

impl Case {
    pub fn apply(&self, kind: u32, task: u32, user: u32) -> Result<(), Failure> {
        call!(wsp_case_apply, self.0, kind, task, user)
    }

    pub fn retract(&self, kind: u32, task: u32, user: u32) -> Result<(), Failure> {
        call!(wsp_case_retract, self.0, kind, task, user)
    }

    pub fn facts(&self) -> Result<Vec<wsp_fact>, Failure> {
        let mut count = 0;
        _ = call!(wsp_case_facts, self.0, null_mut(), 0, &mut count);
        let mut facts = vec![wsp_fact::default(); count];
        call!(wsp_case_facts, self.0, facts.as_mut_ptr(), count, &mut count).map(|()| facts)
    }
}

//! The monitor's public calls.

use super::inquiry::Inquiry;
use super::{Case, Decision, TaskList, WorkList};
use crate::engine::{Solver, Stop, Verdict};
use crate::error::Result;
use crate::model::{Task, User};

/// The reference monitor. None of these calls allocates. They take the case mutably to keep their
/// last witness plan in it; only [`Solver::claim`] changes its facts.
impl Solver {
    /// May `user` do `task` now? A task that is done and not released is open only to its user.
    pub fn decide(&mut self, case: &mut Case, task: Task, user: User) -> Result<Decision> {
        case.check_numbers(task, user)?;
        let outcome = self.inquire(case, |inquiry| inquiry.decide(task, user))?;
        outcome.or_else(|stop| stop.into_limit().map(Decision::Unknown))
    }

    /// Decides, and records the task as done if and only if it is allowed.
    pub fn claim(&mut self, case: &mut Case, task: Task, user: User) -> Result<Decision> {
        let decision = self.decide(case, task, user)?;
        if decision.is_allowed() {
            // The witness of an allowed request grants it, so it outlives the new fact.
            let witness = case.witness();
            case.record(task, user)?;
            case.set_witness(Some(&witness));
        }
        Ok(decision)
    }

    /// Every user whom [`Solver::decide`] would allow to do `task` now.
    pub fn work_list(&mut self, case: &mut Case, task: Task) -> Result<WorkList<'_>> {
        case.schema().check_task(task)?;
        let stop = self.inquire(case, |inquiry| inquiry.list_users(task))?.err();
        Ok(WorkList::new(&self.monitor.listed, stop.map(Stop::into_limit).transpose()?))
    }

    /// Every task that [`Solver::decide`] would allow `user` to do now.
    pub fn task_list(&mut self, case: &mut Case, user: User) -> Result<TaskList> {
        case.schema().check_user(user)?;
        let mut tasks = 0;
        let stop = self.inquire(case, |inquiry| inquiry.list_tasks(user, &mut tasks))?.err();
        Ok(TaskList::new(tasks, stop.map(Stop::into_limit).transpose()?))
    }

    /// Can the case still be completed? The plan holds its history and leaves out skipped tasks.
    pub fn solve_case(&mut self, case: &mut Case) -> Result<Verdict> {
        Verdict::from_outcome(self.inquire(case, |inquiry| inquiry.complete())?)
    }

    fn inquire<T>(&mut self, case: &mut Case, ask: impl FnOnce(&mut Inquiry) -> T) -> Result<T> {
        case.check_schema(self.schema())?;
        Ok(self.metered(|solver| ask(&mut Inquiry { solver, case })))
    }
}

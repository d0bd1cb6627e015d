//! The public solver. It owns everyone's scratch memory, and only delegates.

use crate::analysis::{
    self, CriticalUsers, Diagnosis, Enumeration, Explanation, Oracle, Resiliency,
};
use crate::audit::{self, Audit, Auditor};
use crate::case::{Case, Denial, Position, TaskList};
use crate::engine::{Backend, Control, Engine, Options, Portfolio, Statistics, Stop, Verdict};
use crate::error::{Error, ErrorKind, Result};
use crate::game::{Game, plan_one_path};
use crate::memory;
use crate::model::{Plan, Query, Schema, Task, User};
use crate::monitor::{self, Decider, Decision, WorkList};
use std::fmt;

/// Solves one schema any number of times. It owns all scratch memory, so each thread needs its
/// own, and a repeated solve allocates nothing.
pub struct Solver {
    backend: Backend,
    portfolio: Portfolio,
    monitor: monitor::Scratch,
    /// With a flow, its game and the position of a new case.
    game: Option<(Box<Game>, Position)>,
}

impl Solver {
    /// Makes a solver with the default options.
    pub fn new(schema: &Schema) -> Result<Self> {
        memory::check_headroom()?;
        Ok(Self {
            backend: Backend::new(schema)?,
            portfolio: Portfolio::default(),
            monitor: monitor::Scratch::new(schema)?,
            game: Game::new(schema)?.zip(schema.flow().map(Position::new).transpose()?),
        })
    }

    /// The schema that it solves.
    pub fn schema(&self) -> &Schema {
        &self.backend.schema
    }

    /// Its settings.
    pub fn options(&self) -> &Options {
        &self.backend.options
    }

    /// Its settings, to change for later calls.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.backend.options
    }

    /// A handle with which another thread can cancel this solver's calls.
    pub fn control(&self) -> Control {
        self.backend.budget.control().clone()
    }

    #[cfg(feature = "formats")]
    pub(crate) fn set_control(&mut self, control: &Control) {
        self.backend.budget.set_control(control);
    }

    /// Takes what the last call cost off the limits, so that several calls share them.
    #[doc(hidden)]
    pub fn use_up_limits(&mut self) -> &mut Self {
        let Backend { options, statistics, .. } = &mut self.backend;
        options.time_limit = options.time_limit.map(|time| time.saturating_sub(statistics.elapsed));
        options.work_limit = options.work_limit.map(|work| work.saturating_sub(statistics.work));
        self
    }

    /// What the last call cost.
    pub fn statistics(&self) -> &Statistics {
        &self.backend.statistics
    }

    /// Finds a complete valid plan or proves that none exists. With a flow, it decides whether a
    /// new case can go on for good whichever way it goes, and the plan is that of one path.
    pub fn solve(&mut self) -> Result<Verdict> {
        self.solve_pinned(Query::PLAIN.pins)
    }

    /// Solves among the plans that keep the assignments of `pins`. An unauthorized pin makes the
    /// schema unsatisfiable. With a flow, a pin says who alone does a task if it comes, and some
    /// way has to have all the pinned tasks.
    pub fn solve_pinned(&mut self, pins: &Plan) -> Result<Verdict> {
        let Some((game, start)) = &mut self.game else {
            return self.portfolio.solve(&mut self.backend, pins);
        };
        self.backend.schema.check_numbers(pins)?;
        if !matches!(self.backend.options.engine, Engine::Auto | Engine::Search) {
            let message = "this engine takes no flow: choose the auto or the search engine";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Verdict::from_outcome(self.backend.metered(|backend| {
            // So that the plan does not depend on earlier calls.
            game.forget();
            plan_one_path(&mut game.search(backend, &Query::pinned(pins)), start, pins.tasks())
        }))
    }
}

/// The reference monitor. None of these calls allocates. They take the case mutably to keep their
/// last witness plan in it; only [`Solver::claim`] changes its facts.
impl Solver {
    /// May `user` do `task` now? Without a flow, a task that is done and not released is open
    /// only to its user.
    pub fn decide(&mut self, case: &mut Case, task: Task, user: User) -> Result<Decision> {
        let task = case.check_numbers(task, user)?;
        Decision::from_outcome(self.with_decider(case, |decider| decider.decide(task, user))?)
    }

    /// Decides, and records the task as done if and only if it is allowed.
    pub fn claim(&mut self, case: &mut Case, task: Task, user: User) -> Result<Decision> {
        let decision = self.decide(case, task, user)?;
        if decision.is_allowed() {
            case.record_allowed(task, user)?;
        }
        Ok(decision)
    }

    /// Every user whom [`Solver::decide`] would allow to do `task` now.
    pub fn work_list(&mut self, case: &mut Case, task: Task) -> Result<WorkList<'_>> {
        let task = case.declared(task)?;
        let stop = self.with_decider(case, |decider| monitor::list_users(decider, task))?.err();
        Ok(WorkList::new(&self.monitor.listed, stop.map(Stop::into_limit).transpose()?))
    }

    /// Every task that [`Solver::decide`] would allow `user` to do now.
    pub fn task_list(&mut self, case: &mut Case, user: User) -> Result<TaskList> {
        case.schema().check_user(user)?;
        let mut tasks = 0;
        let stop = self.with_decider(case, |decider| decider.list_tasks(user, &mut tasks))?.err();
        Ok(TaskList::new(tasks, stop.map(Stop::into_limit).transpose()?))
    }

    /// Can the case still be completed? The plan holds its history and leaves out skipped tasks.
    pub fn solve_case(&mut self, case: &mut Case) -> Result<Verdict> {
        Verdict::from_outcome(self.with_decider(case, |decider| decider.complete())?)
    }

    fn with_decider<T>(
        &mut self,
        case: &mut Case,
        ask: impl FnOnce(&mut Decider) -> T,
    ) -> Result<T> {
        case.check_schema(self.schema())?;
        let (scratch, game) = (&mut self.monitor, self.game.as_mut().map(|it| &mut *it.0));
        Ok(self.backend.metered(|backend| ask(&mut Decider { backend, scratch, game, case })))
    }
}

/// The analyses.
impl Solver {
    /// Says why `case`, or with `None` the schema, cannot be completed.
    pub fn explain(&mut self, case: Option<&Case>) -> Result<Diagnosis> {
        self.analyse(case, analysis::explain)
    }

    /// Decides as [`Solver::decide`] does. If the case could not be completed, it also says why,
    /// and which single changes would lift that. Every other denial names its own cause.
    pub fn why_not(
        &mut self,
        case: &mut Case,
        task: Task,
        user: User,
    ) -> Result<(Decision, Option<Explanation>)> {
        let task = case.check_numbers(task, user)?;
        self.with_decider(case, |decider| match decider.decide(task, user) {
            Ok(decision @ Decision::Deny(Denial::CannotComplete)) => {
                let mut game = decider.game.as_deref_mut();
                game.iter_mut().for_each(|game| game.forget());
                let mut oracle = Oracle { backend: decider.backend, game };
                Ok((decision, Some(analysis::why_not(&mut oracle, decider.case, task, user)?)))
            }
            outcome => Ok((Decision::from_outcome(outcome)?, None)),
        })?
    }

    /// Lists up to `most` plans that complete `case`, or with `None` the schema. It looks for one
    /// more than that, so asking for one plan tells whether it is unique.
    pub fn enumerate(&mut self, case: Option<&Case>, most: usize) -> Result<Enumeration> {
        self.analyse(case, |oracle, case| analysis::enumerate(oracle, case, most))
    }

    /// As [`Solver::enumerate`] for the schema, but hands each plan to `visitor` and keeps none. It
    /// stops once that returns false.
    #[doc(hidden)]
    pub fn visit_plans(
        &mut self,
        most: usize,
        visitor: &mut dyn FnMut(&Plan) -> bool,
    ) -> Result<Enumeration> {
        self.analyse(None, |oracle, case| analysis::visit_plans(oracle, case, most, visitor))
    }

    /// Finds the users without any one of whom `case`, or with `None` the schema, cannot be
    /// completed. What an absent user has already done still counts.
    pub fn critical_users(&mut self, case: Option<&Case>) -> Result<CriticalUsers> {
        self.analyse(case, analysis::critical_users)
    }

    /// Decides whether `case`, or with `None` the schema, can be completed whichever `absences`
    /// further users are absent from now to its end.
    pub fn resiliency(&mut self, case: Option<&Case>, absences: u32) -> Result<Resiliency> {
        self.analyse(case, |oracle, case| analysis::resiliency(oracle, case, absences))
    }

    /// Finds all that is wrong with the schema: ways that cannot be staffed, users who are never
    /// served, absences that block cases, and grants and constraints that do nothing.
    pub fn audit(&mut self) -> Result<Audit> {
        let (scratch, mut game) = (&mut self.monitor, self.game.as_mut().map(|it| &mut *it.0));
        game.iter_mut().for_each(|game| game.forget());
        self.backend.metered(|backend| audit::audit(Auditor::new(backend, scratch, game)))
    }

    /// Runs one public analysis, on a new case if none is given.
    fn analyse<T>(
        &mut self,
        case: Option<&Case>,
        analysis: impl FnOnce(&mut Oracle, &Case) -> Result<T>,
    ) -> Result<T> {
        let case = match case {
            Some(case) => case,
            None => &Case::new(self.schema())?,
        };
        case.check_schema(self.schema())?;
        let mut game = self.game.as_mut().map(|it| &mut *it.0);
        game.iter_mut().for_each(|game| game.forget());
        self.backend.metered(|backend| analysis(&mut Oracle { backend, game }, case))
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("schema", &self.backend.schema)
            .field("options", &self.backend.options)
            .finish_non_exhaustive()
    }
}

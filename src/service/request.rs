//! All that a monitor can be asked about a case, or told.

use super::changes::{Change, Details};
use super::claims::Judge;
use super::pool::{Pool, Worker};
use super::{CaseLog, NameList, Ruling};
use crate::analysis::{Diagnosis, Explanation};
use crate::bits::Mask;
use crate::case::{Denial, EventKind};
use crate::engine::Control;
use crate::error::{Error, Result};
use crate::format::check_details;
use crate::model::Schema;
use crate::policy::Resolved;

/// One request on a case, from [`Monitor::on`](crate::Monitor::on). A request that fails changes
/// nothing. A name that the policy lacks is [`ErrorKind::NotFound`](crate::ErrorKind::NotFound).
#[must_use = "it does nothing until it is asked a question or given a change"]
pub struct Request<'a> {
    pool: &'a Pool,
    case: &'a mut CaseLog,
    details: Details<'a>,
    control: Option<&'a Control>,
    is_undo: bool,
}

impl<'a> Request<'a> {
    pub(super) fn new(pool: &'a Pool, case: &'a mut CaseLog) -> Self {
        Self { pool, case, details: Details::default(), control: None, is_undo: false }
    }

    /// Gives the time for the log, in the form of RFC 3339. By default it is the clock's.
    pub fn at(self, time: impl Into<Option<&'a str>>) -> Self {
        Self { details: Details { at: time.into(), ..self.details }, ..self }
    }

    /// Gives a note for the log, of up to 4,096 bytes.
    pub fn note(self, note: impl Into<Option<&'a str>>) -> Self {
        Self { details: Details { note: note.into(), ..self.details }, ..self }
    }

    /// Lets another thread cancel it.
    pub fn control(self, control: &'a Control) -> Self {
        Self { control: Some(control), ..self }
    }

    /// Has [`record`](Self::record), [`skip`](Self::skip), [`exclude`](Self::exclude),
    /// [`absent`](Self::absent) or [`release`](Self::release) take back what it would add.
    pub fn undo(self, is_undo: bool) -> Self {
        Self { is_undo, ..self }
    }

    /// May `user` do `task` now? On a case that is warm, without open claims, it allocates nothing.
    pub fn decide(self, task: &str, user: &str) -> Result<Ruling<'a>> {
        self.rule(task, user, false, None)
    }

    /// Decides. If the case could not be completed, the ruling also says why.
    pub fn why_not(self, task: &str, user: &str) -> Result<Ruling<'a>> {
        self.rule(task, user, true, None)
    }

    /// Decides, and logs the turn if and only if it is allowed.
    pub fn claim(self, task: &str, user: &str) -> Result<Ruling<'a>> {
        self.rule(task, user, false, Some(EventKind::Done))
    }

    /// Decides, and if it is allowed logs an open claim. That counts in every later request, until
    /// the user does the task with [`claim`](Self::claim), gives it up, or the case moves on.
    pub fn assign(self, task: &str, user: &str) -> Result<Ruling<'a>> {
        self.rule(task, user, false, Some(EventKind::Assigned))
    }

    /// Every user whom [`decide`](Self::decide) would allow to do `task`.
    pub fn work_list(self, task: &str) -> Result<NameList<'a>> {
        self.list(Schema::user_name, |case, judge| {
            let (task, facts) = (case.task(task)?, &case.replay.case);
            let reason = match () {
                () if case.replay.off_flow.is_some() => Denial::OffFlow,
                () if facts.skipped().has(task as usize) => Denial::Skipped,
                () if facts
                    .ahead()
                    .is_some_and(|it| !it.next.meets(facts.schema().counts().of(task))) =>
                {
                    Denial::NotReady
                }
                () => return judge.work_list(&mut case.replay, task).map(Ok),
            };
            Ok(Err(reason))
        })
    }

    /// Every task that [`decide`](Self::decide) would allow `user` to do.
    pub fn task_list(self, user: &str) -> Result<NameList<'a>> {
        self.list(Schema::task_name, |case, judge| {
            match (case.user(user)?, &case.replay.off_flow) {
                (user, None) => judge.task_list(&mut case.replay, user).map(Ok),
                _ => Ok(Err(Denial::OffFlow)),
            }
        })
    }

    /// The tasks that may come next, whoever does them, and whether the case may end here.
    pub fn next(mut self) -> Result<(NameList<'a>, bool)> {
        self.ask(|_, _| Ok(()))?;
        let (case, facts) = (&*self.case, &self.case.replay.case);
        let reason = case.replay.off_flow.as_ref().map(|_| Denial::OffFlow);
        let numbers = facts.next_tasks().iter().filter(|_| reason.is_none()).collect();
        let may_end = reason.is_none() && facts.may_end();
        Ok((NameList { case, numbers, name_of: Schema::task_name, limit: None, reason }, may_end))
    }

    /// Says why the case is not safe, leaving open claims aside. The numbers are those of
    /// [`CaseLog::schema`]. A case that is [off the flow](CaseLog::off_flow) is stuck without causes.
    pub fn explain(mut self) -> Result<Diagnosis> {
        let control = self.control;
        self.ask(|case, worker| match case.replay.off_flow {
            None => worker.solver(case.schema(), control)?.explain(Some(&case.replay.case)),
            Some(_) => {
                let (causes, ways, repairs) = Default::default();
                Ok(Diagnosis::Stuck(Explanation {
                    causes,
                    is_minimal: true,
                    ways,
                    repairs,
                    limit: None,
                }))
            }
        })
    }

    /// Logs that `user` did `task`, permitted or not. Such a turn is never settled.
    pub fn record(self, task: &str, user: &str) -> Result<()> {
        self.store(EventKind::Done, Some(task), Some(user))
    }

    /// Gives up an open claim.
    pub fn unassign(self, task: &str, user: &str) -> Result<()> {
        self.check_not_undo()?;
        self.undo(true).store(EventKind::Assigned, Some(task), Some(user))
    }

    /// Logs that `task` will not come, as [`Case::skip`](crate::Case::skip) does.
    pub fn skip(self, task: &str) -> Result<()> {
        self.store(EventKind::Skipped, Some(task), None)
    }

    /// Keeps `user` from `task` in this case.
    pub fn exclude(self, task: &str, user: &str) -> Result<()> {
        self.store(EventKind::Excluded, Some(task), Some(user))
    }

    /// Keeps `user` from every task in this case.
    pub fn absent(self, user: &str) -> Result<()> {
        self.store(EventKind::Absent, None, Some(user))
    }

    /// Forgets who did `task`, as [`Case::release`](crate::Case::release) does. The log keeps them.
    pub fn release(mut self, task: &str) -> Result<()> {
        let (details, is_undo) = (self.details, self.is_undo);
        self.with_case(|case, _| {
            if is_undo {
                return Change::new(case, details).restore(task);
            }
            let task = case.task(task)?;
            Change::new(case, details).release(task)
        })
    }

    /// Adds or takes back an event, unchecked. A release is in place.
    pub(crate) fn store(
        mut self,
        kind: EventKind,
        task: Option<&str>,
        user: Option<&str>,
    ) -> Result<()> {
        let (details, is_undo) = (self.details, self.is_undo);
        self.with_case(|case, _| {
            if is_undo {
                return Change::new(case, details).undo(kind, task, user);
            }
            let task = task.map_or(Ok(0), |name| case.task(name))?;
            let user = user.map_or(Ok(0), |name| case.user(name))?;
            Change::new(case, details).add(Resolved { kind, task, user }, false)
        })
    }

    /// Decides, and logs an event of this `kind` on an allow.
    pub(crate) fn rule(
        mut self,
        task: &str,
        user: &str,
        explains: bool,
        kind: Option<EventKind>,
    ) -> Result<Ruling<'a>> {
        let (details, control) = (self.details, self.control);
        let (task, user, judged) = self.ask(|case, worker| {
            let (task, user) = (case.task(task)?, case.user(user)?);
            let solver = worker.solver(case.schema(), control)?;
            let judged = Judge { solver, explains }.decide(&mut case.replay, task, user)?;
            if let Some(kind) = kind.filter(|_| judged.decision.is_allowed()) {
                Change::new(case, details).add(Resolved { kind, task, user }, true)?;
            }
            Ok((task, user, judged))
        })?;
        let is_recorded = kind == Some(EventKind::Done);
        Ok(Ruling { case: self.case, task, user, judged, is_recorded })
    }

    fn list(
        mut self,
        name_of: fn(&Schema, u32) -> Option<std::borrow::Cow<'_, str>>,
        find: impl FnOnce(&mut CaseLog, &mut Judge) -> Result<Result<Listed, Denial>>,
    ) -> Result<NameList<'a>> {
        let control = self.control;
        let found = self.ask(|case, worker| {
            let solver = worker.solver(case.schema(), control)?;
            find(case, &mut Judge { solver, explains: false })
        })?;
        let (reason, (numbers, limit)) = (found.as_ref().err().copied(), found.unwrap_or_default());
        Ok(NameList { case: self.case, numbers, name_of, limit, reason })
    }

    fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut CaseLog, &mut Worker) -> Result<T>,
    ) -> Result<T> {
        self.check_not_undo().and_then(|()| self.with_case(question))
    }

    fn check_not_undo(&self) -> Result<()> {
        match self.is_undo {
            true => Err(Error::invalid("this request cannot be an undo")),
            false => Ok(()),
        }
    }

    /// Runs `work` on the case, brought under the policy in force.
    fn with_case<T>(
        &mut self,
        work: impl FnOnce(&mut CaseLog, &mut Worker) -> Result<T>,
    ) -> Result<T> {
        check_details(self.details.at, self.details.note)?;
        self.pool.with_worker(|worker| {
            self.case.follow(&worker.settings.policy)?;
            work(self.case, worker)
        })
    }
}

type Listed = (Vec<u32>, Option<crate::limit::Limit>);

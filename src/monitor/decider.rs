//! Decides one request, trying the cheap ways first.

use super::plan_cache::block_of;
use super::{Decision, Scratch, with_flow};
use crate::bits::{Mask, TaskSet};
use crate::case::{Case, Denial, Status};
use crate::engine::{Backend, Stop};
use crate::game::Game;
use crate::model::{ConstraintId, Plan, Task, User};

/// From here on, local search is likely to spare more than it costs.
const MANY_CLASSES: usize = if cfg!(test) { 3 } else { 2048 };

/// One public call on a case, within [`Backend::metered`].
pub(crate) struct Decider<'a> {
    pub backend: &'a mut Backend,
    pub scratch: &'a mut Scratch,
    pub game: Option<&'a mut Game>,
    pub case: &'a mut Case,
}

impl Decider<'_> {
    /// Decides on a declared task. After an allow, the case's witness has `user` on it.
    pub fn decide(&mut self, task: Task, user: User) -> Result<Decision, Stop> {
        match (self.case.instance(task, user), &mut self.game) {
            (Err(denial), _) => Ok(Decision::Deny(denial)),
            (Ok(instance), Some(game)) => {
                with_flow::decide(game, self.backend, self.case, instance, user)
            }
            (Ok(instance), None) if self.case.settled().has(instance) => {
                self.decide_again(task, user)
            }
            (Ok(instance), None) => self.decide_instance(instance as Task, user),
        }
    }

    /// A new turn on a settled task has its constraints judged by today's policy.
    #[cold]
    fn decide_again(&mut self, task: Task, user: User) -> Result<Decision, Stop> {
        let case = &mut self.case.clone();
        case.record(task, user)?;
        let decision = Decider { backend: self.backend, scratch: self.scratch, game: None, case }
            .decide(task, user)?;
        if decision.is_allowed() {
            self.case.witness.clone_from(&case.witness);
        }
        Ok(decision)
    }

    fn witness(&self) -> Plan {
        self.case.witness.plan(self.case.skipped())
    }

    fn decide_instance(&mut self, task: Task, user: User) -> Result<Decision, Stop> {
        self.backend.pay_for_check()?;
        self.review_witness()?;
        let mut pins = self.case.pins();
        pins.set(task as usize, user);
        let single = TaskSet::single(task as usize);
        let concerns_task = |scope: TaskSet| scope.meets(single);
        let mut broken = self.find_breach(&pins, concerns_task)?;
        if broken.is_none() && self.case.witness.status != Status::Holds {
            broken = self.find_breach(&pins, |scope| !concerns_task(scope))?;
        }
        Ok(match broken {
            Some(id) => Decision::Deny(Denial::Breaks(self.case.schema().counts().origin(id))),
            None if self.amend_witness(task, user)? || self.find_witness(&pins)? => Decision::Allow,
            None => Decision::Deny(Denial::CannotComplete),
        })
    }

    pub fn complete(&mut self) -> Result<Option<Plan>, Stop> {
        if let Some(game) = &mut self.game {
            return with_flow::complete(game, self.backend, self.case);
        }
        self.backend.pay_for_check()?;
        self.review_witness()?;
        if self.case.witness.status == Status::Missing && !self.find_witness(&self.case.pins())? {
            self.case.witness.set(None);
        }
        Ok((self.case.witness.status == Status::Holds).then(|| self.witness()))
    }

    /// Tries the case's witness with `user`, who is permitted, put on `task` or its whole block.
    fn amend_witness(&mut self, task: Task, user: User) -> Result<bool, Stop> {
        if self.case.witness.status != Status::Holds {
            return Ok(false);
        }
        let witness = self.witness();
        let Some(holder) = witness.user(task).filter(|&holder| holder != user) else {
            return Ok(true);
        };
        let (alone, block) = (TaskSet::single(task as usize), block_of(&witness, holder));
        let fits_block = block != alone && block.is_within(self.case.open_to(user));
        for moved in fits_block.then_some(block).into_iter().chain([alone]) {
            let mut amended = witness.clone();
            moved.members().for_each(|task| amended.set(task, user));
            if self.survives_move(&amended, moved)? {
                self.case.witness.set(Some(&amended));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the constraints still hold in a witness whose `moved` tasks changed hands.
    fn survives_move(&self, plan: &Plan, moved: TaskSet) -> Result<bool, Stop> {
        let schema = self.case.schema();
        for id in (0..schema.constraint_count()).filter(|&id| schema.scope(id).meets(moved)) {
            if !schema.holds(id, plan, self.case.query(plan).skipped)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Looks for a plan that completes the case and keeps `pins`, and stores it in the case.
    fn find_witness(&mut self, pins: &Plan) -> Result<bool, Stop> {
        if self.case.witness.status == Status::Impossible {
            return Ok(false);
        }
        let query = self.case.query(pins);
        let mut plan = self.scratch.plan_cache.adapt(self.case.schema(), &query)?;
        if plan.is_none() {
            plan = match self.case.schema().classes().len() < MANY_CLASSES {
                true => self.backend.search(&query)?,
                false => {
                    self.backend.hint = self.witness();
                    self.backend.find(&query)?
                }
            };
            plan.iter().for_each(|plan| self.scratch.plan_cache.add(plan));
        }
        if plan.is_some() {
            self.case.witness.set(plan.as_ref());
        }
        Ok(plan.is_some())
    }

    /// Checks whether the witness has outlived the last change of facts.
    fn review_witness(&mut self) -> Result<(), Stop> {
        if self.case.witness.status == Status::Unchecked {
            let (witness, history) = (self.witness(), self.case.pins());
            match self.case.query(&history).is_answered_by(self.case.schema(), &witness)? {
                true => self.case.witness.set(Some(&witness)),
                false => self.case.witness.status = Status::Missing,
            }
        }
        Ok(())
    }

    pub fn list_tasks(&mut self, user: User, listed: &mut TaskSet) -> Result<(), Stop> {
        let schema = self.case.schema();
        for task in schema.counts().tasks(schema.tasks_of(user)).members() {
            if self.decide(task as Task, user)?.is_allowed() {
                *listed |= TaskSet::single(task);
            }
        }
        Ok(())
    }

    /// The first constraint, of those whose scope `is_suspect`, that `pins` break for good.
    fn find_breach(
        &self,
        pins: &Plan,
        is_suspect: impl Fn(TaskSet) -> bool,
    ) -> Result<Option<ConstraintId>, Stop> {
        let (schema, query) = (self.case.schema(), self.case.query(pins));
        for id in (0..schema.constraint_count()).filter(|&id| is_suspect(schema.scope(id))) {
            if query.judges(schema, id) && schema.is_breached(id, pins, query.skipped)? {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }
}

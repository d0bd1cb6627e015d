//! Plans that show what a user can do, and short proofs of what they cannot.
//!
//! A *witness* is a valid plan. With a flow, it is one that serves every way, so that the monitor
//! allows each of its assignments whenever the task comes.

use super::auditor::{Auditor, Outcome};
use super::mender::{Mender, Mending, Request};
use super::ways::Ways;
use crate::bits::{Mask, TaskSet};
use crate::case::Case;
use crate::memory;
use crate::model::{AfterSkip, Bar, Constraint, ConstraintId, Plan, Query, Schema, Task, User};

pub(super) enum Evidence {
    /// It differs from the last one only on these tasks.
    Witness(TaskSet),
    /// No case in which the user does the task is safe, as these tasks show.
    Refutation(TaskSet),
    None,
}

pub(super) struct Witnesses {
    pub new_case: Case,
    pub mender: Mender,
    /// Any one witness, if there is one that is easy to find.
    pub base: Option<Plan>,
    /// The constraints on tasks that never meet.
    idle: Vec<bool>,
    /// The tasks of constraints that can hold on a plan, and fail on a way that has a part of it.
    varying: TaskSet,
    /// Those of them on which such a constraint names users.
    varying_by_user: TaskSet,
    pub ways: Ways,
    /// The tasks for which somebody is authorized.
    staffed: TaskSet,
}

impl Witnesses {
    pub fn new(auditor: &mut Auditor) -> Outcome<Self> {
        let schema = &auditor.schema;
        let idle = memory::collected((0..schema.constraint_count()).map(|id| schema.is_idle(id)))?;
        let varying = schema.constraints().filter(|it| it.1.after_skip() == AfterSkip::Varies);
        let varying = varying.filter(|_| schema.has_flow());
        let tasks_of = |constraints: &mut dyn Iterator<Item = (ConstraintId, &Constraint)>| {
            constraints.fold(0, |all, (id, _)| all | schema.scope(id))
        };
        let classes = 0..schema.classes().len() as u32;
        let mut this = Self {
            base: None,
            new_case: Case::new(schema)?,
            mender: Mender::new(schema, &idle, &mut auditor.backend.budget)?,
            idle,
            varying: tasks_of(&mut varying.clone()),
            varying_by_user: tasks_of(&mut varying.filter(|it| !it.1.is_user_independent())),
            ways: Ways::new(schema),
            staffed: classes.fold(0, |all, class| all | schema.classes().tasks(class)),
        };
        this.base = this.find(auditor, 0, Query::PLAIN)?;
        Ok(this)
    }

    /// A witness that has `task` and meets `query`. Without a flow, none means that there is none.
    pub fn find(&self, auditor: &mut Auditor, task: usize, query: Query) -> Outcome<Option<Plan>> {
        let Some(plan) = self.search(auditor, task, query)? else { return Ok(None) };
        let doubts = self.doubts(auditor, &plan)?;
        if doubts == 0 {
            return Ok(Some(plan));
        }
        // The usual trouble is a lower bound, which holds on every way if all its users differ.
        let (schema, mut strict) = (&auditor.schema.clone(), None::<Schema>);
        for (id, constraint) in schema.constraints().filter(|it| schema.scope(it.0).meets(doubts)) {
            if let Constraint::AtLeast { scope, .. } = constraint {
                let apart = Constraint::TasksPerUser { min: 1, max: 1, scope: scope.clone() };
                strict = Some(strict.as_ref().unwrap_or(schema).replacing(id, vec![apart])?);
            }
        }
        let query =
            Query { skipped: schema.all_tasks() & !plan.tasks(), dropped: &self.idle, ..query };
        let stricter = strict
            .map(|it| auditor.bounded(|auditor| auditor.search_in(&it, &query)))
            .transpose()?;
        let witness = self.confirm(auditor, stricter.flatten().flatten().unwrap_or(plan), task)?;
        // Mending knows nothing of the query.
        match witness {
            Some(witness) if query.is_answered_by(schema, &witness)? => Ok(Some(witness)),
            _ => Ok(None),
        }
    }

    /// The base, if it has `task`.
    pub fn base_with(&self, task: usize) -> Option<Plan> {
        self.base.clone().filter(|base| base.tasks().has(task))
    }

    /// Searches for a plan that has `task`, one set of each any-of step and all other tasks. It may
    /// yet fail on a way that has only a part of it.
    pub fn search(
        &self,
        auditor: &mut Auditor,
        task: usize,
        query: Query,
    ) -> Outcome<Option<Plan>> {
        let mut skipped = 0;
        for any_of in auditor.schema.flow().iter().flat_map(|flow| &flow.any_ofs) {
            let chosen =
                any_of.sets.iter().min_by_key(|set| (!set.has(task), !set.is_within(self.staffed)));
            skipped |= any_of.tasks & !chosen.unwrap_or(&0);
        }
        auditor.backend.pay_for_check()?;
        let mut pins = query.pins.clone();
        pins.clear(skipped);
        Ok(auditor.backend.search(&Query { pins: &pins, skipped, dropped: &self.idle, ..query })?)
    }

    /// Makes a plan from the search into a witness with the same user on `task`, if it can.
    pub fn confirm(
        &self,
        auditor: &mut Auditor,
        mut plan: Plan,
        task: usize,
    ) -> Outcome<Option<Plan>> {
        let doubts = &mut |auditor: &mut Auditor, plan: &Plan, _| self.doubts(auditor, plan);
        let mending =
            self.mender.mend(auditor, &mut plan, Request::new(TaskSet::single(task)), doubts)?;
        Ok(matches!(mending, Mending::Done(_)).then_some(plan))
    }

    /// A witness in which the users of `task` and its ties do nothing else, as far as that can be.
    /// Others then replace them without a stir.
    pub fn loosen(
        &self,
        auditor: &mut Auditor,
        witness: Plan,
        task: usize,
        bars: &[Bar],
    ) -> Outcome<Plan> {
        for tasks in [self.mender.staff.component(task), self.mender.staff.bound(task)] {
            let mut pins = Plan::new();
            pins.copy(&witness, tasks);
            if pins.iter().all(|(_, user)| witness.block(user, !tasks) == 0) {
                break;
            }
            let query = Query { bars, ..Query::pinned(&pins) };
            let bars =
                auditor.oracle().bars(&query, pins.iter().map(|(_, user)| (user, !tasks)))?;
            if let Some(looser) = self.find(auditor, task, Query { bars: &bars, ..query })? {
                return Ok(looser);
            }
        }
        Ok(witness)
    }

    /// Leaves in `plan` a witness like `base` in which `user` does the request's one pinned task.
    pub fn mend(
        &self,
        auditor: &mut Auditor,
        (base, plan): (&Plan, &mut Plan),
        user: User,
        request: Request,
    ) -> Outcome<Evidence> {
        let task = request.pinned.first();
        plan.clone_from(base);
        plan.set(task, user);
        let block =
            |plan: &Plan, task| plan.user(task as Task).map(|it| plan.block(it, self.varying));
        let mut doubted = TaskSet::EMPTY;
        let doubts = &mut |auditor: &mut Auditor, plan: &Plan, moved: TaskSet| {
            let has_same_pattern =
                (moved & self.varying).members().all(|it| block(plan, it) == block(base, it));
            if has_same_pattern && !moved.meets(self.varying_by_user) {
                return Ok(0);
            }
            self.doubts(auditor, plan).inspect(|tasks| doubted |= tasks)
        };
        Ok(match self.mender.mend(auditor, plan, request, doubts)? {
            Mending::Done(moved) => Evidence::Witness(moved),
            Mending::Impossible(tasks) if self.ways.can_force(task, tasks) => {
                Evidence::Refutation(tasks)
            }
            Mending::Unknown if doubted != 0 && self.ways.keeps_user(task) => {
                self.refute_on_a_way(auditor, base, user, request, doubted)?
            }
            _ => Evidence::None,
        })
    }

    /// A constraint that is in doubt may be broken for good on one of the ways through its tasks.
    fn refute_on_a_way(
        &self,
        auditor: &mut Auditor,
        base: &Plan,
        user: User,
        request: Request,
        doubted: TaskSet,
    ) -> Outcome<Evidence> {
        let task = request.pinned.first();
        for way in self.ways.covering(task, doubted).filter(|way| way.is_within(base.tasks())) {
            let (mut plan, dropped) = (base.clone(), &self.ways.dropped_on(way, &[])?);
            plan.clear(!way);
            plan.set(task, user);
            let mending = self.mender.mend(
                auditor,
                &mut plan,
                Request { dropped, ..request },
                &mut |_, _, _| Ok(0),
            )?;
            // The mender takes it for granted that tasks come with all that are bound to them.
            if let Mending::Impossible(tasks) = mending
                && (tasks & way).members().all(|it| self.mender.staff.bound(it).is_within(way))
            {
                return Ok(Evidence::Refutation(tasks));
            }
        }
        Ok(Evidence::None)
    }

    fn doubts(&self, auditor: &mut Auditor, plan: &Plan) -> Outcome<TaskSet> {
        Ok(match auditor.game.as_deref_mut().zip(self.new_case.position()) {
            Some((game, start)) => {
                game.referee(auditor.backend, &Query::PLAIN).doubts(start, plan)?
            }
            None => 0,
        })
    }
}

/// The place that stands for a declared task. Its places are alike, and the last is the last to fill.
pub(super) fn last_place(schema: &Schema, task: Task) -> usize {
    schema.counts().of(task).ilog2() as usize
}

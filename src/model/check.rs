//! The plan checker. It reads constraints as they were given, user by user, and shares no logic
//! with the engines: not their classes, tables or patterns. A mistake there cannot pass here.

use super::constraint::{Check, Judged};
use super::{ConstraintId, Plan, Schema, Task, User};
use crate::bits::{Mask, TaskSet};
use crate::error::Result;
use crate::memory;

/// What the checker found in a whole or partial plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The tasks that went to a user who may not do them.
    pub unauthorized: Vec<Task>,
    /// The constraints that the plan breaks. As in the paper, a constraint counts as satisfied
    /// until its whole scope is assigned.
    pub broken: Vec<ConstraintId>,
    /// The tasks without a user. With a flow, those of a short path that has the plan's tasks.
    pub unassigned: Vec<Task>,
    /// The tasks that no path through the flow has together with the rest of the plan.
    pub off_way: Vec<Task>,
}

impl Report {
    /// Every assigned task has a user who may do it.
    pub fn is_authorized(&self) -> bool {
        self.unauthorized.is_empty()
    }

    /// No constraint is broken, and some path through the flow has all the plan's tasks.
    pub fn is_eligible(&self) -> bool {
        self.broken.is_empty() && self.off_way.is_empty()
    }

    /// Every task is assigned, or with a flow every task of one path.
    pub fn is_complete(&self) -> bool {
        self.unassigned.is_empty()
    }

    /// The plan is authorized and eligible. It may still be partial.
    pub fn is_valid(&self) -> bool {
        self.is_authorized() && self.is_eligible()
    }
}

impl Schema {
    /// Checks a whole or partial plan. If it has all the tasks of a path through the flow, the others
    /// are read as skipped.
    pub fn check(&self, plan: &Plan) -> Result<Report> {
        self.check_numbers(plan)?;
        let way = self.flow().and_then(|flow| {
            flow.way_with(plan.tasks(), 0).or_else(|| flow.way(&[0], plan.tasks(), 0))
        });
        let way = way.unwrap_or(self.all_tasks());
        let skipped =
            if way.is_within(plan.tasks()) { self.all_tasks() & !plan.tasks() } else { 0 };
        let mut broken = Vec::new();
        for id in 0..self.constraint_count() {
            if !self.holds(id, plan, skipped)? {
                memory::push(&mut broken, self.counts().origin(id))?;
            }
        }
        broken.sort_unstable();
        broken.dedup();
        let list = |tasks: TaskSet| tasks.members().map(|task| task as Task).collect();
        let unauthorized = plan.iter().filter(|&(task, user)| !self.is_authorized(task, user));
        Ok(Report {
            unauthorized: unauthorized.map(|(task, _)| task).collect(),
            broken,
            unassigned: list(way & !plan.tasks()),
            off_way: list(plan.tasks() & !way),
        })
    }

    /// Whether `plan`, which assigns no `skipped` task, satisfies one constraint on the tasks
    /// that remain. Allocates nothing.
    pub(crate) fn holds(&self, id: ConstraintId, plan: &Plan, skipped: TaskSet) -> Judged {
        let check = self.check_of(id, plan, skipped);
        Ok(!check.is_due() || self.constraint(id).holds(&check)?)
    }

    /// Whether one constraint holds if a case ends with just these `tasks` of a plan.
    pub(crate) fn holds_on(&self, id: ConstraintId, plan: &Plan, tasks: TaskSet) -> Judged {
        let mut part = Plan::new();
        part.copy(plan, tasks & self.scope(id));
        self.holds(id, &part, self.all_tasks() & !part.tasks())
    }

    /// Whether `pins` break one constraint for good, whoever does the other tasks.
    pub(crate) fn is_breached(&self, id: ConstraintId, pins: &Plan, skipped: TaskSet) -> Judged {
        self.constraint(id).is_breached(&self.check_of(id, pins, skipped))
    }

    /// Whether two turns break a constraint that keeps users apart, whoever does the other tasks.
    pub(crate) fn is_breached_by(&self, id: ConstraintId, turns: [(usize, User); 2]) -> bool {
        let mut plan = Plan::new();
        turns.into_iter().for_each(|(task, user)| plan.set(task, user));
        self.is_breached(id, &plan, 0) != Ok(false)
    }

    fn check_of<'a>(&'a self, id: ConstraintId, plan: &'a Plan, skipped: TaskSet) -> Check<'a> {
        Check { universe: self.universe(), id, scope: self.scope(id), plan, skipped }
    }
}

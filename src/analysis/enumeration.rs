//! Distinct plans, one after another.
//!
//! The next plan keeps as many of the last one's open tasks as it can, in task order, and gives
//! the first that differs to a user whom that task has not had since an earlier task changed.

use super::way_plans::WayPlans;
use super::{Interruption, Oracle, limit_of};
use crate::bits::{Mask, TaskSet};
use crate::case::Case;
use crate::engine::{Budget, Stop};
use crate::error::{Error, Result};
use crate::limit::Limit;
use crate::memory;
use crate::model::{Plan, Query, Task, User};
use std::collections::HashSet;

/// Some or all of the complete valid plans.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Enumeration {
    /// The plans; any two differ in the user of some task.
    pub plans: Vec<Plan>,
    /// Whether it is proved that no other plan exists.
    pub is_exhaustive: bool,
    /// The limit that ended the call early, if one did. With no limit, a list that is not
    /// exhaustive leaves out at least one plan.
    pub limit: Option<Limit>,
}

pub(crate) fn enumerate(oracle: &mut Oracle, case: &Case, most: usize) -> Result<Enumeration> {
    run(oracle, case, most, None)
}

/// Takes each plan as it is found, and says whether to go on.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(&Plan) -> bool;

/// As [`enumerate`], but the plans go to `visitor`, and none is kept.
pub(crate) fn visit_plans(
    oracle: &mut Oracle,
    case: &Case,
    most: usize,
    visitor: Visitor,
) -> Result<Enumeration> {
    run(oracle, case, most, Some(visitor))
}

fn run(
    oracle: &mut Oracle,
    case: &Case,
    room: usize,
    visitor: Option<Visitor>,
) -> Result<Enumeration> {
    let mut list = List { case, room, visitor, plans: Vec::new(), seen: HashSet::new() };
    let outcome = collect(oracle, case, &mut list);
    let is_exhaustive = matches!(outcome, Ok(true));
    Ok(Enumeration { plans: list.plans, is_exhaustive, limit: limit_of(outcome.map(drop))? })
}

/// Whether the list has room for all the plans.
fn collect(oracle: &mut Oracle, case: &Case, list: &mut List) -> Result<bool, Interruption> {
    let pins = case.pins();
    let query = case.query(&pins);
    if let (Some(game), Some(flow), Some(start)) =
        (&mut oracle.game, case.schema().flow(), case.position())
    {
        let game = &mut game.search(oracle.backend, &query);
        let mut plans = WayPlans::new(game, case, flow, start)?;
        while let Some(plan) = plans.next(game)? {
            if !list.add(&plan, game.budget())? {
                return Ok(false);
            }
        }
        return Ok(true);
    }
    let tried = memory::filled(Vec::new(), case.schema().task_count() as usize)?;
    let (mut odometer, mut next) = (Odometer { case, tried }, oracle.backend.search(&query)?);
    while let Some(plan) = next {
        if !list.add(&plan, &oracle.backend.budget)? {
            return Ok(false);
        }
        next = odometer.successor(oracle, &plan)?;
    }
    Ok(true)
}

struct List<'a, 'b> {
    case: &'a Case,
    /// How many more plans are wanted.
    room: usize,
    visitor: Option<Visitor<'b>>,
    plans: Vec<Plan>,
    /// The user of each task, for each plan so far. A `Plan` has room for far more tasks.
    seen: HashSet<Box<[User]>>,
}

impl List<'_, '_> {
    /// False if the plan is new and there is no room. The order of a task's users makes no new plan.
    fn add(&mut self, plan: &Plan, budget: &Budget) -> Result<bool, Interruption> {
        let schema = self.case.schema();
        if schema.counts().has_any() || schema.has_flow() {
            let sorted = schema.counts().sorted(plan);
            let users = (0..schema.task_count()).map(|it| sorted.user(it).unwrap_or(User::MAX));
            self.seen.try_reserve(1).map_err(Error::from)?;
            if !self.seen.insert(memory::collected(users)?.into()) {
                return Ok(true);
            }
        }
        if self.room == 0 {
            return Ok(false);
        }
        self.room -= 1;
        budget.allow_memory(self.bytes())?;
        match &mut self.visitor {
            Some(visit) => return Ok(visit(plan)),
            None => memory::push(&mut self.plans, plan.clone())?,
        }
        Ok(true)
    }

    fn bytes(&self) -> usize {
        // The allocator's header, and the slots of a table that is just doubling.
        const OVERHEAD: usize = 24 + 4 * size_of::<Box<[User]>>();
        let key = self.case.schema().task_count() as usize * size_of::<User>();
        (self.plans.len() + 1) * size_of::<Plan>() + self.seen.len() * (key + OVERHEAD)
    }
}

struct Odometer<'a> {
    case: &'a Case,
    /// For each task, the users that it has had since an earlier task changed; sorted.
    tried: Vec<Vec<User>>,
}

impl Odometer<'_> {
    fn successor(
        &mut self,
        oracle: &mut Oracle,
        plan: &Plan,
    ) -> Result<Option<Plan>, Interruption> {
        let (open, mut pins) = (self.case.open_tasks(), plan.clone());
        for task in (0..self.tried.len()).rev().filter(|&task| open.has(task)) {
            let Some(user) = plan.user(task as Task) else { continue };
            pins.unassign(task as Task);
            let tried = &mut self.tried[task];
            tried.try_reserve(1).map_err(Error::from)?;
            tried.insert(tried.partition_point(|&other| other < user), user);

            let query = self.case.query(&pins);
            if let Some(twin) = self.untried_twin(task, user, &pins) {
                oracle.backend.budget.spend(u64::from(plan.tasks().len()))?;
                oracle.backend.pay_for_check()?;
                let swapped = swap(plan, user, twin);
                return match query.is_answered_by(self.case.schema(), &swapped) {
                    Ok(true) => Ok(Some(swapped)),
                    Ok(false) => Err(Stop::BadPlan.into()),
                    Err(failure) => Err(Stop::from(failure).into()),
                };
            }
            let exclusions = self.tried[task].iter().map(|&user| (user, TaskSet::single(task)));
            let exclusions = oracle.exclusions(&query, exclusions)?;
            if let Some(next) =
                oracle.backend.search(&Query { exclusions: &exclusions, ..query })?
            {
                return Ok(Some(next));
            }
            self.tried[task].clear();
        }
        Ok(None)
    }

    /// A later user who can change places with `user`, which saves a search.
    fn untried_twin(&self, task: usize, user: User, pins: &Plan) -> Option<User> {
        let is_free =
            |user| self.case.is_anonymous(user) && pins.iter().all(|(_, other)| other != user);
        let classes = self.case.schema().classes();
        let members = classes.members(classes.of(user));
        let mut later = members[members.partition_point(|&other| other <= user)..].iter().copied();
        is_free(user).then(|| {
            later.find(|&twin| is_free(twin) && self.tried[task].binary_search(&twin).is_err())
        })?
    }
}

fn swap(plan: &Plan, one: User, other: User) -> Plan {
    let mut swapped = plan.clone();
    for (task, user) in plan.iter().filter(|&(_, user)| user == one || user == other) {
        swapped.set(task as usize, if user == one { other } else { one });
    }
    swapped
}

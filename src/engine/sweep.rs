//! Finds every class of users with which some plan has one task, in time linear in the classes.
//!
//! A plan settles each class whose idle member can take over the task. The search then goes from
//! plan to plan over the classes that are left, until it rules them all out at once. Where a
//! department or a hierarchy needs another plan for nearly every class, local search repairs the
//! last one instead. Each of the two gets about as much work as the other has spent in vain.

use super::backend::Backend;
use super::budget::{Stop, within};
use super::local::{Attempt, Further, Repaired};
use crate::bits::{Mask, TaskSet};
use crate::model::{Class, ClassFilter, Plan, Query, Task, User};

/// The changes that local search may try for one class, at first and at last.
const FEWEST_TRIES: u32 = 24;
const MOST_TRIES: u32 = 2048;
/// So few classes are left to the search.
const FEW_CLASSES: usize = if cfg!(test) { 1 } else { 32 };
/// The work of the search's first turn, beside a step for each class.
const SEARCH_STEPS: u64 = if cfg!(test) { 20 } else { 20_000 };
/// The plans in a row that may fail the further conditions, before the sweep gives up.
const MOST_MISSES: u32 = 4;

pub(crate) struct Sweep<'a> {
    /// It has no filter, and no pin on the task.
    pub query: &'a Query<'a>,
    /// With any, some classes that have a plan may be missed.
    pub further: Further<'a>,
    pub task: usize,
    /// The classes to try, all authorized. It is used up.
    pub pending: &'a mut [bool],
    /// Takes each class that has a plan with any member whom the query does not name.
    pub found: &'a mut dyn FnMut(Class),
}

impl Sweep<'_> {
    /// `plan` answers the query, and meets the further conditions.
    pub fn run(&mut self, backend: &mut Backend, mut plan: Plan) -> Result<(), Stop> {
        backend.local.load(self.query);
        self.find_stand_ins(backend, &plan)?;
        let mut steps = SEARCH_STEPS + self.pending.len() as u64;
        let mut pass = Pass { next: 0, tries: FEWEST_TRIES };
        let mut needs_repairs = self.block(&plan).meets(backend.local.linked())
            && self.pending.iter().filter(|&&it| it).nth(FEW_CLASSES).is_some();
        loop {
            if std::mem::replace(&mut needs_repairs, true) && pass.tries <= MOST_TRIES {
                backend.loosen(self.query, self.further, self.task, &mut plan)?;
                self.find_stand_ins(backend, &plan)?;
                self.repair_each(backend, &mut plan, &mut pass, steps / 4)?;
            }
            if within(backend, steps, |backend| self.search(backend, &mut plan))?.is_some() {
                return Ok(());
            }
            steps = steps.saturating_add(steps / 2);
        }
    }

    /// Searches until no class is left that has a plan, and leaves the last in `plan`.
    fn search(&mut self, backend: &mut Backend, plan: &mut Plan) -> Result<(), Stop> {
        let (task, mut is_narrowed, mut misses) = (self.task as Task, false, 0);
        while misses < MOST_MISSES && self.pending.contains(&true) {
            backend.pay_for_check()?;
            let filter = Some(ClassFilter { task, classes: self.pending, is_narrowed });
            let Some(mut next) = backend.search(&Query { filter, ..*self.query })? else { break };
            let class = backend.schema.classes().of(next.user(task).ok_or(Stop::BadPlan)?);
            let is_met = self.further.is_none()
                || backend.repair(
                    self.query,
                    self.further,
                    TaskSet::single(self.task),
                    &mut next,
                )? == Repaired::Done;
            self.settle(class, is_met);
            (is_narrowed, misses) = (true, if is_met { 0 } else { misses + 1 });
            if is_met {
                *plan = next;
                self.find_stand_ins(backend, plan)?;
            }
        }
        Ok(())
    }

    fn settle(&mut self, class: Class, has_plan: bool) {
        self.pending[class as usize] = false;
        if has_plan {
            (self.found)(class);
        }
    }

    /// The tasks that go to the same user as the sweep's.
    fn block(&self, plan: &Plan) -> TaskSet {
        plan.user(self.task as Task).map_or(0, |user| plan.block(user, TaskSet::MAX))
    }

    fn find_stand_ins(&mut self, backend: &mut Backend, plan: &Plan) -> Result<(), Stop> {
        let (alone, block) = (TaskSet::single(self.task), self.block(plan));
        self.hand_over(backend, plan, alone)?;
        if block != alone && !block.meets(self.query.pins.tasks()) {
            self.hand_over(backend, plan, block)?;
        }
        Ok(())
    }

    /// Settles the classes with an idle member who could take the `moved` tasks of a plan.
    fn hand_over(
        &mut self,
        backend: &mut Backend,
        plan: &Plan,
        moved: TaskSet,
    ) -> Result<(), Stop> {
        let Backend { schema, local, budget, .. } = backend;
        let (classes, mut amended, mut has_pattern) = (schema.classes(), plan.clone(), false);
        let busy = Busy::new(self.query, plan, |user| classes.of(user));
        let needs_check = moved.meets(local.named) || self.further.permits.is_some();
        budget.spend(self.pending.len() as u64 / 64)?;
        for class in 0..classes.len() as Class {
            if !self.pending[class as usize] || !moved.is_within(classes.tasks(class)) {
                continue;
            }
            if has_pattern && !needs_check && !busy.may_have(class) {
                self.settle(class, true);
                continue;
            }
            let is_idle = |&&user: &&User| {
                !busy.may_have(class) || !(self.query.names(user) || plan.has_user(user))
            };
            let Some(&user) = classes.members(class).iter().rev().find(is_idle) else { continue };
            moved.members().for_each(|task| amended.set(task, user));
            // Every idle user gives the same pattern.
            if !std::mem::replace(&mut has_pattern, true)
                && !local.keeps_pattern(&amended, moved, self.further, budget)?
            {
                break;
            }
            budget.spend(u64::from(class % 4 == 0))?;
            if local.permits(self.query, self.further, moved, user)
                && local.suits_users(&amended, moved, self.further, budget)?
            {
                self.settle(class, true);
            }
        }
        Ok(())
    }

    /// Puts each class in turn on the task and repairs the plan, until so much work has been wasted
    /// beyond that which has served.
    fn repair_each(
        &mut self,
        backend: &mut Backend,
        plan: &mut Plan,
        pass: &mut Pass,
        mut waste: u64,
    ) -> Result<(), Stop> {
        let Backend { schema, local, budget, .. } = backend;
        let (query, further, single) = (self.query, self.further, TaskSet::single(self.task));
        let attempt =
            Attempt { query, further, fixed: single, suspects: single, tries: pass.tries };
        let busy = Busy::new(query, query.pins, |it| schema.classes().of(it));
        for class in pass.next..self.pending.len() as Class {
            if waste == 0 {
                pass.next = class;
                return Ok(());
            }
            if !self.pending[class as usize] {
                continue;
            }
            let mut members = schema.classes().members(class).iter().copied();
            let user = members.find(|&it| !busy.may_have(class) || !query.names(it));
            let Some(user) = user.filter(|&it| local.permits(query, further, single, it)) else {
                self.settle(class, false);
                continue;
            };
            let (held, start) = (plan.user(self.task as Task).ok_or(Stop::BadPlan)?, budget.work());
            plan.set(self.task, user);
            match local.repair(plan, attempt, budget)? {
                Repaired::Done => {
                    self.settle(class, true);
                    waste += budget.work() - start;
                    continue;
                }
                Repaired::Impossible(_) => self.settle(class, false),
                Repaired::Unknown => waste = waste.saturating_sub(budget.work() - start),
            }
            plan.set(self.task, held);
        }
        *pass = Pass { next: 0, tries: 4 * pass.tries };
        Ok(())
    }
}

/// How far local search has come through the classes.
struct Pass {
    next: Class,
    tries: u32,
}

/// A Bloom filter of the classes that have a user in a plan or an exclusion. Most have none.
struct Busy([u64; 16]);

impl Busy {
    fn new(query: &Query, plan: &Plan, class_of: impl Fn(User) -> Class) -> Self {
        let mut words = [0; 16];
        for user in plan.iter().map(|it| it.1).chain(query.exclusions.iter().map(|it| it.user)) {
            let class = class_of(user) as usize;
            words[class / 64 % 16] |= u64::single(class % 64);
        }
        Self(words)
    }

    fn may_have(&self, class: Class) -> bool {
        self.0[class as usize / 64 % 16].has(class as usize % 64)
    }
}

//! Settles one task for each class that has a witness, or a short proof that no case is safe with it.
//! Without a flow, that is every class.
//!
//! The search finds a witness for any class that is left, or rules them all out at once. The mender
//! carries that witness over to the other classes, one by one but cheaply. Each gets about as many
//! steps as the other has spent in vain.

use super::auditor::{Auditor, Outcome};
use super::grants::Grants;
use super::mender::Request;
use super::refuter::Refuter;
use super::witnesses::{Evidence, Witnesses, last_place};
use crate::bits::{Mask, TaskSet};
use crate::engine::Stop;
use crate::memory;
use crate::model::{Class, ClassFilter, Plan, Query, Schema, Task, User};

const MOST_VACANCIES: usize = 16;
/// The plans in a row that may fail on some way, before the search is given up.
const MOST_MISSES: u32 = 8;
/// What the mender may try for one class, at first and at last. Most classes that need much turn out
/// to have no witness.
const FEWEST_TRIES: u32 = 8;
const MOST_TRIES: u32 = 2048;
/// The least steps that the search is given, for each class and for itself.
const SEARCH_STEPS_PER_CLASS: u64 = 8;
const SEARCH_STEPS: u64 = 100_000;

pub(super) fn sweep(
    auditor: &mut Auditor,
    witnesses: &Witnesses,
    grants: &mut Grants,
    task: Task,
) -> Outcome<()> {
    let schema = &auditor.schema.clone();
    let pending = memory::collected(grants.open.iter().map(|it| it.has(task as usize)))?;
    let named = schema.constraints().filter(|it| !it.1.is_user_independent());
    let named = named.fold(0, |all, (id, _)| all | schema.scope(id));
    let place = last_place(schema, task);
    let mut sweep =
        Sweep { schema, witnesses, grants, task, place, pending, named, vacancies: Vec::new() };
    sweep.find_witnesses(auditor)?;
    // With a flow, a class that has no witness is ruled out only by a way on which it has no plan.
    if schema.has_flow() {
        return Refuter::new(witnesses, task).try_all(auditor, grants);
    }
    grants.open_classes(task)?.into_iter().for_each(|class| grants.settle(class, task, false));
    Ok(())
}

/// The tasks of one user in a witness, on which no constraint names users. Anybody else who may do
/// them all, and has no task in it, can take them over.
struct Vacancy {
    tasks: TaskSet,
    plan: Plan,
}

struct Sweep<'a> {
    schema: &'a Schema,
    witnesses: &'a Witnesses,
    grants: &'a mut Grants,
    task: Task,
    place: usize,
    /// For each class, whether it may yet have a witness.
    pending: Vec<bool>,
    /// The tasks of constraints that name users.
    named: TaskSet,
    vacancies: Vec<Vacancy>,
}

impl Sweep<'_> {
    fn shortlisted(&self, is_narrowed: bool) -> Query<'_> {
        let (task, classes) = (self.place as Task, &self.pending);
        Query { filter: Some(ClassFilter { task, classes, is_narrowed }), ..Query::PLAIN }
    }

    fn find_witnesses(&mut self, auditor: &mut Auditor) -> Outcome<()> {
        let (mut base, mut tries, mut waste) =
            (self.witnesses.base_with(self.place), FEWEST_TRIES, 0);
        loop {
            if let Some(base) = &base {
                self.accept(base, base.tasks());
                waste = self.spread(auditor, base, tries.min(MOST_TRIES))?;
                tries = tries.saturating_mul(4);
            }
            if !self.pending.contains(&true) {
                return Ok(());
            }
            let least = SEARCH_STEPS + SEARCH_STEPS_PER_CLASS * self.pending.len() as u64;
            let steps =
                if base.is_some() && tries <= MOST_TRIES { least + waste } else { u64::MAX };
            match auditor.within(steps, |auditor| self.search(auditor, waste / 2))? {
                Some(Some(witness)) => {
                    base = Some(self.witnesses.loosen(auditor, witness, self.place, &[])?)
                }
                Some(None) => return Ok(()),
                None => {}
            }
        }
    }

    /// Finds witnesses for so many steps, and returns the last. None if no more are to be had.
    fn search(&mut self, auditor: &mut Auditor, steps: u64) -> Outcome<Option<Plan>> {
        let (end, mut is_narrowed, mut misses) = (auditor.backend.budget.work() + steps, false, 0);
        while misses < MOST_MISSES
            && let Some(plan) =
                self.witnesses.search(auditor, self.place, self.shortlisted(is_narrowed))?
        {
            let user = plan.user(self.place as Task).ok_or(Stop::BadPlan)?;
            let witness = self.witnesses.confirm(auditor, plan, self.place)?;
            self.pending[self.schema.classes().of(user) as usize] = false;
            (is_narrowed, misses) = (true, if witness.is_some() { 0 } else { misses + 1 });
            if let Some(witness) = witness {
                self.accept(&witness, witness.tasks());
                if auditor.backend.budget.work() >= end {
                    return Ok(Some(witness));
                }
            }
        }
        Ok(None)
    }

    /// Takes note of a witness, of which only the `new` tasks can say anything new.
    fn accept(&mut self, plan: &Plan, new: TaskSet) {
        for (place, user) in
            new.members().filter_map(|it| Some((it as Task, plan.user(it as Task)?)))
        {
            self.grants.settle(
                self.schema.classes().of(user),
                self.schema.counts().task(place),
                true,
            );
        }
        if let Some(user) = plan.user(self.place as Task).filter(|_| !self.named.has(self.place)) {
            let tasks = plan.block(user, TaskSet::MAX);
            let is_known = self.vacancies.iter().any(|it| it.tasks.is_within(tasks));
            if !tasks.meets(self.named) && !is_known && self.vacancies.len() < MOST_VACANCIES {
                self.vacancies.push(Vacancy { tasks, plan: plan.clone() });
            }
        }
    }

    fn fills_vacancy(&self, user: User, granted: TaskSet) -> bool {
        self.vacancies.iter().any(|it| it.tasks.is_within(granted) && !it.plan.has_user(user))
    }

    /// Tries each pending class in the place of a witness's user. Returns the steps spent in vain.
    fn spread(&mut self, auditor: &mut Auditor, base: &Plan, tries: u32) -> Outcome<u64> {
        let (classes, mut plan, mut waste) = (self.schema.classes(), Plan::new(), 0);
        let request = Request { tries, ..Request::new(TaskSet::single(self.place)) };
        for class in 0..classes.len() as Class {
            if !self.pending[class as usize] {
                continue;
            }
            let (user, start) = (classes.members(class)[0], auditor.backend.budget.work());
            auditor.backend.budget.spend(1)?;
            if !self.grants.is_open(class, self.task)
                || self.fills_vacancy(user, classes.tasks(class))
            {
                self.grants.settle(class, self.task, true);
            } else {
                match self.witnesses.mend(auditor, (base, &mut plan), user, request)? {
                    Evidence::Witness(moved) => self.accept(&plan, moved),
                    Evidence::Refutation(_) => self.grants.settle(class, self.task, false),
                    Evidence::None => waste += auditor.backend.budget.work() - start,
                }
            }
            self.pending[class as usize] = self.grants.is_open(class, self.task);
        }
        Ok(waste)
    }
}

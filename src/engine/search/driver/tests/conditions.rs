//! Random queries, and what they mean to the oracle.

use crate::bits::{Mask, TaskSet};
use crate::engine::search::driver::searcher::Searcher;
use crate::engine::search::propagation::compile;
use crate::engine::{Budget, Options};
use crate::model::{Exclusion, Plan, Query, Schema, User};
use crate::support::instance::Instance;
use fastrand::Rng;

/// On odd seeds alike users stay one value, as they do in a large organisation.
pub fn searcher(schema: &Schema, seed: u64) -> Box<Searcher<u32>> {
    Searcher::new(compile(schema, (seed % 2 == 1).then_some(0)).unwrap()).unwrap()
}

pub fn unlimited() -> Budget {
    let mut budget = Budget::new();
    budget.restart(&Options::default());
    budget
}

pub struct Conditions {
    pins: Plan,
    unrestricted: TaskSet,
    skipped: TaskSet,
    exclusions: Vec<Exclusion>,
    dropped: Vec<bool>,
}

impl Conditions {
    /// Each kind of condition is on about one task, user or constraint in `rarity`.
    pub fn draw(instance: &Instance, rarity: u8, rng: &mut Rng) -> Self {
        let some_tasks = |rarity: u8, rng: &mut Rng| {
            TaskSet::prefix(instance.tasks() as usize).filtered(|_| rng.u8(..rarity) == 0)
        };
        let [skipped, unrestricted, pinned] = [(); 3].map(|()| some_tasks(rarity, rng));
        let (mut pins, mut exclusions) = (Plan::new(), Vec::new());
        (pinned & !skipped).members().for_each(|task| pins.set(task, rng.u32(..instance.users)));
        for user in 0..instance.users {
            if rng.u8(..rarity) < 3 {
                exclusions.push(Exclusion { user, tasks: some_tasks(rng.u8(1..=8), rng) });
            }
        }
        let dropped = instance.rules.iter().map(|_| rng.u8(..rarity) == 0).collect();
        Self { pins, unrestricted, skipped, exclusions, dropped }
    }

    pub fn query(&self) -> Query<'_> {
        let Self { pins, unrestricted, skipped, exclusions, dropped } = self;
        Query {
            settled: 0,
            pins,
            unrestricted: *unrestricted,
            skipped: *skipped,
            exclusions,
            dropped,
            broken: None,
            filter: None,
        }
    }

    /// The instance without its dropped rules, and each task's options.
    pub fn apply(&self, instance: &Instance) -> (Instance, Vec<Vec<Option<User>>>) {
        let (mut kept, mut dropped) = (instance.clone(), self.dropped.iter());
        kept.rules.retain(|_| dropped.next() == Some(&false));
        let options = |task: usize| {
            let may = |&user: &User| {
                let is_free = !self.query().excluded(user).has(task);
                (self.unrestricted.has(task) || instance.authorized[task].contains(&user))
                    && self.pins.user(task as u32).map_or(is_free, |pin| pin == user)
            };
            match self.skipped.has(task) {
                true => vec![None],
                false => (0..instance.users).filter(may).map(Some).collect(),
            }
        };
        (kept, (0..instance.tasks() as usize).map(options).collect())
    }
}

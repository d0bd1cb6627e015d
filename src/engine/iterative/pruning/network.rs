//! The user-independent rules, dealt into buckets so that a word can say which are due.

use super::table::{Patterns, Table};
use crate::bits::Mask;
use crate::engine::iterative::rules::{Restriction, Rules};
use crate::engine::iterative::{MAX_TASKS, Tasks, grow};
use crate::engine::{Budget, Stop};

const BUCKETS: usize = u64::BITS as usize;

#[derive(Debug)]
pub(super) enum Propagator {
    Table(Table),
    Counting(Restriction),
}

#[derive(Debug)]
pub(super) struct Network {
    pub patterns: Patterns,
    pub propagators: Vec<Propagator>,
    /// The rules on one or two tasks. They have said all they can after one revision.
    pub pairs: Vec<Table>,
    /// For each task, the buckets with a rule on it.
    watchers: [u64; MAX_TASKS],
}

impl Network {
    pub fn new(rules: &Rules, budget: &mut Budget) -> Result<Self, Stop> {
        let patterns = Patterns::new();
        let (mut propagators, mut pairs, mut watchers) = (Vec::new(), Vec::new(), [0; MAX_TASKS]);
        for rule in rules.list.iter().filter(|rule| rule.is_user_independent()) {
            budget.spend(1)?;
            let propagator = match Table::new(rule, &rules.schema, &patterns, budget)? {
                Some(table) if rule.scope.len() <= 2 => {
                    grow(&mut pairs, 1)?.push(table);
                    continue;
                }
                Some(table) => Propagator::Table(table),
                None => Propagator::Counting(*rule),
            };
            let bucket = u64::single(propagators.len() % BUCKETS);
            rule.scope.members().for_each(|task| watchers[task] |= bucket);
            grow(&mut propagators, 1)?.push(propagator);
        }
        Ok(Self { patterns, propagators, pairs, watchers })
    }

    pub fn watching(&self, tasks: Tasks) -> u64 {
        tasks.members().fold(0, |buckets, task| buckets | self.watchers[task])
    }

    pub fn bucket(&self, bucket: usize) -> impl Iterator<Item = &Propagator> {
        self.propagators[bucket..].iter().step_by(BUCKETS)
    }
}

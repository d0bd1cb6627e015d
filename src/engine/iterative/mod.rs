//! The paper's iterative plan construction.
//!
//! Users take their turn one after another. After each turn the engine holds one valid plan for
//! every pattern that the users so far can produce, where plans share a pattern if no later user
//! can tell them apart. [`algorithm`] is that loop, [`relation`] defines the patterns, and
//! [`pruning`] leaves out what cannot matter.
//!
//! A schema with many plans has very many patterns, and needs few of them. So the loop first runs
//! with room for few patterns, and again with more until it finds a plan or loses none.

mod algorithm;
mod partial;
mod pruning;
mod reach;
mod records;
mod relation;
mod roster;
mod rules;
mod store;
#[cfg(test)]
mod tests;

use super::{Budget, Limit, Statistics, Stop};
use crate::model::{Plan, Schema};
pub(super) use partial::{Block, Link, Links, MAX_TASKS, Tasks, subsets};
use pruning::Pruning;
use relation::Coarsest;
use roster::Roster;
pub(super) use roster::permitted;
pub(super) use rules::{Rules, needs_only_task_sets};
use std::ops::Range;
use store::Store;

/// The width of the first pass, and the factor by which each later one is wider.
const FIRST_WIDTH: usize = 2;
const WIDENING: usize = 4;

/// The engine for one schema of at most [`MAX_TASKS`] tasks, with all its scratch memory.
#[derive(Debug)]
pub(super) struct Iterative {
    rules: Rules,
    relation: Coarsest,
    pruning: Pruning,
    roster: Roster,
    store: Store,
}

impl Iterative {
    pub fn new(schema: &Schema, budget: &mut Budget) -> Result<Self, Stop> {
        let rules = Rules::new(schema, budget)?;
        let (relation, pruning) = (Coarsest::new(&rules, budget)?, Pruning::new(&rules, budget)?);
        let roster = Roster::new(schema, budget)?;
        Ok(Self { rules, relation, pruning, roster, store: Store::default() })
    }

    pub fn run(
        &mut self,
        pins: &Plan,
        budget: &mut Budget,
        statistics: &mut Statistics,
    ) -> Result<Option<Plan>, Stop> {
        let Self { rules, relation, pruning, roster, store } = self;
        statistics.relation = relation.parts();
        roster.draw_up(rules, pins, budget)?;
        relation.follow(roster, rules, budget)?;
        if !pruning.follow(rules, roster, budget)? {
            return Ok(None);
        }
        let mut width = FIRST_WIDTH;
        loop {
            let pass = &mut pruning.pass(rules, roster, width);
            let plan = algorithm::construct_plan(
                rules,
                roster,
                relation.encoding(),
                pass,
                store,
                budget,
                statistics,
            )?;
            if plan.is_some() || pass.is_exact() {
                return Ok(plan);
            }
            width = width.saturating_mul(WIDENING);
        }
    }
}

/// Makes room for `more` items. A refusal ends the solve as the memory limit does.
fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<&mut Vec<T>, Stop> {
    if items.capacity() - items.len() < more {
        enlarge(items, more)?;
    }
    Ok(items)
}

/// Allocators move an array of middling size by copying it, and no limit can interrupt that. So
/// an array leaps from a size that is quick to copy to one that is moved by remapping its pages.
#[cold]
fn enlarge<T>(items: &mut Vec<T>, more: usize) -> Result<(), Stop> {
    const MIDDLING: Range<usize> = 2 << 20..64 << 20;
    if MIDDLING.contains(&size_of_val(items.as_slice())) {
        let leap = MIDDLING.end / size_of::<T>() - items.len();
        if items.try_reserve(more.max(leap)).is_ok() {
            return Ok(());
        }
    }
    items.try_reserve(more).map_err(no_memory)
}

fn no_memory<E>(_: E) -> Stop {
    Stop::Limit(Limit::Memory)
}

//! Depth-first search over patterns, in polynomial space.
//!
//! The state is a partition of the tasks into blocks, each with the classes of users who could do
//! all of it. A decision merges two blocks or separates them for good, or narrows a block's users.
//! When every constraint holds with the undecided pairs read as apart, a matching gives the blocks
//! distinct users.

mod agenda;
mod ballot;
mod branch;
mod capacity;
mod class_sets;
mod clique;
mod departments;
mod domains;
mod explore;
mod kernel;
mod leaf;
mod load;
mod matching;
mod parallel;
mod parts;
mod pigeonhole;
mod program;
mod propagate;
mod rules;
mod seniority;
mod state;
mod table;
#[cfg(test)]
mod tests;
mod weights;
mod worker;

use super::{Budget, Query, Statistics, Stop};
use crate::bits::Mask;
use crate::error::Result;
use crate::memory;
use crate::model::{Plan, Schema};
use departments::Departments;
use explore::Outcome;
use load::Roster;
use program::Program;
use worker::{Run, Worker};

/// The search on the narrowest mask that holds the schema's tasks.
pub(super) enum Search {
    Narrow(Box<Searcher<u32>>),
    Medium(Box<Searcher<u64>>),
    Wide(Box<Searcher<u128>>),
}

impl Search {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(match schema.task_count() {
            0..=32 => Self::Narrow(Searcher::new(schema)?),
            33..=64 => Self::Medium(Searcher::new(schema)?),
            _ => Self::Wide(Searcher::new(schema)?),
        })
    }

    pub fn run(
        &mut self,
        query: &Query,
        threads: usize,
        budget: &mut Budget,
        statistics: &mut Statistics,
    ) -> Result<Option<Plan>, Stop> {
        match self {
            Self::Narrow(searcher) => searcher.run(query, threads, budget, statistics),
            Self::Medium(searcher) => searcher.run(query, threads, budget, statistics),
            Self::Wide(searcher) => searcher.run(query, threads, budget, statistics),
        }
    }
}

pub(super) struct Searcher<M> {
    program: Program<M>,
    roster: Roster,
    worker: Box<Worker<M>>,
    departments: Vec<Departments<M>>,
}

impl<M: Mask> Searcher<M> {
    fn new(schema: &Schema) -> Result<Box<Self>> {
        let program = Program::new(schema)?;
        let worker = Worker::new(&program)?;
        let mut departments = Vec::new();
        for groups in program.groups.iter().flatten() {
            memory::push(&mut departments, Departments::new(&program, groups)?)?;
        }
        Ok(Box::new(Self { roster: Roster::new(schema)?, program, worker, departments }))
    }

    fn run(
        &mut self,
        query: &Query,
        threads: usize,
        budget: &mut Budget,
        statistics: &mut Statistics,
    ) -> Result<Option<Plan>, Stop> {
        budget.spend(1 + query.bars.len() as u64 / 16)?;
        let active = M::narrow(self.program.schema.all_tasks() & !query.skipped);
        self.program.fit_tables(active, budget)?;
        self.roster.apply(&self.program.schema, query);
        let mut run = Run { program: &self.program, roster: &self.roster, query, active, budget };
        let worker = &mut *self.worker;
        let mut solve = || {
            let outcome = worker.try_briefly(&mut run)?;
            if outcome != Outcome::Paused {
                return Ok(outcome);
            }
            for departments in &mut self.departments {
                if !departments.solve(worker, &mut run, statistics)? {
                    return Ok(Outcome::Refuted);
                }
            }
            worker.solve_parts(&mut run, threads)
        };
        let outcome =
            solve().map(|outcome| (outcome == Outcome::Solved).then(|| worker.plan(active)));
        statistics.decisions += self.worker.decisions;
        statistics.conflicts += self.worker.conflicts;
        outcome
    }
}

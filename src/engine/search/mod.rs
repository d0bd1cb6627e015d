//! Conflict-driven search over patterns and values, in bounded memory.
//!
//! The state is a partition of the tasks into blocks, each with the users who could do all of it. A
//! decision merges two blocks or separates them, or gives a block a value. When every constraint
//! holds with the undecided pairs read as apart, a matching gives the blocks their users.
//!
//! Each folder imports only from those after it: `driver`, `branching`, `learning`, `propagation`,
//! `state`, `encoding`. The constants that steer them all are in `tuning`.

mod branching;
mod driver;
mod encoding;
mod kernel;
mod learning;
mod propagation;
mod state;
mod tuning;

use super::{Budget, Statistics, Stop};
use crate::error::Result;
use crate::model::{Plan, Query, Schema};
use driver::Searcher;
use propagation::compile;

/// The search on the narrowest mask that holds the schema's tasks.
pub(super) enum Search {
    Narrow(Box<Searcher<u32>>),
    Medium(Box<Searcher<u64>>),
    Wide(Box<Searcher<u128>>),
}

impl Search {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(match schema.task_count() {
            0..=32 => Self::Narrow(Searcher::new(compile(schema, None)?)?),
            33..=64 => Self::Medium(Searcher::new(compile(schema, None)?)?),
            _ => Self::Wide(Searcher::new(compile(schema, None)?)?),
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

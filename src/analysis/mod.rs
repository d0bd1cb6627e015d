//! Answers that say why: explanations, resiliency and enumeration.
//!
//! Each analysis takes a case, or none for the schema as it stands, and asks the search a series
//! of queries within one budget.

mod bars;
mod conflict;
mod enumeration;
mod explanation;
mod groups;
mod phrases;
mod repair;
mod resiliency;
mod sentences;

pub use enumeration::Enumeration;
pub use explanation::{Cause, Diagnosis, Explanation, Repair};
pub use resiliency::{CriticalUsers, Resiliency};

use crate::engine::{Limit, Solver, Stop};
use crate::error::{Error, Result};
use crate::monitor::Case;

/// Why an analysis ended early.
enum Halt {
    Limit(Limit),
    Error(Error),
}

impl Halt {
    /// A limit is an answer (unknown); the rest are errors.
    fn into_limit(self) -> Result<Limit> {
        match self {
            Self::Limit(limit) => Ok(limit),
            Self::Error(error) => Err(error),
        }
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        stop.into_limit().map_or_else(Self::Error, Self::Limit)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// The limit that ended a step, if one did.
fn limit_of(outcome: Result<(), Halt>) -> Result<Option<Limit>> {
    outcome.err().map(Halt::into_limit).transpose()
}

impl Solver {
    /// Runs one public analysis, on a new case if none is given.
    fn analyse<T>(
        &mut self,
        case: Option<&Case>,
        analysis: impl FnOnce(&mut Self, &Case) -> Result<T>,
    ) -> Result<T> {
        let case = match case {
            Some(case) => case,
            None => &Case::new(self.schema())?,
        };
        case.check_schema(self.schema())?;
        self.metered(|solver| analysis(solver, case))
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/analysis.md")]
struct Manual;

//! The solver and its engines.

mod budget;
mod iterative;
mod naive;
mod options;
mod query;
mod search;
mod solver;
mod statistics;

pub(crate) use budget::{Budget, Stop};
pub use budget::{Control, Limit};
pub use options::{Engine, Options};
pub(crate) use query::{Bar, Query};
pub use solver::{Solver, Verdict};
pub use statistics::{Indistinguishability, Statistics};

//! The engines. Each answers one question: is there a plan under these pins, bars and skips?

mod backend;
mod budget;
mod iterative;
mod naive;
mod options;
mod portfolio;
mod search;
mod statistics;
mod verdict;

pub(crate) use backend::{Backend, CheckCost};
pub use budget::Control;
pub(crate) use budget::{Budget, Stop};
pub use options::{Engine, Options};
pub(crate) use portfolio::Portfolio;
pub use statistics::{Indistinguishability, Statistics};
pub use verdict::Verdict;

//! The engines. Each answers one question: is there a plan under these pins, exclusions and skips?

mod backend;
mod budget;
mod iterative;
mod local;
mod naive;
mod options;
mod portfolio;
mod search;
mod statistics;
mod sweep;
mod verdict;

pub(crate) use backend::Backend;
pub use budget::Control;
pub(crate) use budget::{Budget, CheckCost, Stop, within};
pub(crate) use local::{Attempt, Ending, Further, LocalSearch, Repaired};
pub use options::{Engine, Options};
pub(crate) use portfolio::Portfolio;
pub use statistics::{Indistinguishability, Statistics};
pub(crate) use sweep::Sweep;
pub use verdict::Verdict;

//! What a call cost.

use super::Engine;
use std::time::Duration;

/// Figures from a solver's last call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The engine that gave the answer; `Auto` if none had to run.
    pub engine: Engine,
    /// The time taken.
    pub elapsed: Duration,
    /// The steps taken, in the unit of [`Options::work_limit`](super::Options::work_limit).
    pub work: u64,
    /// The classes of alike users in the schema.
    pub user_classes: u32,
    /// The branches that the search took.
    pub decisions: u64,
    /// The dead ends that the search met.
    pub conflicts: u64,
}

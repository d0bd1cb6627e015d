//! What the search takes from a conflict: a clause that averts it, and what to decide next.

mod activity;
mod analysis;
mod graph;
mod minimization;

pub(super) use activity::Activity;
pub(super) use analysis::Analysis;

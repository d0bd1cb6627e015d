//! Chooses decisions by what the constraints still need.

mod choose;
mod colouring;
mod staff;
mod votes;
mod weights;

pub(super) use choose::choose;
pub(super) use colouring::{Assignment, Colouring, Probe};
pub(super) use staff::{Next, plan_or_branch};
pub(super) use votes::Votes;
pub(super) use weights::bump_weights;

//! Local search: makes a plan that is nearly right into one that answers a query.
//!
//! Any plan that mends a broken constraint differs on one of its tasks, so the search branches on
//! those and on their candidates, and judges with the checker. It costs the same however many users
//! there are. Where it has tried all the candidates that matter, its failure is a proof.

mod links;
mod repair;
mod rules;
#[cfg(test)]
mod tests;

pub(crate) use repair::{Attempt, Repaired};
pub(crate) use rules::{Ending, Further, LocalSearch};

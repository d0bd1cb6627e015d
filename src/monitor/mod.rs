//! Run-time decisions for one case.
//!
//! A [`Case`](crate::Case) holds what has happened; a [`Solver`](crate::Solver) answers questions about it. A
//! request is allowed only on the strength of a witness: a complete valid plan that keeps the
//! history and grants the request. With a flow, the game takes the place of the witness.

mod candidates;
mod decider;
mod decision;
mod plan_cache;
mod scratch;
mod with_flow;
mod work_list;

pub use decision::Decision;
pub(crate) use scratch::Scratch;
pub use work_list::WorkList;
pub(crate) use {candidates::list_users, decider::Decider};

#[cfg(doctest)]
#[doc = include_str!("../../docs/monitor.md")]
struct Manual;

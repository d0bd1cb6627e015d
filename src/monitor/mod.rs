//! Run-time decisions for one case.
//!
//! A [`Case`] holds what has happened; a [`Solver`](crate::Solver) answers questions about it. A
//! request is allowed only on the strength of a witness: a complete valid plan that keeps the
//! history and grants the request.

mod breach;
mod candidates;
mod case;
mod check_cost;
mod decide;
mod decision;
mod fact;
mod inquiry;
mod precedents;
mod scratch;
mod task_list;
mod work_list;

pub use case::Case;
pub use decision::{Decision, Denial};
pub use fact::Fact;
pub(crate) use scratch::Scratch;
pub use task_list::TaskList;
pub use work_list::WorkList;

#[cfg(doctest)]
#[doc = include_str!("../../docs/monitor.md")]
struct Manual;

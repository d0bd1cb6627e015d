//! Which tasks may come next. This layer knows nothing of users or constraints.
//!
//! A flow is a tree in which every task stands once, so a set of tasks can say how far a case has
//! come: a *marking* holds the tasks done in the present round of each step that is under way. One
//! history can fit several markings, where a task may continue a round or begin the next. Every
//! question is one walk over the tree, so no path and no interleaving is ever listed.
//!
//! The flow of a process model need not nest. It is an automaton, and a marking is one of its states,
//! unless it has too many of those and does nest.

mod advance;
mod automaton;
mod cache;
mod compiled;
mod continuations;
mod node;
mod paths;
mod step;
mod way;

#[cfg(feature = "formats")]
pub(crate) use automaton::{Automaton, Edge, MAX_STATES, State};
pub(crate) use cache::ContinuationsCache;
pub(crate) use compiled::{Flow, Given};
pub(crate) use continuations::Continuations;
pub(crate) use node::{Marking, View};
pub use step::{MAX_FLOW_DEPTH, Step};

//! Everything that draws consequences from the state, and explains them when asked.

mod clauses;
mod compile;
mod exclusion;
mod fixpoint;
mod lines;
mod matching;
mod program;
pub(super) mod rows;
mod rule;
mod rules;
mod staffing;
mod supports;
pub(super) mod table;
mod watches;

pub(super) use clauses::Clauses;
pub(super) use compile::compile;
pub(super) use fixpoint::{explain, propagate};
pub(super) use matching::Matching;
pub(super) use program::{Program, Run};
pub(super) use rule::{Memo, Scratch};
pub(super) use rules::greedy_clique;
pub(super) use staffing::Staffing;

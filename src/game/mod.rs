//! Whether a case that has a flow can go on for good, whichever path it takes.
//!
//! That is a game: the case picks the next task, and the organisation picks its user. A position is
//! *safe* if the organisation can always answer, and the constraints hold wherever the case may
//! end. `search` plays it move by move, and is right by itself. The `shortcuts` settle nearly every
//! position sooner.

mod candidates;
mod conditions;
mod key;
mod memo;
mod node;
mod player;
mod questions;
mod relaxation;
mod required;
mod search;
mod shortcuts;
#[cfg(test)]
mod tests;
mod tried;
mod uniform;
mod walk;
mod work_list;

pub(crate) use player::{Game, GameSearch};
pub(crate) use questions::{Outcome, endings, is_safe, judge_request, support};
pub(crate) use walk::{Walk, plan_one_path};
pub(crate) use work_list::settle_classes;

//! The state of the search: the blocks of each layer, the domains, and how they came about.

mod agenda;
mod antecedents;
mod domains;
mod literal;
mod partition;
mod stack;
mod store;
mod trail;

pub(super) use agenda::{Interest, Request};
pub(super) use antecedents::{Antecedents, Node, Workspace};
pub(super) use literal::{Atom, Code, Literal};
pub(super) use partition::{NARROW, Partition};
pub(super) use stack::{Interrupt, OUT_OF_MEMORY, Step, survived};
pub(super) use store::State;
pub(super) use trail::{Position, Reason, Tag};

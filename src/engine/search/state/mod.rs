//! The state of the search: the blocks of each layer, the domains, and how they came about.

mod antecedents;
mod domains;
mod literal;
mod partition;
mod queue;
mod stack;
mod store;
mod trail;

pub(super) use antecedents::{Antecedents, Node, Workspace};
pub(super) use literal::{Atom, Code, Literal};
pub(super) use partition::{NARROW, Partition};
pub(super) use queue::{Interest, Request};
pub(super) use stack::{Interrupt, OUT_OF_MEMORY, Propagated, survived};
pub(super) use store::State;
pub(super) use trail::{Reason, Tag, TrailIndex};

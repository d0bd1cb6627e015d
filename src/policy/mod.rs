//! A policy as it is kept after loading, and what the log of a case means under it.

mod definition;
mod grants;
mod loaded;
mod new_tasks;
mod replay;

pub(crate) use definition::Definition;
pub use grants::Grant;
pub(crate) use grants::{Entry, Grants};
pub use loaded::Policy;
pub(crate) use replay::{Claim, Fault, Misfit, Replay, Resolved};

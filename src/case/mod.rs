//! A case: one ordered log, and what is derived from it.
//!
//! A [`Log`] has names, and only ever grows, so it outlives any policy. A [`Case`] is what the log
//! means under one schema, by numbers. A host that works by numbers has only that.

mod breaches;
mod denial;
mod fact;
mod history;
#[cfg(feature = "formats")]
mod log;
mod numbered;
mod position;
mod task_list;
mod view;
mod witness;

pub use denial::Denial;
pub use fact::Fact;
#[cfg(feature = "formats")]
pub(crate) use log::Log;
#[cfg(feature = "formats")]
pub use log::{Digest, Event, EventKind};
pub use numbered::Case;
pub(crate) use position::Position;
pub use task_list::TaskList;
pub(crate) use witness::Status;

//! A case as JSON. It holds names, so it outlives a change of the schema's numbers.
//!
//! Version 1 has the facts that hold. Version 2 has the whole log.

mod layout;
mod reader;
mod replay;
mod shortcut;
mod writer;

pub(crate) use layout::check_details;
pub use replay::read_case;
pub(crate) use replay::{describe_misfit, read_log};
pub use writer::write_case;
pub(crate) use writer::write_log;

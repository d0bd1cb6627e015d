//! The monitor that is asked by names, from any thread. Every language and the command line go
//! through it.

mod case_log;
mod changes;
mod claims;
mod json;
mod list;
mod monitor;
mod notes;
mod pool;
mod request;
mod ruling;

pub use case_log::CaseLog;
pub use list::NameList;
pub use monitor::Monitor;
pub use request::Request;
pub use ruling::{Evidence, Ruling};

#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Manual;

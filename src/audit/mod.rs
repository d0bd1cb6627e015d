//! The audit: everything that is wrong with a schema, without the need to know what to ask.
//!
//! It has a question for every user, and a hierarchy leaves hardly any two users alike. So most are
//! answered by local search from a known plan. The search and the game get only the rest.

mod absences;
mod acceptances;
mod auditor;
mod checks;
mod finding;
mod grants;
mod histories;
mod negation;
mod paths;
mod redundancy;
mod report;
mod sentences;
mod starters;
mod sweep;
mod witnesses;

pub use crate::model::{FindingKind, Severity};
pub use finding::Finding;
pub use report::Audit;
pub(crate) use {auditor::Auditor, checks::audit};

#[cfg(all(doctest, feature = "formats"))]
#[doc = include_str!("../../docs/audit.md")]
struct Manual;

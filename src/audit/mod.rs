//! The audit: everything that is wrong with a schema, without the need to know what to ask.
//!
//! It has a question for every user, and a hierarchy leaves hardly any two users alike. So most are
//! answered by changing a known plan in a few places (`mender`). The engines and the game get only
//! the rest.

mod absences;
mod acceptances;
mod auditor;
mod checks;
mod finding;
mod grants;
mod histories;
mod mender;
mod negation;
mod redundancy;
mod refuter;
mod report;
mod sentences;
mod starters;
mod sweep;
mod ties;
mod ways;
mod witnesses;

pub use crate::model::{FindingKind, Severity};
pub use finding::Finding;
pub use report::Audit;
pub(crate) use {auditor::Auditor, checks::audit};

#[cfg(all(doctest, feature = "formats"))]
#[doc = include_str!("../../docs/audit.md")]
struct Manual;

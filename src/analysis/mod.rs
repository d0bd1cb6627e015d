//! Answers that say why: explanations, resiliency and enumeration.
//!
//! Each analysis takes a case, or none for the schema as it stands, and asks the search a series
//! of queries within one budget.

mod cause;
mod conflicts;
mod enumeration;
mod explanation;
mod failing_ways;
mod interruption;
mod minimize;
mod oracle;
mod peers;
mod repair;
mod resiliency;
mod sentences;
mod unsat_core;
mod way_plans;
mod why_not;

pub use cause::{Cause, Repair};
pub use enumeration::Enumeration;
pub(crate) use enumeration::visit_plans;
pub use explanation::{Diagnosis, Explanation};
pub use failing_ways::Way;
pub(crate) use interruption::Interruption;
use interruption::limit_of;
pub(crate) use minimize::minimize;
pub(crate) use oracle::Oracle;
pub use resiliency::{CriticalUsers, Resiliency};
pub(crate) use resiliency::{critical_users, find_critical, keep_indispensable, resiliency};
pub(crate) use why_not::why_not;
pub(crate) use {conflicts::find_conflicts, enumeration::enumerate, explanation::explain};

#[cfg(doctest)]
#[doc = include_str!("../../docs/analysis.md")]
struct Manual;

//! Schemas, constraints, plans and the plan checker.

mod acceptance;
mod ancestry;
mod authorizations;
mod builder;
mod callback;
mod check;
mod classes;
mod constraint;
mod counts;
mod each_of;
mod finding_kind;
pub(crate) mod hierarchy;
#[cfg(feature = "formats")]
mod leavers;
mod names;
mod numbers;
mod phrases;
mod plan;
mod query;
mod relation;
mod rounds;
mod schema;
mod staff;
mod universe;
mod user_splitter;
mod warning;

pub use acceptance::Acceptance;
pub(crate) use acceptance::AcceptanceEntry;
pub use builder::SchemaBuilder;
pub(crate) use callback::CallbackFailure;
pub use callback::{Callback, CallbackFlags, Judgement};
pub use check::Report;
pub(crate) use classes::Classes;
pub(crate) use constraint::AfterSkip;
pub use constraint::Constraint;
pub use finding_kind::{FindingKind, Severity};
#[cfg(feature = "formats")]
pub(crate) use names::NameIndex;
pub use numbers::*;
#[cfg(feature = "formats")]
pub(crate) use phrases::counted;
pub(crate) use phrases::{Phrases, join};
pub use plan::Plan;
pub(crate) use query::{ClassFilter, Exclusion, Query, is_settled};
pub use relation::Relation;
pub use schema::Schema;
pub(crate) use staff::{RoleConflict, Staff};
pub use warning::Warning;
#[cfg(feature = "formats")]
pub(crate) use {staff::Holding, universe::Provenance};

#[cfg(doctest)]
#[doc = include_str!("../../docs/constraints.md")]
struct Manual;

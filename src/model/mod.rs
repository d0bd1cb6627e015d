//! Schemas, constraints, plans and the plan checker.

mod authorizations;
mod builder;
mod callback;
mod check;
mod classes;
mod constraint;
mod counts;
pub(crate) mod hierarchy;
mod names;
mod numbers;
mod phrases;
mod plan;
mod relation;
mod role_conflict;
mod schema;
mod universe;
mod user_splitter;
mod warning;

pub use builder::SchemaBuilder;
pub(crate) use callback::CallbackFailure;
pub use callback::{Callback, CallbackFlags, Judgement};
pub use check::Report;
pub(crate) use classes::Classes;
pub(crate) use constraint::AfterSkip;
pub use constraint::Constraint;
#[cfg(feature = "formats")]
pub(crate) use names::NameIndex;
pub use numbers::*;
#[cfg(feature = "formats")]
pub(crate) use phrases::counted;
pub(crate) use phrases::{Phrases, join};
pub use plan::Plan;
pub use relation::Relation;
pub(crate) use role_conflict::RoleConflict;
pub use schema::Schema;
pub use warning::Warning;

#[cfg(doctest)]
#[doc = include_str!("../../docs/constraints.md")]
struct Manual;

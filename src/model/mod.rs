//! Schemas, constraints, plans and the plan checker.

mod authorizations;
mod builder;
mod callback;
mod check;
mod classes;
mod constraint;
mod names;
mod plan;
mod relation;
mod schema;
mod validate;

pub use builder::SchemaBuilder;
pub(crate) use callback::CallbackFailure;
pub use callback::{Callback, CallbackFlags, Judgement};
pub use check::Report;
pub(crate) use classes::{Class, Classes};
pub use constraint::Constraint;
pub use plan::Plan;
pub use relation::Relation;
#[cfg(feature = "formats")]
pub(crate) use relation::find_cycle;
pub use schema::Schema;

/// A task, numbered from 0.
pub type Task = u32;
/// A user, numbered from 0.
pub type User = u32;
/// A constraint, numbered from 0 in the order added.
pub type ConstraintId = u32;
/// An equivalence relation on users, numbered from 0 in the order added.
pub type EquivalenceId = u32;
/// A binary relation on users, numbered from 0 in the order added.
pub type RelationId = u32;

/// The most tasks in a schema.
pub const MAX_TASKS: u32 = 128;
/// The most users in a schema.
pub const MAX_USERS: u32 = 10_000_000;
/// The most constraints in a schema.
pub const MAX_CONSTRAINTS: u32 = 1_000_000;

#[cfg(doctest)]
#[doc = include_str!("../../docs/constraints.md")]
struct Manual;

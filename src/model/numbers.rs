//! How the parts of a schema are numbered, and how many there may be.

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
/// A class of alike users, numbered from 0 in the order of their first members.
pub(crate) type Class = u32;

/// In an equivalence that a policy makes of an attribute, the class of those who have no value.
#[cfg(feature = "formats")]
pub(crate) const NO_VALUE: u32 = u32::MAX;

/// The most tasks in a schema.
pub const MAX_TASKS: u32 = 128;
/// The most users in a schema.
pub const MAX_USERS: u32 = 10_000_000;
/// The most constraints in a schema.
pub const MAX_CONSTRAINTS: u32 = 1_000_000;

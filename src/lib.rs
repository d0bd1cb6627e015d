//! A solver for the Workflow Satisfiability Problem: given tasks, users, authorizations and
//! constraints such as separation of duty, it finds a valid plan or proves that none exists.
//!
//! ```
//! use wsp::{Constraint, SchemaBuilder, Solver};
//!
//! let (request, approve) = (0, 1);
//! let (ann, bob) = (0, 1);
//! let mut builder = SchemaBuilder::new(2, 2)?;
//! builder.authorize_users(request, &[ann, bob])?;
//! builder.authorize_users(approve, &[ann])?;
//! builder.add(Constraint::separation(request, approve))?;
//!
//! let verdict = Solver::new(&builder.build()?)?.solve()?;
//! assert_eq!(verdict.plan().and_then(|plan| plan.user(request)), Some(bob));
//! # Ok::<(), wsp::Error>(())
//! ```

mod analysis;
mod audit;
mod bits;
mod case;
#[cfg(feature = "formats")]
#[doc(hidden)]
pub mod cnf;
mod engine;
mod error;
#[doc(hidden)]
pub mod ffi;
mod flow;
#[cfg(feature = "formats")]
pub mod format;
mod game;
mod limit;
mod memory;
mod model;
mod monitor;
#[cfg(feature = "formats")]
mod policy;
#[cfg(feature = "formats")]
mod service;
mod solver;

pub use analysis::{
    Cause, CriticalUsers, Diagnosis, Enumeration, Explanation, Repair, Resiliency, Way,
};
pub use audit::{Audit, Finding, FindingKind, Severity};
pub use case::{Case, Denial, Fact, TaskList};
pub use engine::{Control, Engine, Indistinguishability, Options, Statistics, Verdict};
pub use error::{Error, ErrorKind, Result};
pub use flow::{MAX_FLOW_DEPTH, Step};
pub use limit::Limit;
pub use model::{
    Acceptance, Callback, CallbackFlags, Constraint, ConstraintId, EquivalenceId, Judgement,
    MAX_CONSTRAINTS, MAX_TASKS, MAX_USERS, Plan, Relation, RelationId, Report, Schema,
    SchemaBuilder, Task, User, Warning,
};
pub use monitor::{Decision, WorkList};
pub use solver::Solver;
#[cfg(feature = "formats")]
pub use {
    case::{Digest, Event, EventKind},
    policy::{Grant, Policy},
    service::{CaseLog, Evidence, Monitor, NameList, Request, Ruling},
};

// Unit tests share the generator and the oracle, which are written against the public API.
#[cfg(test)]
extern crate self as wsp;
#[cfg(test)]
#[allow(unreachable_patterns, reason = "enums are non-exhaustive only outside the crate")]
#[path = "../tests/support/mod.rs"]
mod support;

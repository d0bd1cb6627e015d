//! The run-time monitor and the analyses.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod allocations;
mod enumeration;
mod explanations;
mod facts;
mod limits;
mod model;
mod policy;
mod resiliency;
mod scenarios;
mod sentences;
mod sequences;
#[path = "../support/mod.rs"]
mod support;

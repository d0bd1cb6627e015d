//! The search engine and the solver around it.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod brute_force;
#[path = "../support/mod.rs"]
mod support;

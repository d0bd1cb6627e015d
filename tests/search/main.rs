//! The search engine and the solver around it.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod blow_ups;
mod brute_force;
mod builder;
mod checker;
mod solver;
#[path = "../support/mod.rs"]
mod support;

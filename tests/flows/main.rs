//! Flows and counts.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod analyses;
mod counts;
mod game;
mod graph;
mod history;
mod language;
mod limits;
mod monitor;
#[cfg(feature = "formats")]
mod policies;
mod process;
#[path = "../support/mod.rs"]
mod support;

//! The C ABI, called from Rust and from the C programs in `c-examples/`.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]
#![allow(unsafe_code, reason = "the tests call C functions")]

#[macro_use]
mod call;

mod allocation;
mod analyses;
mod audits;
mod callbacks;
#[cfg(feature = "formats")]
mod cases;
mod flows;
mod handles;
mod header;
mod misuse;
#[cfg(feature = "formats")]
mod monitor;
mod monitor_model;
mod names;
mod programs;
mod sequence;
mod sequences;
mod solving;
#[path = "../support/mod.rs"]
mod support;
mod translate;

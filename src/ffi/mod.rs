//! The C ABI. Each function checks its arguments, calls the Rust API and converts the result.
//!
//! Doc comments here become `include/wsp.h`, in the order of the modules below. The contract that
//! makes every function safe to call is stated once, in `conventions.txt`, which opens the header.

#![allow(unsafe_code, non_camel_case_types, reason = "this module speaks C")]
#![allow(clippy::missing_safety_doc, reason = "the conventions hold for every function")]

mod boundary;

mod formats;

mod status;

mod error;

mod answer;

mod builder;

mod user_independent;

mod callback;

mod user_dependent;

mod flow;

mod load;

mod schema;

mod reply;

mod monitor;

mod ask;

mod requests;

#[cfg(feature = "formats")]
mod serving;

mod solver;

mod settings;

mod fact;

mod case;

mod decisions;

mod analysis;

mod finding;

mod report;

mod audit;

pub use {
    analysis::*, answer::*, ask::*, audit::*, builder::*, callback::*, case::*, decisions::*,
    error::*, fact::*, finding::*, flow::*, load::*, monitor::*, reply::*, report::*, requests::*,
    schema::*, settings::*, solver::*, status::*, user_dependent::*, user_independent::*,
};

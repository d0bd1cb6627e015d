//! The parts of the benchmark, each of which runs alone.

pub mod audit;
pub mod flows;
pub mod hunt;
pub mod monitor;
pub mod paper;
pub mod peers;
pub mod reporting_lines;
pub mod scale;
pub mod services;
pub mod stress;

//! The benchmarks. docs/performance.md has their methods and figures.

mod families;
mod instance;
mod options;
mod parts;
mod report;
mod solvers;

use clap::{Parser, ValueEnum};
use options::{Options, Part};

fn main() -> anyhow::Result<()> {
    let options = Options::parse();
    let parts = if options.parts.is_empty() { Part::value_variants() } else { &options.parts };
    parts.iter().try_for_each(|part| match part {
        Part::Peers => parts::peers::run(&options),
        Part::Hunt => parts::hunt::run(&options),
        Part::Monitor => parts::monitor::run(&options),
        Part::ReportingLines => parts::reporting_lines::run(&options),
        Part::Flows => parts::flows::run(&options),
        Part::Services => parts::services::run(&options),
        Part::Audit => parts::audit::run(&options),
        Part::Paper => parts::paper::run(&options),
        Part::Stress => parts::stress::run(&options),
        Part::Scale => parts::scale::run(&options),
    })
}

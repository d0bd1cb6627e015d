//! `wsp check`.

use crate::Result;
use crate::arguments::{Input, open};
use crate::output::Answer;
use clap::Args;
use std::path::PathBuf;
use wsp::format;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A plan as "wsp solve" prints it; - for standard input
    plan: PathBuf,
    /// Accept a plan that leaves tasks unassigned
    #[arg(long)]
    partial: bool,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    arguments.input.check_standard_input(Some(&arguments.plan))?;
    let schema = arguments.input.load()?;
    let plan = format::read_plan(&schema, open(&arguments.plan)?)?;
    let report = schema.check(&plan)?;
    let is_valid = report.is_valid() && (arguments.partial || report.is_complete());
    let mut lines = vec![if is_valid { "valid" } else { "invalid" }.to_owned()];
    let task = |&task: &u32| schema.task_name(task).unwrap_or_default();
    let constraint = |&id: &u32| schema.constraint_name(id).unwrap_or_default();
    lines.extend(report.unauthorized.iter().map(|t| format!("unauthorized: {}", task(t))));
    lines.extend(report.broken.iter().map(|id| format!("broken: {}", constraint(id))));
    lines.extend(report.unassigned.iter().map(|t| format!("unassigned: {}", task(t))));
    Ok(Answer::lines(is_valid.into(), lines))
}

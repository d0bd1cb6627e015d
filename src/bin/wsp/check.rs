//! `wsp check`.

use crate::arguments::{Input, open};
use crate::output::{Answer, Result};
use clap::Args;
use serde_json::json;
use std::path::PathBuf;
use wsp::format::json::Names;
use wsp::{Cause, Denial, format};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A plan as "wsp solve" prints it; - for standard input
    plan: PathBuf,
    /// Accept a plan that leaves tasks unassigned
    #[arg(long)]
    partial: bool,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    arguments.input.check_standard_input(Some(&arguments.plan))?;
    let schema = arguments.input.load()?;
    let plan = format::read_plan(&schema, open(&arguments.plan)?)?;
    let report = schema.check(&plan)?;
    let is_valid = report.is_valid() && (arguments.partial || report.is_complete());
    let verdict = if is_valid { "valid" } else { "invalid" };
    let names = Names(&schema);
    let unauthorized = plan.iter().filter(|(task, _)| report.unauthorized.contains(task));
    let (broken, unassigned) = (report.broken.iter().copied(), report.unassigned.iter().copied());
    let off_way = report.off_way.iter().copied();

    if arguments.json {
        let assignment =
            |(task, user)| json!({ "task": names.task(task), "user": names.user(user) });
        let rule = |id| json!({ "constraint": names.constraint(id), "text": schema.constraint_sentence(id) });
        let mut value = json!({
            "verdict": verdict,
            "unauthorized": Vec::from_iter(unauthorized.map(assignment)),
            "broken": Vec::from_iter(broken.map(rule)),
            "unassigned": Vec::from_iter(unassigned.map(|task| names.task(task))),
        });
        if schema.has_flow() {
            value["off_way"] = off_way.map(|task| names.task(task)).collect();
        }
        return Ok(Answer::json(is_valid.into(), value));
    }
    let mut lines = vec![verdict.to_owned()];
    lines.extend(unauthorized.map(|(task, user)| {
        format!("unauthorized: {}", Denial::NotAuthorized.sentence(&schema, task, user))
    }));
    lines.extend(broken.map(|id| format!("broken: {}", Cause::Constraint(id).sentence(&schema))));
    lines.extend(unassigned.map(|task| format!("unassigned: {}", names.task(task))));
    lines.extend(off_way.map(|task| {
        format!("off the way: no case has {} with the rest of the plan", names.task_in_words(task))
    }));
    Ok(Answer::lines(is_valid.into(), lines))
}

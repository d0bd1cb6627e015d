//! `wsp can`: the monitor's three questions.

use crate::arguments::{Input, Limits};
use crate::decision::Style;
use crate::facts::Facts;
use crate::output::{self, Answer, ExitStatus, Result};
use crate::watch::watch;
use clap::Args;
use wsp::{Control, NameList};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The task to be done now
    #[arg(required_unless_present = "tasks_of")]
    task: Option<String>,
    /// The user who asks; without one, list all who may
    user: Option<String>,
    /// List the tasks that this user may take now
    #[arg(long, value_name = "USER", conflicts_with = "task")]
    tasks_of: Option<String>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    facts: Facts,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let monitor = arguments.limits.monitor(arguments.input.load()?)?;
    let (mut case, control) = (arguments.facts.case(&monitor)?, Control::default());
    let (request, style) = (monitor.on(&mut case).control(&control), &arguments.style);
    let user = arguments.user.as_ref().or(arguments.tasks_of.as_ref());
    watch(&control, || match (&arguments.task, user) {
        (Some(task), Some(user)) if style.why => Ok(style.answer(&request.why_not(task, user)?)),
        (Some(task), Some(user)) => Ok(style.answer(&request.decide(task, user)?)),
        (Some(task), None) => Ok(list("users", &request.work_list(task)?, style.json)),
        (None, Some(user)) => Ok(list("tasks", &request.task_list(user)?, style.json)),
        (None, None) => Err("give a task, or --tasks-of".into()),
    })
}

fn list(key: &str, names: &NameList, json: bool) -> Answer {
    let (limit, case) = (names.limit(), names.case());
    let outcome = if limit.is_some() { ExitStatus::Unknown } else { (!names.is_empty()).into() };
    if json {
        return Answer::json(outcome, names.to_json(key)).without_for_old(case, &["reason"]);
    }
    let mut answer = Answer::lines(outcome, names.iter());
    match (limit, case.off_flow()) {
        (Some(limit), _) => {
            answer.add_note(output::stopped(limit) + "; the list may be incomplete")
        }
        (_, Some((_, why))) => answer.add_note(why),
        _ if names.is_empty() => answer.add_note(format!("no {key} are allowed now")),
        _ => {}
    }
    answer
}

//! `wsp can`: the monitor's three questions.

use crate::arguments::{Facts, Input, Limits};
use crate::decision::Style;
use crate::names::Names;
use crate::output::{self, Answer, ExitStatus, Result};
use crate::watch::watched;
use clap::Args;
use serde_json::json;
use std::borrow::Cow;
use wsp::Limit;
use wsp::format::{task_named, user_named};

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
    let schema = arguments.input.load()?;
    let mut case = arguments.facts.case(&schema)?;
    let task = arguments.task.as_ref().map(|name| task_named(&schema, name)).transpose()?;
    let user = arguments.user.as_ref().or(arguments.tasks_of.as_ref());
    let user = user.map(|name| user_named(&schema, name)).transpose()?;
    let (names, json) = (Names(&schema), arguments.style.json);
    watched(&mut arguments.limits.solver(&schema)?, |solver| match (task, user) {
        (Some(task), Some(user)) => Ok(arguments.style.ask(solver, &mut case, task, user)?.1),
        (Some(task), None) => {
            let users = solver.work_list(&mut case, task)?;
            Ok(list("users", users.iter().map(|u| names.user(u)).collect(), users.limit(), json))
        }
        (None, Some(user)) => {
            let tasks = solver.task_list(&mut case, user)?;
            Ok(list("tasks", tasks.iter().map(|t| names.task(t)).collect(), tasks.limit(), json))
        }
        (None, None) => Err("give a task, or --tasks-of".into()),
    })
}

fn list(key: &str, members: Vec<Cow<str>>, limit: Option<Limit>, json: bool) -> Answer {
    let is_empty = members.is_empty();
    let outcome = if limit.is_some() { ExitStatus::Unknown } else { (!is_empty).into() };
    if json {
        return Answer::json(outcome, json!({ key: members, "limit": limit.map(Limit::name) }));
    }
    let mut answer = Answer::lines(outcome, members);
    match limit {
        Some(limit) => answer.add_note(output::stopped(limit) + "; the list may be incomplete"),
        None if is_empty => answer.add_note(format!("no {key} are allowed now")),
        None => {}
    }
    answer
}

//! `wsp claim`.

use crate::arguments::{Input, Limits, is_standard_input};
use crate::case_file::CaseFile;
use crate::decision::Style;
use crate::output::{Answer, Result};
use crate::watch::watched;
use clap::Args;
use std::path::PathBuf;
use wsp::format::{task_named, user_named};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The task to be done now
    task: String,
    /// The user who asks
    user: String,
    /// The saved case, which gains the task if that is allowed
    #[arg(long, value_name = "JSON")]
    case: PathBuf,
    /// Start a new case if that file does not exist
    #[arg(long)]
    create: bool,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    if is_standard_input(&arguments.case) {
        return Err("a claim changes its case, so that cannot come from standard input".into());
    }
    let schema = arguments.input.load()?;
    let task = task_named(&schema, &arguments.task)?;
    let user = user_named(&schema, &arguments.user)?;
    let mut solver = arguments.limits.solver(&schema)?;
    loop {
        let mut file = CaseFile::open(&schema, &arguments.case, arguments.create)?;
        let (decision, answer) =
            watched(&mut solver, |solver| arguments.style.ask(solver, &mut file.case, task, user))?;
        if !decision.is_allowed() {
            return Ok(answer);
        }
        file.case.record(task, user)?;
        if file.save()? {
            return Ok(answer);
        }
    }
}

//! `wsp claim`.

use crate::arguments::{Input, Limits};
use crate::case_file;
use crate::decision::Style;
use crate::facts::Details;
use crate::output::{Answer, Result};
use crate::watch::watch;
use clap::Args;
use std::path::PathBuf;
use wsp::{Control, Decision, Denial};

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
    /// Keep the claim open: the user has taken the task on, and not yet done it
    #[arg(long)]
    open: bool,
    #[command(flatten)]
    details: Details,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let Arguments { task, user, details, style, .. } = arguments;
    let (monitor, control) =
        (arguments.limits.monitor(arguments.input.load()?)?, Control::default());
    case_file::change(&monitor, &arguments.case, arguments.create, |case| {
        watch(&control, || {
            let request = details.on(&monitor, case).control(&control);
            let ruling = if arguments.open {
                request.assign(task, user)
            } else {
                request.claim(task, user)
            }?;
            if style.why && ruling.decision() == Decision::Deny(Denial::CannotComplete) {
                let ruling = monitor.on(case).control(&control).why_not(task, user)?;
                return Ok((style.answer(&ruling), false));
            }
            let (mut answer, is_allowed) = (style.answer(&ruling), ruling.is_allowed());
            details
                .loss(case)
                .filter(|_| is_allowed)
                .into_iter()
                .for_each(|it| answer.add_note(it));
            Ok((answer, is_allowed))
        })
    })
}

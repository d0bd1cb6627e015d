//! `wsp next`.

use crate::arguments::Input;
use crate::facts::Facts;
use crate::output::{Answer, Result};
use clap::Args;
use wsp::Monitor;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    facts: Facts,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let monitor = Monitor::new(arguments.input.load()?)?;
    let mut case = arguments.facts.case(&monitor)?;
    let (tasks, may_end) = monitor.on(&mut case).next()?;
    let status = tasks.reason().is_none().into();
    if arguments.json {
        return Ok(Answer::json(status, tasks.next_json(may_end)));
    }
    if let Some((_, why)) = tasks.case().off_flow() {
        return Ok(Answer::lines(status, ["off flow", &why]));
    }
    let state = match (may_end, tasks.is_empty()) {
        (true, true) => "ended",
        (true, false) => "may end",
        (false, _) => "must go on",
    };
    Ok(Answer::lines(status, std::iter::once(state.into()).chain(tasks.iter())))
}

//! `wsp export`.

use crate::arguments::{Input, Limits};
use crate::facts::Facts;
use crate::output::{self, Answer, ExitStatus, Result};
use crate::watch::watch;
use clap::Args;
use wsp::cnf::{Dimacs, check_no_flow};
use wsp::{Control, Diagnosis};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Write only the causes that explain finds; the limits apply to that search
    #[arg(long)]
    causes: bool,
    #[command(flatten)]
    facts: Facts,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let schema = arguments.input.load()?;
    check_no_flow(&schema)?;
    let monitor = arguments.limits.monitor(schema)?;
    let mut log = arguments.facts.case(&monitor)?;
    let case = log.to_case()?;
    if !arguments.causes {
        return Ok(Answer::text(ExitStatus::Yes, Dimacs::new(&case, None)?));
    }
    let control = Control::default();
    let (mut answer, note) =
        match watch(&control, || monitor.on(&mut log).control(&control).explain())? {
            Diagnosis::Satisfiable(_) => {
                return Err("there are no causes to export, since a valid plan exists".into());
            }
            Diagnosis::Stuck(why) => {
                let limit = why.limit.filter(|_| !why.is_minimal);
                let note = limit.map(|it| output::stopped(it) + "; the causes may not be minimal");
                (Answer::text(ExitStatus::Yes, Dimacs::new(&case, Some(&why.causes))?), note)
            }
            // The word "unknown" would land in the formula's file.
            Diagnosis::Unknown(limit) => {
                (Answer::text(ExitStatus::Unknown, ""), Some(output::stopped(limit)))
            }
        };
    note.into_iter().for_each(|note| answer.add_note(note));
    Ok(answer)
}

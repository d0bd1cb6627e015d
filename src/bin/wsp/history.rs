//! `wsp history`.

use crate::arguments::{Input, open};
use crate::output::{Answer, ExitStatus, Result};
use clap::Args;
use std::path::PathBuf;
use wsp::{CaseLog, Event, EventKind, Monitor};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The saved case; - for standard input
    #[arg(long, value_name = "JSON")]
    case: PathBuf,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    arguments.input.check_standard_input(Some(&arguments.case))?;
    let case = Monitor::new(arguments.input.load()?)?.load_case(open(&arguments.case)?)?;
    if arguments.json {
        return Ok(Answer::json(ExitStatus::Yes, case.to_json()));
    }
    let events = (1..).zip(case.events()).map(|(number, event)| line(&case, number, event));
    let claims = case.claims().map(|it| format!("open: {}", sentence(it)));
    let lines = Vec::from_iter(events.chain(claims).chain(case.off_flow().map(|it| it.1)));
    let mut answer = Answer::lines(ExitStatus::Yes, &lines);
    if lines.is_empty() {
        answer.add_note("nothing has happened yet".into());
    }
    Ok(answer)
}

fn line(case: &CaseLog, number: usize, event: Event) -> String {
    let what = match (event.undoes, event.policy) {
        (Some(index), _) => format!("event {} is undone: {}", index + 1, sentence(event)),
        (None, Some(digest)) => {
            let which = if event.policy == case.policy().digest() { "this" } else { "another" };
            format!("{} (allowed under {which} policy, {:.8})", sentence(event), digest.to_string())
        }
        (None, None) if event.kind == EventKind::Done && event.at.is_some() => {
            format!("{} (recorded unchecked)", sentence(event))
        }
        (None, None) => sentence(event),
    };
    let at = event.at.map(|at| format!(" {at}")).unwrap_or_default();
    let note = event.note.map(|note| format!("; note: {note}")).unwrap_or_default();
    format!("{number}.{at} {what}{note}")
}

fn sentence(event: Event) -> String {
    let (task, user) = (event.task.unwrap_or_default(), event.user.unwrap_or_default());
    match event.kind {
        EventKind::Done => format!("{user} did {task}"),
        EventKind::Assigned => format!("{user} claimed {task}"),
        EventKind::Excluded => format!("{user} is excluded from {task}"),
        EventKind::Released => format!("{task} was released"),
        kind => format!("{task}{user} is {}", kind.name()),
    }
}

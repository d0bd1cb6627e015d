//! `wsp upgrade`.

use crate::arguments::{Input, is_standard_input, print_warnings, with_option};
use crate::case_file;
use crate::output::{self, Answer, ExitStatus, Result};
use clap::Args;
use serde_json::{Value, json};
use std::io::{self, IsTerminal};
use wsp::format::upgrade::{Change, LATEST, Upgrade};

#[derive(Args)]
#[command(after_help = "Exit status:
  0  the policy means what it did
  1  something changes
  2  error, or the policy would not load")]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Replace the policy's file, in place of printing it
    #[arg(long)]
    write: bool,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let input = &arguments.input;
    if arguments.write && is_standard_input(input.path()) {
        return Err("--write replaces the policy, so that cannot come from standard input".into());
    }
    // The lock comes first, so that the file that is replaced is the one that was read.
    let file = arguments.write.then(|| case_file::Locked::open(input.path())).transpose()?;
    let upgrade = Upgrade::new(&input.loader()?).map_err(with_option)?;
    input.check_warnings(&upgrade.warnings)?;
    print_warnings(&upgrade.warnings);
    let file = file.filter(|_| upgrade.problem.is_none() && upgrade.from != LATEST);
    file.iter().try_for_each(|file| file.replace(&upgrade.bytes))?;

    let (verdict, status) = match upgrade.changes.is_empty() {
        _ if upgrade.problem.is_some() => ("would_not_load", ExitStatus::Error),
        _ if upgrade.from == LATEST => ("current", ExitStatus::Yes),
        true => ("same", ExitStatus::Yes),
        false => ("changed", ExitStatus::No),
    };
    if let Some(problem) = &upgrade.problem {
        output::complain(&format!("error: it would not load in version {LATEST}: {problem}"));
    }
    if arguments.json {
        return Ok(Answer::json(status, to_json(&upgrade, verdict, file.is_some())));
    }
    let report = report(&upgrade, file.is_some());
    let mut answer = match arguments.write || upgrade.problem.is_some() {
        true => Answer::text(status, String::new()),
        // A file gets the very text, and a terminal nothing that could act on it.
        false if io::stdout().is_terminal() => {
            Answer::lines(status, upgrade.text.lines().map(|line| line.replace('\t', "    ")))
        }
        false => Answer::text(status, upgrade.text),
    };
    report.into_iter().for_each(|line| answer.add_note(line));
    Ok(answer)
}

fn report(upgrade: &Upgrade, is_written: bool) -> Vec<String> {
    let step = format!("From version {} to {LATEST}", upgrade.from);
    let mut lines = vec![match upgrade.changes.is_empty() {
        _ if upgrade.problem.is_some() => return Vec::new(),
        _ if upgrade.from == LATEST => format!("The policy is in version {LATEST} already."),
        true => format!("{step}, its users, grants and rules stay as they are."),
        false => format!("{step}, this changes:"),
    }];
    lines.extend(upgrade.changes.iter().map(|change| format!("  - {}", change.sentence)));
    lines.extend((!upgrade.notes.is_empty()).then(|| "For stored cases:".into()));
    lines.extend(upgrade.notes.iter().map(|note| format!("  - {note}")));
    lines.extend(is_written.then(|| "The file has been replaced.".into()));
    lines
}

fn to_json(upgrade: &Upgrade, verdict: &str, is_written: bool) -> Value {
    let change = |Change { kind, subject, users, sentence }: &Change| json!({ "kind": kind, "subject": subject, "users": users, "text": sentence });
    json!({
        "verdict": verdict,
        "from": upgrade.from,
        "to": LATEST,
        "policy": upgrade.problem.is_none().then_some(&upgrade.text),
        "problem": upgrade.problem.as_ref().map(ToString::to_string),
        "changes": Vec::from_iter(upgrade.changes.iter().map(change)),
        "notes": upgrade.notes,
        "written": is_written,
    })
}

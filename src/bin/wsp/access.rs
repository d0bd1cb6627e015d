//! `wsp access`: who may do what, as CSV for an access review.

use crate::arguments::{Input, Limits, print_warnings};
use crate::output::{self, Answer, ExitStatus, Result};
use crate::watch::watched;
use clap::Args;
use csv::{Terminator, WriterBuilder};
use std::io::{self, Write};
use wsp::format::background::Background;
use wsp::format::json::Names;
use wsp::format::printable;
use wsp::{Audit, Policy, Schema, Solver, Task, User};

const HEADINGS: [&str; 6] =
    ["user", "full name", "task", "task title", "granted by", "ever allowed"];

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let (schema, background) = arguments.input.load_for_report()?;
    print_warnings(schema.warnings());
    let audit = watched(&mut arguments.limits.solver(&schema)?, Solver::audit)?;
    output::check_written(write(&Policy::from(schema.clone()), &background, &audit))?;
    let undecided =
        grants(&schema).filter(|&(user, task)| audit.can_do(task, user).is_none()).count();
    if undecided == 0 {
        return Ok(Answer::text(ExitStatus::Yes, ""));
    }
    let mut answer = Answer::text(ExitStatus::Unknown, "");
    answer.add_note(format!("undecided rows: {undecided}"));
    audit.limit.into_iter().for_each(|limit| answer.add_note(output::stopped(limit)));
    Ok(answer)
}

fn grants(schema: &Schema) -> impl Iterator<Item = (User, Task)> {
    let tasks = (0..schema.task_count()).take_while(|&task| schema.count(task).is_some()).count();
    let pairs = (0..schema.user_count())
        .flat_map(move |user| (0..tasks as Task).map(move |task| (user, task)));
    pairs.filter(|&(user, task)| schema.is_authorized(task, user))
}

fn write(policy: &Policy, background: &Background, audit: &Audit) -> io::Result<()> {
    let (schema, mut out) = (policy.schema(), output::standard_output());
    // Without this mark, Excel takes the file to be in a code page.
    out.write_all("\u{feff}".as_bytes())?;
    let mut table = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(out);
    let mut write_row = |cells: [&str; 6]| {
        table.write_record(cells.map(as_text)).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    };
    write_row(HEADINGS)?;
    for (user, task) in grants(schema) {
        write_row([
            &Names(schema).user(user),
            background.full_name(user).unwrap_or_default(),
            &Names(schema).task(task),
            schema.task_title(task).unwrap_or_default(),
            &policy.grant(task, user).map(|it| it.to_string()).unwrap_or_default(),
            audit.can_do(task, user).map_or("undecided", |can| if can { "yes" } else { "no" }),
        ])?;
    }
    table.flush()
}

/// Puts an apostrophe before whatever a spreadsheet could take for the start of a formula. One that
/// is set to another delimiter starts a cell within ours, whatever the quotes.
fn as_text(cell: &str) -> String {
    let (mut text, mut may_start_cell) = (String::with_capacity(cell.len()), true);
    for letter in printable(cell).chars() {
        if may_start_cell && matches!(letter, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠')
        {
            text.push('\'');
        }
        text.push(letter);
        may_start_cell = matches!(letter, ',' | ';' | '|')
            || may_start_cell && (letter == '"' || letter.is_whitespace());
    }
    text
}

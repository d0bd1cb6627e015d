//! `wsp import`.

use crate::arguments::print_warnings;
use crate::output::{Answer, ExitStatus, Result};
use clap::Args;
use std::path::Path;
use wsp::format::{Importer, Source, printable};

#[derive(Args)]
pub struct Arguments {
    /// A BPMN 2.0 model. The policy names it by this path, so save the policy in this folder
    model: String,
    /// The process to take, in place of the one with most human tasks
    #[arg(long)]
    id: Option<String>,
    /// A staff list for the policy to name. If it exists, the policy is fitted to its columns
    #[arg(long, value_name = "CSV")]
    staff: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let mut importer = Importer::new(Source::from_path(&arguments.model)?);
    if let Some(id) = &arguments.id {
        importer = importer.process(id);
    }
    let mut unread = None;
    if let Some(path) = &arguments.staff {
        importer = importer.staff_file(path);
        match open_staff(path) {
            Ok(staff) => importer = importer.staff(staff),
            Err(why) => unread = Some(why),
        }
    }
    let import = importer.import()?;
    print_warnings(&import.warnings);
    let mut answer = Answer::text(ExitStatus::Yes, import.policy);
    if let Some(why) = unread {
        answer.add_note(format!("the policy has not been tried with its staff list: {why}"));
    }
    if let Some(problem) = import.staff_problem {
        answer
            .add_note(format!("warning: the policy does not load with this staff list: {problem}"));
    }
    if arguments.id.is_none() && !import.other_processes.is_empty() {
        answer.add_note(format!(
            "of several processes, this is \"{}\", which has most human tasks; --id picks another",
            printable(&import.process)
        ));
    }
    Ok(answer)
}

fn open_staff(path: &str) -> Result<Source<'static>> {
    // Opening a pipe or a device could wait for ever.
    match Path::new(path).is_file() {
        true => Ok(Source::from_path(path)?),
        false => Err(format!("there is no file \"{}\"", printable(path)).into()),
    }
}

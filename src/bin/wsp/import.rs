//! `wsp import`.

use crate::arguments::print_warnings;
use crate::output::{Answer, ExitStatus, Result};
use clap::Args;
use wsp::format::{Importer, Source, printable};

#[derive(Args)]
pub struct Arguments {
    /// A BPMN 2.0 model. The policy names it by this path, so save the policy in this folder
    model: String,
    /// The process to take, in place of the one with most human tasks
    #[arg(long)]
    id: Option<String>,
    /// A staff list for the policy to name
    #[arg(long, value_name = "CSV")]
    staff: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let mut importer = Importer::new(Source::from_path(&arguments.model)?);
    if let Some(id) = &arguments.id {
        importer = importer.process(id);
    }
    if let Some(staff) = &arguments.staff {
        importer = importer.staff_file(staff);
    }
    let import = importer.import()?;
    print_warnings(&import.warnings);
    let mut answer = Answer::text(ExitStatus::Yes, import.policy);
    if arguments.id.is_none() && !import.other_processes.is_empty() {
        answer.add_note(format!(
            "of several processes, this is \"{}\", which has most human tasks; --id picks another",
            printable(&import.process)
        ));
    }
    Ok(answer)
}

//! `wsp record`.

use crate::arguments::Input;
use crate::case_file;
use crate::facts::{Details, Editor, Further, refusal};
use crate::output::{Answer, ExitStatus, Result};
use clap::Args;
use std::path::PathBuf;
use wsp::Monitor;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The saved case, which gains all the facts or none
    #[arg(long, value_name = "JSON")]
    case: PathBuf,
    /// Start a new case if that file does not exist
    #[arg(long)]
    create: bool,
    /// Take the facts back, in place of adding them
    #[arg(long, conflicts_with = "unassign")]
    undo: bool,
    #[command(flatten)]
    details: Details,
    /// This user gives up their open claim on this task
    #[arg(long, value_name = "TASK=USER", help_heading = FACTS)]
    unassign: Vec<String>,
    /// Whoever did this task is forgotten, and it has to be done afresh
    #[arg(long, value_name = "TASK", help_heading = FACTS)]
    release: Vec<String>,
    #[command(flatten, next_help_heading = FACTS)]
    further: Further,
}

const FACTS: &str = "Facts, which are stored in this order and may be repeated";

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let Arguments { unassign, release, further, details, .. } = arguments;
    if further.is_empty() && unassign.is_empty() && release.is_empty() && !arguments.create {
        return Err("give a fact to record, such as --skip TASK or --absent USER".into());
    }
    let monitor = &Monitor::new(arguments.input.load()?)?;
    case_file::change(monitor, &arguments.case, arguments.create, |case| {
        let editor = &mut Editor { monitor, case, details, is_undo: arguments.undo };
        for text in unassign {
            let (task, user) = editor.pair("--unassign", text)?;
            editor
                .request()
                .unassign(&task, &user)
                .map_err(|why| refusal("--unassign", text, &why))?;
        }
        if arguments.undo {
            further.store(editor, true)?;
        }
        for name in release {
            editor.request().release(name).map_err(|why| refusal("--release", name, &why))?;
        }
        if !arguments.undo {
            further.store(editor, true)?;
        }
        let mut answer = Answer::text(ExitStatus::Yes, String::new());
        details.loss(case).into_iter().for_each(|warning| answer.add_note(warning));
        Ok((answer, true))
    })
}

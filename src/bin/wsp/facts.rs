//! The options that describe a case.

use crate::arguments::open;
use crate::output::Result;
use clap::Args;
use std::fmt::Display;
use std::path::PathBuf;
use wsp::format::printable;
use wsp::{CaseLog, ErrorKind, Monitor, Request};

#[derive(Args)]
#[command(next_help_heading = "Facts of the case (all but --case may be repeated)")]
pub struct Facts {
    /// A saved case, to which the other facts are added; the file is not changed
    #[arg(long, value_name = "JSON")]
    case: Option<PathBuf>,
    #[command(flatten)]
    further: Further,
}

impl Facts {
    pub fn case(&self, monitor: &Monitor) -> Result<CaseLog> {
        let mut case = match &self.case {
            Some(path) => monitor.load_case(open(path)?)?,
            None => monitor.new_case()?,
        };
        let (details, is_saved) = (&Details::default(), self.case.is_some());
        self.further
            .store(&mut Editor { monitor, case: &mut case, details, is_undo: false }, is_saved)?;
        Ok(case)
    }
}

#[derive(Args, Default)]
pub struct Details {
    /// The time for the log, such as 2026-07-10T12:00:00Z; by default, now
    #[arg(long, value_name = "TIME")]
    at: Option<String>,
    /// A note for the log
    #[arg(long, value_name = "TEXT")]
    note: Option<String>,
}

impl Details {
    pub fn on<'a>(&'a self, monitor: &'a Monitor, case: &'a mut CaseLog) -> Request<'a> {
        monitor.on(case).at(self.at.as_deref()).note(self.note.as_deref())
    }

    /// A warning, if the last event of the case lacks what was given.
    pub fn loss(&self, case: &CaseLog) -> Option<String> {
        let is_lost = case.events().next_back().is_some_and(|event| event.at.is_none());
        (is_lost && self.at.as_ref().or(self.note.as_ref()).is_some())
            .then(|| "warning: only a policy of version 3 keeps times and notes".into())
    }
}

#[derive(Args)]
pub struct Further {
    /// This user did this task, whether or not that was allowed; with a flow, give these in order
    #[arg(long, value_name = "TASK=USER")]
    done: Vec<String>,
    /// This task lies on a branch that was not taken
    #[arg(long, value_name = "TASK")]
    skip: Vec<String>,
    /// This user may not take this task
    #[arg(long, value_name = "TASK=USER")]
    exclude: Vec<String>,
    /// This user takes no more tasks
    #[arg(long, value_name = "USER")]
    absent: Vec<String>,
}

impl Further {
    pub fn is_empty(&self) -> bool {
        [&self.done, &self.skip, &self.exclude, &self.absent].iter().all(|it| it.is_empty())
    }

    /// Unless the case `is_saved`, all its history is on the command line.
    pub fn store(&self, editor: &mut Editor, is_saved: bool) -> Result<()> {
        let is_plain = !is_saved && !editor.case.schema().has_flow();
        let mut turns = Vec::from_iter(&self.done);
        if editor.is_undo {
            turns.reverse();
        }
        for text in turns {
            let (task, user) = editor.pair("--done", text)?;
            editor.request().record(&task, &user).map_err(|why| match why.kind() {
                ErrorKind::InvalidArgument if is_plain => {
                    in_option("--done", text, &"another user is said to have done it")
                }
                _ => refusal("--done", text, &why),
            })?;
        }
        for name in &self.skip {
            editor.request().skip(name).map_err(|why| {
                let task = editor.case.schema().find_task(name);
                let user = task.and_then(|task| editor.case.to_case().ok()?.history().user(task));
                match user {
                    Some(_) => in_option("--skip", name, &"the task is also said to be done"),
                    None => refusal("--skip", name, &why),
                }
            })?;
        }
        for text in &self.exclude {
            let (task, user) = editor.pair("--exclude", text)?;
            editor
                .request()
                .exclude(&task, &user)
                .map_err(|why| refusal("--exclude", text, &why))?;
        }
        for name in &self.absent {
            editor.request().absent(name).map_err(|why| refusal("--absent", name, &why))?;
        }
        Ok(())
    }
}

/// Makes the requests with which options change one case.
pub struct Editor<'a> {
    pub monitor: &'a Monitor,
    pub case: &'a mut CaseLog,
    pub details: &'a Details,
    pub is_undo: bool,
}

impl Editor<'_> {
    pub fn request(&mut self) -> Request<'_> {
        self.details.on(self.monitor, self.case).undo(self.is_undo)
    }

    /// Reads `TASK=USER`, where either name may hold `=` too.
    pub fn pair(&self, option: &str, text: &str) -> Result<(String, String)> {
        let schema = self.case.schema();
        let splits =
            text.match_indices('=').map(|(at, _)| (text[..at].trim(), text[at + 1..].trim()));
        let fits = |(task, user): &(&str, &str)| {
            schema.find_task(task).is_some() && schema.find_user(user).is_some()
        };
        let (task, user) = match Vec::from_iter(splits.clone().filter(fits))[..] {
            // The monitor knows former names too, and says what is wrong with any others.
            [] => splits
                .into_iter()
                .next()
                .ok_or_else(|| in_option(option, text, &"expected TASK=USER"))?,
            [only] => only,
            _ => return Err(in_option(option, text, &"more than one task and user fit")),
        };
        Ok((task.into(), user.into()))
    }
}

pub fn refusal(option: &str, value: &str, why: &wsp::Error) -> Box<dyn std::error::Error> {
    match why.kind() {
        // This has a hint on a line of its own, and is safe to show.
        ErrorKind::NotFound => in_option(option, value, why),
        _ => in_option(option, value, &printable(&why.to_string())),
    }
}

fn in_option(option: &str, value: &str, why: &dyn Display) -> Box<dyn std::error::Error> {
    format!("{option} {}: {why}", printable(value)).into()
}

//! The options that several commands share.

use crate::output::{self, Result};
use clap::Args;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;
use wsp::format::{
    Diagnostic, Diagram, Loader, Source, printable, read_case, task_named, user_named,
};
use wsp::{Case, Schema, Solver, Task, User, Warning};

#[derive(Args)]
pub struct Input {
    /// A policy (TOML or JSON) or an instance (keyword or matrix format); - for standard input
    file: PathBuf,
    /// The policy's staff list, in place of the file that it names
    #[arg(long, value_name = "CSV")]
    staff: Option<PathBuf>,
    /// The policy's process model, in place of the file that it names
    #[arg(long, value_name = "BPMN")]
    process: Option<PathBuf>,
    /// Fail if the policy or its staff list loads with warnings
    #[arg(long)]
    deny_warnings: bool,
}

impl Input {
    pub fn load(&self) -> Result<Schema> {
        let (schema, _) = self.load_quietly()?;
        print_warnings(schema.warnings());
        Ok(schema)
    }

    /// Prints the warnings only if they are errors.
    pub fn load_quietly(&self) -> Result<(Schema, Vec<Diagram>)> {
        self.check_standard_input(None)?;
        let mut loader = Loader::new(open(&self.file)?);
        if let Some(staff) = &self.staff {
            loader = loader.staff(open(staff)?);
        }
        if let Some(model) = &self.process {
            loader = loader.process(open(model)?);
        }
        let (schema, diagrams) = loader.load_with_diagrams().map_err(with_option)?;
        if self.deny_warnings && !schema.warnings().is_empty() {
            print_warnings(schema.warnings());
            return Err("--deny-warnings makes each warning an error".into());
        }
        Ok((schema, diagrams))
    }

    /// The file's name, without its folder.
    pub fn name(&self) -> String {
        let name = self.file.file_name().filter(|_| !is_standard_input(&self.file));
        name.map_or("standard input".into(), |name| name.to_string_lossy().into_owned())
    }

    pub fn check_standard_input(&self, other_file: Option<&Path>) -> Result<()> {
        let paths =
            [Some(self.file.as_path()), self.staff.as_deref(), self.process.as_deref(), other_file];
        match paths.into_iter().flatten().filter(|path| is_standard_input(path)).count() {
            0 | 1 => Ok(()),
            _ => Err("only one file can come from standard input".into()),
        }
    }
}

/// The library knows of no options, so the one that supplies a missing file is named here.
fn with_option(problem: Diagnostic) -> String {
    let asks_for = |what: &str| {
        let request = format!("pass the {what} along with the policy");
        problem.hint().is_some_and(|hint| hint.ends_with(&request))
    };
    match [("staff list", "--staff"), ("model", "--process")].iter().find(|it| asks_for(it.0)) {
        Some((_, option)) => format!("{problem} ({option} FILE)"),
        None => problem.to_string(),
    }
}

pub fn print_warnings(warnings: &[Warning]) {
    warnings.iter().for_each(|it| output::complain(&format!("warning: {it}")));
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn open(path: &Path) -> Result<Source<'static>> {
    Ok(match is_standard_input(path) {
        true => Source::from_reader("<stdin>", std::io::stdin().lock())?,
        false => Source::from_path(path)?,
    })
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Answer "unknown" after solving for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Answer "unknown" after this many steps; unlike time, it is reproducible
    #[arg(long, value_name = "STEPS")]
    work_limit: Option<u64>,
    /// Answer "unknown" when the engine needs more memory than this
    #[arg(long, value_name = "MIB")]
    memory_limit: Option<usize>,
    /// The threads that a long search may use
    #[arg(long, value_name = "N", default_value = "1", value_parser = positive)]
    threads: NonZeroU32,
}

impl Limits {
    pub fn solver(&self, schema: &Schema) -> Result<Solver> {
        let mut solver = Solver::new(schema)?;
        let options = solver.options_mut();
        options.time_limit = self.timeout;
        options.work_limit = self.work_limit;
        if let Some(mebibytes) = self.memory_limit {
            options.memory_limit = Some(mebibytes.saturating_mul(1 << 20));
        }
        options.threads = self.threads;
        Ok(solver)
    }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

pub fn positive(text: &str) -> std::result::Result<NonZeroU32, &'static str> {
    text.parse().map_err(|_| "expected a whole number from 1 to 4294967295")
}

#[derive(Args)]
#[command(next_help_heading = "Facts of the case (all but --case may be repeated)")]
pub struct Facts {
    /// A saved case, to which the other facts are added; the file is not changed
    #[arg(long, value_name = "JSON")]
    case: Option<PathBuf>,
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

impl Facts {
    pub fn case(&self, schema: &Schema) -> Result<Case> {
        let mut case = match &self.case {
            Some(path) => read_case(schema, open(path)?)?,
            None => Case::new(schema)?,
        };
        for text in &self.done {
            let (task, user) = assignment(schema, "--done", text)?;
            case.record(task, user).map_err(|why| {
                match schema.has_flow() || self.case.is_some() {
                    true => in_option("--done", text, &printable(&why.to_string())),
                    false => in_option("--done", text, &"another user is said to have done it"),
                }
            })?;
        }
        for name in &self.skip {
            let task = task_named(schema, name).map_err(|why| in_option("--skip", name, &why))?;
            if case.history().user(task).is_some() {
                return Err(in_option("--skip", name, &"the task is also said to be done"));
            }
            case.skip(task)
                .map_err(|why| in_option("--skip", name, &printable(&why.to_string())))?;
        }
        for text in &self.exclude {
            let (task, user) = assignment(schema, "--exclude", text)?;
            case.exclude(task, user)?;
        }
        for name in &self.absent {
            let user = user_named(schema, name).map_err(|why| in_option("--absent", name, &why))?;
            case.mark_absent(user)?;
        }
        Ok(case)
    }
}

/// Reads `TASK=USER`, where either name may hold `=` too.
fn assignment(schema: &Schema, option: &str, text: &str) -> Result<(Task, User)> {
    let mut readings = text.match_indices('=').map(|(at, _)| {
        let task = task_named(schema, text[..at].trim())?;
        user_named(schema, text[at + 1..].trim()).map(|user| (task, user))
    });
    let first = readings.next().ok_or_else(|| in_option(option, text, &"expected TASK=USER"))?;
    match (first, readings.flatten().collect::<Vec<_>>().as_slice()) {
        (Ok(only), []) | (Err(_), &[only]) => Ok(only),
        (Err(why), []) => Err(in_option(option, text, &why)),
        _ => Err(in_option(option, text, &"more than one task and user fit")),
    }
}

fn in_option(option: &str, value: &str, why: &dyn std::fmt::Display) -> Box<dyn std::error::Error> {
    format!("{option} {}: {why}", printable(value)).into()
}

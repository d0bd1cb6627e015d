//! The options that several commands share.

use crate::output::{self, Result};
use clap::Args;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};
use std::time::Duration;
use wsp::format::background::Background;
use wsp::format::{Diagnostic, Loader, Source};
use wsp::{Monitor, Options, Schema, Solver, Warning};

#[derive(Args, Clone)]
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
        self.load_quietly().inspect(|schema| print_warnings(schema.warnings()))
    }

    /// Prints the warnings only if they are errors.
    pub fn load_quietly(&self) -> Result<Schema> {
        let schema = self.loader()?.load().map_err(with_option)?;
        self.check_warnings(schema.warnings())?;
        Ok(schema)
    }

    /// The same, with what reports show of the files.
    pub fn load_for_report(&self) -> Result<(Schema, Background)> {
        let (schema, background) = self.loader()?.load_with_background().map_err(with_option)?;
        self.check_warnings(schema.warnings())?;
        Ok((schema, background))
    }

    pub fn loader(&self) -> Result<Loader<'static>> {
        self.check_standard_input(None)?;
        let mut loader = Loader::new(open(&self.file)?);
        if let Some(staff) = &self.staff {
            loader = loader.staff(open(staff)?);
        }
        if let Some(model) = &self.process {
            loader = loader.process(open(model)?);
        }
        Ok(loader)
    }

    pub fn check_warnings(&self, warnings: &[Warning]) -> Result<()> {
        if self.deny_warnings && !warnings.is_empty() {
            print_warnings(warnings);
            return Err("--deny-warnings makes each warning an error".into());
        }
        Ok(())
    }

    pub fn path(&self) -> &Path {
        &self.file
    }

    /// The same options for another policy.
    pub fn with_policy(&self, file: &Path) -> Result<Self> {
        match is_standard_input(file) {
            true => Err("a policy to swap to cannot come from standard input".into()),
            false => Ok(Self { file: file.into(), ..self.clone() }),
        }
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
pub fn with_option(problem: Diagnostic) -> String {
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
        self.apply(solver.options_mut());
        Ok(solver)
    }

    pub fn monitor(&self, schema: Schema) -> Result<Monitor> {
        let monitor = Monitor::new(schema)?;
        monitor.change_options(|options| self.apply(options));
        Ok(monitor)
    }

    fn apply(&self, options: &mut Options) {
        options.time_limit = self.timeout;
        options.work_limit = self.work_limit;
        if let Some(mebibytes) = self.memory_limit {
            options.memory_limit = Some(mebibytes.saturating_mul(1 << 20));
        }
        options.threads = self.threads;
    }
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

pub fn positive(text: &str) -> std::result::Result<NonZeroU32, &'static str> {
    text.parse().map_err(|_| "expected a whole number from 1 to 4294967295")
}

//! The command line. Where an option is left out, each part has a default of its own.

use crate::families::Family;
use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum, value_parser};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Copy, ValueEnum)]
pub enum Part {
    /// Each family beside general-purpose solvers
    Peers,
    /// A search for instances on which wsp is wrong, or loses to a peer
    Hunt,
    /// The monitor's latency, and its speed beside incremental CaDiCaL
    Monitor,
    /// The monitor's latency under a hierarchy
    ReportingLines,
    /// The monitor's latency with a flow, and flows with very many paths
    Flows,
    /// Requests by names from Go and from Java
    Services,
    /// Audits of large organisations
    Audit,
    /// The iterative engine beside SAT4J
    Paper,
    /// Outliers among many seeds, and the time that explanations take
    Stress,
    /// Growth with the users, and how soon a time limit bites
    Scale,
}

/// Measures wsp, checks every answer, and prints Markdown tables.
#[derive(Parser)]
pub struct Options {
    /// The parts to run [default: all]
    pub parts: Vec<Part>,
    /// The seed to start from
    #[arg(long, default_value_t = 1)]
    pub first_seed: u32,
    /// How many seeds to take
    #[arg(long, value_parser = value_parser!(u32).range(1..))]
    seeds: Option<u32>,
    /// Seconds for one solve
    #[arg(long, value_parser = parse_seconds)]
    limit: Option<Duration>,
    /// For peers and stress: the families to run, which may be none
    #[arg(long, value_delimiter = ',', num_args = 0..)]
    families: Option<Vec<Family>>,
    /// For peers: a folder of further instances
    #[arg(long)]
    pub instances: Option<PathBuf>,
    /// For hunt and paper: the numbers of tasks
    #[arg(long, value_delimiter = ',', value_parser = value_parser!(u32).range(8..=128))]
    tasks: Vec<u32>,
    /// For flows, hunt, monitor, paper, scale and services: the numbers of users
    #[arg(long, value_delimiter = ',', value_parser = value_parser!(u32).range(2..))]
    users: Vec<u32>,
    /// For flows, monitor and services: the live cases on each schema
    #[arg(long, default_value_t = 50, value_parser = value_parser!(u16).range(1..))]
    pub cases: u16,
    /// For hunt: how often to bisect each seed's constraints
    #[arg(long, default_value_t = 4, value_parser = value_parser!(u16).range(1..))]
    pub rounds: u16,
    /// For hunt: have a peer confirm only the hard unsatisfiable verdicts
    #[arg(long)]
    pub hard_only: bool,
    /// For hunt and peers: put every solve to the peers, and print it with wsp's statistics
    #[arg(long)]
    pub verbose: bool,
    /// A Python that has the packages of benches/python/requirements.txt
    #[arg(long, default_value = "target/venv/bin/python")]
    pub python: PathBuf,
    /// Also write the tables and the plot into docs/performance.md
    #[arg(long)]
    pub update_docs: bool,
}

impl Options {
    pub fn seeds_or(&self, count: u32) -> RangeInclusive<u32> {
        self.first_seed..=self.first_seed.saturating_add(self.seeds.unwrap_or(count) - 1)
    }

    pub fn limit_or(&self, seconds: u64) -> Duration {
        self.limit.unwrap_or(Duration::from_secs(seconds))
    }

    pub fn families_or<'a>(&'a self, families: &'a [Family]) -> &'a [Family] {
        self.families.as_deref().unwrap_or(families)
    }

    pub fn tasks_or<'a>(&'a self, tasks: &'a [u32]) -> &'a [u32] {
        if self.tasks.is_empty() { tasks } else { &self.tasks }
    }

    pub fn users_or<'a>(&'a self, users: &'a [u32]) -> &'a [u32] {
        if self.users.is_empty() { users } else { &self.users }
    }
}

fn parse_seconds(text: &str) -> Result<Duration> {
    let limit = Duration::try_from_secs_f64(text.parse()?)?;
    ensure!(!limit.is_zero(), "a limit must be above zero");
    Ok(limit)
}

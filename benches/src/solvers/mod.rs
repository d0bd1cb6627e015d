//! Runs wsp and its peers, each on one thread.

mod encoding;
mod peers;
mod python;
pub mod sat4j;

pub use encoding::encode;
pub use peers::{Peer, Peers, load_cadical};
pub use python::python_script;

use crate::instance::Instance;
use anyhow::{Result, ensure};
use std::fmt;
use std::time::{Duration, Instant};
use wsp::{Case, Engine, Solver, Statistics};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Sat,
    Unsat,
    Unknown,
}

#[derive(Clone, Copy)]
pub struct Answer {
    pub solver: &'static str,
    pub verdict: Verdict,
    pub time: Duration,
}

impl Answer {
    /// A loss is to take 0.1 s more than three times as long, which is beyond any noise.
    pub fn time_that_beats(&self) -> Option<Duration> {
        self.time.checked_sub(Duration::from_millis(100)).map(|excess| excess / 3)
    }

    pub fn loses_to(&self, other: &Self) -> bool {
        other.verdict != Verdict::Unknown && Some(other.time) < self.time_that_beats()
    }

    pub fn check_against(&self, other: &Self) -> Result<()> {
        let is_open = [self.verdict, other.verdict].contains(&Verdict::Unknown);
        ensure!(is_open || self.verdict == other.verdict, "{self}, but {other}");
        Ok(())
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = format!("{:?}", self.verdict).to_lowercase();
        write!(f, "{} {verdict} in {}", self.solver, crate::report::time(self.time))
    }
}

pub fn timed<T>(call: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (call(), start.elapsed())
}

/// Times making a solver and solving, and fails on an invalid plan.
pub fn solve(instance: &Instance, engine: Engine, limit: Duration) -> Result<(Answer, Statistics)> {
    let schema = instance.schema()?;
    let mut case = Case::replay(&schema, instance.facts.iter().copied())?;
    let start = Instant::now();
    let mut solver = Solver::new(&schema)?;
    solver.options_mut().engine = engine;
    solver.options_mut().time_limit = Some(limit);
    // The iterative engine could otherwise fill the machine.
    solver.options_mut().memory_limit = (engine == Engine::Iterative).then_some(u32::MAX as usize);
    let verdict =
        if instance.facts.is_empty() { solver.solve() } else { solver.solve_case(&mut case) }?;
    let time = start.elapsed();
    let verdict = match verdict {
        wsp::Verdict::Satisfiable(plan) => {
            instance.check(&(0..instance.tasks).map(|task| plan.user(task)).collect())?;
            Verdict::Sat
        }
        wsp::Verdict::Unsatisfiable => Verdict::Unsat,
        wsp::Verdict::Unknown(_) => Verdict::Unknown,
    };
    Ok((Answer { solver: "wsp", verdict, time }, *solver.statistics()))
}

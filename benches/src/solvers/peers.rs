//! The general-purpose solvers. Each is timed only while it solves.

use super::encoding::{decode, encode};
use super::python::{Reply, Server};
use super::{Answer, Verdict, timed};
use crate::instance::Instance;
use anyhow::{Context, Result};
use std::path::Path;
use std::time::Duration;
use wsp::cnf::Formula;

#[derive(Clone, Copy)]
pub enum Peer {
    Cadical,
    Kissat,
    CpSat,
}

impl Peer {
    pub const ALL: &[Self] = &[Self::Cadical, Self::Kissat, Self::CpSat];

    fn name(self) -> &'static str {
        match self {
            Self::Cadical => "CaDiCaL",
            Self::Kissat => "Kissat",
            Self::CpSat => "CP-SAT",
        }
    }
}

pub struct Peers {
    server: Server,
}

impl Peers {
    pub fn start(python: &Path) -> Result<Self> {
        Ok(Self { server: Server::start(python)? })
    }

    /// The first answer that any of `peers` gives. Each has only as long as the best before it.
    pub fn fastest(
        &mut self,
        peers: &[Peer],
        instance: &Instance,
        limit: Duration,
    ) -> Result<Answer> {
        let encoding = encode(instance)?;
        let mut best = Answer { solver: "peers", verdict: Verdict::Unknown, time: limit };
        for &peer in peers {
            let (solver, formula) = (peer.name(), &encoding.formula);
            let reply = match peer {
                Peer::Cadical => run_cadical(formula, best.time)?,
                Peer::Kissat => {
                    self.server.ask(solver, &formula.clone().without_counts()?, best.time)?
                }
                Peer::CpSat => self.server.ask(solver, formula, best.time)?,
            };
            let verdict = match reply.is_satisfiable {
                Some(true) => {
                    let plan = decode(&encoding, instance, |it| reply.true_variables.contains(&it));
                    instance.check(&plan).with_context(|| format!("{solver} has a bad plan"))?;
                    Verdict::Sat
                }
                Some(false) => Verdict::Unsat,
                None => continue,
            };
            let answer = Answer { solver, verdict, time: Duration::from_secs_f64(reply.seconds) };
            answer.check_against(&best)?;
            if answer.time < best.time || best.verdict == Verdict::Unknown {
                best = answer;
            }
        }
        Ok(best)
    }
}

pub fn load_cadical(formula: &Formula) -> Result<cadical::Solver> {
    let mut solver = cadical::Solver::new();
    for clause in formula.clone().without_counts()?.clauses() {
        solver.add_clause(clause.iter().copied());
    }
    Ok(solver)
}

fn run_cadical(formula: &Formula, limit: Duration) -> Result<Reply> {
    let mut solver = load_cadical(formula)?;
    solver.set_callbacks(Some(cadical::Timeout::new(limit.as_secs_f32())));
    let (is_satisfiable, time) = timed(|| solver.solve());
    let variables = if is_satisfiable == Some(true) { solver.max_variable() } else { 0 };
    let true_variables = (1..=variables).filter(|&it| solver.value(it) == Some(true)).collect();
    Ok(Reply { is_satisfiable, seconds: time.as_secs_f64(), true_variables })
}

//! Times a trace. Every replay starts from a new solver and new cases.

use super::trace::Request;
use crate::instance::Instance;
use crate::solvers::{encode, load_cadical, timed};
use anyhow::{Result, ensure};
use std::time::Duration;
use wsp::{Case, Decision, Schema, Solver};

fn case_count(requests: &[Request]) -> usize {
    requests.iter().map(|request| request.case + 1).max().unwrap_or(0)
}

pub fn decisions(schema: &Schema, requests: &[Request]) -> Result<Vec<(Decision, Duration)>> {
    let mut solver = Solver::new(schema)?;
    let mut cases = vec![Case::new(schema)?; case_count(requests)];
    let mut answers = Vec::with_capacity(requests.len());
    for &Request { case, task, user, is_claim } in requests {
        let ask = if is_claim { Solver::claim } else { Solver::decide };
        let (decision, time) = timed(|| ask(&mut solver, &mut cases[case], task, user));
        answers.push((decision?, time));
    }
    Ok(answers)
}

/// Times the work list ahead of each step, and checks it against the step's `decisions`.
pub fn work_lists(
    schema: &Schema,
    requests: &[Request],
    decisions: &[(Decision, Duration)],
) -> Result<Vec<Duration>> {
    let mut solver = Solver::new(schema)?;
    let mut cases = vec![Case::new(schema)?; case_count(requests)];
    let (mut times, mut decisions) = (Vec::new(), decisions.iter());
    for step in requests.split_inclusive(|request| request.is_claim) {
        let Request { case, task, user, .. } = step[step.len() - 1];
        let (list, time) = timed(|| solver.work_list(&mut cases[case], task));
        let list = list?;
        for (request, (decision, _)) in step.iter().zip(&mut decisions) {
            let agrees = list.contains(request.user) == decision.is_allowed();
            ensure!(agrees, "the work list contradicts {decision:?} on {request:?}");
        }
        times.push(time);
        cases[case].record(task, user)?;
    }
    Ok(times)
}

/// Times incremental CaDiCaL, with a case's history and request as assumptions, and checks that it
/// agrees with every decision.
pub fn peer(
    instance: &Instance,
    requests: &[Request],
    decisions: &[(Decision, Duration)],
) -> Result<Vec<Duration>> {
    let encoding = encode(instance)?;
    let mut peer = load_cadical(&encoding.formula)?;
    let mut histories = vec![Vec::new(); case_count(requests)];
    let mut times = Vec::new();
    for (request, (decision, _)) in requests.iter().zip(decisions) {
        let assumptions = &mut histories[request.case];
        assumptions.push(encoding.does(request.task, request.user));
        let (allowed, time) = timed(|| peer.solve_with(assumptions.iter().copied()));
        ensure!(
            allowed == Some(decision.is_allowed()),
            "CaDiCaL contradicts {decision:?} on {request:?}"
        );
        if !request.is_claim {
            assumptions.pop();
        }
        times.push(time);
    }
    Ok(times)
}

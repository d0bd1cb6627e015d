//! Chooses the form of a net's flow.
//!
//! An automaton can say any flow, but its states are the product of the parallel branches. Steps
//! have no such limit, but only regions that nest have them. Where both fit it is the automaton,
//! since the two forms list a case's plans in different orders.

use super::net::Net;
use super::regions::steps;
use super::states::automaton;
use crate::flow::{Given, MAX_STATES, Step};
use crate::format::{Diagnostic, DiagnosticKind, Result};
use std::sync::Arc;

/// The flow of a net that has so many `tasks`.
pub(in crate::format) fn flow(mut net: Net, tasks: usize) -> Result<Given> {
    read(&net, tasks).or_else(|problem| {
        let splits = if is_too_large(&problem) { net.loop_exits() } else { Vec::new() };
        if splits.is_empty() {
            return Err(problem);
        }
        // A split that both leaves a loop and goes round again sends off tokens without end.
        let mut elements = Vec::from_iter(splits.iter().map(|&it| net.nodes[it].element));
        splits.iter().for_each(|&it| net.nodes[it].exits.may_take_several = false);
        let flow = read(&net, tasks).map_err(|_| problem)?;
        elements.sort_by_key(|it| it.place.offset);
        elements.dedup_by_key(|it| it.place.offset);
        for element in elements {
            element.warn(
                "could both leave its loop and go round again, so its conditions are taken to exclude each other",
                "if they do, put an exclusive gateway there",
            );
        }
        Ok(flow)
    })
}

fn read(net: &Net, tasks: usize) -> Result<Given> {
    let steps = match steps(net, tasks) {
        Ok(step) if fewest_states(&step) > MAX_STATES => return Ok(Given::Regions(step)),
        steps => steps,
    };
    match (automaton(net), steps) {
        (Ok(automaton), _) => Ok(Given::Automaton(Arc::new(automaton))),
        (Err(problem), Ok(step)) if is_too_large(&problem) => Ok(Given::Regions(step)),
        (Err(problem), Err(element)) if problem.hint().is_none() && is_too_large(&problem) => {
            Err(problem.with_hint(format!(
                "too many tasks can be open at once; a process that nests as the steps of a \"flow\" \
                 do has no such limit, but this one does not, near {}",
                element.cited()
            )))
        }
        (Err(problem), _) => Err(problem),
    }
}

fn is_too_large(problem: &Diagnostic) -> bool {
    problem.kind() == DiagnosticKind::TooLarge
}

/// A lower bound on the states of a step's automaton. It spares a listing that is bound to fail.
fn fewest_states(step: &Step) -> usize {
    match step {
        Step::Task(_) | Step::AnyOf(_) => 2,
        Step::Sequence(steps) => {
            steps.iter().fold(1, |all: usize, it| all.saturating_add(fewest_states(it) - 1))
        }
        Step::Parallel(steps) => steps.iter().map(fewest_states).fold(1, usize::saturating_mul),
        Step::Choice(steps) => steps.iter().map(fewest_states).max().unwrap_or(1),
        // In a loop, its start and its end may be one state.
        Step::Optional(step) => (fewest_states(step) - 1).max(1),
        Step::Repeat(step) => fewest_states(step),
    }
}

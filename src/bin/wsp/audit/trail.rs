//! The lines of a model's drawing that a failing path follows. The audit knows only its tasks.

use std::collections::BTreeSet;
use wsp::Task;
use wsp::format::Diagram;

/// For each connection, whether it lies between the start, the failing tasks and the end. A
/// drawing that `is_laid_out` from the flow has no gateways, so any of its figures may be a choice.
pub fn failing_connections(diagram: &Diagram, is_laid_out: bool, failing: &[Task]) -> Vec<bool> {
    let figures = &diagram.figures;
    let is_failing = |&place: &usize| figures[place].task.is_some_and(|it| failing.contains(&it));
    let is_open = |place: usize| figures[place].task.is_none() || is_failing(&place);
    let flows = diagram.connections.iter().map(|it| it.ends.filter(|_| it.kind == "sequenceFlow"));
    let mut targets = vec![Vec::new(); figures.len()];
    for (source, target) in flows.clone().flatten().filter(|it| is_open(it.1)) {
        targets[source].push(target);
    }
    let mut branches = targets.clone();
    for (event, host) in
        figures.iter().enumerate().filter_map(|(place, it)| Some((place, it.host?)))
    {
        branches[host].push(event);
    }
    let tasks_after = |start, past| {
        BTreeSet::from_iter(reached(&branches, vec![start], past).into_iter().filter(is_failing))
    };

    let (mut waiting, mut trail) =
        (Vec::from_iter((0..figures.len()).filter(is_failing)), BTreeSet::new());
    let starts = (0..figures.len())
        .filter(|&it| figures[it].kind == "startEvent" || figures[it].host.is_some());
    waiting.extend(starts.filter(|&it| !tasks_after(it, None).is_empty()));
    while let Some(source) = waiting.pop() {
        let is_choice = is_laid_out
            || matches!(&*figures[source].kind, "exclusiveGateway" | "eventBasedGateway");
        let ahead =
            targets[source].iter().filter(|_| is_choice).map(|&it| tasks_after(it, Some(source)));
        let ahead = Vec::from_iter(ahead);
        // Of a choice, a branch that has only some of another's failing tasks leads round them.
        let leads_round = |branch: usize| {
            ahead
                .iter()
                .any(|other| other.len() > ahead[branch].len() && other.is_superset(&ahead[branch]))
        };
        for (_, &target) in targets[source].iter().enumerate().filter(|it| !leads_round(it.0)) {
            waiting.extend(trail.insert((source, target)).then_some(target));
        }
    }
    flows.map(|ends| ends.is_some_and(|it| trail.contains(&it))).collect()
}

/// The figures to which these lead, but not by way of `past`.
fn reached(
    targets: &[Vec<usize>],
    mut waiting: Vec<usize>,
    past: Option<usize>,
) -> BTreeSet<usize> {
    let mut seen = BTreeSet::new();
    while let Some(place) = waiting.pop() {
        if Some(place) != past && seen.insert(place) {
            waiting.extend(&targets[place]);
        }
    }
    seen
}

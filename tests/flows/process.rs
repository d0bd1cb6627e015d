//! Seeded random instances with a flow.

use super::graph::Graph;
use crate::support::instance::{Instance, Rule};
use crate::support::random::{ALL_KINDS, Kind, Shape};
use fastrand::Rng;
use wsp::{Constraint, Schema, Step, Task};

#[derive(Clone, Debug)]
pub struct Process {
    pub instance: Instance,
    pub flow: Step,
    /// The flow, if `flow` is empty.
    pub graph: Option<Graph>,
}

/// From this seed on, a flow is a graph.
const GRAPHS: u64 = 1 << 32;

/// The seeds of so many flows of steps, and half as many graphs.
pub fn seeds_of_both(count: u64) -> impl Iterator<Item = u64> {
    (0..count).chain(GRAPHS..GRAPHS + if cfg!(feature = "bpmn") { count / 2 } else { 0 })
}

impl Process {
    pub fn random(seed: u64) -> Self {
        use Kind::*;
        let pairs = &[Separation, Separation, Binding, SameClass, DifferentClass, AtMost, AtLeast];
        let kinds = if seed.is_multiple_of(2) { ALL_KINDS } else { pairs };
        let mut instance = Shape { tasks: 2..=7, users: 2..=5, rules: 0..=4, kinds }.instance(seed);
        let mut rng = Rng::with_seed(!seed);
        let mut tasks = Vec::from_iter(0..instance.tasks());
        rng.shuffle(&mut tasks);
        if seed >= GRAPHS {
            if let Some(&three) = tasks.first_chunk().filter(|_| seed % 5 < 2) {
                entangle(&mut instance, &mut rng, three);
            }
            let graph = Some(Graph::random(&mut rng, &tasks));
            return Self { instance, flow: Step::Sequence(Vec::new()), graph };
        }
        let flow = match tasks.split_at_checked(3) {
            Some((&[ask, x, y], rest)) if seed % 5 < 2 => {
                entangle(&mut instance, &mut rng, [ask, x, y]);
                let mut steps =
                    vec![Step::Task(ask), Step::Choice(vec![Step::Task(x), Step::Task(y)])];
                steps.extend((!rest.is_empty()).then(|| random_step(&mut rng, rest)));
                rng.shuffle(&mut steps);
                joined(&mut rng, steps)
            }
            _ => random_step(&mut rng, &tasks),
        };
        Self { instance, flow, graph: None }
    }

    /// The tasks that may come more than once.
    pub fn looping(&self) -> Vec<Task> {
        let loops = steps(&self.flow).into_iter().filter(|it| matches!(it, Step::Repeat(_)));
        loops.flat_map(tasks).chain(self.graph.iter().flat_map(Graph::looping)).collect()
    }

    pub fn schema(&self) -> Schema {
        #[cfg(feature = "bpmn")]
        if let Some(graph) = &self.graph {
            let (tasks, users) = (self.instance.tasks(), self.instance.users);
            let places = Vec::from_iter(0..tasks);
            return self
                .instance
                .fill(graph.builder(tasks, users), tasks, &places)
                .build()
                .unwrap();
        }
        let mut builder = self.instance.builder();
        builder.set_flow(&self.flow).unwrap();
        builder.build().unwrap()
    }
}

/// Makes both branches depend on one task, so that no one plan serves every way.
fn entangle(instance: &mut Instance, rng: &mut Rng, [ask, x, y]: [Task; 3]) {
    instance.rules.truncate(2);
    for (branch, parity) in [(x, 0), (y, 1)] {
        instance.authorized[branch as usize].retain(|user| user % 2 == parity || rng.u8(..4) == 0);
        let rule = if rng.bool() { Constraint::binding } else { Constraint::separation };
        instance.rules.push(Rule::BuiltIn(rule(ask, branch)));
    }
}

fn joined(rng: &mut Rng, steps: Vec<Step>) -> Step {
    match rng.u8(..6) {
        0 => Step::Parallel(steps),
        1 | 2 => Step::Repeat(Box::new(Step::Sequence(steps))),
        _ => Step::Sequence(steps),
    }
}

fn random_step(rng: &mut Rng, tasks: &[Task]) -> Step {
    let (first, second) = tasks.split_at(rng.usize(1..tasks.len().max(2)));
    let halves = |rng: &mut Rng| vec![random_step(rng, first), random_step(rng, second)];
    match rng.u8(..12) {
        0 => Step::Optional(Box::new(random_step(rng, tasks))),
        1 => Step::Repeat(Box::new(random_step(rng, tasks))),
        _ if tasks.len() == 1 => Step::Task(tasks[0]),
        2 | 3 if tasks.len() <= 4 => Step::AnyOf(vec![first.to_vec(), second.to_vec()]),
        4 | 5 => Step::Parallel(halves(rng)),
        6..=8 => Step::Choice(halves(rng)),
        _ => Step::Sequence(halves(rng)),
    }
}

/// The flow's steps, each ahead of its parts.
pub fn steps(flow: &Step) -> Vec<&Step> {
    let parts = match flow {
        Step::Sequence(parts) | Step::Parallel(parts) | Step::Choice(parts) => &parts[..],
        Step::Optional(part) | Step::Repeat(part) => std::slice::from_ref(&**part),
        _ => &[],
    };
    [flow].into_iter().chain(parts.iter().flat_map(steps)).collect()
}

/// The flow's tasks, as it lists them.
pub fn tasks(flow: &Step) -> Vec<Task> {
    let own = |step: &Step| match step {
        Step::Task(task) => vec![*task],
        Step::AnyOf(sets) => sets.concat(),
        _ => Vec::new(),
    };
    steps(flow).into_iter().flat_map(own).collect()
}

//! Seeded random flows that do not nest: any task may lead from any state to any other.

use fastrand::Rng;
use std::collections::BTreeSet;
use wsp::Task;

/// A case starts in state 0. One task may lead from a state to several.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Graph {
    pub arrows: Vec<(usize, Task, usize)>,
    pub ends: Vec<usize>,
}

impl Graph {
    pub fn random(rng: &mut Rng, tasks: &[Task]) -> Self {
        let (last, mut arrows) = (rng.usize(2..=tasks.len()), Vec::new());
        let (mut fresh, has_loops) = (tasks.iter().copied(), rng.bool());
        let mut task = |rng: &mut Rng| {
            let unused = (rng.u8(..5) != 0).then(|| fresh.next()).flatten();
            unused.unwrap_or_else(|| tasks[rng.usize(..tasks.len())])
        };
        for state in 0..last {
            for _ in 0..rng.u8(1..=2) {
                arrows.push((state, task(rng), last.min(state + rng.usize(1..=2))));
            }
            if has_loops && rng.u8(..3) == 0 {
                arrows.push((state + 1, task(rng), rng.usize(..=state + 1)));
            }
        }
        Self { arrows, ends: (1..=last).filter(|&it| it == last || rng.u8(..6) == 0).collect() }
    }

    pub fn reachable(&self, start: usize, is_avoided: &dyn Fn(Task) -> bool) -> BTreeSet<usize> {
        let (mut states, mut count) = (BTreeSet::from([start]), 0);
        while std::mem::replace(&mut count, states.len()) < states.len() {
            for &(source, task, target) in &self.arrows {
                states.extend((states.contains(&source) && !is_avoided(task)).then_some(target));
            }
        }
        states
    }

    /// The tasks that can come from a state on, each with the state after it.
    pub fn ahead(&self, start: usize) -> impl Iterator<Item = (Task, usize)> {
        let states = self.reachable(start, &|_| false);
        self.arrows.iter().filter(move |it| states.contains(&it.0)).map(|it| (it.1, it.2))
    }

    pub fn looping(&self) -> Vec<Task> {
        let again = self.ahead(0).filter(|&(task, after)| self.ahead(after).any(|it| it.0 == task));
        again.map(|it| it.0).collect()
    }

    /// A model has each task once, so each arrow calls a process that is just its task.
    #[cfg(feature = "bpmn")]
    pub fn builder(&self, tasks: u32, users: u32) -> wsp::SchemaBuilder {
        use wsp::format::{Loader, Source};
        let flow = |source: &str, target: &str| {
            format!("<sequenceFlow sourceRef='{source}' targetRef='{target}'/>")
        };
        let call = |id: &str, task| format!("<callActivity id='{id}' calledElement='p{task}'/>");
        let mut model =
            "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'>".to_owned();
        model.extend(
            (0..tasks).map(|it| format!("<process id='p{it}'><task id='s{}'/></process>", it + 1)),
        );
        model += &format!(
            "<process id='main'><startEvent id='start'/><endEvent id='end'/>{}",
            flow("start", "g0")
        );
        model.extend((0..tasks).map(|task| call(&format!("unused{task}"), task)));
        model.extend(
            (0..=self.ends[self.ends.len() - 1])
                .map(|it| format!("<exclusiveGateway id='g{it}'/>")),
        );
        model.extend(self.ends.iter().map(|state| flow(&format!("g{state}"), "end")));
        for (number, (source, task, target)) in self.arrows.iter().enumerate() {
            let id = &format!("a{number}");
            model.extend([
                call(id, *task),
                flow(&format!("g{source}"), id),
                flow(id, &format!("g{target}")),
            ]);
        }
        model += "</process></definitions>";
        let policy = format!(
            "version = 2\nusers = {:?}",
            Vec::from_iter((1..=users).map(|it| format!("u{it}")))
        );
        let loader = Loader::new(Source::from_bytes("policy", policy.as_bytes()));
        loader.process(Source::from_bytes("model", model.as_bytes())).load_builder().unwrap()
    }
}

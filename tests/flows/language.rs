//! What is left of a flow after each task, by rewriting it. It shares nothing with the library.

use super::graph::Graph;
use super::process::Process;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use wsp::{Step, Task};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Rest {
    Task(Task),
    List(Vec<Rest>),
    Parallel(Vec<Rest>),
    Choice(Vec<Rest>),
    Again(Box<Rest>),
    AnyOf(Vec<Vec<Task>>),
    State(usize, Rc<Graph>),
}

const END: Rest = Rest::List(Vec::new());

impl Rest {
    fn new(step: &Step) -> Self {
        let all = |steps: &[Step]| steps.iter().map(Self::new).collect();
        match step {
            Step::Task(task) => Self::Task(*task),
            Step::Sequence(steps) => Self::List(all(steps)),
            Step::Parallel(steps) => Self::Parallel(all(steps)),
            Step::Choice(steps) => Self::Choice(all(steps)),
            Step::Optional(step) => Self::Choice(vec![Self::new(step), END]),
            Step::Repeat(step) => Self::new(step).then(&[Self::Again(Box::new(Self::new(step)))]),
            Step::AnyOf(sets) => Self::AnyOf(sets.clone()),
            other => panic!("the tests do not know {other:?}"),
        }
    }

    fn then(self, later: &[Self]) -> Self {
        let first = if let Self::List(steps) = self { steps } else { vec![self] };
        Self::List([&first, later].concat())
    }

    fn can_avoid(&self, is_avoided: &dyn Fn(Task) -> bool) -> bool {
        match self {
            Self::Task(task) => !is_avoided(*task),
            Self::List(steps) | Self::Parallel(steps) => {
                steps.iter().all(|it| it.can_avoid(is_avoided))
            }
            Self::Choice(steps) => steps.iter().any(|it| it.can_avoid(is_avoided)),
            Self::Again(_) => true,
            Self::State(state, graph) => {
                graph.reachable(*state, is_avoided).iter().any(|it| graph.ends.contains(it))
            }
            Self::AnyOf(sets) => sets.iter().any(|set| set.iter().all(|&task| !is_avoided(task))),
        }
    }

    fn after(&self, task: Task) -> Vec<Self> {
        match self {
            Self::Task(own) if *own == task => vec![END],
            Self::List(steps) if !steps.is_empty() => {
                let mut rests =
                    Vec::from_iter(steps[0].after(task).into_iter().map(|it| it.then(&steps[1..])));
                if steps[0].can_avoid(&|_| true) {
                    rests.extend(Self::List(steps[1..].to_vec()).after(task));
                }
                rests
            }
            Self::Choice(steps) => steps.iter().flat_map(|it| it.after(task)).collect(),
            Self::Parallel(steps) => (0..steps.len())
                .flat_map(|place| {
                    steps[place].after(task).into_iter().map(move |rest| (place, rest))
                })
                .map(|(place, rest)| {
                    Self::Parallel([&steps[..place], &[rest], &steps[place + 1..]].concat())
                })
                .collect(),
            Self::Again(body) => {
                body.after(task).into_iter().map(|it| it.then(std::slice::from_ref(self))).collect()
            }
            Self::AnyOf(sets) if sets.concat().contains(&task) => {
                let mut left = sets.clone();
                left.iter_mut().for_each(|set| set.retain(|&other| other != task));
                vec![if left.iter().any(Vec::is_empty) { END } else { Self::AnyOf(left) }]
            }
            Self::State(state, graph) => {
                let arrows = graph.arrows.iter().filter(|it| (it.0, it.1) == (*state, task));
                arrows.map(|it| Self::State(it.2, graph.clone())).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Numbers the sets of rests that histories lead to. A case starts at 0.
pub struct Language {
    states: Vec<BTreeSet<Rest>>,
    moves: HashMap<(usize, Task), usize>,
}

impl Language {
    pub fn new(process: &Process) -> Self {
        let graph = process.graph.clone().map(|graph| Rest::State(0, graph.into()));
        Self {
            states: vec![[graph.unwrap_or_else(|| Rest::new(&process.flow))].into()],
            moves: HashMap::new(),
        }
    }

    pub fn after(&mut self, state: usize, task: Task) -> usize {
        *self.moves.entry((state, task)).or_insert_with(|| {
            let rests: BTreeSet<_> =
                self.states[state].iter().flat_map(|it| it.after(task)).collect();
            self.states.iter().position(|it| *it == rests).unwrap_or_else(|| {
                self.states.push(rests);
                self.states.len() - 1
            })
        })
    }

    pub fn can_avoid(&self, state: usize, tasks: &[Task]) -> bool {
        self.states[state].iter().any(|rest| rest.can_avoid(&|task| tasks.contains(&task)))
    }

    pub fn may_end(&self, state: usize) -> bool {
        self.states[state].iter().any(|rest| rest.can_avoid(&|_| true))
    }
}

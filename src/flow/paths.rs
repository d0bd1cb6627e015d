//! The paths through an automaton that avoid some tasks or have some. Only `route` allocates.

use super::automaton::{Automaton, Edge, MAX_STATES, State};
use super::continuations::Continuations;
use crate::bits::{Mask, TaskSet};
use arrayvec::ArrayVec;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// With more states after a task, it costs too much to look for what they have in common.
const MOST_TARGETS: usize = 64;

struct States([u64; MAX_STATES.div_ceil(64)]);

impl States {
    const NONE: Self = Self([0; _]);
    const ALL: Self = Self([u64::MAX; _]);

    fn has(&self, state: State) -> bool {
        self.0[usize::from(state / 64)] >> (state % 64) & 1 != 0
    }

    /// Whether it is new.
    fn insert(&mut self, state: State) -> bool {
        let is_new = !self.has(state);
        self.0[usize::from(state / 64)] |= 1 << (state % 64);
        is_new
    }
}

#[derive(Clone, Copy)]
struct Path {
    first: Edge,
    last: Edge,
    tasks: TaskSet,
}

impl Automaton {
    /// None if every path to the end has an avoided task.
    pub(super) fn continuations(&self, state: State, avoided: TaskSet) -> Option<Continuations> {
        let ahead = self.ahead(state);
        if !ahead.future.meets(avoided) {
            return Some(ahead);
        }
        let (mut suspects, mut certain) = (self.shortest_way(state, avoided)?, ahead.certain);
        while let Some(task) = (suspects & !certain).members().next() {
            match self.shortest_way(state, avoided | TaskSet::single(task)) {
                Some(way) => suspects &= way,
                None => certain |= TaskSet::single(task),
            }
        }
        let (viable, mut future) = (self.viable(state, avoided), 0);
        let is_open = |edge: Edge| !edge.tasks().meets(avoided) && viable.has(edge.target);
        self.path(state, &is_open, &mut |edge| {
            future |= edge.tasks();
            false
        });
        let open = self.edges(state).iter().filter(|&&edge| is_open(edge));
        let next = open.fold(0, |all, edge| all | edge.tasks());
        Some(Continuations { next, future, certain, ..ahead })
    }

    /// The tasks of a path to the end, with many of the `wanted` ones and otherwise few.
    pub(super) fn way(
        &self,
        mut state: State,
        wanted: TaskSet,
        avoided: TaskSet,
    ) -> Option<TaskSet> {
        let (viable, mut tasks) = (self.viable(state, avoided), TaskSet::EMPTY);
        let is_open = |edge: Edge| !edge.tasks().meets(avoided) && viable.has(edge.target);
        loop {
            let missing = wanted & self.ahead(state).future & !tasks & !avoided;
            let loses_none = |edge: Edge| {
                is_open(edge) && missing.is_within(edge.tasks() | self.ahead(edge.target).future)
            };
            let path = |is_open: &dyn Fn(Edge) -> bool| match missing {
                0 => None,
                _ => self.path(state, is_open, &mut |edge| edge.tasks().meets(missing)),
            };
            match path(&loses_none).or_else(|| path(&is_open)) {
                Some(path) => (state, tasks) = (path.last.target, tasks | path.tasks),
                None => return Some(tasks | self.shortest_way(state, avoided)?),
            }
        }
    }

    /// The tasks in turn of a short path to the end that has all the `wanted` ones, if any does.
    pub fn route(&self, start: State, wanted: TaskSet, avoided: TaskSet) -> Option<Vec<usize>> {
        // Each visit has the one before it, the edge between them, and the tasks yet to be passed.
        let mut visits = vec![(0, Edge { task: 0, target: start }, wanted)];
        let mut waiting = BinaryHeap::from([Reverse((wanted.len(), 0))]);
        let mut seen = HashMap::from([(start, vec![wanted])]);
        while let Some(Reverse((_, visit))) = waiting.pop() {
            let (_, Edge { target: state, .. }, missing) = visits[visit];
            if missing == 0 && self.ahead(state).may_end {
                let back = std::iter::successors(Some(visit), |&it| Some(visits[it].0));
                let back = back.take_while(|&it| it != 0).map(|it| visits[it].1.task.into());
                return Some(Vec::from_iter(back).into_iter().rev().collect());
            }
            for &edge in self.edges(state).iter().filter(|it| !it.tasks().meets(avoided)) {
                let (missing, earlier) =
                    (missing & !edge.tasks(), seen.entry(edge.target).or_default());
                if missing.is_within(self.ahead(edge.target).future)
                    && !earlier.iter().any(|it| it.is_within(missing))
                {
                    earlier.push(missing);
                    waiting.push(Reverse((missing.len(), visits.len())));
                    visits.push((visit, edge, missing));
                }
            }
        }
        None
    }

    /// Tasks that a case can be made to have after `task`, in whichever state, without it again.
    pub(super) fn way_after(&self, task: usize, wanted: TaskSet) -> TaskSet {
        let mut seen = States::NONE;
        let targets = self.targets(task).filter(|&state| seen.insert(state)).enumerate();
        let shared = targets.fold(None, |shared: Option<TaskSet>, (count, state)| {
            let way = || self.way(state, shared.unwrap_or(wanted), TaskSet::single(task));
            let way = (count < MOST_TARGETS).then(way).flatten().unwrap_or(0);
            Some(shared.map_or(way, |shared| shared & way))
        });
        shared.unwrap_or(0)
    }

    /// The first task of a shortest path to the end, from a state in which the case cannot end.
    pub(super) fn nearer_to_end(&self, state: State, avoided: TaskSet) -> Option<usize> {
        self.path_to_end(state, avoided).map(|path| path.first.task.into())
    }

    pub(super) fn shortest_way(&self, state: State, avoided: TaskSet) -> Option<TaskSet> {
        match self.ahead(state).may_end {
            true => Some(0),
            false => self.path_to_end(state, avoided).map(|path| path.tasks),
        }
    }

    fn path_to_end(&self, state: State, avoided: TaskSet) -> Option<Path> {
        let is_open = |edge: Edge| !(edge.tasks() | self.ahead(edge.target).certain).meets(avoided);
        self.path(state, &is_open, &mut |edge| self.ahead(edge.target).may_end)
    }

    /// Of the states after `start`, those from which a path to the end avoids these tasks.
    #[inline(never)]
    fn viable(&self, start: State, avoided: TaskSet) -> States {
        if !self.ahead(start).future.meets(avoided) {
            return States::ALL;
        }
        let (mut viable, mut waiting) = (States::NONE, ArrayVec::<State, MAX_STATES>::new());
        waiting.extend(self.states().filter(|&it| self.ahead(it).may_end && viable.insert(it)));
        while let Some(state) = waiting.pop() {
            let edges = self.reversed(state).iter().filter(|it| !it.tasks().meets(avoided));
            waiting.extend(edges.map(|it| it.target).filter(|&source| viable.insert(source)));
        }
        viable
    }

    /// A shortest path of open edges that ends with a goal.
    #[inline(never)]
    fn path(
        &self,
        start: State,
        is_open: &dyn Fn(Edge) -> bool,
        is_goal: &mut dyn FnMut(Edge) -> bool,
    ) -> Option<Path> {
        // Each state comes with the place in the queue of the one before it.
        let (mut queue, mut seen) = (ArrayVec::<(State, u16), MAX_STATES>::new(), States::NONE);
        queue.push((start, 0));
        seen.insert(start);
        let open = |state| self.edges(state).iter().copied().filter(|&edge| is_open(edge));
        let mut place = 0;
        let last = 'search: loop {
            for edge in open(queue.get(place)?.0) {
                if is_goal(edge) {
                    break 'search edge;
                }
                if seen.insert(edge.target) {
                    queue.push((edge.target, place as u16));
                }
            }
            place += 1;
        };
        let mut path = Path { first: last, last, tasks: last.tasks() };
        while place != 0 {
            let (state, before) = queue[place];
            place = before.into();
            path.first = open(queue[place].0).find(|edge| edge.target == state)?;
            path.tasks |= path.first.tasks();
        }
        Some(path)
    }
}

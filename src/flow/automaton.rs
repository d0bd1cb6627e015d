//! A flow that is no tree, as the states that a case can be in, and what lies ahead of each.

use super::continuations::Continuations;
use crate::bits::{Lists, Mask, TaskSet};
use crate::error::Result;
use crate::memory;
use std::cmp::Reverse;

/// A search keeps four bytes for each state on the stack.
pub(crate) const MAX_STATES: usize = 10_000;

pub(crate) type State = u16;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Edge {
    pub task: u8,
    pub target: State,
}

impl Edge {
    pub(super) fn tasks(self) -> TaskSet {
        TaskSet::single(self.task.into())
    }
}

/// A case starts in state 0, and can end from every state. A state has one edge at most for a task.
#[derive(Debug)]
pub(crate) struct Automaton {
    edges: Lists<Edge>,
    /// The edges into each state, with their sources as targets.
    reversed: Lists<Edge>,
    continuations: Vec<Continuations>,
    edge_count: usize,
}

impl Automaton {
    /// The states are numbered breadth first, and each edge comes with its source.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only models make one"))]
    pub fn new(edges: &[(State, Edge)], may_end: &[bool]) -> Result<Self> {
        let forward = edges.iter().map(|&(source, edge)| (source.into(), edge));
        let back = edges.iter().map(|&(target, it)| (it.target.into(), Edge { target, ..it }));
        let at_first = |&may_end: &bool| {
            let certain = if may_end { 0 } else { TaskSet::MAX };
            Continuations { may_end, next: 0, future: 0, certain, due: certain }
        };
        let mut this = Self {
            edges: Lists::group(may_end.len(), forward)?,
            reversed: Lists::group(may_end.len(), back)?,
            continuations: memory::collected(may_end.iter().map(at_first))?,
            edge_count: edges.len(),
        };
        this.settle()?;
        Ok(this)
    }

    /// Looks ahead from each state again until nothing changes.
    fn settle(&mut self) -> Result<()> {
        let mut waiting = memory::collected(self.states())?;
        let mut is_waiting = memory::filled(true, waiting.len())?;
        while let Some(state) = waiting.pop() {
            is_waiting[usize::from(state)] = false;
            let ahead = self.look_ahead(state);
            if std::mem::replace(&mut self.continuations[usize::from(state)], ahead) != ahead {
                for Edge { target: source, .. } in self.reversed.get(state.into()) {
                    if !std::mem::replace(&mut is_waiting[usize::from(*source)], true) {
                        waiting.push(*source);
                    }
                }
            }
        }
        Ok(())
    }

    fn look_ahead(&self, state: State) -> Continuations {
        let mut ahead = self.ahead(state);
        for &edge in self.edges(state) {
            let later = self.ahead(edge.target);
            ahead.next |= edge.tasks();
            ahead.future |= edge.tasks() | later.future;
            ahead.certain &= edge.tasks() | later.certain;
            ahead.due &= edge.tasks() | later.due;
        }
        // A due task leads to the same state before or after any other.
        let commutes = |task: usize| {
            let mut others = self.edges(state).iter().filter(|it| usize::from(it.task) != task);
            self.after(state, task).is_some_and(|first| {
                others.all(|it| self.after(first, it.task.into()) == self.after(it.target, task))
            })
        };
        ahead.due = (ahead.due & ahead.next).filtered(commutes);
        ahead
    }

    pub(super) fn states(&self) -> impl Iterator<Item = State> + use<> {
        0..self.continuations.len() as State
    }

    pub(super) fn edges(&self, state: State) -> &[Edge] {
        self.edges.get(state.into())
    }

    pub(super) fn reversed(&self, state: State) -> &[Edge] {
        self.reversed.get(state.into())
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edge_count
    }

    /// What lies ahead if no task is avoided.
    pub(super) fn ahead(&self, state: State) -> Continuations {
        self.continuations[usize::from(state)]
    }

    pub(super) fn after(&self, state: State, task: usize) -> Option<State> {
        self.edges(state).iter().find(|it| usize::from(it.task) == task).map(|it| it.target)
    }

    /// The states to which `task` leads. Some may come twice.
    pub(super) fn targets(&self, task: usize) -> impl Iterator<Item = State> {
        self.states().filter_map(move |state| self.after(state, task))
    }

    /// For each of so many tasks, those that may come after it.
    pub(super) fn successors(&self, tasks: usize) -> Vec<TaskSet> {
        let mut later = vec![0; tasks];
        for edge in self.states().flat_map(|state| self.edges(state)) {
            later[usize::from(edge.task)] |= self.ahead(edge.target).future;
        }
        later
    }

    /// Lists a task ahead of those that can only follow it, and else by how soon it can come.
    pub(super) fn order(&self, successors: &[TaskSet]) -> Vec<usize> {
        let mut order = Vec::from_iter(0..successors.len());
        order.sort_by_cached_key(|&task| {
            let soonest = self.states().position(|state| self.ahead(state).next.has(task));
            let reach = successors[task] | TaskSet::single_if(soonest.is_some(), task);
            (Reverse(reach.len()), soonest)
        });
        order
    }
}

//! A process as nodes that hold and pass tokens. One element may have several nodes.

use super::element::Element;
use super::events::Signal;
use std::ops::Range;

/// A node's number.
pub(super) type Id = usize;

pub(super) enum Behaviour<'a> {
    /// Passes its tokens on at once.
    Pass,
    /// Holds a token until somebody does this instance of a task.
    Human(u8),
    /// Holds a token for a while: an automatic task, which `may_fail`, or the wait for an event.
    Wait { may_fail: bool },
    /// Holds the tokens of one flow into a join.
    Inlet(Id),
    /// Takes a token from each inlet. An inclusive one has, for each node, the inlets that it leads to.
    Join { inlets: Vec<Id>, upstream: Option<Vec<u32>> },
    /// Starts the scope that is the next node, once no other instance of it runs.
    Entry(Exits),
    /// Holds a token while the nodes within it have any.
    Scope,
    /// Sends off a further token whenever none is in these nodes, or stops. Sorted.
    Spawner(Vec<Id>),
    /// Ends all within a scope.
    Terminate(Id),
    /// Throws what nothing catches.
    Throw(Signal<'a>),
    /// Throws to a catcher that interrupts its host.
    Raise { host: Id, catcher: Catcher },
}

/// Where tokens go from a node.
#[derive(Default)]
pub(super) struct Exits {
    pub always: Vec<Id>,
    /// One of these, or if `may_take_several` one or more.
    pub options: Vec<Id>,
    pub may_take_several: bool,
    /// Taken in place of any option.
    pub default: Option<Id>,
}

impl Exits {
    pub fn all(always: Vec<Id>) -> Self {
        Self { always, ..Self::default() }
    }

    pub fn one_of(options: Vec<Id>) -> Self {
        Self { options, ..Self::default() }
    }

    pub fn targets(&self) -> impl Iterator<Item = Id> {
        self.always.iter().chain(&self.options).chain(&self.default).copied()
    }
}

/// An event that interrupts.
#[derive(Clone, Copy)]
pub(super) struct Catcher {
    /// The node that gets its token.
    pub node: Id,
    /// It starts an event sub-process, so its host runs on.
    pub is_inner: bool,
    /// It may come at any time, and not only when a node throws.
    pub is_spontaneous: bool,
}

pub(super) struct Node<'a> {
    pub element: &'a Element<'a>,
    pub kind: Behaviour<'a>,
    pub exits: Exits,
    pub catchers: Vec<Catcher>,
    /// The nodes of a scope.
    pub inner: Range<Id>,
    /// Whether it matters how long a [`Behaviour::Wait`] takes.
    pub is_timed: bool,
}

/// The first token is on node 0, the entry of the whole process.
pub(in crate::format) struct Net<'a> {
    pub(super) nodes: Vec<Node<'a>>,
}

impl Net<'_> {
    /// The nodes of its own scope to which a token can go next.
    pub(super) fn successors(&self, id: Id) -> impl Iterator<Item = Id> {
        let node = &self.nodes[id];
        let own = match node.kind {
            Behaviour::Inlet(join) => Some(join),
            Behaviour::Entry(_) => Some(id + 1),
            _ => None,
        };
        let boundaries = node.catchers.iter().filter(|it| !it.is_inner).map(|it| it.node);
        node.exits.targets().chain(own).chain(boundaries)
    }

    /// For each node, whether tokens from these can come to it.
    pub(super) fn downstream(&self, mut waiting: Vec<Id>) -> Vec<bool> {
        let mut is_reached = vec![false; self.nodes.len()];
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut is_reached[id], true) {
                waiting.extend(self.successors(id));
                is_reached[self.nodes[id].inner.clone()].fill(true);
            }
        }
        is_reached
    }

    /// The splits that may take a condition that leads back to them and one that does not, at once.
    pub(super) fn loop_exits(&self) -> Vec<Id> {
        let predecessors = self.predecessors();
        let is_loop_exit = |&id: &Id| {
            let Exits { options, may_take_several, .. } = &self.nodes[id].exits;
            if !may_take_several || options.len() < 2 {
                return false;
            }
            let (mut leads_back, mut waiting) = (vec![false; self.nodes.len()], vec![id]);
            while let Some(node) = waiting.pop() {
                if !std::mem::replace(&mut leads_back[node], true) {
                    waiting.extend(&predecessors[node]);
                }
            }
            options.iter().any(|&it| leads_back[it] != leads_back[options[0]])
        };
        (0..self.nodes.len()).filter(is_loop_exit).collect()
    }

    fn predecessors(&self) -> Vec<Vec<Id>> {
        let mut predecessors = vec![Vec::new(); self.nodes.len()];
        for id in 0..self.nodes.len() {
            self.successors(id).for_each(|it| predecessors[it].push(id));
        }
        predecessors
    }

    /// Works out what the moves need, once all nodes are linked.
    pub(super) fn finish(&mut self) {
        let (ids, predecessors) = (0..self.nodes.len(), self.predecessors());
        let heeds_timing = |node: &Node| match &node.kind {
            Behaviour::Throw(signal) => signal.kind != "escalation",
            Behaviour::Join { upstream, .. } => upstream.is_some(),
            kind => matches!(kind, Behaviour::Terminate(_) | Behaviour::Raise { .. }),
        };
        let is_all_timed = self.nodes.iter().any(heeds_timing);
        for id in ids.clone() {
            if is_all_timed || !self.nodes[id].catchers.is_empty() {
                let within = self.nodes[id].inner.clone().chain([id]);
                within.for_each(|it| self.nodes[it].is_timed = true);
            }
            if let Behaviour::Join { inlets, upstream: Some(upstream) } = &mut self.nodes[id].kind {
                upstream.resize(ids.len(), 0);
                for (bit, &inlet) in inlets.iter().enumerate() {
                    let mut waiting = vec![inlet];
                    while let Some(node) = waiting.pop() {
                        if node != id && upstream[node] >> bit & 1 == 0 {
                            upstream[node] |= 1 << bit;
                            waiting.extend(&predecessors[node]);
                        }
                    }
                }
            }
        }
        for id in ids {
            self.nodes[id].is_timed &= !self.nodes[id].catchers.is_empty() || !self.waits_again(id);
        }
    }

    /// Whether a token goes from this node straight to another that holds it. One wait does for both.
    fn waits_again(&self, id: Id) -> bool {
        let only_next = |&id: &Id| match &self.nodes[id].exits {
            Exits { always, options, default: None, .. }
                if always.len() == 1 && options.is_empty() =>
            {
                Some(always[0])
            }
            _ => None,
        };
        let mut kinds =
            std::iter::successors(only_next(&id), only_next).take(4).map(|it| &self.nodes[it].kind);
        matches!(
            kinds.find(|it| !matches!(it, Behaviour::Pass)),
            Some(Behaviour::Wait { .. } | Behaviour::Human(_))
        )
    }
}

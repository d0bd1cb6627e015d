//! Shrinks the graph of a scope, region by region, to one edge that has its step.
//!
//! Each rule replaces a region that has one entry and one exit by an edge with the same paths: a
//! sequence, the branches between a split and its join, or a loop. No rule fits a deadlock or a
//! task with two tokens, so a graph that shrinks all the way has neither.

use super::fragment::Fragment;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

pub(super) const START: usize = 0;
/// The scope ends when all its tokens have come here.
pub(super) const END: usize = 1;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Join {
    /// Each token passes by itself.
    #[default]
    Exclusive,
    Parallel,
    Inclusive,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Split {
    #[default]
    Exclusive,
    Parallel,
    /// Each edge says when it is taken.
    Inclusive,
    /// Its one branch runs any number of times in turn.
    Recurring,
}

/// When an inclusive split takes an edge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Taken {
    Always,
    OnCondition,
    ByDefault,
}

#[derive(Default)]
struct Vertex {
    join: Join,
    split: Split,
    incoming: BTreeSet<usize>,
    outgoing: BTreeSet<usize>,
    is_waiting: bool,
}

struct Edge {
    source: usize,
    target: usize,
    taken: Taken,
    fragment: Fragment,
}

/// Every vertex can be reached from [`START`], and all but [`END`] have an edge out.
pub(super) struct Graph {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    /// The vertices at which a rule may fit.
    waiting: VecDeque<usize>,
}

impl Graph {
    pub fn new() -> Self {
        let end = Vertex { join: Join::Inclusive, ..Vertex::default() };
        Self { vertices: vec![Vertex::default(), end], edges: Vec::new(), waiting: VecDeque::new() }
    }

    pub fn add(&mut self, join: Join, split: Split) -> usize {
        self.vertices.push(Vertex { join, split, ..Vertex::default() });
        self.vertices.len() - 1
    }

    pub fn connect(&mut self, source: usize, target: usize, fragment: Fragment) {
        self.branch(source, target, Taken::Always, fragment);
    }

    pub fn branch(&mut self, source: usize, target: usize, taken: Taken, fragment: Fragment) {
        self.edges.push(Edge { source, target, taken, fragment });
        self.attach(self.edges.len() - 1, source, target);
    }

    /// Fails with the vertices that are left.
    pub fn reduce(mut self) -> Result<Fragment, Vec<usize>> {
        const RULES: [fn(&mut Graph, usize) -> Option<()>; 9] = [
            Graph::sequence,
            Graph::branches,
            Graph::inclusive_branches,
            Graph::silent_branch,
            Graph::recurring_branch,
            Graph::while_loop,
            Graph::repeat_loop,
            Graph::adjacent_joins,
            Graph::adjacent_splits,
        ];
        // A rule also looks at a vertex's neighbours, so only a sweep shows that none fits.
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            (0..self.vertices.len()).for_each(|id| self.wake(id));
            while let Some(id) = self.waiting.pop_front() {
                self.vertices[id].is_waiting = false;
                has_changed |= RULES.iter().any(|rule| rule(&mut self, id).is_some());
            }
        }
        match only(&self.vertices[START].outgoing).filter(|&it| self.edges[it].target == END) {
            Some(edge) => Ok(self.remove(edge)),
            None => Err((END + 1..self.vertices.len())
                .filter(|&it| !self.vertices[it].outgoing.is_empty())
                .collect()),
        }
    }

    fn sequence(&mut self, id: usize) -> Option<()> {
        let (first, second) = (only(&self.vertices[id].incoming)?, self.only_exit(id)?);
        let (later, target) = (self.remove(second), self.edges[second].target);
        self.relabel(first, |it| it.then(later));
        self.redirect(first, self.edges[first].source, target);
        Some(())
    }

    /// Two edges from an exclusive or a parallel split to a join that fits it.
    fn branches(&mut self, id: usize) -> Option<()> {
        let (split, mut by_target, mut merged) = (self.split(id), BTreeMap::new(), None);
        for edge in self.vertices[id].outgoing.clone() {
            let target = self.edges[edge].target;
            let first = *by_target.entry(target).or_insert(edge);
            let terminates = [first, edge].iter().any(|&it| self.edges[it].fragment.terminates);
            let combine = match (split, self.join(target)) {
                _ if first == edge => continue,
                (Split::Exclusive, Join::Exclusive | Join::Inclusive) => Fragment::or,
                (Split::Parallel, Join::Parallel | Join::Inclusive) if !terminates => {
                    Fragment::beside
                }
                _ => continue,
            };
            let other = self.remove(edge);
            self.relabel(first, |it| combine(it, other));
            merged = Some(());
        }
        merged
    }

    /// All the edges from an inclusive split to an inclusive join.
    fn inclusive_branches(&mut self, id: usize) -> Option<()> {
        (self.split(id) == Split::Inclusive).then_some(())?;
        let outgoing = &self.vertices[id].outgoing;
        let those = |taken| {
            Vec::from_iter(outgoing.iter().copied().filter(|&it| self.edges[it].taken == taken))
        };
        let [always, options, default] =
            [Taken::Always, Taken::OnCondition, Taken::ByDefault].map(those);
        let target = self.edges[*options.first()?].target;
        let fits = |&edge: &usize| {
            let Edge { taken, fragment, .. } = &self.edges[edge];
            self.edges[edge].target == target && !fragment.terminates
                || *taken == Taken::ByDefault && !always.is_empty() && self.is_dead_end(edge)
        };
        // No step says "at least one of these".
        let has_step = options.len() == 1
            || options.iter().chain(&default).any(|&it| self.edges[it].fragment.may_be_empty());
        (self.join(target) == Join::Inclusive && outgoing.iter().all(fits) && has_step)
            .then_some(())?;

        let [always, options, default] = [always, options, default]
            .map(|edges| Vec::from_iter(edges.into_iter().map(|it| self.remove(it))));
        let options =
            options.into_iter().reduce(|one, other| one.optional().beside(other.optional()));
        let chosen = options.into_iter().chain(default).reduce(Fragment::or);
        let all = always.into_iter().chain(chosen).fold(Fragment::default(), Fragment::beside);
        self.connect(id, target, all);
        Some(())
    }

    /// A parallel branch in which nobody does anything, and for which no join waits.
    fn silent_branch(&mut self, id: usize) -> Option<()> {
        (self.split(id) == Split::Parallel).then_some(())?;
        let edge = self.vertices[id].outgoing.iter().copied().find(|&it| self.is_dead_end(it))?;
        self.remove(edge);
        Some(())
    }

    fn recurring_branch(&mut self, id: usize) -> Option<()> {
        let edge =
            only(&self.vertices[id].outgoing).filter(|_| self.split(id) == Split::Recurring)?;
        (self.edges[edge].target == END && !self.edges[edge].fragment.terminates).then_some(())?;
        self.vertices[id].split = Split::Exclusive;
        self.relabel(edge, |it| it.repeated().optional());
        Some(())
    }

    /// An edge from a vertex to itself.
    fn while_loop(&mut self, id: usize) -> Option<()> {
        let (join, round) = (self.join(id), self.back_edge(id, id)?);
        (join == Join::Exclusive).then_some(())?;
        let (body, exit) = (self.remove(round), self.add(Join::Exclusive, Split::Exclusive));
        for edge in self.vertices[id].outgoing.clone() {
            self.redirect(edge, exit, self.edges[edge].target);
        }
        self.connect(id, exit, body.repeated().optional());
        Some(())
    }

    /// An edge, and a silent one from its end back to its start. If the first is a while loop, the
    /// other need not be silent: it is one more kind of round.
    fn repeat_loop(&mut self, id: usize) -> Option<()> {
        let body = self.only_exit(id).filter(|_| self.join(id) == Join::Exclusive)?;
        let last = self.edges[body].target;
        only(&self.vertices[last].incoming)?;
        let back = self.back_edge(last, id)?;
        if self.edges[back].fragment.is_silent() {
            self.remove(back);
            self.relabel(body, Fragment::repeated);
        } else {
            self.edges[body].fragment.is_while_loop().then_some(())?;
            let other = self.remove(back);
            self.relabel(body, |it| it.round().or(other).repeated().optional());
        }
        Some(())
    }

    /// An exclusive join that leads straight to another, or to the end, is part of that.
    fn adjacent_joins(&mut self, id: usize) -> Option<()> {
        let link = self.only_exit(id).filter(|&it| self.edges[it].fragment.is_silent())?;
        let target = self.edges[link].target;
        let fits = target == END || target != id && self.join(target) == Join::Exclusive;
        (id != START && self.join(id) == Join::Exclusive && fits).then_some(())?;
        self.vertices[target].join = self.join(target);
        let terminates = self.remove(link).terminates;
        for edge in self.vertices[id].incoming.clone() {
            self.edges[edge].fragment.terminates = terminates;
            self.redirect(edge, self.edges[edge].source, target);
        }
        Some(())
    }

    /// An exclusive split that comes straight after another is part of that.
    fn adjacent_splits(&mut self, id: usize) -> Option<()> {
        let link =
            only(&self.vertices[id].incoming).filter(|&it| self.edges[it].fragment.is_silent())?;
        let source = self.edges[link].source;
        (id != END && [source, id].iter().all(|&it| self.split(it) == Split::Exclusive))
            .then_some(())?;
        self.vertices[source].split = Split::Exclusive;
        self.remove(link);
        for edge in self.vertices[id].outgoing.clone() {
            self.redirect(edge, source, self.edges[edge].target);
        }
        Some(())
    }

    /// With one edge left, a join waits for nothing.
    fn join(&self, id: usize) -> Join {
        let vertex = &self.vertices[id];
        if vertex.incoming.len() > 1 || id == END { vertex.join } else { Join::Exclusive }
    }

    fn split(&self, id: usize) -> Split {
        let Vertex { split, outgoing, .. } = &self.vertices[id];
        if outgoing.len() > 1 || *split == Split::Recurring { *split } else { Split::Exclusive }
    }

    fn only_exit(&self, id: usize) -> Option<usize> {
        only(&self.vertices[id].outgoing).filter(|_| self.split(id) == Split::Exclusive)
    }

    /// An edge to `first` from an exclusive split that also has another.
    fn back_edge(&self, last: usize, first: usize) -> Option<usize> {
        let outgoing = &self.vertices[last].outgoing;
        (outgoing.len() > 1 && self.split(last) == Split::Exclusive).then_some(())?;
        outgoing.iter().copied().find(|&it| self.edges[it].target == first)
    }

    fn is_dead_end(&self, edge: usize) -> bool {
        let Edge { target, fragment, .. } = &self.edges[edge];
        *target == END && fragment.is_silent() && !fragment.terminates
    }

    fn relabel(&mut self, edge: usize, change: impl FnOnce(Fragment) -> Fragment) {
        let Edge { source, target, fragment, .. } = &mut self.edges[edge];
        *fragment = change(std::mem::take(fragment));
        [*source, *target].into_iter().for_each(|it| self.wake(it));
    }

    fn redirect(&mut self, edge: usize, source: usize, target: usize) {
        self.detach(edge);
        self.attach(edge, source, target);
    }

    fn remove(&mut self, edge: usize) -> Fragment {
        self.detach(edge);
        std::mem::take(&mut self.edges[edge].fragment)
    }

    fn attach(&mut self, edge: usize, source: usize, target: usize) {
        (self.edges[edge].source, self.edges[edge].target) = (source, target);
        self.vertices[source].outgoing.insert(edge);
        self.vertices[target].incoming.insert(edge);
        [source, target].into_iter().for_each(|it| self.wake(it));
    }

    fn detach(&mut self, edge: usize) {
        let Edge { source, target, .. } = self.edges[edge];
        self.vertices[source].outgoing.remove(&edge);
        self.vertices[target].incoming.remove(&edge);
        [source, target].into_iter().for_each(|it| self.wake(it));
    }

    fn wake(&mut self, id: usize) {
        if !std::mem::replace(&mut self.vertices[id].is_waiting, true) {
            self.waiting.push_back(id);
        }
    }
}

fn only(edges: &BTreeSet<usize>) -> Option<usize> {
    edges.first().copied().filter(|_| edges.len() == 1)
}

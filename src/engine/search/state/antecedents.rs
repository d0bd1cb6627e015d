//! The state as it was before some event, and the literals that made it so.
//!
//! A propagator explains an inference by saying what it relied on: that tasks were together or
//! apart, or that a variable lacked some values. This turns that into literals of the trail.

use super::literal::{Atom, Literal};
use super::stack;
use super::store::State;
use super::trail::{ROOT, TrailIndex};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Chunk, Dense, Encoding, Value, Variable};
use crate::engine::search::kernel::{CountCommon, Intersect, Line};
use crate::error::Result;
use crate::memory;

/// A true literal, or a narrowing, and the position of the event that brought it about.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub literal: Literal,
    pub position: TrailIndex,
}

/// The memory that explaining needs.
pub(crate) struct Workspace {
    /// A stack, on which each explanation leaves what it found.
    pub nodes: Vec<Node>,
    sets: [Vec<Line>; 2],
}

impl Workspace {
    pub fn new<M: Mask>(encoding: &Encoding<M>, state: &State<M>) -> Result<Self> {
        let set = || memory::filled(Line::default(), encoding.widest());
        let nodes = stack::reserved(8 * (state.trail.capacity() + state.trail.atoms.pairs))?;
        Ok(Self { nodes, sets: [set()?, set()?] })
    }
}

pub(crate) struct Antecedents<'a, M> {
    pub state: &'a State<M>,
    before: TrailIndex,
    nodes: &'a mut Vec<Node>,
    /// The values whose absence is yet to be explained.
    wanted: &'a mut [Line],
    /// For the propagator's own use.
    pub spare: &'a mut [Line],
    /// Set while the sources of a domain are followed only to learn what it was.
    is_mute: bool,
    outcome: Result<(), Stop>,
}

impl<'a, M: Mask> Antecedents<'a, M> {
    pub fn new(state: &'a State<M>, before: TrailIndex, workspace: &'a mut Workspace) -> Self {
        let Workspace { nodes, sets: [wanted, spare] } = workspace;
        Self { state, before, nodes, wanted, spare, is_mute: false, outcome: Ok(()) }
    }

    /// Fails if there was no room for all that was found.
    pub fn finish(self) -> Result<(), Stop> {
        self.outcome
    }

    /// When a pair was decided as `are_same`, if it was.
    #[inline(always)]
    pub fn since(&self, layer: usize, a: usize, b: usize, are_same: bool) -> Option<TrailIndex> {
        let partition = &self.state.layers[layer];
        let known = if are_same { partition.same(a) } else { partition.apart(a) };
        let position = known.has(b).then(|| self.state.trail.stamp(layer, a, b));
        position.filter(|&position| position < self.before)
    }

    #[inline(always)]
    pub fn were_same(&self, layer: usize, a: usize, b: usize) -> bool {
        self.since(layer, a, b, true).is_some()
    }

    #[inline(always)]
    pub fn were_apart(&self, layer: usize, a: usize, b: usize) -> bool {
        self.since(layer, a, b, false).is_some()
    }

    /// Those of `tasks` that were in the block of `task`.
    #[inline(always)]
    pub fn block(&self, layer: usize, task: usize, tasks: M) -> M {
        let now = self.state.layers[layer].same(task) & tasks;
        now.filtered(|other| self.state.trail.stamp(layer, task, other) < self.before)
    }

    pub fn root_domain(&self, variable: Variable) -> &'a [Line] {
        self.state.domains.at_root(variable)
    }

    /// The two tasks were together, or apart.
    #[inline(always)]
    pub fn pair(&mut self, layer: usize, a: usize, b: usize, are_same: bool) {
        debug_assert!(self.since(layer, a, b, are_same).is_some());
        self.push(Literal::same(layer, a, b).signed(are_same), self.state.trail.stamp(layer, a, b));
    }

    /// `task` was apart from each of `others`.
    pub fn apart(&mut self, layer: usize, task: usize, others: M) {
        others.members().for_each(|other| self.pair(layer, task, other, false));
    }

    /// The tasks were all apart.
    pub fn clique(&mut self, layer: usize, mut tasks: M) {
        for task in tasks.members() {
            tasks = tasks.without_first();
            self.apart(layer, task, tasks);
        }
    }

    /// Those of the tasks that were together. Returns one task of each block.
    pub fn joined(&mut self, layer: usize, mut tasks: M) -> M {
        let mut blocks = M::EMPTY;
        while !tasks.is_empty() {
            let (first, block) = (tasks.first(), self.block(layer, tasks.first(), tasks));
            block.without_first().members().for_each(|task| self.pair(layer, first, task, true));
            blocks |= M::single(first);
            tasks &= !block;
        }
        blocks
    }

    /// All that was known of the pairs of these tasks.
    pub fn pattern(&mut self, layer: usize, tasks: M) {
        let mut blocks = self.joined(layer, tasks);
        for task in blocks.members() {
            blocks = blocks.without_first();
            self.apart(layer, task, blocks.filtered(|other| self.were_apart(layer, task, other)));
        }
    }

    /// The literal was true.
    #[inline(always)]
    pub fn literal(&mut self, literal: Literal) {
        match literal.atom() {
            Atom::Same { layer, a, b } => self.pair(layer, a, b, !literal.is_negated()),
            Atom::Is { variable, value } if literal.is_negated() => {
                self.lacks_value(variable, value)
            }
            Atom::Is { variable, .. } => {
                self.push(literal, self.state.domains.head(variable).fixed_at)
            }
        }
    }

    /// The variable had no value but this one.
    pub fn only(&mut self, variable: Variable, value: Value) {
        let (layer, task) = (variable.layer(), variable.task());
        let fixed = self
            .mates(variable)
            .members()
            .filter_map(|mate| Some((self.fixed(Variable::new(layer, mate))?.1, mate)));
        if let Some((position, mate)) = fixed.min() {
            self.push(Literal::is(Variable::new(layer, mate), value), position);
            return self.pair(layer, task, mate, true);
        }
        self.lacks(variable, |_, wanted| {
            wanted.add(value);
            wanted.invert();
        });
    }

    /// The variable lacked the values that `fill` adds to an empty set. It is lent the spare set.
    pub fn lacks(&mut self, variable: Variable, fill: impl FnOnce(&[Line], &mut [Line])) {
        let wanted = &mut self.wanted[..self.state.domain(variable).len()];
        wanted.clear();
        fill(self.spare, wanted);
        let left = self.cover(variable, M::EMPTY);
        debug_assert_eq!(left, 0);
    }

    /// The tasks had no value in common.
    pub fn disjoint(&mut self, layer: usize, tasks: M) {
        let first = Variable::new(layer, tasks.first());
        self.want_all(first);
        let left = self.cover(first, tasks.without_first());
        debug_assert_eq!(left, 0);
    }

    /// The variable had no more values than it had.
    pub fn domain(&mut self, variable: Variable) {
        self.want_all(variable);
        self.cover(variable, M::EMPTY);
    }

    /// Adds the values that the variable had to the spare set.
    pub fn recall_domain(&mut self, variable: Variable) {
        self.is_mute = true;
        self.domain(variable);
        self.is_mute = false;
        for chunk in self.wanted[..self.state.domain(variable).len()].occupied() {
            self.spare.add_all(&[chunk]);
        }
    }

    /// Explains a pair that followed from the event at `before` by transitivity.
    pub fn transitivity(&mut self, literal: Literal) {
        let cause = self.state.trail.event(self.before).literal;
        let (Atom::Same { layer, a, b }, Atom::Same { a: p, b: q, .. }) =
            (literal.atom(), cause.atom())
        else {
            unreachable!("only pairs follow by transitivity")
        };
        self.push(cause, self.before);
        let is_far_end_same = literal.is_negated() == cause.is_negated();
        for [a, b, p, q] in [[a, b, p, q], [b, a, p, q], [a, b, q, p], [b, a, q, p]] {
            if self.were_same(layer, a, p) && self.since(layer, b, q, is_far_end_same).is_some() {
                self.pair(layer, a, p, true);
                return self.pair(layer, b, q, is_far_end_same);
            }
        }
        unreachable!("the event that a pair is stamped with decided it")
    }

    #[inline(always)]
    fn push(&mut self, literal: Literal, position: TrailIndex) {
        if position != ROOT && !self.is_mute {
            self.outcome = self.outcome.and(stack::push(self.nodes, Node { literal, position }));
        }
    }

    /// The other tasks of the block of a variable.
    #[inline(always)]
    fn mates(&self, variable: Variable) -> M {
        let (layer, task) = (variable.layer(), variable.task());
        match layer < self.state.layers.len() {
            true => self.block(layer, task, !M::single(task)),
            false => M::EMPTY,
        }
    }

    /// The value that the variable had been given after the root, and where.
    #[inline(always)]
    fn fixed(&self, variable: Variable) -> Option<(Value, TrailIndex)> {
        let head = self.state.domains.head(variable);
        (ROOT < head.fixed_at && head.fixed_at < self.before).then_some((head.fixed, head.fixed_at))
    }

    /// The events that took values from this very variable, latest first.
    #[inline(always)]
    fn losses(&self, variable: Variable) -> impl Iterator<Item = Node> + use<'a, M> {
        let (trail, before) = (&self.state.trail, self.before);
        let last = Some(self.state.domains.head(variable).last_loss);
        std::iter::successors(last, |&position| Some(trail.event(position).previous_loss))
            .take_while(|&position| position != ROOT)
            .filter(move |&position| position < before)
            .map(|position| Node { literal: trail.event(position).literal, position })
    }

    fn lacks_value(&mut self, variable: Variable, value: Value) {
        if let Some(node) = self.source(variable, value) {
            return self.push(node.literal, node.position);
        }
        let (layer, task) = (variable.layer(), variable.task());
        let sources = self
            .mates(variable)
            .members()
            .filter_map(|mate| Some((self.source(Variable::new(layer, mate), value)?, mate)));
        let (node, mate) = sources
            .min_by_key(|&(node, mate)| {
                node.position.max(self.state.trail.stamp(layer, task, mate))
            })
            .expect("a block loses a value only through one of its tasks");
        self.push(node.literal, node.position);
        self.pair(layer, task, mate, true);
    }

    /// What took a value from this very variable.
    #[inline(always)]
    fn source(&self, variable: Variable, value: Value) -> Option<Node> {
        let literal = !Literal::is(variable, value);
        if !self.root_domain(variable).has(value) {
            return Some(Node { literal, position: ROOT });
        }
        let took_it = |node: &Node| {
            let has_it =
                |chunk: &Chunk| chunk.word == value / 64 && chunk.bits.has(value as usize % 64);
            node.literal == literal
                || node.literal.is_narrowing()
                    && self.state.trail.lost(node.position).iter().any(has_it)
        };
        self.losses(variable).find(took_it).or_else(|| {
            let (other, position) = self.fixed(variable).filter(|&(other, _)| other != value)?;
            Some(Node { literal: Literal::is(variable, other), position })
        })
    }

    fn want_all(&mut self, variable: Variable) {
        let root = self.root_domain(variable);
        stack::copy(&mut self.wanted[..root.len()], root);
    }

    /// Finds few literals that keep the wanted values from `variable` or one of the `further` tasks
    /// of its layer, and counts the values for which there are none.
    fn cover(&mut self, variable: Variable, further: M) -> u32 {
        let layer = variable.layer();
        let own = || {
            std::iter::once(variable)
                .chain(further.members().map(|task| Variable::new(layer, task)))
        };
        let mut left = 0;
        own().for_each(|variable| left = self.keep(self.root_domain(variable)));
        own().for_each(|variable| self.take_fixed(variable, &mut left));
        own().for_each(|variable| self.take_losses(variable, &mut left));
        if left == 0 {
            return 0;
        }

        let mates = own().fold(M::EMPTY, |mates, variable| mates | self.mates(variable));
        let (mut unused, mut used) = (mates, M::EMPTY);
        while left > 0 {
            let kept = |mate: usize| {
                let root = self.root_domain(Variable::new(layer, mate));
                (self.state.isa.run(CountCommon(self.wanted, root)), mate)
            };
            let Some((_, mate)) = unused.members().map(kept).min().filter(|best| best.0 < left)
            else {
                break;
            };
            left = self.keep(self.root_domain(Variable::new(layer, mate)));
            (unused, used) = (unused & !M::single(mate), used | M::single(mate));
        }
        for mate in mates.members() {
            let earlier = left;
            self.take_fixed(Variable::new(layer, mate), &mut left);
            self.take_losses(Variable::new(layer, mate), &mut left);
            used |= M::single_if(left < earlier, mate);
        }
        for variable in own() {
            let joined = self.block(layer, variable.task(), used);
            joined.members().for_each(|mate| self.pair(layer, variable.task(), mate, true));
            used &= !joined;
        }
        left
    }

    fn keep(&mut self, set: &[Line]) -> u32 {
        self.state.isa.run(Intersect(self.wanted, set))
    }

    fn take_fixed(&mut self, variable: Variable, left: &mut u32) {
        let Some((value, position)) = self.fixed(variable) else { return };
        let kept = u32::from(self.wanted.has(value));
        if kept < *left {
            self.wanted[..self.state.domain(variable).len()].clear();
            *self.wanted.word_mut(value / 64) = u64::from(kept) << (value % 64);
            *left = kept;
            self.push(Literal::is(variable, value), position);
        }
    }

    fn take_losses(&mut self, variable: Variable, left: &mut u32) {
        for Node { literal, position } in self.losses(variable) {
            let covered = match literal.atom() {
                _ if *left == 0 => return,
                Atom::Is { value, .. } if !literal.is_narrowing() => {
                    let is_wanted = self.wanted.has(value);
                    *self.wanted.word_mut(value / 64) &= !Chunk::of(value).bits;
                    u32::from(is_wanted)
                }
                _ => self.wanted.remove_all(self.state.trail.lost(position)),
            };
            if covered > 0 {
                *left -= covered;
                self.push(literal, position);
            }
        }
    }
}

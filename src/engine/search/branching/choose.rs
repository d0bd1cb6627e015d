//! The next decision is that of the table, rule or contended task with the most weight for the
//! fewest options.

use super::votes::Votes;
use crate::bits::Mask;
use crate::engine::search::encoding::{TASK_SLOTS, Variable};
use crate::engine::search::kernel::{Job, Vector};
use crate::engine::search::propagation::{Program, Scratch};
use crate::engine::search::state::{Atom, Literal, State};
use crate::engine::search::tuning::CHOICE_WEIGHT;

/// None if every constraint holds with the undecided pairs apart, and no contended task has a choice.
pub(crate) fn choose<M: Mask>(
    state: &State<M>,
    scratch: &Scratch<M>,
    weights: &[f32],
    votes: &mut Votes,
    program: &Program<M>,
) -> Option<Literal> {
    program.encoding.isa.run(Choose { state, scratch, weights, votes, program })
}

struct Choose<'a, M> {
    state: &'a State<M>,
    scratch: &'a Scratch<M>,
    weights: &'a [f32],
    votes: &'a mut Votes,
    program: &'a Program<M>,
}

/// The best candidate so far.
struct Best<T> {
    score: f32,
    choice: Option<T>,
}

impl<T> Best<T> {
    const NONE: Self = Self { score: 0.0, choice: None };

    #[inline(always)]
    fn offer(&mut self, score: f32, choice: T) {
        if score > self.score {
            *self = Self { score, choice: Some(choice) };
        }
    }
}

impl<M: Mask> Job for Choose<'_, M> {
    type Output = Option<Literal>;

    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> Option<Literal> {
        let mut best = Best::NONE;
        self.offer_requests(&mut best);
        for layer in 0..self.state.layers.len() {
            self.offer_values(layer, &mut best);
        }
        let tables = &self.program.tables;
        if !tables.is_empty() && self.votes.gather(tables, self.state, self.weights) > best.score {
            Some(self.votes.elect(self.state))
        } else {
            best.choice
        }
    }
}

impl<M: Mask> Choose<'_, M> {
    /// A decision on a block bears on all its rules, so it carries the weight of them all.
    #[inline(always)]
    fn offer_requests(&self, best: &mut Best<Literal>) {
        let (state, weights) = (self.state, &self.weights[self.program.tables.len()..]);
        if state.queue.requests().next().is_none() {
            return;
        }
        let mut task_weights = [0.0_f32; TASK_SLOTS];
        for (rule, _) in state.queue.requests() {
            self.scratch.memos[rule]
                .scope
                .members()
                .for_each(|task| task_weights[task] += weights[rule]);
        }
        let of_block = |layer: usize, task| {
            state.layers[layer].same(task).members().map(|mate| task_weights[mate]).sum::<f32>()
        };
        for (rule, request) in state.queue.requests() {
            let weight = match request.literal.atom() {
                Atom::Same { layer, a, b } => (of_block(layer, a) * of_block(layer, b)).sqrt(),
                Atom::Is { variable, .. } if variable.layer() < state.layers.len() => {
                    of_block(variable.layer(), variable.task())
                }
                Atom::Is { .. } => CHOICE_WEIGHT * weights[rule],
            };
            best.offer(weight / request.options as f32, request.literal);
        }
    }

    /// Offers to give a contended task a value. A task counts for more the more open tasks it
    /// differs from.
    #[inline(always)]
    fn offer_values(&self, layer: usize, best: &mut Best<Literal>) {
        let (state, partition) = (self.state, &self.state.layers[layer]);
        let (open, mut neediest) = (partition.contended & !partition.marks.single, Best::NONE);
        // Merges come first where values are nearly alike, so as not to try their every order.
        let at_most = self.program.spares[layer].at_most;
        if state.queue.request(at_most).is_some() {
            return;
        }
        for task in open.members() {
            let variable = Variable::new(layer, task);
            let degree = (1 + (partition.apart(task) & open).len()) as f32;
            let count = state.count(variable) as f32;
            let weight = self.scratch.task_weights[variable.index()];
            neediest.offer(weight * degree / count, variable);
        }
        if let Some(variable) = neediest.choice {
            let score = self.scratch.task_weights[variable.index()] / state.count(variable) as f32;
            best.offer(score, Literal::is(variable, state.least(variable)));
        }
    }
}

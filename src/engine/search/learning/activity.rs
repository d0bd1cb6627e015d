//! The atoms that took part in recent conflicts, in a heap, and the way each last went.

use crate::bits::Mask;
use crate::engine::search::encoding::{TASK_SLOTS, Value, Variable};
use crate::engine::search::state::{Atom, Literal, State};
use crate::engine::search::tuning::DECAY;
use crate::error::Result;
use crate::memory;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    score: f32,
    /// Its place in the heap.
    place: u32,
    /// Of the atoms that share this number, the last to be bumped.
    literal: Literal,
}

pub(crate) struct Activity<M> {
    /// Empty until a query learns.
    entries: Vec<Entry>,
    heap: Vec<u32>,
    /// Atoms that were found decided, and at which level, to return when that is undone.
    shelved: Vec<(u32, u32)>,
    increment: f32,
    /// For each layer and task, the tasks that it was last together with, and its last value.
    phases: Vec<[(M, Value); TASK_SLOTS]>,
}

impl<M: Mask> Activity<M> {
    pub fn new(state: &State<M>) -> Result<Self> {
        let atoms = state.trail.atoms.count;
        Ok(Self {
            entries: memory::reserved(atoms)?,
            heap: memory::reserved(atoms)?,
            shelved: memory::reserved(atoms)?,
            increment: 1.0,
            phases: memory::reserved(state.layers.len())?,
        })
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        self.heap.clear();
        self.shelved.clear();
        self.phases.clear();
        self.increment = 1.0;
    }

    /// Must precede the first bump of a query.
    pub fn prepare(&mut self, state: &State<M>) {
        let entry = Entry { score: 0.0, place: ABSENT, literal: Literal::is(Variable(0), 0) };
        self.entries.resize(state.trail.atoms.count, entry);
        self.phases.resize(state.layers.len(), [(M::EMPTY, 0); TASK_SLOTS]);
        self.backtrack(0);
    }

    #[inline(always)]
    pub fn bump(&mut self, literal: Literal, state: &State<M>) {
        let atom = state.trail.atoms.of(literal);
        let entry = &mut self.entries[atom];
        let is_new = entry.score == 0.0;
        (entry.score, entry.literal) = (entry.score + self.increment, literal.positive());
        match entry.place {
            ABSENT if is_new => self.insert(atom as u32),
            ABSENT => {}
            place => self.raise(place as usize),
        }
    }

    /// Ages all scores, and remembers the state of a conflict.
    pub fn end_conflict(&mut self, state: &State<M>) {
        self.increment /= DECAY;
        if self.increment > 1e30 {
            // A score stays above 0, which marks an atom that was never bumped.
            let scores =
                self.entries.iter_mut().map(|entry| &mut entry.score).filter(|score| **score > 0.0);
            scores.for_each(|score| *score = (*score * 1e-30).max(f32::MIN_POSITIVE));
            self.increment *= 1e-30;
        }
        for (layer, (partition, phases)) in state.layers.iter().zip(&mut self.phases).enumerate() {
            for task in partition.tasks.members() {
                phases[task].0 = phases[task].0 & !partition.apart(task) | partition.same(task);
            }
            for task in partition.marks.settled.members() {
                phases[task].1 = state.fixed(Variable::new(layer, task));
            }
        }
    }

    /// Takes back the atoms that may be open again at `level`.
    pub fn backtrack(&mut self, level: u32) {
        while let Some((atom, _)) = self.shelved.pop_if(|&mut (_, shelved_at)| shelved_at > level) {
            self.insert(atom);
        }
    }

    /// A decision on the most active atom that is open.
    pub fn choose(&mut self, state: &State<M>) -> Option<Literal> {
        while let Some(&atom) = self.heap.first() {
            let literal = self.entries[atom as usize].literal;
            match literal.atom() {
                _ if state.is_false(literal) || state.is_false(!literal) => {}
                Atom::Is { variable, .. } if state.count(variable) == 1 => {}
                Atom::Is { .. } => return Some(literal),
                Atom::Same { layer, a, b } => {
                    return Some(literal.signed(self.phases[layer][a].0.has(b)));
                }
            }
            self.remove_top();
            self.shelved.push((atom, state.level()));
        }
        None
    }

    /// Puts a variable's last value in place of the one that a decision names, if it is still open.
    pub fn with_phase(&self, decision: Literal, state: &State<M>) -> Literal {
        let Atom::Is { variable, .. } = decision.atom() else { return decision };
        match self.phases.get(variable.layer()).map(|phases| phases[variable.task()].1) {
            Some(value) if state.has(variable, value) => Literal::is(variable, value),
            _ => decision,
        }
    }

    /// Makes the next decisions arbitrary, so that a test meets conflicts where plans exist.
    #[cfg(test)]
    pub fn scramble(&mut self, rng: &mut fastrand::Rng) {
        for phase in self.phases.iter_mut().flatten() {
            *phase = (M::narrow(rng.u128(..) & rng.u128(..)), rng.u32(..4));
        }
    }

    fn score(&self, place: usize) -> f32 {
        self.entries[self.heap[place] as usize].score
    }

    fn put(&mut self, place: usize, atom: u32) {
        self.heap[place] = atom;
        self.entries[atom as usize].place = place as u32;
    }

    fn insert(&mut self, atom: u32) {
        self.heap.push(atom);
        self.raise(self.heap.len() - 1);
    }

    fn raise(&mut self, mut place: usize) {
        let (atom, score) = (self.heap[place], self.score(place));
        while place > 0 && self.score((place - 1) / 2) < score {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, atom);
    }

    fn remove_top(&mut self) {
        let top = self.heap.swap_remove(0);
        self.entries[top as usize].place = ABSENT;
        let Some(&atom) = self.heap.first() else { return };
        let (score, mut place) = (self.score(0), 0);
        while 2 * place + 1 < self.heap.len() {
            let (left, right) = (2 * place + 1, (2 * place + 2).min(self.heap.len() - 1));
            let child = if self.score(right) > self.score(left) { right } else { left };
            if self.score(child) <= score {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, atom);
    }
}

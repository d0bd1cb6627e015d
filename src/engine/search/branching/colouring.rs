//! A layer with few values as a problem of list colouring: only its separations count.
//!
//! With a set of tasks for each value, all that follows from a decision takes a few dozen
//! instructions to find, far less than making the decision. So each of the most promising tasks is
//! tried with each of its values. A value that fails is ruled out, and else the task whose values
//! all take the most from the others goes next.

use crate::bits::Mask;
use crate::engine::search::encoding::TASK_SLOTS;
use crate::engine::search::state::{NARROW, Partition};
use crate::engine::search::tuning::CANDIDATES;
use crate::engine::search::tuning::{FEW_CANDIDATES, SUBTREE_SCALE};
use arrayvec::ArrayVec;

/// The values that tasks have left.
#[derive(Clone, Copy)]
pub(crate) struct Colouring<M> {
    /// For each value, the tasks that may take it: in fours, which compile to vector instructions.
    takers: [[M; 4]; NARROW / 4],
    quads: usize,
    /// The tasks that have yet to take their value from others.
    open: M,
}

#[derive(Clone, Copy)]
pub(crate) struct Assignment {
    pub task: usize,
    pub value: usize,
}

pub(crate) enum Probe {
    /// There is no colouring.
    Refuted,
    /// Some values have been ruled out.
    Narrowed,
    Best(Assignment),
    /// Every task has one value, or too many to try.
    Nothing,
}

impl<M: Mask> Colouring<M> {
    /// A task with more is never a candidate.
    pub const MOST_TRIED_VALUES: u32 = 3;
    pub const EMPTY: Self = Self { takers: [[M::EMPTY; 4]; NARROW / 4], quads: 0, open: M::EMPTY };

    #[inline(always)]
    pub fn new(partition: &Partition<M>) -> Self {
        let mut colouring = Self {
            quads: partition.takers().len().div_ceil(4),
            open: partition.tasks & !partition.marks.single,
            ..Self::EMPTY
        };
        colouring.takers.as_flattened_mut()[..partition.takers().len()]
            .copy_from_slice(partition.takers());
        colouring
    }

    #[inline(always)]
    fn takers(&self) -> &[[M; 4]] {
        &self.takers[..self.quads]
    }

    #[inline(always)]
    pub fn takers_of(&self, value: usize) -> M {
        self.takers.as_flattened()[value]
    }

    /// Becomes `other` with one more assignment. Fails with a task that is left no value.
    #[inline(always)]
    pub fn assign(
        &mut self,
        other: &Self,
        Assignment { task, value }: Assignment,
        partition: &Partition<M>,
    ) -> Result<(), usize> {
        let (block, apart) = (partition.same(task), partition.apart(task));
        (self.quads, self.open) = (other.quads, other.open & !block);
        for (index, (own, others)) in self.takers.iter_mut().zip(other.takers()).enumerate() {
            *own = std::array::from_fn(|lane| {
                others[lane] & !if 4 * index + lane == value { apart } else { block }
            });
        }
        self.propagate(partition)
    }

    #[inline(always)]
    pub fn rule_out(
        &mut self,
        Assignment { task, value }: Assignment,
        partition: &Partition<M>,
    ) -> Result<(), usize> {
        self.takers.as_flattened_mut()[value] &= !partition.same(task);
        self.propagate(partition)
    }

    /// Lets each open task that is down to one value take it from those that it differs from.
    #[inline(always)]
    fn propagate(&mut self, partition: &Partition<M>) -> Result<(), usize> {
        loop {
            let [one, two] = self.with_at_least();
            if !partition.tasks.is_within(one) {
                return Err((partition.tasks & !one).first());
            }
            let forced = self.open & !two;
            if forced.is_empty() {
                return Ok(());
            }
            self.open &= two;
            for task in forced.members() {
                let (own, apart) = (M::single(task), partition.apart(task));
                for quad in &mut self.takers[..self.quads] {
                    *quad =
                        quad.map(|tasks| tasks & !if tasks.meets(own) { apart } else { M::EMPTY });
                }
            }
        }
    }

    /// The tasks with at least one value, at least two, and so on.
    #[inline(always)]
    fn with_at_least<const N: usize>(&self) -> [M; N] {
        let mut counts = [M::EMPTY; N];
        for quad in self.takers() {
            for &tasks in quad {
                (1..N).rev().for_each(|count| counts[count] |= counts[count - 1] & tasks);
                counts[0] |= tasks;
            }
        }
        counts
    }

    /// The values that some tasks have between them.
    #[inline(always)]
    fn room(&self, tasks: M) -> u32 {
        let mut room = 0;
        for quad in self.takers() {
            quad.iter().for_each(|&takers| room += (takers & tasks).len());
        }
        room
    }

    /// The contended tasks with the fewest values, the heaviest and opposed first.
    #[inline(always)]
    fn candidates(
        &self,
        partition: &Partition<M>,
        task_weights: &[f32],
    ) -> impl Iterator<Item = usize> + use<M> {
        let [_, _, three, four] = self.with_at_least();
        let leaders = self.open & partition.contended & partition.marks.leaders;
        let tasks =
            leaders & !if (leaders & !three).len() >= FEW_CANDIDATES { three } else { four };
        let mut ranked = ArrayVec::<u32, TASK_SLOTS>::new();
        for task in tasks.members() {
            let degree = 1 + (partition.apart(task) & self.open).len();
            let score =
                task_weights[task] * degree as f32 / if three.has(task) { 3.0 } else { 2.0 };
            // The bits of positive floats sort as their values do.
            ranked.push(score.to_bits() & !0xff | task as u32);
        }
        ranked.sort_unstable();
        ranked.into_iter().rev().take(CANDIDATES).map(|rank| rank as usize & 0xff)
    }

    /// Tries the candidates' values in `trial`, and counts them in `probes`.
    #[inline(always)]
    pub fn probe(
        &mut self,
        trial: &mut Self,
        partition: &Partition<M>,
        task_weights: &mut [f32],
        probes: &mut u64,
    ) -> Probe {
        let (open, mut best, mut outcome) = (self.open, 0.0, Probe::Nothing);
        let before = self.room(open);
        for task in self.candidates(partition, task_weights) {
            let (mut size, mut roomiest, mut values) = (0.0, (0, 0), 0_u64);
            for (value, tasks) in self.takers().as_flattened().iter().enumerate() {
                values |= u64::single_if((*tasks & self.open).has(task), value);
            }
            for value in values.members() {
                *probes += 1;
                let Err(starved) = trial.assign(self, Assignment { task, value }, partition) else {
                    let left = trial.room(open);
                    let shrinkage = before.saturating_sub(left) as f32 + SUBTREE_SCALE;
                    size += 1.0 / (shrinkage * shrinkage * shrinkage * shrinkage);
                    roomiest = roomiest.max((left, NARROW - value));
                    continue;
                };
                task_weights[starved] += 1.0;
                outcome = Probe::Narrowed;
                if let Err(starved) = self.rule_out(Assignment { task, value }, partition) {
                    task_weights[starved] += 1.0;
                    return Probe::Refuted;
                }
                if !self.open.has(task) {
                    break;
                }
            }
            let score = task_weights[task].sqrt() / size;
            if score > best && !matches!(outcome, Probe::Narrowed) {
                (best, outcome) =
                    (score, Probe::Best(Assignment { task, value: NARROW - roomiest.1 }));
            }
        }
        outcome
    }
}

//! Chooses the next decision.
//!
//! Every table, rule and contended task is blamed for the conflicts that it meets, and the one
//! with the most blame for the fewest options goes next. If that is a table, the pair to decide is
//! taken from all tables: one that is likely to merge, between blocks that many tables share.

use super::capacity::dependent_on;
use super::class_sets::Dense;
use super::clique::Graph;
use super::kernel::{Job, Vector};
use super::program::Program;
use super::rules::Status;
use super::state::TASK_SLOTS;
use super::table::{PAIRS, TOGETHER, pairs_to_decide};
use super::worker::{Decision, Run, Worker};
use crate::bits::Mask;
use crate::error::Result;
use crate::memory;

pub(super) struct Weights {
    propagators: Vec<f32>,
    tasks: [f32; TASK_SLOTS],
    /// Scratch, all zero between uses: a score for each pair of leaders, and which are in use.
    pair_scores: Vec<f32>,
    scored_pairs: Vec<u16>,
}

impl Weights {
    pub fn new<M: Mask>(program: &Program<M>) -> Result<Self> {
        Ok(Self {
            propagators: memory::filled(1.0, program.propagators())?,
            tasks: [1.0; TASK_SLOTS],
            pair_scores: memory::filled(0.0, M::WIDTH * M::WIDTH)?,
            scored_pairs: memory::filled(0, M::WIDTH * M::WIDTH)?,
        })
    }

    pub fn reset(&mut self) {
        self.propagators.fill(1.0);
        self.tasks.fill(1.0);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.propagators.copy_from_slice(&other.propagators);
        self.tasks = other.tasks;
    }

    #[inline(always)]
    pub fn blame(&mut self, propagator: usize) {
        self.propagators[propagator] += 1.0;
    }

    pub fn blame_tasks<M: Mask>(&mut self, tasks: M) {
        tasks.members().for_each(|task| self.tasks[task] += 1.0);
    }

    pub fn of(&self, propagator: usize) -> f32 {
        self.propagators[propagator]
    }
}

/// The best candidate so far.
struct Best<T> {
    score: f32,
    choice: Option<T>,
}

impl<T> Best<T> {
    const NONE: Self = Self { score: 0.0, choice: None };

    #[inline(always)]
    fn offer(&mut self, score: f32, choice: impl FnOnce() -> T) {
        if score > self.score {
            *self = Self { score, choice: Some(choice()) };
        }
    }
}

struct Choice<'a, 'run, M> {
    worker: &'a mut Worker<M>,
    run: &'a Run<'run, M>,
    focus: M,
}

impl<M: Mask> Job for Choice<'_, '_, M> {
    type Output = Option<Decision>;

    #[inline(always)]
    fn run<V: Vector>(self, _: V) -> Option<Decision> {
        let Self { worker, run, focus } = self;
        let (program, state) = (run.program, &worker.state);
        let (mut best, mut table_score) = (Best::NONE, 0.0_f32);
        let mut block_weights = [0.0_f32; TASK_SLOTS];
        for index in state.open_propagators() {
            let weight = worker.weights.of(index);
            if let Some(table) = program.tables.get(index) {
                let live = state.live_rows(index);
                if table.scope.meets(focus) && pairs_to_decide(live) != 0 {
                    table_score =
                        table_score.max(weight / (live & table.finest).len().max(1) as f32);
                    for leader in state.leaders_of(table.scope).members() {
                        block_weights[leader] += weight;
                    }
                }
            } else if let Status::Open { options, decision } =
                state.memos[index - program.tables.len()].status
                && program.scope(index).meets(focus)
            {
                best.offer(weight / options as f32, || decision);
            }
        }
        if worker.contended.meets(focus) {
            worker.offer_users(run, focus, &mut best);
        }
        if table_score > best.score {
            worker.best_pair(program, focus, &block_weights)
        } else {
            best.choice
        }
    }
}

impl<M: Mask> Worker<M> {
    /// The next decision among the `focus` tasks; none if all their constraints hold with the
    /// undecided pairs apart.
    pub(super) fn choose(&mut self, run: &Run<M>, focus: M) -> Option<Decision> {
        run.program.isa.run(Choice { worker: self, run, focus })
    }

    #[inline(always)]
    fn best_pair(
        &mut self,
        program: &Program<M>,
        focus: M,
        block_weights: &[f32; TASK_SLOTS],
    ) -> Option<Decision> {
        let (state, Weights { pair_scores, scored_pairs, .. }) = (&self.state, &mut self.weights);
        let mut scored = 0;
        for index in state.open_propagators() {
            let Some(table) = program.tables.get(index) else { break };
            let live = state.live_rows(index);
            if !table.scope.meets(focus) {
                continue;
            }
            let rows = if live & table.finest == 0 { live } else { live & table.finest };
            let count = rows.len() as f32;
            let unit = 1.0 / (count * count * count.sqrt());
            let leaders = table.tasks.map(|task| state.leader(task.into()));
            let mut seen = M::EMPTY;
            let mut firsts = 0_u32;
            for (place, &leader) in leaders.iter().enumerate() {
                firsts |= u32::from(!seen.has(leader)) << place;
                seen |= M::single(leader);
            }
            for pair in pairs_to_decide(live).members() {
                let [i, j] = PAIRS[pair];
                let key = leaders[i].min(leaders[j]) * M::WIDTH + leaders[i].max(leaders[j]);
                let joining = (rows & TOGETHER[pair]).len() as f32;
                scored_pairs[scored] = key as u16;
                scored += usize::from(pair_scores[key] == 0.0);
                pair_scores[key] +=
                    (joining * joining * (firsts >> i & firsts >> j & 1) as f32 + 0.01) * unit;
            }
        }
        let mut best = Best::NONE;
        for &key in &scored_pairs[..scored] {
            let (a, b) = (usize::from(key) / M::WIDTH, usize::from(key) % M::WIDTH);
            let score = std::mem::take(&mut pair_scores[usize::from(key)]);
            best.offer(score * score * block_weights[a] * block_weights[b], || {
                Decision::merge(a, b)
            });
        }
        best.choice
    }

    /// Offers to give a contended block a class, or to merge blocks that crowd one.
    #[inline(always)]
    fn offer_users(&mut self, run: &Run<M>, focus: M, best: &mut Best<Decision>) {
        let state = &self.state;
        let (mut fixed, mut neediest) = (M::EMPTY, Best::NONE);
        for block in state.leaders_of(self.contended & focus).members() {
            match state.block(block).classes {
                1 => fixed |= M::single(block),
                classes => neediest.offer(self.weights.tasks[block] / classes as f32, || block),
            }
        }
        if let Some(block) = neediest.choice {
            best.offer(neediest.score, || {
                Decision::Class(block as u8, state.domain(block).first_class())
            });
        }
        while !fixed.is_empty() {
            let class = state.domain(fixed.first()).first_class();
            let capacity = run.roster.capacity(class);
            if capacity == 1 || capacity >= fixed.len() {
                fixed = fixed.without_first();
                continue;
            }
            let crowd = dependent_on(state, fixed, class);
            fixed &= !crowd;
            if crowd.len() > capacity {
                let graph = Graph::of(state, crowd);
                if let Ok((options, [home, block])) = graph.squeeze(graph.clique(), capacity) {
                    let weight =
                        crowd.members().map(|block| self.weights.tasks[block]).fold(0.0, f32::max);
                    best.offer(weight / options as f32, || Decision::merge(home, block));
                }
            }
        }
    }
}

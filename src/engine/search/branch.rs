//! Chooses the next decision: that of the table, rule or contended block with the most blame for
//! the fewest options.

use super::class_sets::Dense;
use super::clique::Graph;
use super::kernel::{Job, Vector};
use super::rules::Status;
use super::state::TASK_SLOTS;
use super::worker::{Decision, Run, Worker};
use crate::bits::Mask;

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
        let mut best = Best::NONE;
        if !run.program.rules.is_empty() {
            worker.offer_rules(run, focus, &mut best);
        }
        if worker.contended.meets(focus) {
            worker.offer_users(run, focus, &mut best);
        }
        let Worker { ballot, state, weights, .. } = worker;
        if ballot.gather(&run.program.tables, state, weights, focus) > best.score {
            Some(ballot.elect::<M>())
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

    /// A decision on a block bears on all its rules, so it carries the blame of them all.
    #[inline(always)]
    fn offer_rules(&self, run: &Run<M>, focus: M, best: &mut Best<Decision>) {
        let (state, program) = (&self.state, run.program);
        let requests = || {
            state.agenda.open_rules().filter_map(|index| {
                let rule = index - program.tables.len();
                let Status::Open { options, decision } = state.memos[rule].status else {
                    return None;
                };
                let scope = program.rules[rule].scope & run.active;
                scope.meets(focus).then_some((
                    scope,
                    self.weights.propagators[index],
                    options,
                    decision,
                ))
            })
        };
        if requests().next().is_none() {
            return;
        }
        let mut stakes = [0.0_f32; TASK_SLOTS];
        for (scope, weight, ..) in requests() {
            state.leaders_of(scope).members().for_each(|block| stakes[block] += weight);
        }
        let stake = |task: u8| stakes[state.leader(task.into())];
        for (_, weight, options, decision) in requests() {
            let blame = match decision {
                Decision::Merge(a, b) => (stake(a) * stake(b)).sqrt(),
                Decision::Class(task, _)
                | Decision::Inside(task, _)
                | Decision::Outside(task, _) => stake(task),
                Decision::Alternative { .. } => weight,
            };
            best.offer(blame / options as f32, decision);
        }
    }

    /// Offers to give a contended block a class, or to merge blocks that crowd one.
    #[inline(always)]
    fn offer_users(&self, run: &Run<M>, focus: M, best: &mut Best<Decision>) {
        let (state, weights) = (&self.state, &self.weights.tasks);
        let blocks = state.leaders_of(self.contended & focus);
        let (mut fixed, mut neediest) = (blocks & state.fixed(), Best::NONE);
        for block in (blocks & !fixed).members() {
            neediest.offer(weights[block] / state.block(block).classes as f32, block);
        }
        if let Some(block) = neediest.choice {
            best.offer(
                neediest.score,
                Decision::Class(block as u8, state.domain(block).first_class()),
            );
        }
        while !fixed.is_empty() {
            let class = state.domain(fixed.first()).first_class();
            let capacity = run.roster.capacity(class);
            if capacity == 1 || capacity >= fixed.len() {
                fixed = fixed.without_first();
                continue;
            }
            let crowd = state.open_to(class, fixed);
            fixed &= !crowd;
            if crowd.len() > capacity {
                let graph = Graph::of(state, crowd);
                if let Ok((options, [home, block])) = graph.squeeze(graph.clique(), capacity) {
                    let blame = crowd.members().map(|block| weights[block]).fold(0.0, f32::max);
                    best.offer(blame / options as f32, Decision::merge(home, block));
                }
            }
        }
    }
}

//! The depth-first loop, with restarts.
//!
//! A decision is assumed on a new level. When that fails, it is denied on the level below, which
//! needs no level of its own. A search that has got through too little of its tree starts again,
//! led by the blame gathered so far; one that is on course to finish is left alone.

use super::leaf::Leaf;
use super::parallel::Pool;
use super::worker::{Decision, Halt, Run, Worker, survived};
use crate::bits::Mask;
use crate::engine::Stop;

/// Conflicts before the first thought of a restart, and the factor by which that grows.
const FIRST_RESTART: u64 = if cfg!(test) { 1 } else { 100 };
const RESTART_GROWTH: u64 = 2;
/// A search restarts unless it has covered this much of its tree.
const PROMISING_PROGRESS: f32 = if cfg!(test) { 0.3 } else { 0.005 };
/// The share of a subtree that usually lies under assuming its decision.
const ASSUMED_SHARE: f32 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The state satisfies the focus. If that is every task, `Worker::users` holds the plan.
    Solved,
    /// There is no plan below the floor. The state is fit only for backtracking below it.
    Refuted,
    /// The allowance of conflicts ran out, or another thread ended the search.
    Paused,
}

/// Where and how long to search.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a, M> {
    /// The tasks to decide.
    pub focus: M,
    /// The depth below which decisions stand.
    pub floor: usize,
    /// The count of conflicts at which to pause.
    pub until: u64,
    pub pool: Option<&'a Pool<M>>,
}

impl<M: Mask> Worker<M> {
    /// Searches on from a propagated state.
    pub(super) fn explore(
        &mut self,
        run: &mut Run<M>,
        mut scope: Scope<M>,
    ) -> Result<Outcome, Stop> {
        let mut interval = FIRST_RESTART;
        let mut next_review = self.conflicts + interval;
        loop {
            if self.conflicts >= scope.until || scope.pool.is_some_and(Pool::is_over) {
                return Ok(Outcome::Paused);
            }
            if self.conflicts >= next_review {
                if self.progress(scope.floor) < PROMISING_PROGRESS {
                    self.backtrack_to(scope.floor);
                    self.denials[scope.floor] = 0;
                }
                interval *= RESTART_GROWTH;
                next_review = self.conflicts + interval;
            }
            if let Some(pool) = scope.pool
                && self.depth() > scope.floor
                && pool.wants_work()
            {
                pool.share(self, scope.floor, run.program)?;
                scope.floor += 1;
            }
            let mut step = match self.next_step(run, scope.focus) {
                Ok(Leaf::Solved) => return Ok(Outcome::Solved),
                Ok(Leaf::Changed) => Ok(()),
                Ok(Leaf::Branch(decision)) => self.assume(run, decision),
                Err(halt) => Err(halt),
            };
            while !survived(step)? {
                self.conflicts += 1;
                if self.depth() == scope.floor {
                    return Ok(Outcome::Refuted);
                }
                step = self.deny_last(run);
            }
        }
    }

    fn next_step(&mut self, run: &mut Run<M>, focus: M) -> Result<Leaf, Halt> {
        run.budget.spend(1 + run.program.propagators() as u64 / 16)?;
        if self.matches_early {
            self.count_contended(run)?;
        }
        match self.choose(run, focus) {
            Some(decision) => Ok(Leaf::Branch(decision)),
            None if focus == run.active => self.match_or_branch(run),
            None => Ok(Leaf::Solved),
        }
    }

    pub(super) fn assume(&mut self, run: &mut Run<M>, decision: Decision) -> Result<(), Halt> {
        self.state.push(run.budget)?;
        self.path.push(decision);
        self.decisions += 1;
        let depth = self.depth();
        self.denials[depth] = 0;
        self.propagate(run, Some((decision, true)))
    }

    /// Undoes the last decision and denies it.
    pub(super) fn deny_last(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        let decision = self.path.pop().ok_or(Halt::Conflict)?;
        self.state.pop();
        let depth = self.depth();
        self.denials[depth] += 1;
        self.propagate(run, Some((decision, false)))
    }

    /// An estimate of how much of the tree above `floor` is done.
    fn progress(&self, floor: usize) -> f32 {
        self.denials[floor..=self.depth()].iter().rev().fold(0.0, |below, &denials| {
            let left = (0..denials.min(16)).fold(1.0, |left, _| left * (1.0 - ASSUMED_SHARE));
            1.0 - left + left * ASSUMED_SHARE * below
        })
    }
}

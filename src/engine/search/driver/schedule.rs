//! When each mode has its turn.
//!
//! Most queries end within a few conflicts of plain backtracking, and pay for nothing more. On the
//! others the modes take turns that grow, measured in work. Backtracking can tell how far it has
//! come: while it is on course to finish it gets nearly all the work, and else it starts afresh.

use super::backtracking::{backtrack, is_promising, progress};
use super::implied::{add_implied_rules, merge_forced};
use super::learning::learn;
use super::tabu::tabu_search;
use super::worker::{Conclusion, Worker};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::USERS;
use crate::engine::search::propagation::Run;
use crate::engine::search::state::Partition;
use crate::engine::search::tuning::{
    CONFLICTS_BEFORE_LEARNING, CONFLICTS_BEFORE_MERGES, HOPELESS_TURNS, SHORTEST_TURN, Shares,
    TABU_SHARE, WITH_A_SMALL_TEAM, WITH_MANY_VALUES, WITH_SHORT_VALUES,
};

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// The work of the next turn.
    turn: u64,
}

impl Schedule {
    /// Takes the first turn, from a root that has been propagated.
    pub fn start<M: Mask>(
        worker: &mut Worker<M>,
        run: &mut Run<M>,
    ) -> Result<(Self, Conclusion), Stop> {
        let start = run.budget.work();
        let mut conclusion = backtrack(worker, run, &|worker, _| {
            let is_short = worker.state.layers.iter().any(|layer| !layer.contended.is_empty());
            worker.conflicts
                >= if is_short { CONFLICTS_BEFORE_MERGES } else { CONFLICTS_BEFORE_LEARNING }
        })?;
        if conclusion == Conclusion::Paused {
            let mut layers = 0..worker.state.layers.len();
            let merged = layers.try_for_each(|layer| merge_forced(layer, &mut worker.state, run));
            if !worker.survives(merged, run)? {
                conclusion = Conclusion::Refuted;
            } else if worker.conflicts < CONFLICTS_BEFORE_LEARNING {
                conclusion = backtrack(worker, run, &|worker, _| {
                    worker.conflicts >= CONFLICTS_BEFORE_LEARNING
                })?;
            }
        }
        if conclusion == Conclusion::Paused && !is_promising(&worker.path) {
            worker.path.clear();
        }
        Ok((Self { turn: SHORTEST_TURN.max(run.budget.work() - start) }, conclusion))
    }

    /// Gives each mode a turn, which `is_cut_short` can end.
    pub fn round<M: Mask>(
        &mut self,
        worker: &mut Worker<M>,
        run: &mut Run<M>,
        is_cut_short: &dyn Fn(&Worker<M>) -> bool,
    ) -> Result<Conclusion, Stop> {
        let work = (self.turn as f64 * TABU_SHARE) as u64;
        if tabu_search(worker, run, work)? == Conclusion::Solved {
            return Ok(Conclusion::Solved);
        }
        let (end, before) = (run.budget.work() + self.turn, progress(&worker.path));
        let conclusion = backtrack(worker, run, &|worker, run| {
            run.budget.work() >= end || is_cut_short(worker)
        })?;
        if conclusion != Conclusion::Paused || is_cut_short(worker) {
            return Ok(conclusion);
        }
        let after = progress(&worker.path);
        let share = learning_share(worker, (1.0 - after) / (after - before).max(f64::MIN_POSITIVE));
        if !is_promising(&worker.path) {
            worker.path.clear();
        }
        let end = run.budget.work() + (self.turn as f64 * share) as u64;
        self.turn = self.turn.saturating_add(self.turn / 2);
        learn(worker, run, &|worker, run| run.budget.work() >= end || is_cut_short(worker))
    }

    /// Takes rounds until the query ends, or a turn has grown to `longest_turn`.
    pub fn run<M: Mask>(
        &mut self,
        worker: &mut Worker<M>,
        run: &mut Run<M>,
        longest_turn: u64,
    ) -> Result<Conclusion, Stop> {
        loop {
            let conclusion = match add_implied_rules(worker, run)? {
                false => Conclusion::Refuted,
                true if self.turn >= longest_turn => return Ok(Conclusion::Paused),
                true => self.round(worker, run, &|_| false)?,
            };
            if conclusion != Conclusion::Paused {
                return Ok(conclusion);
            }
        }
    }
}

/// The work of a learning turn beside that of backtracking, which has about this many turns left.
/// Clauses pay where values are short, and where conflicts are local: backtracking then meets each
/// again under decisions that have no part in it, and its estimate is far too hopeful.
fn learning_share<M: Mask>(worker: &Worker<M>, turns_left: f64) -> f64 {
    let is_short = |layer: &Partition<M>| {
        4 * (layer.contended & !layer.marks.single).len() > layer.tasks.len()
    };
    let Shares { least, most, local, localities: (usual, high) } =
        match worker.state.layers.iter().position(is_short) {
            Some(USERS) if !worker.state.layers[USERS].takers().is_empty() => WITH_A_SMALL_TEAM,
            Some(_) => WITH_SHORT_VALUES,
            None => WITH_MANY_VALUES,
        };
    let locality = worker.locality.levels as f64 / worker.locality.glue.max(1) as f64;
    let for_locality = local * ((locality - usual) / (high - usual)).min(1.0);
    (most * turns_left / HOPELESS_TURNS).clamp(least, most).max(for_locality)
}

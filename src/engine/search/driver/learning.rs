//! The mode that learns: each conflict gives a clause, and the search jumps back to where that
//! clause asserts. It decides the atoms of recent conflicts first, and restarts when its clauses
//! get worse than usual.

use super::worker::{Conclusion, Worker};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::branching::Next;
use crate::engine::search::propagation::Run;
use crate::engine::search::state::{Propagated, Reason};
use crate::engine::search::tuning::{GLUE_WINDOWS, RESTART_MARGIN};

/// Moving averages of the glue of clauses.
#[derive(Default)]
struct Restarts {
    recent: f32,
    usual: f32,
    conflicts: u32,
    since_last: u32,
}

impl Restarts {
    fn note(&mut self, glue: u32) {
        (self.conflicts, self.since_last) = (self.conflicts.saturating_add(1), self.since_last + 1);
        self.recent += (glue as f32 - self.recent) / self.conflicts.min(GLUE_WINDOWS[0]) as f32;
        self.usual += (glue as f32 - self.usual) / self.conflicts.min(GLUE_WINDOWS[1]) as f32;
    }

    fn is_due(&self) -> bool {
        self.since_last > 1 && self.recent >= RESTART_MARGIN * self.usual
    }
}

/// Searches from the root, until a conflict finds `is_over` true.
pub(super) fn learn<M: Mask>(
    worker: &mut Worker<M>,
    run: &mut Run<M>,
    is_over: &dyn Fn(&Worker<M>, &Run<M>) -> bool,
) -> Result<Conclusion, Stop> {
    worker.state.record(true);
    worker.activity.prepare(&worker.state);
    let (mut restarts, mut is_paused) = (Restarts::default(), false);
    let mut change = worker.clauses.rewatch(&mut worker.state, run.budget);
    loop {
        if !worker.survives(change, run)? {
            let Worker { state, clauses, activity, scratch, analysis, locality, .. } = worker;
            if state.level() == 0 {
                return Ok(Conclusion::Refuted);
            }
            analysis.analyse(state, clauses, activity, scratch, run)?;
            if analysis.clause.is_empty() {
                return Ok(Conclusion::Refuted);
            }
            activity.end_conflict(state);
            restarts.note(analysis.glue);
            locality.levels += u64::from(state.level());
            locality.glue += u64::from(analysis.glue);
            change = jump_back(worker, run);
            is_paused = is_over(worker, run);
            continue;
        }
        if is_paused || restarts.is_due() || worker.clauses.is_due_for_thinning() {
            restarts.since_last = 0;
            backtrack_to(0, worker);
            if is_paused {
                return Ok(Conclusion::Paused);
            }
            if worker.clauses.is_due_for_thinning() {
                change = thin(worker, run);
                continue;
            }
        }
        // Only this mode decides that pairs are apart, which could otherwise go on for long.
        let is_shallow = worker.state.level() < worker.state.spare_levels();
        let next = match is_shallow.then(|| worker.activity.choose(&worker.state)).flatten() {
            Some(literal) => Ok(Next::Decide(literal)),
            None => worker.next(run).map(|next| match next {
                Next::Decide(literal) => {
                    Next::Decide(worker.activity.with_phase(literal, &worker.state))
                }
                other => other,
            }),
        };
        change = match next {
            Ok(Next::Solved) => return Ok(Conclusion::Solved),
            Ok(Next::Decide(literal)) => worker.decide(literal, run),
            other => other.map(drop),
        };
    }
}

/// Stores the last clause and asserts it. One that does not fit is lost, and the search restarts.
fn jump_back<M: Mask>(worker: &mut Worker<M>, run: &mut Run<M>) -> Propagated {
    let (len, bytes) =
        (worker.analysis.clause.len(), worker.state.bytes() + worker.clauses.bytes());
    if len > 1 && !(worker.clauses.has_room_for(len) && run.budget.allow_memory(bytes).is_ok()) {
        backtrack_to(0, worker);
        return thin(worker, run);
    }
    backtrack_to(worker.analysis.level, worker);
    let Worker { state, clauses, analysis, .. } = worker;
    let reason = match len {
        1 => Reason::Given,
        _ => Reason::Clause(clauses.add(&analysis.clause, analysis.glue, state)),
    };
    state.assert(analysis.clause[0], reason)
}

fn backtrack_to<M: Mask>(level: u32, worker: &mut Worker<M>) {
    worker.state.backtrack(level);
    worker.activity.backtrack(level);
}

fn thin<M: Mask>(worker: &mut Worker<M>, run: &mut Run<M>) -> Propagated {
    worker.clauses.thin();
    worker.clauses.rewatch(&mut worker.state, run.budget)
}

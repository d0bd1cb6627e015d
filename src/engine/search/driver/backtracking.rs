//! The mode that does not learn: when a decision fails, it asserts the opposite one level below.
//!
//! It keeps no trail, so a node costs a fraction of what it does with learning. That wins on random
//! schemas, whose conflicts seldom recur. Its path outlasts a pause, so no work is done twice.

use super::lookahead::look_ahead;
use super::worker::{Conclusion, Move, Worker};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::branching::Next;
use crate::engine::search::propagation::Run;
use crate::engine::search::state::Reason;
use crate::engine::search::tuning::{ASSUMED_SHARE, PROMISING_PROGRESS};

/// Searches on from the end of the worker's path, until a conflict finds `is_over` true.
pub(super) fn backtrack<M: Mask>(
    worker: &mut Worker<M>,
    run: &mut Run<M>,
    is_over: &dyn Fn(&Worker<M>, &Run<M>) -> bool,
) -> Result<Conclusion, Stop> {
    worker.state.record(false);
    let mut conflicts = worker.conflicts;
    let mut survives = retrace(0, worker, run)?;
    loop {
        while !survives {
            let last = std::iter::from_fn(|| worker.path.pop()).find_map(Move::assumption);
            let Some(literal) = last else { return Ok(Conclusion::Refuted) };
            worker.state.backtrack(worker.state.level() - 1);
            worker.path.push(Move::Proved(!literal));
            let change = worker.state.assert(!literal, Reason::Given);
            survives = worker.survives(change, run)?;
        }
        if std::mem::replace(&mut conflicts, worker.conflicts) < worker.conflicts
            && is_over(worker, run)
        {
            worker.state.backtrack(0);
            return Ok(Conclusion::Paused);
        }
        let known = worker.path.len();
        let change = match worker.next(run) {
            Ok(Next::Solved) => return Ok(Conclusion::Solved),
            Ok(Next::Decide(literal)) => look_ahead(literal, worker, run),
            other => other.map(drop),
        };
        survives = match worker.survives(change, run)? {
            true => retrace(known, worker, run)?,
            false => {
                worker.path.truncate(known);
                false
            }
        };
    }
}

/// Makes the moves of the path from `start` on, as far as they hold. The state may know more by now.
fn retrace<M: Mask>(start: usize, worker: &mut Worker<M>, run: &mut Run<M>) -> Result<bool, Stop> {
    for index in start..worker.path.len() {
        let change = match worker.path[index] {
            Move::Assumed(literal) if worker.state.is_false(literal) => {
                worker.path.truncate(index);
                break;
            }
            Move::Assumed(literal) if !worker.state.is_false(!literal) => {
                worker.decide(literal, run)
            }
            Move::Assumed(literal) | Move::Proved(literal) => {
                worker.path[index] = Move::Proved(literal);
                worker.state.assert(literal, Reason::Given)
            }
        };
        if !worker.survives(change, run)? {
            worker.path.truncate(index + 1);
            return Ok(false);
        }
    }
    Ok(true)
}

/// An estimate of how much of the tree lies before a path.
pub(super) fn progress(path: &[Move]) -> f64 {
    path.iter().rev().fold(0.0, |below, step| match step {
        Move::Assumed(_) => ASSUMED_SHARE * below,
        Move::Proved(_) => ASSUMED_SHARE + (1.0 - ASSUMED_SHARE) * below,
    })
}

/// Whether a search that has come as far as this path is on course to finish.
pub(super) fn is_promising(path: &[Move]) -> bool {
    progress(path) >= PROMISING_PROGRESS
}

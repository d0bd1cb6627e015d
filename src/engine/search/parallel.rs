//! Splits a search between threads.
//!
//! When a thread runs out of work, a busy one hands it a copy of its own state, from which to deny
//! the oldest open decision, and from then on keeps that decision. The shares never overlap.

use super::explore::{Outcome, Scope};
use super::program::Program;
use super::worker::{Decision, Run, Worker, survived};
use crate::bits::Mask;
use crate::engine::{Limit, Stop};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Conflicts that a search takes alone, since a short one is over before a thread has started.
const SOLO_CONFLICTS: u64 = if cfg!(test) { 1 } else { 200 };

const MAX_THREADS: usize = 256;
const OUT_OF_MEMORY: Stop = Stop::Limit(Limit::Memory);

pub(super) struct Pool<M> {
    board: Mutex<Board<M>>,
    changed: Condvar,
    /// Copies of what the board says, for busy threads to read at every node.
    wants_work: AtomicBool,
    is_over: AtomicBool,
}

struct Board<M> {
    /// Workers whose last decision is to be denied.
    shares: Vec<Box<Worker<M>>>,
    spares: Vec<Box<Worker<M>>>,
    busy: usize,
    solution: Option<Box<Worker<M>>>,
    stop: Option<Stop>,
}

pub(super) fn explore<M: Mask>(
    worker: &mut Worker<M>,
    run: &mut Run<M>,
    scope: Scope<M>,
    threads: usize,
) -> Result<Outcome, Stop> {
    // A share denies a decision that has not been refuted. That must happen on a level of its own,
    // or it would outlast this search in the state that the winner hands back.
    let task = scope.focus.members().next().unwrap_or(0);
    if !survived(worker.assume(run, Decision::merge(task, task)))? {
        return Ok(Outcome::Refuted);
    }
    let scope = Scope { floor: worker.depth(), ..scope };
    let outcome =
        worker.explore(run, Scope { until: worker.conflicts + SOLO_CONFLICTS, ..scope })?;
    if outcome != Outcome::Paused {
        return Ok(outcome);
    }
    let board =
        Board { shares: Vec::new(), spares: Vec::new(), busy: 1, solution: None, stop: None };
    let pool = Pool {
        board: Mutex::new(board),
        changed: Condvar::new(),
        wants_work: AtomicBool::new(true),
        is_over: AtomicBool::new(false),
    };
    let scope = Scope { pool: Some(&pool), ..scope };
    let mut own = pool.copy_of(worker, run.program)?;
    run.budget.poll()?;
    std::thread::scope(|threads_scope| {
        for _ in 1..threads.min(MAX_THREADS) {
            let (Run { program, roster, query, active, .. }, pool) = (&*run, &pool);
            let (program, roster, query, active) = (*program, *roster, *query, *active);
            let mut budget = run.budget.clone();
            let help = move || {
                let _guard = EndOnPanic(pool);
                pool.serve(&mut Run { program, roster, query, active, budget: &mut budget }, scope);
            };
            // If the system has no more threads to give, those that it gave do the work.
            if std::thread::Builder::new().spawn_scoped(threads_scope, help).is_err() {
                break;
            }
        }
        let _guard = EndOnPanic(&pool);
        let outcome = own.explore(run, scope);
        pool.report(own, outcome);
        pool.serve(run, scope);
    });

    let board = pool.board.into_inner().unwrap_or_else(PoisonError::into_inner);
    for other in board.spares.iter().chain(&board.solution) {
        worker.decisions += other.decisions;
        worker.conflicts += other.conflicts;
    }
    match (board.solution, board.stop) {
        (Some(solution), _) => {
            worker.copy_from(&solution).map(|()| Outcome::Solved).or(Err(OUT_OF_MEMORY))
        }
        (None, Some(stop)) => Err(stop),
        (None, None) => Ok(Outcome::Refuted),
    }
}

impl<M: Mask> Pool<M> {
    #[inline(always)]
    pub fn wants_work(&self) -> bool {
        self.wants_work.load(Relaxed)
    }

    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.is_over.load(Relaxed)
    }

    /// Gives away the denial of the decision above `floor`.
    pub fn share(
        &self,
        worker: &Worker<M>,
        floor: usize,
        program: &Program<M>,
    ) -> Result<(), Stop> {
        let mut share = self.copy_of(worker, program)?;
        share.backtrack_to(floor + 1);
        let mut board = self.board();
        board.shares.push(share);
        self.wants_work.store(false, Relaxed);
        self.changed.notify_one();
        Ok(())
    }

    fn copy_of(&self, worker: &Worker<M>, program: &Program<M>) -> Result<Box<Worker<M>>, Stop> {
        let spare = self.board().spares.pop();
        let mut copy = spare.map_or_else(|| Worker::new(program), Ok).or(Err(OUT_OF_MEMORY))?;
        copy.copy_from(worker).or(Err(OUT_OF_MEMORY))?;
        Ok(copy)
    }

    fn serve(&self, run: &mut Run<M>, scope: Scope<M>) {
        while let Some(mut worker) = self.take_share() {
            let outcome = survived(worker.deny_last(run)).and_then(|survived| match survived {
                true => worker.explore(run, Scope { floor: worker.depth(), ..scope }),
                false => Ok(Outcome::Refuted),
            });
            self.report(worker, outcome);
        }
    }

    /// Waits for a share; none means that the search is over.
    fn take_share(&self) -> Option<Box<Worker<M>>> {
        let mut board = self.board();
        while !self.is_over() {
            if let Some(share) = board.shares.pop() {
                board.busy += 1;
                // One share is kept ready, so that the next idle thread need not wait.
                self.wants_work.store(board.shares.is_empty(), Relaxed);
                return Some(share);
            }
            board = self.changed.wait(board).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    fn report(&self, worker: Box<Worker<M>>, outcome: Result<Outcome, Stop>) {
        let mut board = self.board();
        board.busy -= 1;
        match outcome {
            Ok(Outcome::Solved) if board.solution.is_none() => board.solution = Some(worker),
            _ => board.spares.push(worker),
        }
        board.stop = board.stop.or(outcome.err());
        if outcome != Ok(Outcome::Refuted) || board.busy + board.shares.len() == 0 {
            self.end(board);
        }
    }

    fn end(&self, _board: MutexGuard<Board<M>>) {
        self.is_over.store(true, Relaxed);
        self.changed.notify_all();
    }

    fn board(&self) -> MutexGuard<'_, Board<M>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Frees the other threads when a callback panics, so that the panic reaches the caller.
struct EndOnPanic<'a, M: Mask>(&'a Pool<M>);

impl<M: Mask> Drop for EndOnPanic<'_, M> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.end(self.0.board());
        }
    }
}

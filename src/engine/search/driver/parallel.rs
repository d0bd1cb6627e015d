//! Splits a search between threads.
//!
//! A thread whose backtracking is on course hands the other branch of its oldest decision to an
//! idle one, and from then on keeps that decision at its root. The shares never overlap, and each
//! has clauses of its own. While there is no share to take, one thread learns on the whole query.

use super::backtracking::is_promising;
use super::learning::learn;
use super::schedule::Schedule;
use super::worker::{Conclusion, Move, Worker};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::TASK_SLOTS;
use crate::engine::search::propagation::Run;
use crate::engine::search::state::{Literal, OUT_OF_MEMORY, Reason};
use crate::model::User;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

const MAX_THREADS: usize = 256;

/// A root, a further literal that holds there, and how long its turns are.
struct Share<M> {
    worker: Box<Worker<M>>,
    literal: Option<Literal>,
    schedule: Schedule,
}

struct Pool<M> {
    board: Mutex<Board<M>>,
    changed: Condvar,
    /// Copies of what the board says, for busy threads to read at every conflict.
    wants_work: AtomicBool,
    has_work: AtomicBool,
    is_over: AtomicBool,
}

struct Board<M> {
    shares: Vec<Share<M>>,
    spares: Vec<Box<Worker<M>>>,
    /// The shares that are not yet refuted, and the threads that wait for one.
    open: usize,
    idle: usize,
    /// The first answer or stop.
    outcome: Option<Result<Option<[User; TASK_SLOTS]>, Stop>>,
}

pub(super) fn solve<M: Mask>(
    worker: &mut Worker<M>,
    schedule: Schedule,
    run: &mut Run<M>,
    threads: usize,
) -> Result<Conclusion, Stop> {
    let pool = Pool {
        board: Mutex::new(Board {
            shares: Vec::new(),
            spares: Vec::new(),
            open: 1,
            idle: 0,
            outcome: None,
        }),
        changed: Condvar::new(),
        wants_work: AtomicBool::new(false),
        has_work: AtomicBool::new(false),
        is_over: AtomicBool::new(false),
    };
    let mut first = Share { worker: pool.copy_of(worker, run)?, literal: None, schedule };
    first.worker.path.append(&mut worker.path);
    run.budget.poll()?;
    std::thread::scope(|scope| {
        let mut learner = Some(&mut *worker);
        for _ in 1..threads.min(MAX_THREADS) {
            let (Run { program, staffing, query, active, .. }, pool) = (&*run, &pool);
            let (program, staffing, query, active) = (*program, *staffing, *query, *active);
            let (mut budget, learner) = (run.budget.clone(), learner.take());
            let help = move || {
                pool.serve(
                    None,
                    learner,
                    &mut Run { program, staffing, query, active, budget: &mut budget },
                )
            };
            // If the system has no more threads to give, those that it gave do the work.
            if std::thread::Builder::new().spawn_scoped(scope, help).is_err() {
                break;
            }
        }
        pool.serve(Some(first), None, run);
    });

    let board = pool.board.into_inner().unwrap_or_else(PoisonError::into_inner);
    for other in &board.spares {
        worker.decisions += other.decisions;
        worker.conflicts += other.conflicts;
    }
    let users = board.outcome.expect("the threads end only with an outcome")?;
    worker.users = users.unwrap_or(worker.users);
    Ok(if users.is_some() { Conclusion::Solved } else { Conclusion::Refuted })
}

impl<M: Mask> Pool<M> {
    fn serve(
        &self,
        mut first: Option<Share<M>>,
        mut learner: Option<&mut Worker<M>>,
        run: &mut Run<M>,
    ) {
        let _guard = EndOnPanic(self);
        while let Some(mut share) =
            first.take().or_else(|| self.take_share(learner.as_deref_mut(), run))
        {
            let conclusion = self.search(&mut share, run);
            let mut board = self.board();
            board.open -= usize::from(conclusion == Ok(Conclusion::Refuted));
            if conclusion != Ok(Conclusion::Refuted) || board.open == 0 {
                self.conclude(&mut board, conclusion, &share.worker);
            }
            board.spares.push(share.worker);
        }
    }

    /// Pauses only when the whole search is over.
    fn search(&self, share: &mut Share<M>, run: &mut Run<M>) -> Result<Conclusion, Stop> {
        let Share { worker, literal, schedule } = share;
        let may_share = |worker: &Worker<M>| {
            self.wants_work.load(Relaxed)
                && oldest_decision(&worker.path).is_some()
                && is_promising(&worker.path)
        };
        while !self.is_over.load(Relaxed) {
            let change = literal
                .take()
                .map_or(Ok(()), |literal| worker.state.assert(literal, Reason::Given));
            if !worker.survives(change, run)? {
                return Ok(Conclusion::Refuted);
            }
            match schedule
                .round(worker, run, &|worker| self.is_over.load(Relaxed) || may_share(worker))?
            {
                Conclusion::Paused => {}
                conclusion => return Ok(conclusion),
            }
            if may_share(worker) {
                *literal = oldest_decision(&worker.path);
                let other = Share {
                    worker: self.copy_of(worker, run)?,
                    literal: literal.map(|it| !it),
                    schedule: *schedule,
                };
                let mut board = self.board();
                board.shares.push(other);
                board.open += 1;
                self.publish(&board);
            }
        }
        Ok(Conclusion::Paused)
    }

    fn copy_of(&self, worker: &Worker<M>, run: &Run<M>) -> Result<Box<Worker<M>>, Stop> {
        let spare = self.board().spares.pop();
        let mut copy = spare.map_or_else(|| Worker::new(run.program), Ok).or(Err(OUT_OF_MEMORY))?;
        copy.copy_root(worker);
        Ok(copy)
    }

    /// Waits for a share, or learns meanwhile; none means that the search is over.
    fn take_share(
        &self,
        mut learner: Option<&mut Worker<M>>,
        run: &mut Run<M>,
    ) -> Option<Share<M>> {
        let mut board = self.board();
        board.idle += 1;
        while !self.is_over.load(Relaxed) {
            let share = board.shares.pop();
            board.idle -= usize::from(share.is_some());
            self.publish(&board);
            if share.is_some() {
                return share;
            }
            let Some(learner) = learner.as_deref_mut() else {
                board = self.changed.wait(board).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            drop(board);
            let conclusion = learn(learner, run, &|_, _| {
                self.has_work.load(Relaxed) || self.is_over.load(Relaxed)
            });
            board = self.board();
            if conclusion != Ok(Conclusion::Paused) {
                self.conclude(&mut board, conclusion, learner);
            }
        }
        None
    }

    fn publish(&self, board: &Board<M>) {
        self.wants_work.store(board.idle > board.shares.len(), Relaxed);
        self.has_work.store(!board.shares.is_empty(), Relaxed);
        if !board.shares.is_empty() {
            self.changed.notify_one();
        }
    }

    /// Ends the search, unless it is over. A pause comes only after that.
    fn conclude(
        &self,
        board: &mut Board<M>,
        conclusion: Result<Conclusion, Stop>,
        worker: &Worker<M>,
    ) {
        if !self.is_over.swap(true, Relaxed) {
            board.outcome =
                Some(conclusion.map(|it| (it == Conclusion::Solved).then_some(worker.users)));
        }
        self.changed.notify_all();
    }

    fn board(&self) -> MutexGuard<'_, Board<M>> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn oldest_decision(path: &[Move]) -> Option<Literal> {
    path.iter().find_map(|step| step.assumption())
}

/// Frees the other threads when a callback panics, so that the panic reaches the caller.
struct EndOnPanic<'a, M: Mask>(&'a Pool<M>);

impl<M: Mask> Drop for EndOnPanic<'_, M> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _board = self.0.board();
            self.0.is_over.store(true, Relaxed);
            self.0.changed.notify_all();
        }
    }
}

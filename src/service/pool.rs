//! The policy in force, and the solvers that serve it.
//!
//! A request has one slot to itself, and a thread keeps to the slot that it had last. So two
//! threads write to no memory in common, and a burst of requests cannot make a solver each.

use crate::engine::{Control, Options};
use crate::error::Result;
use crate::memory;
use crate::model::Schema;
use crate::policy::Policy;
use crate::solver::Solver;
use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::available_parallelism;

/// More than one, so that a few long searches do not hold up the quick ones.
const SLOTS_PER_PROCESSOR: usize = 4;
/// A slot has a solver for each schema that it has served of late.
const MOST_SOLVERS: usize = 4;

thread_local! {
    static LAST_SLOT: Cell<usize> = const { Cell::new(0) };
}

#[derive(Clone)]
pub(super) struct Settings {
    pub policy: Policy,
    pub options: Options,
}

pub(super) struct Pool {
    /// Counts the changes of the settings. A request reads only this unless they have changed.
    epoch: Aligned<AtomicU64>,
    settings: Mutex<Settings>,
    slots: Vec<Aligned<Mutex<Option<Worker>>>>,
}

/// Alone in its cache lines.
#[repr(align(128))]
struct Aligned<T>(T);

pub(super) struct Worker {
    pub settings: Settings,
    epoch: u64,
    /// For a request that brings none.
    control: Control,
    solvers: Vec<Solver>,
}

impl Worker {
    fn new(settings: Settings, epoch: u64) -> Self {
        Self { settings, epoch, control: Control::default(), solvers: Vec::new() }
    }

    fn find(&self, schema: &Schema) -> Option<usize> {
        self.solvers.iter().position(|solver| solver.schema().is_same(schema))
    }

    /// A solver with the whole of the limits ahead of it.
    pub fn solver(&mut self, schema: &Schema, control: Option<&Control>) -> Result<&mut Solver> {
        let index = match self.find(schema) {
            Some(index) => index,
            None => self.add(Solver::new(schema)?)?,
        };
        let solver = &mut self.solvers[index];
        *solver.options_mut() = self.settings.options;
        solver.set_control(control.unwrap_or(&self.control));
        Ok(solver)
    }

    fn add(&mut self, solver: Solver) -> Result<usize> {
        self.solvers.truncate(MOST_SOLVERS - 1);
        memory::push(&mut self.solvers, solver).map(|()| self.solvers.len() - 1)
    }
}

impl Pool {
    pub fn new(settings: Settings) -> Result<Self> {
        let count = SLOTS_PER_PROCESSOR * available_parallelism().map_or(1, usize::from);
        let slots = memory::collected((0..count).map(|_| Aligned(Mutex::new(None))))?;
        Ok(Self { epoch: Aligned(AtomicU64::new(0)), settings: Mutex::new(settings), slots })
    }

    pub fn settings(&self) -> Settings {
        self.lock_settings().clone()
    }

    fn lock_settings(&self) -> MutexGuard<'_, Settings> {
        self.settings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the settings for the requests that begin after it. It waits for none that is running.
    pub fn change<T>(&self, change: impl FnOnce(&mut Settings) -> T) -> T {
        let mut settings = self.lock_settings();
        // The old policy may take long to free, so it outlives the lock.
        let _old = settings.clone();
        let result = change(&mut settings);
        self.epoch.0.fetch_add(1, Ordering::SeqCst);
        drop(settings);
        (0..self.slots.len())
            .filter_map(|index| self.try_slot(index))
            .for_each(|mut it| self.retire(&mut it));
        result
    }

    /// Runs `work` under one policy from start to end.
    pub fn with_worker<T>(&self, work: impl FnOnce(&mut Worker) -> T) -> T {
        let (count, last) = (self.slots.len(), LAST_SLOT.get());
        let free =
            (last..last + count).find_map(|at| Some((at % count, self.try_slot(at % count)?)));
        // Threads that have to wait move on by one each time, and so spread over the slots.
        let (index, mut slot) = free.unwrap_or_else(|| {
            let index = (last + 1) % count;
            (index, self.slots[index].0.lock().unwrap_or_else(|it| self.recover(index, it)))
        });
        LAST_SLOT.set(index);
        let result = work(self.up_to_date(&mut slot));
        self.retire(&mut slot);
        result
    }

    /// Takes a solver out of the pool, or makes one if none is idle.
    pub fn take_solver(&self, schema: &Schema) -> Result<Solver> {
        let idle = (0..self.slots.len()).find_map(|index| {
            let mut slot = self.try_slot(index)?;
            let worker = slot.as_mut()?;
            worker.find(schema).map(|index| worker.solvers.remove(index))
        });
        let mut solver = idle.map_or_else(|| Solver::new(schema), Ok)?;
        *solver.options_mut() = self.lock_settings().options;
        solver.set_control(&Control::default());
        Ok(solver)
    }

    /// Keeps a solver, if it serves the `policy` in force and a slot has room.
    pub fn put_solver(&self, policy: &Policy, solver: Solver) {
        for mut slot in (0..self.slots.len()).filter_map(|index| self.try_slot(index)) {
            let worker = self.up_to_date(&mut slot);
            if worker.settings.policy.is_same(policy) && worker.find(solver.schema()).is_none() {
                // Without memory for it, another is made when it is needed.
                let _ = worker.add(solver);
                return;
            }
        }
    }

    fn up_to_date<'a>(&self, slot: &'a mut Option<Worker>) -> &'a mut Worker {
        self.retire(slot);
        slot.get_or_insert_with(|| {
            let settings = self.lock_settings();
            Worker::new(settings.clone(), self.epoch.0.load(Ordering::SeqCst))
        })
    }

    fn retire(&self, slot: &mut Option<Worker>) {
        slot.take_if(|worker| worker.epoch != self.epoch.0.load(Ordering::SeqCst));
    }

    fn try_slot(&self, index: usize) -> Option<MutexGuard<'_, Option<Worker>>> {
        match self.slots[index].0.try_lock() {
            Ok(slot) => Some(slot),
            Err(TryLockError::Poisoned(poison)) => Some(self.recover(index, poison)),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    /// A solver that a panic has gone through is not used again.
    fn recover<'a>(
        &self,
        index: usize,
        poison: PoisonError<MutexGuard<'a, Option<Worker>>>,
    ) -> MutexGuard<'a, Option<Worker>> {
        self.slots[index].0.clear_poison();
        let mut slot = poison.into_inner();
        *slot = None;
        slot
    }
}

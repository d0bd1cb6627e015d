//! Limits on a call, and the ways in which one ends without an answer.

use super::Options;
use crate::error::{Error, ErrorKind, Result};
use crate::limit::Limit;
use crate::model::{CallbackFailure, Constraint};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Lets another thread stop a solver or watch its progress.
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

/// Every call writes here, so two threads must not have theirs in one cache line.
#[derive(Debug, Default)]
#[repr(align(128))]
struct Shared {
    cancelled: AtomicBool,
    work: AtomicU64,
}

impl Control {
    /// Stops the running call, and every later one until [`Control::reset`], so that a cancel
    /// just ahead of its call is not lost.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Lets calls run again after a cancel.
    pub fn reset(&self) {
        self.0.cancelled.store(false, Relaxed);
    }

    /// Roughly the steps that the running call has taken.
    pub fn work(&self) -> u64 {
        self.0.work.load(Relaxed)
    }
}

/// Why an engine gave up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Limit(Limit),
    Callback(CallbackFailure),
    /// The checker turned down an engine's plan.
    BadPlan,
}

impl Stop {
    /// A limit is an answer (unknown); the rest are errors.
    pub fn into_limit(self) -> Result<Limit> {
        match self {
            Self::Limit(limit) => Ok(limit),
            Self::Callback(failure) => Err(failure.into()),
            Self::BadPlan => Err(Error::new(
                ErrorKind::Internal,
                "a plan failed its final check: a callback changed its answer, or this is a bug",
            )),
        }
    }
}

impl PartialEq<Limit> for Stop {
    fn eq(&self, limit: &Limit) -> bool {
        *self == Self::Limit(*limit)
    }
}

impl From<CallbackFailure> for Stop {
    fn from(failure: CallbackFailure) -> Self {
        Self::Callback(failure)
    }
}

/// Within a call, all that can fail is to make room.
impl From<Error> for Stop {
    fn from(_: Error) -> Self {
        Self::Limit(Limit::Memory)
    }
}

/// Steps between looks at the clock and the cancel flag. A step is well under a microsecond.
const POLL_INTERVAL: u64 = 512;

/// What is left of one call's limits.
#[derive(Clone, Debug)]
pub(crate) struct Budget {
    control: Control,
    started: Instant,
    time_limit: Option<Duration>,
    work_limit: u64,
    memory_limit: usize,
    /// Steps since the last poll, and how many may pass before the next.
    unreported: u64,
    allowance: u64,
}

impl Budget {
    pub fn new() -> Self {
        Self {
            control: Control::default(),
            started: Instant::now(),
            time_limit: None,
            work_limit: u64::MAX,
            memory_limit: usize::MAX,
            unreported: 0,
            allowance: 0,
        }
    }

    pub fn restart(&mut self, options: &Options) {
        self.started = Instant::now();
        self.time_limit = options.time_limit;
        self.work_limit = options.work_limit.unwrap_or(u64::MAX);
        self.memory_limit = options.memory_limit.unwrap_or(usize::MAX);
        self.control.0.work.store(0, Relaxed);
        (self.unreported, self.allowance) = (0, 0);
    }

    pub fn control(&self) -> &Control {
        &self.control
    }

    #[cfg(feature = "formats")]
    pub fn set_control(&mut self, control: &Control) {
        if !Arc::ptr_eq(&self.control.0, &control.0) {
            self.control = control.clone();
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn work(&self) -> u64 {
        self.control.work() + self.unreported
    }

    fn set_work_limit(&mut self, limit: u64) {
        self.work_limit = limit;
        self.allowance = self.allowance.min(limit.saturating_sub(self.control.work()));
    }

    /// Counts `steps`. The first call after a restart always polls.
    #[inline(always)]
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.unreported += steps;
        if self.unreported < self.allowance { Ok(()) } else { self.poll() }
    }

    /// Looks at the limits now, as after a callback, which may take any time.
    #[cold]
    pub fn poll(&mut self) -> Result<(), Stop> {
        let steps = std::mem::take(&mut self.unreported);
        let work = self.control.0.work.fetch_add(steps, Relaxed) + steps;
        self.allowance = 0;
        if self.control.0.cancelled.load(Relaxed) {
            return Err(Stop::Limit(Limit::Cancelled));
        }
        if work > self.work_limit {
            return Err(Stop::Limit(Limit::Work));
        }
        if self.time_limit.is_some_and(|limit| self.elapsed() >= limit) {
            return Err(Stop::Limit(Limit::Time));
        }
        self.allowance = POLL_INTERVAL.min(self.work_limit - work);
        Ok(())
    }

    /// Fails if an engine may not fill this many bytes in all.
    #[inline]
    pub fn allow_memory(&self, bytes: usize) -> Result<(), Stop> {
        if bytes <= self.memory_limit { Ok(()) } else { Err(Stop::Limit(Limit::Memory)) }
    }
}

/// Runs `work` on a share of the call's budget. None if it takes more than so many `steps`, and the
/// call may go on.
pub(crate) fn within<C: AsMut<Budget>, T, E: PartialEq<Limit>>(
    context: &mut C,
    steps: u64,
    work: impl FnOnce(&mut C) -> Result<T, E>,
) -> Result<Option<T>, E> {
    let budget = context.as_mut();
    let (limit, sooner) = (budget.work_limit, budget.work().saturating_add(steps));
    budget.set_work_limit(limit.min(sooner));
    let outcome = work(context);
    context.as_mut().set_work_limit(limit);
    match outcome {
        Err(stop) if stop == Limit::Work && sooner < limit => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// The rows, teams and simple constraints that the checker gets through in about one step.
const ITEMS_PER_STEP: u64 = 8;

/// What it takes to check a plan against some constraints. The checker knows no limits, so a call
/// that runs it many times pays for each run beforehand.
#[derive(Clone, Copy, Default)]
pub(crate) struct CheckCost {
    items: u64,
    /// A callback may take any time.
    has_callback: bool,
}

impl CheckCost {
    pub fn of<'a>(constraints: impl Iterator<Item = &'a Constraint>) -> Self {
        let mut cost = Self::default();
        for constraint in constraints {
            cost.has_callback |= constraint.calls_host();
            cost.items += constraint.check_items() as u64;
        }
        cost
    }

    /// For a check that is one of many in a step.
    pub fn pay_if_heavy(self, budget: &mut Budget) -> Result<(), Stop> {
        if self.has_callback || self.items > 1 { self.pay(budget) } else { Ok(()) }
    }

    pub fn pay(self, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(1 + self.items / ITEMS_PER_STEP)?;
        if self.has_callback { budget.poll() } else { Ok(()) }
    }
}

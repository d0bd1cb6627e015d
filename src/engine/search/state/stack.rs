//! The stacks of a search are reserved ahead, and grow only if a search outgrows them.

use crate::engine::Stop;
use crate::error::Result;
use crate::limit::Limit;
use crate::memory;
use crate::model::CallbackFailure;

/// The most that one stack reserves ahead.
const RESERVE_BYTES: usize = 64 << 20;

pub(crate) const OUT_OF_MEMORY: Stop = Stop::Limit(Limit::Memory);

/// Why propagation ended early.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Interrupt {
    /// The state has no valid plan, and is fit only to be analysed and undone.
    Conflict,
    Stop(Stop),
}

impl From<Stop> for Interrupt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<CallbackFailure> for Interrupt {
    fn from(failure: CallbackFailure) -> Self {
        Self::Stop(failure.into())
    }
}

pub(crate) type Propagated<T = ()> = Result<T, Interrupt>;

/// Whether a step left the state without a conflict.
pub(crate) fn survived(step: Propagated) -> Result<bool, Stop> {
    match step {
        Ok(()) => Ok(true),
        Err(Interrupt::Conflict) => Ok(false),
        Err(Interrupt::Stop(stop)) => Err(stop),
    }
}

/// An empty stack that is expected to hold at most this many items.
pub(super) fn reserved<T>(items: usize) -> Result<Vec<T>> {
    memory::reserved(items.min(RESERVE_BYTES / size_of::<T>()))
}

#[inline(always)]
pub(super) fn push<T>(stack: &mut Vec<T>, item: T) -> Result<(), Stop> {
    stack.try_reserve(1).or(Err(OUT_OF_MEMORY))?;
    stack.push(item);
    Ok(())
}

#[inline(always)]
pub(super) fn append<T: Copy>(stack: &mut Vec<T>, items: &[T]) -> Result<(), Stop> {
    stack.try_reserve(items.len()).or(Err(OUT_OF_MEMORY))?;
    match items {
        [] => {}
        &[only] => stack.push(only),
        _ => stack.extend_from_slice(items),
    }
    Ok(())
}

/// Moves the top of a stack back to where it was saved from.
#[inline(always)]
pub(super) fn restore<T: Copy>(stack: &mut Vec<T>, items: &mut [T]) {
    let start = stack.len() - items.len();
    copy(items, &stack[start..]);
    stack.truncate(start);
}

/// Most domains are one line, which is not worth a call of `memcpy`.
#[inline(always)]
pub(super) fn copy<T: Copy>(to: &mut [T], from: &[T]) {
    match to {
        [] => {}
        [only] => *only = from[0],
        _ => to.copy_from_slice(from),
    }
}

//! Fallible allocation, for every array whose size the input controls: running out of memory must
//! be an error for the caller, not an abort of the host.
//!
//! A `Box`, an `Arc` or a formatted string cannot be allocated fallibly, so the last memory is never
//! taken. All that is allocated here is counted, and at intervals an allocation is made only while
//! [`HEADROOM`] is held beside it. That is free again afterwards, for the small allocations up to the
//! next check, and for the way out if this one was refused.

use crate::error::{Error, ErrorKind, Result};
use std::cell::Cell;

const HEADROOM: usize = 4 << 20;
/// The bytes counted between two checks. An item may own several allocations, and counts as one.
const INTERVAL: usize = HEADROOM / 8;
/// What any allocation may cost: short of address space, glibc maps a page for each.
const OVERHEAD: usize = 4096;

thread_local! {
    /// The bytes counted since the last check.
    static UNCHECKED: Cell<usize> = const { Cell::new(0) };
    static REFUSALS: Cell<u64> = const { Cell::new(0) };
}

#[cold]
pub(crate) fn refused() -> Error {
    REFUSALS.set(REFUSALS.get() + 1);
    Error::new(ErrorKind::OutOfMemory, "out of memory")
}

/// Fails if memory was refused during `work`, even if that went on as it does after a mistake.
#[cfg(feature = "formats")]
pub(crate) fn unless_refused<T>(work: impl FnOnce() -> T) -> Result<T> {
    let before = REFUSALS.get();
    let outcome = work();
    if REFUSALS.get() == before { Ok(outcome) } else { Err(refused()) }
}

fn hold(bytes: usize) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).map_err(|_| refused())?;
    // The compiler would remove an allocation that nothing uses.
    Ok(std::hint::black_box(block))
}

#[cfg(feature = "formats")]
pub(crate) fn is_free(bytes: usize) -> bool {
    hold(bytes).is_ok()
}

/// Checks now, as a public call must: the host may have taken any amount since the last.
pub(crate) fn check_headroom() -> Result<()> {
    hold(HEADROOM).map(|_| UNCHECKED.set(0))
}

/// Runs a `try_reserve` that takes about so many bytes.
#[inline]
pub(crate) fn allocate<E>(bytes: usize, attempt: impl FnOnce() -> Result<(), E>) -> Result<()> {
    let unchecked = bytes.saturating_add(UNCHECKED.get() + OVERHEAD);
    let headroom = (unchecked >= INTERVAL).then(|| hold(HEADROOM)).transpose()?;
    attempt().map_err(|_| refused())?;
    UNCHECKED.set(if headroom.is_some() { 0 } else { unchecked });
    Ok(())
}

/// Comes before code that takes up to so many bytes, and would abort without them.
#[inline]
pub(crate) fn expect(bytes: usize) -> Result<()> {
    allocate(bytes, || if bytes < INTERVAL { Ok(()) } else { hold(bytes).map(drop) })
}

#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
        let growth = more.max(items.capacity());
        allocate(growth.saturating_mul(size_of::<T>()), || items.try_reserve(more))
    }
    if items.capacity() - items.len() >= more { Ok(()) } else { grow(items, more) }
}

pub(crate) fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    if capacity > 0 {
        allocate(capacity.saturating_mul(size_of::<T>()), || items.try_reserve_exact(capacity))?;
    }
    Ok(items)
}

#[cfg(feature = "formats")]
pub(crate) fn reserve_text(text: &mut String, more: usize) -> Result<()> {
    allocate(more, || text.try_reserve_exact(more))
}

pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = reserved(len)?;
    items.resize(len, value);
    Ok(items)
}

pub(crate) fn copied<T: Clone>(source: &[T]) -> Result<Vec<T>> {
    let mut items = reserved(source.len())?;
    items.extend_from_slice(source);
    Ok(items)
}

/// Makes `items` a copy of `source`, in the memory that it has.
pub(crate) fn assign<T: Copy>(items: &mut Vec<T>, source: &[T]) -> Result<()> {
    items.clear();
    reserve(items, source.len())?;
    items.extend_from_slice(source);
    Ok(())
}

/// Adds an item to a sorted set, and says whether it is new.
pub(crate) fn insert_sorted<T: Ord>(items: &mut Vec<T>, item: T) -> Result<bool> {
    let Err(place) = items.binary_search(&item) else { return Ok(false) };
    reserve(items, 1)?;
    items.insert(place, item);
    Ok(true)
}

pub(crate) fn collected<T>(source: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let source = source.into_iter();
    let mut items = reserved(source.size_hint().0)?;
    for item in source {
        push(&mut items, item)?;
    }
    Ok(items)
}

pub(crate) fn try_collected<T>(source: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let mut items = reserved(source.size_hint().0)?;
    for item in source {
        push(&mut items, item?)?;
    }
    Ok(items)
}

/// Also counts the small allocations that an item may own.
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    if std::mem::needs_drop::<T>() {
        expect(0)?;
    }
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

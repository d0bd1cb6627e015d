//! Arrays that grow without a long pause, and end the solve when memory is refused.

use crate::engine::Stop;
use crate::limit::Limit;
use std::ops::Range;

/// Makes room for `more` items. A refusal ends the solve as the memory limit does.
pub(super) fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<&mut Vec<T>, Stop> {
    if items.capacity() - items.len() < more {
        enlarge(items, more)?;
    }
    Ok(items)
}

/// Allocators move an array of middling size by copying it, and no limit can interrupt that. So
/// an array leaps from a size that is quick to copy to one that is moved by remapping its pages.
#[cold]
fn enlarge<T>(items: &mut Vec<T>, more: usize) -> Result<(), Stop> {
    const MIDDLING: Range<usize> = 2 << 20..64 << 20;
    if MIDDLING.contains(&size_of_val(items.as_slice())) {
        let leap = MIDDLING.end / size_of::<T>() - items.len();
        if items.try_reserve(more.max(leap)).is_ok() {
            return Ok(());
        }
    }
    items.try_reserve(more).map_err(no_memory)
}

pub(super) fn no_memory<E>(_: E) -> Stop {
    Stop::Limit(Limit::Memory)
}

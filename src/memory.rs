//! Fallible allocation, for every array whose size the input controls: running out of memory must
//! be an error for the caller, not an abort of the host.

use crate::error::Result;

pub(crate) fn reserved<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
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
    items.try_reserve(source.len())?;
    items.extend_from_slice(source);
    Ok(())
}

/// Adds an item to a sorted set, and says whether it is new.
pub(crate) fn insert_sorted<T: Ord>(items: &mut Vec<T>, item: T) -> Result<bool> {
    let Err(place) = items.binary_search(&item) else { return Ok(false) };
    items.try_reserve(1)?;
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

pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}

//! Many short lists packed into one array.

use crate::error::Result;
use crate::memory;

#[derive(Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts `(list, item)` entries into `count` lists, keeping their order within each.
    pub fn group(count: usize, entries: impl Iterator<Item = (usize, T)> + Clone) -> Result<Self> {
        // Counts sit two places up, so that filling turns each list's start into the next one's.
        let mut starts = memory::filled(0, count + 2)?;
        for (list, _) in entries.clone() {
            starts[list + 2] += 1;
        }
        for list in 1..starts.len() {
            starts[list] += starts[list - 1];
        }
        let mut items = memory::filled(T::default(), starts[count + 1])?;
        for (list, item) in entries {
            items[starts[list + 1]] = item;
            starts[list + 1] += 1;
        }
        starts.pop();
        Ok(Self { starts, items })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

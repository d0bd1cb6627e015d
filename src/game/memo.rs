//! The positions that have been judged. It outlasts a call, and serves every case of the schema.
//!
//! A loop leads back to positions that are still being searched. Looping for ever is not being
//! stuck, so those are assumed safe, and what rests on the assumption is forgotten if it fails.

use super::key::{KeyWriter, Subgame, Word};
use super::terms::Terms;
use crate::bits::TaskSet;
use crate::error::Result;
use crate::memory;
use foldhash::fast::RandomState;
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::ops::Range;

/// A memo that is fuller than this is emptied ahead of the next question.
const KEPT_ENTRIES: usize = if cfg!(test) { 16 } else { 1 << 12 };
const KEPT_WORDS: usize = 32 * KEPT_ENTRIES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Safety {
    Safe,
    Unsafe(Failure),
}

/// Where a game was lost. It only steers the search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Failure {
    /// Tasks of a way on which the organisation fails.
    pub way: TaskSet,
    /// Open tasks that are enough to lose on, unless that way alone has no plan.
    pub core: TaskSet,
}

struct Entry {
    key: Range<usize>,
    safety: Option<Safety>,
}

/// A position that is being searched.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    entry: usize,
    assumptions: usize,
}

pub(super) struct Memo {
    pub writer: KeyWriter,
    keys: Vec<Word>,
    entries: Vec<Entry>,
    by_hash: HashMap<u64, usize, RandomState>,
    /// The entries that are safe only if the positions being searched are.
    assumed: Vec<usize>,
}

impl Memo {
    pub fn new(tasks: usize) -> Result<Self> {
        let mut by_hash = HashMap::default();
        by_hash.try_reserve(3 * KEPT_ENTRIES / 2)?;
        Ok(Self {
            writer: KeyWriter::new(4 * tasks + 64)?,
            keys: memory::reserved(2 * KEPT_WORDS)?,
            entries: memory::reserved(2 * KEPT_ENTRIES)?,
            by_hash,
            assumed: memory::reserved(2 * KEPT_ENTRIES)?,
        })
    }

    pub fn clear(&mut self) {
        self.keys.clear();
        self.entries.clear();
        self.by_hash.clear();
        self.assumed.clear();
    }

    /// Makes ready for a search. One that was stopped has left its assumptions behind.
    pub fn start(&mut self) {
        self.forget_assumptions(0);
        if self.entries.len() > KEPT_ENTRIES || self.keys.len() > KEPT_WORDS {
            self.clear();
        }
    }

    /// Ends a search that came to an answer, which bears out the assumptions that are left.
    pub fn finish(&mut self) {
        self.assumed.clear();
    }

    /// What is known of a position, or else the place for what the search finds.
    pub fn recall(&mut self, terms: Terms, position: Subgame) -> Result<Result<Safety, Pending>> {
        let start = self.keys.len();
        self.writer.write(terms, position, &mut self.keys)?;
        let hash = self.by_hash.hasher().hash_one(&self.keys[start..]);
        let is_same =
            |&entry: &usize| self.keys[self.entries[entry].key.clone()] == self.keys[start..];
        let entry = match self.by_hash.get(&hash).copied().filter(is_same) {
            Some(entry) => {
                self.keys.truncate(start);
                entry
            }
            None => {
                self.by_hash.try_reserve(1)?;
                memory::push(
                    &mut self.entries,
                    Entry { key: start..self.keys.len(), safety: None },
                )?;
                self.by_hash.insert(hash, self.entries.len() - 1);
                self.entries.len() - 1
            }
        };
        if let Some(safety) = self.entries[entry].safety {
            return Ok(Ok(safety));
        }
        let pending = Pending { entry, assumptions: self.assumed.len() };
        if position.has_rework || position.visible != position.group.open {
            memory::push(&mut self.assumed, entry)?;
            self.entries[entry].safety = Some(Safety::Safe);
        }
        Ok(Err(pending))
    }

    pub fn settle(&mut self, pending: Pending, safety: Safety) {
        if safety != Safety::Safe {
            self.forget_assumptions(pending.assumptions);
        }
        self.entries[pending.entry].safety = Some(safety);
    }

    fn forget_assumptions(&mut self, kept: usize) {
        self.assumed.drain(kept..).for_each(|entry| self.entries[entry].safety = None);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.keys[..]) + self.entries.len() * size_of::<(Entry, u64, usize)>()
    }
}

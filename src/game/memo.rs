//! The positions that have been judged. It outlasts a call, and serves every case of the schema.
//!
//! A loop leads back to positions that are still being searched. Looping for ever is not being
//! stuck, so those are assumed safe, and what rests on the assumption is forgotten if it fails.

use super::conditions::Conditions;
use super::key::{KeyWriter, Keyed, Word};
use crate::bits::TaskSet;
use crate::case::Position;
use crate::error::Result;
use crate::memory;
use foldhash::fast::RandomState;
use std::collections::HashMap;
use std::hash::BuildHasher;
use std::ops::Range;

/// A memo that is fuller than this is halved ahead of the next question.
const KEPT_ENTRIES: usize = if cfg!(test) { 16 } else { 1 << 12 };
const KEPT_WORDS: usize = 32 * KEPT_ENTRIES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Safety {
    Safe,
    Unsafe(Failure),
}

impl Safety {
    /// A constraint on these tasks fails.
    pub fn lost_on(core: TaskSet) -> Self {
        Self::Unsafe(Failure { path: 0, core })
    }

    /// Nobody can do this task.
    pub fn stuck_at(task: TaskSet) -> Self {
        Self::Unsafe(Failure { path: task, core: task })
    }
}

/// Where a game was lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Failure {
    /// Tasks of a path on which the organisation fails.
    pub path: TaskSet,
    /// Open tasks that are enough to lose on, unless that path alone has no plan.
    pub core: TaskSet,
}

impl Failure {
    /// The tasks on which a user's grants had a part in it. It names neither those of any-of steps
    /// nor released ones.
    pub fn decisive(self, conditions: Conditions, position: &Position) -> TaskSet {
        self.path | self.core | conditions.flow.alternatives | position.released
    }
}

struct Entry {
    key: Range<usize>,
    safety: Option<Safety>,
    /// The work that its answer took, and the work that it has spared lately.
    cost: u64,
    worth: u64,
}

/// A position that is being searched.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    entry: usize,
    assumptions: usize,
    /// The work of the call so far.
    start: u64,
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

    /// Says whether alike users stay distinct. Such answers serve one question only.
    pub fn keep_names(&mut self, keeps_names: bool) {
        if std::mem::replace(&mut self.writer.keeps_names, keeps_names) || keeps_names {
            self.clear();
        }
    }

    /// Makes ready for a search. One that was stopped has left its assumptions behind.
    pub fn start(&mut self) {
        self.forget_assumptions(0);
        if self.entries.len() > KEPT_ENTRIES || self.keys.len() > KEPT_WORDS {
            self.thin();
        }
    }

    /// Keeps the answers that are worth most. The costly positions are those early in a case, which
    /// every case meets again.
    fn thin(&mut self) {
        let rank =
            |entry: &Entry| entry.safety.map_or(0, |_| 1 + (1 + entry.worth).ilog2() as usize);
        let mut sizes = [(0, 0); 2 + u64::BITS as usize];
        for entry in &self.entries {
            let (entries, words) = &mut sizes[rank(entry)];
            (*entries, *words) = (*entries + 1, *words + entry.key.len());
        }
        let (mut entries, mut words) = (0, 0);
        let too_low = (0..sizes.len()).rfind(|&rank| {
            (entries, words) = (entries + sizes[rank].0, words + sizes[rank].1);
            entries > KEPT_ENTRIES / 2 || words > KEPT_WORDS / 2
        });
        self.entries.retain(|entry| rank(entry) > too_low.unwrap_or(0));
        self.by_hash.clear();
        let mut end = 0;
        for (index, entry) in self.entries.iter_mut().enumerate() {
            self.keys.copy_within(entry.key.clone(), end);
            (entry.key, entry.worth) = (end..end + entry.key.len(), entry.worth - entry.worth / 8);
            end = entry.key.end;
            self.by_hash
                .insert(self.by_hash.hasher().hash_one(&self.keys[entry.key.clone()]), index);
        }
        self.keys.truncate(end);
    }

    /// Ends a search that came to an answer, which bears out the assumptions that are left.
    pub fn finish(&mut self) {
        self.assumed.clear();
    }

    /// What is known of a position, or else the place for what the search finds.
    pub fn recall(
        &mut self,
        conditions: Conditions,
        keyed: Keyed,
        work: u64,
    ) -> Result<Result<Safety, Pending>> {
        let start = self.keys.len();
        self.writer.write(conditions, keyed, &mut self.keys)?;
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
                    Entry { key: start..self.keys.len(), safety: None, cost: 0, worth: 0 },
                )?;
                self.by_hash.insert(hash, self.entries.len() - 1);
                self.entries.len() - 1
            }
        };
        if let Some(safety) = self.entries[entry].safety {
            let Entry { cost, worth, .. } = &mut self.entries[entry];
            *worth = worth.saturating_add(*cost);
            return Ok(Ok(safety));
        }
        let pending = Pending { entry, assumptions: self.assumed.len(), start: work };
        if keyed.may_reassign || keyed.visible != keyed.group.open {
            memory::push(&mut self.assumed, entry)?;
            self.entries[entry].safety = Some(Safety::Safe);
        }
        Ok(Err(pending))
    }

    pub fn settle(&mut self, pending: Pending, safety: Safety, work: u64) {
        if safety != Safety::Safe {
            self.forget_assumptions(pending.assumptions);
        }
        let entry = &mut self.entries[pending.entry];
        (entry.safety, entry.cost) = (Some(safety), work - pending.start);
        entry.worth = entry.cost;
    }

    fn forget_assumptions(&mut self, kept: usize) {
        self.assumed.drain(kept..).for_each(|entry| self.entries[entry].safety = None);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.keys[..]) + self.entries.len() * size_of::<(Entry, u64, usize)>()
    }
}

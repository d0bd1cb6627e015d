//! Numbered names, found by any spelling that fits just one of them.

use super::Result;
use super::spelling::{fits, folded, folded_on_stack, folds_on_stack};
use crate::memory;
use hashbrown::HashTable;
use std::hash::{BuildHasher, RandomState};

#[derive(Debug, Default)]
pub(super) struct NameTable {
    spellings: Vec<String>,
    /// Each name's number and its [`Self::hash`].
    numbers: HashTable<(u32, u32)>,
    /// The names that take the heap to fold, by the hash of their very spelling. So a look-up of any
    /// name as the policy spells it allocates nothing.
    unusual: HashTable<(u32, u32)>,
    hasher: RandomState,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fit {
    None,
    One(u32),
    /// Two of the names that fit, of which none is spelled just so.
    Several(u32, u32),
}

impl Fit {
    pub fn only(self) -> Option<u32> {
        if let Self::One(number) = self { Some(number) } else { None }
    }
}

impl NameTable {
    pub fn spellings(&self) -> &[String] {
        &self.spellings
    }

    /// The hash of a name's folded form, unless that is blank.
    pub fn hash(&self, spelling: &str) -> Option<u32> {
        let hash = |key: &str| (!key.is_empty()).then(|| self.hasher.hash_one(key) as u32);
        folded_on_stack(spelling, hash).unwrap_or_else(|| hash(&folded(spelling)))
    }

    /// The names that have this hash.
    pub fn candidates(&self, hash: u32) -> impl Iterator<Item = (u32, &str)> {
        let entries = self.numbers.iter_hash(widened(hash)).filter(move |entry| entry.1 == hash);
        entries.map(|&(number, _)| (number, &*self.spellings[number as usize]))
    }

    pub fn fit(&self, spelling: &str) -> Fit {
        if !self.unusual.is_empty() && !folds_on_stack(spelling) {
            let is_it = |it: &(u32, u32)| self.spellings[it.0 as usize] == spelling;
            let hash = widened(self.hasher.hash_one(spelling) as u32);
            if let Some(&(number, _)) = self.unusual.find(hash, is_it) {
                return Fit::One(number);
            }
        }
        self.hash(spelling).map_or(Fit::None, |hash| self.fit_hashed(spelling, hash))
    }

    pub fn fit_hashed(&self, spelling: &str, hash: u32) -> Fit {
        if let Some((number, _)) = self.candidates(hash).find(|&(_, other)| other == spelling) {
            return Fit::One(number);
        }
        // The lowest numbers, so that a message does not depend on the table's order.
        let fitting = self.candidates(hash).filter(|(_, other)| fits(other, spelling));
        fitting.fold(Fit::None, |fit, (number, _)| match fit {
            Fit::None => Fit::One(number),
            Fit::One(first) => Fit::Several(first.min(number), first.max(number)),
            Fit::Several(first, second) => {
                Fit::Several(first.min(number), second.min(number.max(first)))
            }
        })
    }

    pub fn reserve(&mut self, more: usize) -> Result<()> {
        memory::reserve(&mut self.spellings, more)?;
        make_room(&mut self.numbers, more)
    }

    pub fn push(&mut self, spelling: &str, hash: u32) -> Result<u32> {
        let (number, mut copy) = (self.spellings.len() as u32, String::new());
        memory::reserve_text(&mut copy, spelling.len())?;
        self.reserve(1)?;
        if !folds_on_stack(spelling) {
            let hash = self.hasher.hash_one(spelling) as u32;
            make_room(&mut self.unusual, 1)?;
            self.unusual.insert_unique(widened(hash), (number, hash), rehash);
        }
        self.spellings.push(copy + spelling);
        self.numbers.insert_unique(widened(hash), (number, hash), rehash);
        Ok(number)
    }
}

fn make_room(table: &mut HashTable<(u32, u32)>, more: usize) -> Result<()> {
    if table.capacity() - table.len() < more {
        let bytes = 2 * (table.len() + more) * size_of::<(u32, u32)>();
        memory::allocate(bytes, || table.try_reserve(more, rehash))?;
    }
    Ok(())
}

/// The table looks at both the lowest and the highest bits of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

fn rehash(&(_, hash): &(u32, u32)) -> u64 {
    widened(hash)
}

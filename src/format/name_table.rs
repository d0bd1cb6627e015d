//! Numbered names, found by any spelling that fits just one of them.

use super::Result;
use super::spelling::{fits, folded, folded_on_stack};
use crate::memory;
use hashbrown::HashTable;
use std::hash::{BuildHasher, RandomState};

#[derive(Debug, Default)]
pub(super) struct NameTable {
    spellings: Vec<String>,
    /// Each name's number and its [`Self::hash`].
    numbers: HashTable<(u32, u32)>,
    hasher: RandomState,
    /// By their very spelling, which is how requests nearly always have them. That needs no folding.
    exact: HashTable<(u32, Start)>,
    exact_hasher: foldhash::fast::RandomState,
}

/// A name's length and first bytes. Most names fit, which saves their look-up two cache misses.
#[derive(Debug, PartialEq)]
struct Start(u8, [u8; 27]);

impl Start {
    fn of(spelling: &str) -> Self {
        let mut start = Self(spelling.len().min(255) as u8, [0; _]);
        let length = spelling.len().min(start.1.len());
        start.1[..length].copy_from_slice(&spelling.as_bytes()[..length]);
        start
    }

    fn is_whole(&self) -> bool {
        usize::from(self.0) <= self.1.len()
    }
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
        let start = Start::of(spelling);
        let is_it = |(number, other): &(u32, Start)| {
            *other == start && (start.is_whole() || self.spellings[*number as usize] == spelling)
        };
        match self.exact.find(self.exact_hasher.hash_one(spelling), is_it) {
            Some(&(number, _)) => Fit::One(number),
            None => self.hash(spelling).map_or(Fit::None, |hash| self.fit_hashed(spelling, hash)),
        }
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
        make_room(&mut self.numbers, more, rehash)?;
        make_room(&mut self.exact, more, |it| {
            self.exact_hasher.hash_one(&self.spellings[it.0 as usize])
        })
    }

    pub fn push(&mut self, spelling: &str, hash: u32) -> Result<u32> {
        let (number, mut copy) = (self.spellings.len() as u32, String::new());
        memory::reserve_text(&mut copy, spelling.len())?;
        self.reserve(1)?;
        let exact = |name: &str| self.exact_hasher.hash_one(name);
        let entry = (number, Start::of(spelling));
        self.exact
            .insert_unique(exact(spelling), entry, |it| exact(&self.spellings[it.0 as usize]));
        self.spellings.push(copy + spelling);
        self.numbers.insert_unique(widened(hash), (number, hash), rehash);
        Ok(number)
    }
}

fn make_room<T>(table: &mut HashTable<T>, more: usize, rehash: impl Fn(&T) -> u64) -> Result<()> {
    if table.capacity() - table.len() < more {
        let bytes = 2 * (table.len() + more) * size_of::<T>();
        memory::allocate(bytes, || table.try_reserve(more, &rehash))?;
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

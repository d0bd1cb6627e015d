//! Who may do what, at four bytes a user for every 32 tasks.

use super::User;
use crate::bits::TaskSet;
use crate::error::Result;
use crate::memory;

#[derive(Debug)]
pub(super) struct Authorizations {
    words_per_user: usize,
    words: Vec<u32>,
}

impl Authorizations {
    pub fn none(tasks: u32, users: u32) -> Result<Self> {
        let words_per_user = tasks.div_ceil(u32::BITS) as usize;
        Ok(Self { words_per_user, words: memory::filled(0, words_per_user * users as usize)? })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { words_per_user: self.words_per_user, words: memory::copied(&self.words)? })
    }

    pub fn get(&self, user: User) -> TaskSet {
        let words = &self.words[user as usize * self.words_per_user..][..self.words_per_user];
        words.iter().rev().fold(0, |tasks, &word| tasks << u32::BITS | TaskSet::from(word))
    }

    pub fn set(&mut self, user: User, mut tasks: TaskSet) {
        for word in &mut self.words[user as usize * self.words_per_user..][..self.words_per_user] {
            *word = tasks as u32;
            tasks >>= u32::BITS;
        }
    }
}

//! The users who may take one task.

use crate::bits::Mask;
use crate::limit::Limit;
use crate::model::User;
use std::fmt;

/// The users who may take a task now. It borrows the solver's memory.
#[derive(Clone, Copy)]
pub struct WorkList<'a> {
    words: &'a [u64],
    limit: Option<Limit>,
}

impl<'a> WorkList<'a> {
    pub(crate) fn new(words: &'a [u64], limit: Option<Limit>) -> Self {
        Self { words, limit }
    }

    /// The users, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = User> + Clone + use<'a> {
        let words = self.words.iter().enumerate();
        words.flat_map(|(instance, word)| {
            word.members().map(move |bit| (instance * 64 + bit) as User)
        })
    }

    /// Whether `user` is listed.
    pub fn contains(&self, user: User) -> bool {
        self.words.get(user as usize / 64).is_some_and(|word| word.has(user as usize % 64))
    }

    /// The number of users listed.
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.len() as usize).sum()
    }

    /// Whether nobody is listed.
    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// The limit that cut the list short, if one did. The users listed are allowed all the same.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

impl fmt::Debug for WorkList<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("WorkList");
        fields.field("len", &self.len()).field("limit", &self.limit).finish_non_exhaustive()
    }
}

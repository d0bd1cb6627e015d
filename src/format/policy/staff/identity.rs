//! Checks a guessed column of users against a second column that identifies people. "User name"
//! may hold a name that two people share, and "ID" may number the rows. The first would pool two
//! people's roles, and the second would let one person pass a separation of duty as two.

use super::header::{Header, UNIQUE_HEADINGS, heading_key};
use super::rows::Rows;
use super::settings::{Choice, Settings};
use crate::format::Result;
use crate::format::printable::quoted;
use crate::format::spelling::folded;
use crate::model::User;
use std::collections::HashMap;
use std::hash::BuildHasher;

pub(super) struct Identities {
    column: usize,
    may_number_rows: bool,
    /// From a user to the hash of their identity, or the reverse if the users may be row numbers.
    seen: HashMap<u64, u64>,
}

impl Identities {
    /// Gives `None` if the column of users is beyond doubt, or there is no second one.
    pub fn new(header: &Header, settings: &Settings) -> Option<Self> {
        let may_number_rows = match (&settings.user, &*heading_key(&header.headings[header.user])) {
            (Choice::Usual, "id") => true,
            (Choice::Usual, "user" | "username") => false,
            _ => return None,
        };
        let keys: Vec<_> = header.headings.iter().map(|heading| heading_key(heading)).collect();
        let column = UNIQUE_HEADINGS.iter().find_map(|&key| keys.iter().position(|k| k == key))?;
        Some(Self { column, may_number_rows, seen: HashMap::new() })
    }

    pub fn check(&mut self, row: &Rows, header: &Header, user: User) -> Result<()> {
        let identity = row.cell(self.column);
        if identity.is_empty() {
            return Ok(());
        }
        let (user, hash) = (u64::from(user), self.seen.hasher().hash_one(folded(identity)));
        let (key, value, same, other) = match self.may_number_rows {
            true => (hash, user, self.column, header.user),
            false => (user, hash, header.user, self.column),
        };
        self.seen.try_reserve(1)?;
        if *self.seen.entry(key).or_insert(value) == value {
            return Ok(());
        }
        let [same, other] = [same, other].map(|column| quoted(&header.headings[column]));
        let cause = format!("an earlier row has the same {same}, but another {other}");
        let hint = "give the heading that tells people apart as \"user\" under \"staff.columns\"";
        Err(row.place().error(cause).with_hint(hint))
    }
}

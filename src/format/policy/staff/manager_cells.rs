//! Finds the users whom a cell names as managers: by any column that identifies people, by a
//! distinguished name, or as `Name (ID)`.

use super::header::Header;
use super::headings::Identifier;
use super::identity::{Column, Identities, is_number};
use super::tally::or_ignore;
use crate::format::document::Name;
use crate::format::name_table::Fit;
use crate::format::policy::distinguished::DistinguishedName;
use crate::format::policy::lookalikes::plain_number;
use crate::format::policy::symbols::Symbols;
use crate::format::policy::version::Version;
use crate::format::printable::quoted;
use crate::format::{Diagnostic, Result};
use crate::memory;
use crate::model::User;

/// Whom a cell names.
#[derive(PartialEq)]
pub(super) enum Reading {
    /// By something that is theirs alone.
    Sure(User),
    /// By a name that nobody else in the list has.
    Likely(User),
    /// Each of a list, sorted.
    Several(Vec<User>),
    Either(User, User),
    Unlisted,
}

impl Reading {
    pub fn users(&self) -> &[User] {
        match self {
            Self::Sure(user) | Self::Likely(user) => std::slice::from_ref(user),
            Self::Several(users) => users,
            Self::Either(..) | Self::Unlisted => &[],
        }
    }
}

pub(super) const NAME_THE_COLUMN: &str =
    "give a column that has managers' IDs as \"manager\" under \"staff.columns\"";

pub(super) fn ambiguous(name: &Name, users: &Symbols, both: [User; 2]) -> Diagnostic {
    let [first, second] = both.map(|user| users.quoted(user));
    let cause = format!("manager {} fits both {first} and {second}", quoted(&name.spelling));
    name.place.error(cause).with_hint(NAME_THE_COLUMN)
}

/// Reads the values of one column of managers.
pub(super) struct Finder<'a> {
    users: &'a Symbols<'a>,
    identities: &'a Identities<'a, 'a>,
    header: &'a Header,
    version: Version,
    /// The columns that have every number found so far, with that of users as the top bit.
    by_number: u64,
}

impl<'a> Finder<'a> {
    pub fn new(
        users: &'a Symbols,
        identities: &'a Identities,
        header: &'a Header,
        version: Version,
    ) -> Self {
        Self { users, identities, header, version, by_number: u64::MAX }
    }

    /// Reads a cell that may be a list. With a part that names nobody it may as well be the name of
    /// one outsider, so then no part counts.
    pub fn read_list(&mut self, name: &Name) -> Result<Reading> {
        let cell = &*name.spelling;
        let Some(parts) = parts(cell) else { return self.read(cell, name) };
        let whole = self.by_anything(cell, name)?;
        if whole != Reading::Unlisted {
            return Ok(whole);
        }
        let mut users = Vec::new();
        for part in parts {
            match self.read(part, name)? {
                Reading::Sure(user) | Reading::Likely(user) => {
                    memory::insert_sorted(&mut users, user)?
                }
                doubtful => return Ok(doubtful),
            };
        }
        Ok(Reading::Several(users))
    }

    /// Reads some text of the cell `name` as one person.
    pub fn read(&mut self, cell: &str, name: &Name) -> Result<Reading> {
        let whole = self.by_anything(cell, name)?;
        if whole != Reading::Unlisted {
            return Ok(whole);
        }
        // Programs write a column of numbers that has gaps in it with decimal points.
        if let Some(number) = plain_number(cell).filter(|_| cell.contains('.')) {
            return self.by_id(number, name);
        }
        if let Some(entry) = DistinguishedName::parse(cell) {
            // Beside distinguished names, one that is not among them is somebody else's.
            let is_elsewhere = self.identities.has_distinguished_names;
            return Ok(match self.by_anything(&entry.name, name)? {
                _ if is_elsewhere => Reading::Unlisted,
                Reading::Sure(user) => Reading::Likely(user),
                reading => reading,
            });
        }
        let pair = |open, close| cell.strip_suffix(close)?.rsplit_once::<char>(open);
        let Some((person, id)) = pair('(', ')').or(pair('<', '>')) else { return Ok(whole) };
        let reading = self.by_id(id.trim(), name)?;
        let has_name = |user| self.names(person.trim()).any(|(column, key)| column.has(key, user));
        Ok(match (&reading, self.by_name(person.trim()).next()) {
            (&Reading::Sure(user), Some(other)) if !has_name(user) => Reading::Either(other, user),
            _ => reading,
        })
    }

    fn by_anything(&mut self, text: &str, name: &Name) -> Result<Reading> {
        Ok(match self.by_id(text, name)? {
            Reading::Unlisted => among(self.by_name(text), Reading::Likely),
            reading => reading,
        })
    }

    fn by_name(&self, text: &str) -> impl Iterator<Item = User> {
        self.names(text).flat_map(|(column, key)| column.holders(key))
    }

    /// Each column of names, with the key under which it may have this one.
    fn names(&self, text: &str) -> impl Iterator<Item = (&Column<'_>, u64)> {
        let key = self.identities.name_key(text);
        let columns = self.identities.columns.iter().filter(|it| it.kind == Identifier::Name);
        columns.map(move |column| (column, key))
    }

    fn by_id(&mut self, text: &str, name: &Name) -> Result<Reading> {
        let as_user = match self.users.fit(text) {
            Fit::None => None,
            Fit::One(user) => Some(user),
            Fit::Several(first, second) => return Ok(Reading::Either(first, second)),
        };
        let key = self.identities.key(text);
        let columns =
            self.identities.columns.iter().zip(0..).filter(|it| it.0.kind != Identifier::Name);
        let found = columns.filter(|(column, _)| column.holders(key).next().is_some());
        let (mut set, mut reading) =
            (u64::from(as_user.is_some()) << 63, as_user.map(Reading::Sure));
        for (column, bit) in found {
            set |= 1 << bit;
            let heading = &self.header.headings[column.column];
            match (&reading, among(column.holders(key), Reading::Sure)) {
                (&Some(Reading::Sure(user)), _) if column.has(key, user) => {}
                (&Some(Reading::Sure(user)), Reading::Sure(other) | Reading::Either(other, _)) => {
                    let cause = ambiguous(name, self.users, [user, other]).cause().to_owned();
                    let hint = or_ignore("name the managers by something else", heading);
                    // Version 1 says that a manager is named as in the column of users.
                    let version = if as_user.is_some() { self.version } else { Version::Second };
                    version.doubt(name.place, cause, hint)?;
                }
                (_, other) => reading = Some(other),
            }
        }
        // One column of managers has one kind of number. Any other kind matches by chance.
        if set != 0 && is_number(text) {
            self.by_number &= set;
            if self.by_number == 0 {
                let cause = "the managers' numbers are found under different headings";
                let hint = "list the columns whose numbers are not meant under \"staff.ignore\"";
                return Err(name.place.error(cause).with_hint(hint));
            }
        }
        Ok(reading.unwrap_or(Reading::Unlisted))
    }
}

/// The parts of a cell that looks like a list. A comma also stands in "Last, First" and in numbers,
/// so it parts only addresses.
pub(super) fn parts(cell: &str) -> Option<impl Iterator<Item = &str>> {
    let has_addresses = cell.split(',').all(|part| part.contains('@'));
    let is_separator = move |it| matches!(it, ';' | '|' | '\n') || it == ',' && has_addresses;
    let is_list = cell.contains(is_separator) && DistinguishedName::parse(cell).is_none();
    is_list.then(|| cell.split(is_separator).map(str::trim).filter(|part| !part.is_empty()))
}

/// The reading that these users make, of whom some may be the same.
fn among(mut users: impl Iterator<Item = User>, only: fn(User) -> Reading) -> Reading {
    let Some(first) = users.next() else { return Reading::Unlisted };
    users.find(|&user| user != first).map_or(only(first), |second| Reading::Either(first, second))
}

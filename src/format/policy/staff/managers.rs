//! Finds the user whom a cell names as a manager: by any column that identifies people, by a
//! distinguished name, or as `Name (ID)`.

use super::header::Header;
use super::headings::{self, Identifier};
use super::identity::{Column, Identities, is_number};
use super::rows::Rows;
use super::tally::{Tally, or_ignore};
use crate::format::document::Name;
use crate::format::name_table::Fit;
use crate::format::policy::distinguished::DistinguishedName;
use crate::format::policy::lookalikes::plain_number;
use crate::format::policy::placeholder::{is_placeholder, refuse_type_name};
use crate::format::policy::property::{NO_VALUE, Property};
use crate::format::policy::symbols::{Symbols, each};
use crate::format::policy::version::Version;
use crate::format::printable::quoted;
use crate::format::{Diagnostic, Result};
use crate::memory;
use crate::model::{User, find_cycle};

pub(super) struct Managers<'a, 'b> {
    header: &'b Header,
    version: Version,
    columns: Vec<(usize, Property<'a>)>,
    /// The first mistake in a column other than the first.
    mistake: Option<Diagnostic>,
}

/// Whom a cell names.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    /// By something that is theirs alone.
    Sure(User),
    /// By a name that nobody else in the list has.
    Likely(User),
    Either(User, User),
    Unlisted,
}

impl Reading {
    fn user(self) -> Option<User> {
        match self {
            Self::Sure(user) | Self::Likely(user) => Some(user),
            Self::Either(..) | Self::Unlisted => None,
        }
    }
}

impl<'a, 'b> Managers<'a, 'b> {
    pub fn new(header: &'b Header, version: Version, is_wanted: bool) -> Self {
        let columns = header.managers.iter().filter(|_| is_wanted);
        let columns = columns.map(|&column| (column, Property::new("manager", version)));
        Self { header, version, columns: columns.collect(), mistake: None }
    }

    pub fn read(&mut self, row: &Rows<'a>, user: User) -> Result<()> {
        let mut outcomes = self.columns.iter_mut().map(|(column, property)| {
            let name = row.name(*column)?;
            refuse_type_name(&name.spelling, name.place)?;
            if is_placeholder(&name.spelling) {
                return Ok(());
            }
            let value = property.values.intern_by_letters(&name)?;
            property.assign(user, value, &name)
        });
        outcomes.next().transpose()?;
        if self.mistake.is_none() {
            self.mistake = outcomes.find_map(Result::err);
        }
        Ok(())
    }

    /// The manager of each user from `first_user` on.
    pub fn resolve(
        self,
        users: &Symbols<'a>,
        identities: &Identities,
        first_user: User,
    ) -> Result<Vec<Option<User>>> {
        let by_first_column = self.by_first_column(users)?;
        let header = self.header;
        let outcome = self.by_all_columns(users, identities, first_user);
        let mut managers = match (outcome, by_first_column) {
            (Ok(all), Some(first)) if find_cycle(&all)?.is_none() || all == first => all,
            // Version 1 documents one column, so the others cannot get its list refused.
            (outcome, Some(first)) => {
                let fault =
                    outcome.as_ref().map_or_else(Diagnostic::cause, |_| "they form a cycle");
                let heading = quoted(&header.headings[header.managers[0]]);
                let message =
                    format!("managers are read from {heading} alone, as otherwise {fault}");
                users.name(first_user).place.warn(message, NAME_THE_COLUMN);
                first
            }
            (outcome, None) => outcome?,
        };
        managers.drain(..first_user as usize);
        Ok(managers)
    }

    /// In version 1, each user's manager if the first of several columns has nothing but users.
    fn by_first_column(&self, users: &Symbols) -> Result<Option<Vec<Option<User>>>> {
        let (Version::First, [(_, first), _, ..]) = (self.version, &self.columns[..]) else {
            return Ok(None);
        };
        let named = memory::collected(first.values.spellings().iter().map(|it| users.find(it)))?;
        if named.is_empty() || named.contains(&None) {
            return Ok(None);
        }
        let manager = |user| named.get(first.value_of(user) as usize)?.filter(|&it| it != user);
        Ok(Some(memory::collected((0..users.len()).map(manager))?))
    }

    /// Each user's manager; none for those before `first_user`.
    fn by_all_columns(
        self,
        users: &Symbols<'a>,
        identities: &Identities,
        first_user: User,
    ) -> Result<Vec<Option<User>>> {
        let Self { header, version, columns, mistake } = self;
        mistake.map_or(Ok(()), Err)?;
        let columns = each(columns, |(column, mut property)| {
            let mut finder = Finder { users, identities, version, header, by_number: u64::MAX };
            let names =
                memory::collected((0..property.values.len()).map(|it| property.values.name(it)))?;
            let readings = each(names, |name| finder.read(&name))?;
            let is_by_id =
                headings::manager(&header.keys[column]).is_some_and(|it| it != Identifier::Name);
            Ok(Resolved {
                column,
                is_by_id,
                of_user: property.take(users.len())?,
                values: property.values,
                readings,
            })
        })?;
        let (mut unlisted, mut rivals) = (Tally::default(), Tally::default());
        let mut managers = memory::reserved(users.len() as usize)?;
        managers.resize(first_user as usize, None);
        for user in first_user..users.len() {
            let cells = columns.iter().filter_map(|column| column.cell(user));
            // An ID that is not in the list outweighs a name that is: that is somebody else's.
            let weight = |&(column, _, reading): &(&Resolved, u32, Reading)| match reading {
                Reading::Sure(_) => 0,
                _ if column.is_by_id => 1,
                Reading::Unlisted => 3,
                _ => 2,
            };
            let Some((column, value, reading)) = cells.clone().min_by_key(weight) else {
                managers.push(None);
                continue;
            };
            let name = || column.values.name(value);
            let is_rival = |cell: &(_, _, Reading)| {
                cell.2.user().zip(reading.user()).is_some_and(|(one, other)| one != other)
            };
            if let Some((other, ..)) = cells.clone().find(is_rival) {
                let [first, second] = [column, other].map(|it| quoted(&header.headings[it.column]));
                let cause = format!("{first} and {second} give this user different managers");
                if version >= Version::Second {
                    return Err(users.name(user).place.error(cause).with_hint(NAME_THE_COLUMN));
                }
                rivals.add(users.name(user).place, || cause);
            }
            let first = &columns[0];
            let is_filled_in = first.cell(user).is_none() && first.values.len() > 0;
            if version == Version::First
                && is_filled_in
                && reading.user().is_some_and(|it| it != user)
            {
                rivals.add(name().place, || {
                    let [empty, other] =
                        [first, column].map(|it| quoted(&header.headings[it.column]));
                    format!("this user has no {empty}, but {other} gives one")
                });
            }
            managers.push(match reading {
                // Whoever manages themselves is at the top.
                Reading::Sure(manager) | Reading::Likely(manager) => {
                    Some(manager).filter(|&it| it != user)
                }
                Reading::Either(first, second) => {
                    return Err(ambiguous(&name(), users, [first, second]));
                }
                Reading::Unlisted if means_nobody(&name().spelling) => None,
                Reading::Unlisted => {
                    unlisted.add(name().place, || {
                        let (manager, user) = (quoted(&name().spelling), users.quoted(user));
                        format!("manager {manager} is not in the list, so the line ends at {user}")
                    });
                    None
                }
            });
        }
        rivals.warn(NAME_THE_COLUMN);
        unlisted.warn("add the manager to the export, or empty the cell");
        Ok(managers)
    }
}

const NAME_THE_COLUMN: &str =
    "give a column that has managers' IDs as \"manager\" under \"staff.columns\"";

fn ambiguous(name: &Name, users: &Symbols, both: [User; 2]) -> Diagnostic {
    let [first, second] = both.map(|user| users.quoted(user));
    let cause = format!("manager {} fits both {first} and {second}", quoted(&name.spelling));
    name.place.error(cause).with_hint(NAME_THE_COLUMN)
}

fn means_nobody(cell: &str) -> bool {
    matches!(&*headings::plain_key(cell), "nomanager" | "nomgr" | "nosupervisor" | "0")
}

/// A column of managers, with the reading of each of its values.
struct Resolved<'a> {
    column: usize,
    is_by_id: bool,
    values: Symbols<'a>,
    readings: Vec<Reading>,
    of_user: Vec<u32>,
}

impl Resolved<'_> {
    fn cell(&self, user: User) -> Option<(&Self, u32, Reading)> {
        let value = self.of_user[user as usize];
        (value != NO_VALUE).then(|| (self, value, self.readings[value as usize]))
    }
}

/// Reads the values of one column of managers.
struct Finder<'a> {
    users: &'a Symbols<'a>,
    identities: &'a Identities<'a, 'a>,
    header: &'a Header,
    version: Version,
    /// The columns that have every number found so far, with that of users as the top bit.
    by_number: u64,
}

impl Finder<'_> {
    fn read(&mut self, name: &Name) -> Result<Reading> {
        let cell = &*name.spelling;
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
        Ok(match (reading, self.by_name(person.trim()).next()) {
            (Reading::Sure(user), Some(other)) if !has_name(user) => Reading::Either(other, user),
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
            match (reading, among(column.holders(key), Reading::Sure)) {
                (Some(Reading::Sure(user)), _) if column.has(key, user) => {}
                (Some(Reading::Sure(user)), Reading::Sure(other) | Reading::Either(other, _)) => {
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

/// The reading that these users make, of whom some may be the same.
fn among(mut users: impl Iterator<Item = User>, only: fn(User) -> Reading) -> Reading {
    let Some(first) = users.next() else { return Reading::Unlisted };
    users.find(|&user| user != first).map_or(only(first), |second| Reading::Either(first, second))
}

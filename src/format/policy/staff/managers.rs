//! The managers of a staff list's users. Several columns may name one manager, as by name and by ID,
//! and a user may have several managers.

use super::header::Header;
use super::headings::{self, Identifier};
use super::identity::Identities;
use super::manager_cells::{Finder, NAME_THE_COLUMN, Reading, ambiguous, parts};
use super::rows::Rows;
use super::settings::{Choice, Settings};
use super::status::is_truth_value;
use super::tally::{Tally, or_ignore};
use crate::format::policy::placeholder::{is_placeholder, refuse_type_name};
use crate::format::policy::property::{NO_VALUE, Property};
use crate::format::policy::symbols::{Symbols, each};
use crate::format::policy::version::Version;
use crate::format::printable::quoted;
use crate::format::{Diagnostic, Result};
use crate::memory;
use crate::model::{User, hierarchy};

pub(super) struct Managers<'a, 'b> {
    header: &'b Header,
    version: Version,
    /// Whether the policy lists the columns. Otherwise all of them name the same manager.
    are_listed: bool,
    columns: Vec<(usize, Property<'a>)>,
    /// The first mistake in a column other than the first.
    mistake: Option<Diagnostic>,
    /// The columns that are not read, but may have further managers.
    unread: Vec<(usize, Tally<'a>)>,
}

impl<'a, 'b> Managers<'a, 'b> {
    pub fn new(header: &'b Header, settings: &Settings, is_wanted: bool) -> Self {
        let are_listed = settings.lists_managers;
        // No file of version 1 relies on its leniency for a list of columns.
        let version = match settings.version {
            Version::First if are_listed => Version::Second,
            version => version,
        };
        let columns = header.managers.iter().filter(|_| is_wanted);
        let columns = columns.map(|&column| (column, Property::new("manager", version))).collect();
        let is_guessed = is_wanted && matches!(settings.manager, Choice::Usual);
        let unread = header.recognised(|key| {
            (is_guessed && headings::may_be_further_manager(key)).then(Tally::default)
        });
        let unread = unread.filter(|it| !header.is_for_another_purpose(it.0)).collect();
        Self { header, version, are_listed, columns, mistake: None, unread }
    }

    pub fn read(&mut self, row: &Rows<'a>, user: User) -> Result<()> {
        for (column, tally) in &mut self.unread {
            let cell = row.cell(*column);
            if !is_placeholder(cell) && !is_truth_value(cell) {
                tally.add(row.place_of(*column), || {
                    let (heading, cell) = (quoted(&self.header.headings[*column]), quoted(cell));
                    format!("the column {heading} is ignored, so {cell} is not this user's manager")
                });
            }
        }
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

    /// The users from `first_user` on, paired with each of their managers.
    pub fn resolve(
        self,
        users: &Symbols<'a>,
        identities: &Identities,
        first_user: User,
    ) -> Result<Vec<(User, User)>> {
        for (column, tally) in &self.unread {
            let remedy = "list all columns of managers as \"manager\" under \"staff.columns\"";
            tally.warn(or_ignore(remedy, &self.header.headings[*column]));
        }
        let by_first_column = self.by_first_column(users)?;
        let header = self.header;
        let outcome = self.by_all_columns(users, identities, first_user);
        Ok(match (outcome, by_first_column) {
            (Ok(all), Some(first))
                if all == first || hierarchy::find_cycle(users.len() as usize, &all)?.is_none() =>
            {
                all
            }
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
        })
    }

    /// In version 1, each user's manager if the first of several columns has nothing but users.
    fn by_first_column(&self, users: &Symbols) -> Result<Option<Vec<(User, User)>>> {
        let (Version::First, [(_, first), _, ..]) = (self.version, &self.columns[..]) else {
            return Ok(None);
        };
        let named = memory::collected(first.values.spellings().iter().map(|it| users.find(it)))?;
        if named.is_empty() || named.contains(&None) {
            return Ok(None);
        }
        let manager = |user| named.get(first.value_of(user) as usize)?.filter(|&it| it != user);
        Ok(Some(memory::collected(
            (0..users.len()).filter_map(|user| Some((user, manager(user)?))),
        )?))
    }

    fn by_all_columns(
        self,
        users: &Symbols<'a>,
        identities: &Identities,
        first_user: User,
    ) -> Result<Vec<(User, User)>> {
        let Self { header, version, are_listed, columns, mistake, .. } = self;
        mistake.map_or(Ok(()), Err)?;
        let has_lists = are_listed || version >= Version::Third;
        let mut columns = each(columns, |(column, mut property)| {
            let mut finder = Finder::new(users, identities, header, version);
            let names =
                memory::collected((0..property.values.len()).map(|it| property.values.name(it)))?;
            let readings = each(names, |name| match has_lists {
                true => finder.read_list(&name),
                false => finder.read(&name.spelling, &name),
            })?;
            let (person, naming) = headings::split_person(&header.keys[column]);
            Ok(Resolved {
                heading: &header.headings[column],
                person: if are_listed { person } else { String::new() },
                is_by_id: naming != Identifier::Name,
                of_user: property.take(users.len())?,
                values: property.values,
                readings,
            })
        })?;
        columns.sort_by(|one, other| one.person.cmp(&other.person));
        let (unlisted, unparted, rivals) = Default::default();
        let mut chooser = Chooser { users, version, has_lists, unlisted, unparted, rivals };
        let mut lines = memory::reserved((users.len() - first_user) as usize)?;
        for user in first_user..users.len() {
            for columns in columns.chunk_by(|one, other| one.person == other.person) {
                // Whoever manages themselves is at the top.
                for &manager in chooser.choose(columns, user)?.iter().filter(|&&it| it != user) {
                    memory::push(&mut lines, (user, manager))?;
                }
            }
        }
        chooser.rivals.warn(NAME_THE_COLUMN);
        chooser.unlisted.warn("add the manager to the export, or empty the cell");
        chooser.unparted.warn(
            "to read several managers from a cell, give its heading in a list as \"manager\" under \
             \"staff.columns\"",
        );
        Ok(lines)
    }
}

/// Chooses among columns that name the same manager, and counts its doubts.
struct Chooser<'a, 'b> {
    users: &'b Symbols<'a>,
    version: Version,
    /// Whether a cell may name several managers.
    has_lists: bool,
    unlisted: Tally<'a>,
    unparted: Tally<'a>,
    rivals: Tally<'a>,
}

impl<'a> Chooser<'a, '_> {
    fn choose<'c>(&mut self, columns: &'c [Resolved<'a, '_>], user: User) -> Result<&'c [User]> {
        let (users, version) = (self.users, self.version);
        let cells = columns.iter().filter_map(|column| column.cell(user));
        // An ID that is not in the list outweighs a name that is: that is somebody else's.
        let weight = |&(column, _, reading): &(&Resolved, u32, &Reading)| match reading {
            Reading::Sure(_) => 0,
            _ if column.is_by_id => 1,
            Reading::Unlisted => 3,
            _ => 2,
        };
        let Some((column, value, reading)) = cells.clone().min_by_key(weight) else {
            return Ok(&[]);
        };
        let (name, managers) = (|| column.values.name(value), reading.users());
        let is_rival = |cell: &(_, _, &Reading)| {
            !managers.is_empty() && !cell.2.users().is_empty() && cell.2.users() != managers
        };
        if let Some((other, ..)) = cells.clone().find(is_rival) {
            let [first, second] = [column, other].map(|it| quoted(it.heading));
            let cause = format!("{first} and {second} give this user different managers");
            if version >= Version::Second {
                return Err(users.name(user).place.error(cause).with_hint(NAME_THE_COLUMN));
            }
            self.rivals.add(users.name(user).place, || cause);
        }
        let first = &columns[0];
        let is_filled_in = first.cell(user).is_none() && first.values.len() > 0;
        if version == Version::First && is_filled_in && managers.iter().any(|&it| it != user) {
            self.rivals.add(name().place, || {
                let [empty, other] = [first, column].map(|it| quoted(it.heading));
                format!("this user has no {empty}, but {other} gives one")
            });
        }
        match *reading {
            Reading::Either(first, second) => {
                return Err(ambiguous(&name(), users, [first, second]));
            }
            Reading::Unlisted if !means_nobody(&name().spelling) => {
                let is_list = parts(&name().spelling).is_some();
                let tally = if is_list && !self.has_lists {
                    &mut self.unparted
                } else {
                    &mut self.unlisted
                };
                tally.add(name().place, || {
                    let (manager, user) = (quoted(&name().spelling), users.quoted(user));
                    let what =
                        if is_list && self.has_lists { "one of the managers" } else { "manager" };
                    format!("{what} {manager} is not in the list, so the line ends at {user}")
                });
            }
            _ => {}
        }
        Ok(managers)
    }
}

fn means_nobody(cell: &str) -> bool {
    matches!(&*headings::plain_key(cell), "nomanager" | "nomgr" | "nosupervisor" | "0")
}

/// A column of managers, with the reading of each of its values.
struct Resolved<'a, 'b> {
    heading: &'b str,
    /// The same for the columns that name one manager.
    person: String,
    is_by_id: bool,
    values: Symbols<'a>,
    readings: Vec<Reading>,
    of_user: Vec<u32>,
}

impl Resolved<'_, '_> {
    fn cell(&self, user: User) -> Option<(&Self, u32, &Reading)> {
        let value = self.of_user[user as usize];
        (value != NO_VALUE).then(|| (self, value, &self.readings[value as usize]))
    }
}

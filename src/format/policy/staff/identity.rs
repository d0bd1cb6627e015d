//! Checks the column of users against every other that identifies people. Two people under one
//! name would pool their roles, and one person under two would pass a separation of duty.
//!
//! A value is kept as a keyed 64-bit hash, which no file can make collide.

use super::header::Header;
use super::headings::{self, Identifier};
use super::rows::Rows;
use super::settings::{Choice, Settings};
use super::survey::is_identifier;
use super::tally::{Tally, or_ignore};
use crate::format::Result;
use crate::format::policy::distinguished::DistinguishedName;
use crate::format::policy::lookalikes::plain_number;
use crate::format::policy::symbols::Symbols;
use crate::format::policy::version::Version;
use crate::format::printable::quoted;
use crate::format::spelling::folded;
use crate::memory;
use crate::model::User;
use std::hash::{BuildHasher, RandomState};

/// With the column of users, they fit a 64-bit set.
const MOST_COLUMNS: usize = 60;
const BLANK: u64 = 0;

pub(super) struct Identities<'a, 'b> {
    header: &'b Header,
    version: Version,
    /// Whether the column of users was guessed.
    is_guessed: bool,
    /// Whether that column may hold names that people share.
    is_by_name: bool,
    first_user: User,
    pub columns: Vec<Column<'a>>,
    pub has_distinguished_names: bool,
    hasher: RandomState,
}

pub(super) struct Column<'a> {
    pub column: usize,
    pub kind: Identifier,
    /// Where a name has two columns, that of the last name.
    last_name: Option<usize>,
    /// Each user with their value: in the order of users, and by value once all are read.
    values: Vec<(u64, User)>,
    /// Where each bucket of the sorted values starts.
    starts: Vec<u32>,
    pooled: Tally<'a>,
    /// Whether it has values such as `CONTRACTOR` or `9999`, which many people may be given.
    has_fillers: bool,
}

impl Column<'_> {
    pub fn holders(&self, value: u64) -> impl Iterator<Item = User> {
        let near = self.near(value);
        let start = near.partition_point(|&(other, _)| other < value);
        near[start..].iter().take_while(move |entry| entry.0 == value).map(|entry| entry.1)
    }

    pub fn has(&self, value: u64, user: User) -> bool {
        self.near(value).binary_search(&(value, user)).is_ok()
    }

    fn near(&self, value: u64) -> &[(u64, User)] {
        let bucket = self.bucket(value);
        &self.values[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }

    /// Hashes are spread evenly, so their top bits say where to look.
    fn bucket(&self, value: u64) -> usize {
        (((value >> 32) * (self.starts.len() as u64 - 1)) >> 32) as usize
    }

    fn index(&mut self) -> Result<()> {
        self.values.retain(|&(value, _)| value != BLANK);
        self.values.sort_unstable();
        self.starts = memory::filled(0, self.values.len() / 4 + 2)?;
        for &(value, _) in &self.values {
            let bucket = self.bucket(value);
            self.starts[bucket + 1] += 1;
        }
        (1..self.starts.len()).for_each(|bucket| self.starts[bucket] += self.starts[bucket - 1]);
        Ok(())
    }
}

impl<'a, 'b> Identities<'a, 'b> {
    pub fn new(header: &'b Header, settings: &Settings, first_user: User) -> Self {
        let found = header.recognised(|key| headings::identifier(key).map(|(kind, _)| kind));
        let found =
            Vec::from_iter(found.filter(|&(column, _)| !header.is_for_another_purpose(column)));
        let last_name = found.iter().find(|it| it.1 == Identifier::LastName).map(|it| it.0);
        let columns = found.iter().filter_map(|&(column, kind)| {
            let (kind, last_name) = match kind {
                Identifier::FirstName => (Identifier::Name, Some(last_name?)),
                Identifier::LastName => return None,
                _ => (kind, None),
            };
            let (values, starts, pooled, has_fillers) = Default::default();
            Some(Column { column, kind, last_name, values, starts, pooled, has_fillers })
        });
        let user_kind = headings::identifier(&header.keys[header.user]).map(|(kind, _)| kind);
        Self {
            header,
            version: settings.version,
            is_guessed: matches!(settings.user, Choice::Usual),
            is_by_name: matches!(user_kind, Some(Identifier::Name | Identifier::Handle)),
            first_user,
            columns: columns.take(MOST_COLUMNS).collect(),
            has_distinguished_names: false,
            hasher: RandomState::new(),
        }
    }

    /// The same for all spellings of a value.
    pub fn key(&self, value: &str) -> u64 {
        let name = DistinguishedName::parse(value);
        self.hasher.hash_one(folded(name.as_ref().map_or(value, |name| &name.whole))).max(BLANK + 1)
    }

    /// The same for "Last, First" and "First Last".
    pub fn name_key(&self, name: &str) -> u64 {
        match name.split_once(',') {
            Some((last, first)) => self.key(&format!("{first} {last}")),
            None => self.key(name),
        }
    }

    pub fn read(&mut self, row: &Rows<'a>, user: User) -> Result<()> {
        let mut conflicts = Vec::new();
        for at in 0..self.columns.len() {
            let Column { column, kind, last_name, .. } = self.columns[at];
            let cell = row.cell(column);
            self.has_distinguished_names |= DistinguishedName::may_start(cell);
            let value = match last_name {
                _ if !is_identifier(cell) || cell.bytes().all(|digit| digit == b'0') => BLANK,
                Some(last_name) => self.name_key(&format!("{cell} {}", row.cell(last_name))),
                None if kind == Identifier::Name => self.name_key(cell),
                None => self.key(cell),
            };
            self.columns[at].has_fillers |= value != BLANK && may_be_filler(cell);
            let values = &mut self.columns[at].values;
            match values.get_mut((user - self.first_user) as usize) {
                None => memory::push(values, (value, user))?,
                Some((earlier @ BLANK, _)) => *earlier = value,
                Some((earlier, _)) if value == BLANK || value == *earlier => {}
                Some(_) => conflicts.push(at),
            }
        }
        let has_two_names = conflicts.iter().any(|&at| self.columns[at].kind == Identifier::Name);
        conflicts.into_iter().try_for_each(|at| self.two_people_as_one(row, at, has_two_names))
    }

    fn two_people_as_one(&mut self, row: &Rows<'a>, at: usize, has_two_names: bool) -> Result<()> {
        let Column { column, kind, .. } = self.columns[at];
        let is_row_number = kind == Identifier::Id && is_number(row.cell(column));
        if is_row_number && !self.is_by_name {
            return Ok(());
        }
        let cause = || conflict(self.header, self.header.user, column);
        // One person may well have two accounts, and each of their rows an ID of its own.
        let is_telling = match kind {
            Identifier::Name => false,
            Identifier::Key => true,
            Identifier::Id => has_two_names || self.is_personal_name(row),
            _ => has_two_names || self.is_by_name,
        };
        let is_plain = (self.is_guessed || self.is_by_name) && !is_row_number && is_telling;
        if is_plain || self.version >= Version::Second {
            return Err(row.place().error(cause()).with_hint(hint(self.header, column)));
        }
        self.columns[at].pooled.add(row.place(), cause);
        Ok(())
    }

    /// Whether a row's user is given as people are called, and not by a login.
    fn is_personal_name(&self, row: &Rows) -> bool {
        let kind = headings::identifier(&self.header.keys[self.header.user]);
        matches!(kind, Some((Identifier::Name, _))) || row.cell(self.header.user).contains(' ')
    }

    /// Once all rows are read, looks for one person under two names.
    pub fn finish(&mut self, users: &Symbols<'a>, is_active: &[bool]) -> Result<()> {
        let header = self.header;
        self.warn_of_equal_numbers(users);
        let may_number_rows = header.keys[header.user] == "id";
        for column in &mut self.columns {
            let hint = hint(header, column.column);
            column.pooled.warn(&hint);
            column.index()?;
            if matches!(column.kind, Identifier::Name | Identifier::Handle) {
                continue;
            }
            let is_personal = column.kind == Identifier::Key && !column.has_fillers;
            let is_plain = self.is_guessed && (may_number_rows || is_personal);
            let cause = || conflict(header, column.column, header.user);
            // The hashes are in no lasting order, so the earliest row is picked for the message.
            let (mut first, mut first_active, mut count) = (User::MAX, User::MAX, 0);
            for sharers in column.values.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() > 1) {
                let mut active =
                    sharers.iter().filter(|it| is_active[(it.1 - self.first_user) as usize]);
                first_active = first_active.min(active.nth(1).map_or(User::MAX, |it| it.1));
                first = first.min(sharers[1].1);
                count += sharers.len() - 1;
            }
            if first_active != User::MAX && (is_plain || self.version >= Version::Second) {
                return Err(users.name(first_active).place.error(cause()).with_hint(hint));
            }
            let mut tally = Tally::default();
            (0..count).for_each(|_| tally.add(users.name(first).place, cause));
            tally.warn(hint);
        }
        Ok(())
    }

    fn warn_of_equal_numbers(&self, users: &Symbols<'a>) {
        let mut tally = Tally::default();
        for user in self.first_user..users.len() {
            let name = users.name(user);
            let plain = plain_number(&name.spelling).filter(|&plain| plain != name.spelling);
            if let Some(other) = plain.and_then(|plain| users.find(plain)) {
                tally.add(name.place, || {
                    let [one, other] = [user, other].map(|it| users.quoted(it));
                    format!("{one} and {other} are one number, but two users")
                });
            }
        }
        tally.warn("write all IDs alike; a spreadsheet may have changed some");
    }
}

pub(super) fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn may_be_filler(value: &str) -> bool {
    let is_word = value.chars().all(|it| it.is_alphabetic() || it == ' ');
    is_word || value.len() > 2 && value.bytes().all(|byte| byte == value.as_bytes()[0])
}

fn conflict(header: &Header, same: usize, other: usize) -> String {
    let [same, other] = [same, other].map(|column| quoted(&header.headings[column]));
    format!("an earlier row has the same {same}, but another {other}")
}

fn hint(header: &Header, column: usize) -> String {
    let remedy = "give the heading that tells people apart as \"user\" under \"staff.columns\"";
    or_ignore(remedy, &header.headings[column])
}

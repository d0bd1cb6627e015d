//! Whether a row is of a person who may still act: its status, its end date and its kind.

use super::header::Header;
use super::headings::{self, Status, plain_key};
use super::rows::Rows;
use super::settings::Settings;
use super::tally::{Tally, or_ignore};
use crate::format::policy::placeholder::is_placeholder;
use crate::format::policy::version::Version;
use crate::format::printable::quoted;
use crate::format::spelling::fits;
use crate::format::text::Place;
use crate::format::{Diagnostic, Result};
use crate::memory;
use std::borrow::Cow;

#[rustfmt::skip]
const YES: &[&str] = &["true", "yes", "y", "t", "1", "wahr", "ja", "vrai", "oui"];
#[rustfmt::skip]
const NO: &[&str] = &["false", "no", "n", "f", "0", "falsch", "nein", "faux", "non"];
/// An account that only awaits a new password is still its owner's. Some systems give the kind of
/// contract as the status of everyone who has one.
#[rustfmt::skip]
const ACTIVE: &[&str] = &[
    "active", "enabled", "activeexternal", "recovery", "passwordreset", "passwordexpired", "employed",
    "current", "fulltime", "parttime", "permanent", "regular", "temporary", "contractor", "intern",
    "probation", "allowed", "aktiv", "actif",
];
#[rustfmt::skip]
const INACTIVE: &[&str] = &[
    "inactive", "disabled", "inactiveexternal", "suspended", "archived", "deleted", "blocked", "locked",
    "lockedout", "deactivated", "deprovisioned", "staged", "provisioned", "pending", "pendinguseraction",
    "invited", "onboarding", "prehire", "leave", "onleave", "leaveofabsence", "paidleave", "unpaidleave",
    "furlough", "furloughed", "dormant", "terminated", "retired", "resigned", "deceased", "left", "leaver",
    "former", "expired", "inaktiv", "auszeit", "inactif",
];

/// Under a heading such as "Locked", these may describe the lock.
const OFF: &[&str] = &["inactive", "disabled", "deactivated", "expired", "inaktiv", "inactif"];
const ON: &[&str] = &["active", "enabled", "aktiv", "actif"];
/// The usual codes for "terminated", "inactive" and "leave of absence".
const INACTIVE_CODES: &[&str] = &["t", "term", "termd", "termed", "i", "inact", "loa"];
#[rustfmt::skip]
const NEVER: &[&str] = &[
    "never", "neverexpires", "noexpiry", "noexpiration", "noenddate", "open", "openended", "ongoing",
    "present", "indefinite", "unlimited", "nie", "unbefristet", "jamais",
];

#[derive(Clone, Copy)]
enum Unread {
    EndDate,
    /// A status for certain, in codes that are not known.
    Code,
    Status,
}

/// What a column shows of whether its `T` is "true" or "terminated".
#[derive(Clone, Default)]
struct LetterT<'a> {
    /// The first that lets a user act.
    first: Option<(Place<'a>, String)>,
    has_truth_values: bool,
    has_other_words: bool,
}

pub(super) struct Statuses<'a, 'b> {
    settings: &'b Settings<'b>,
    header: &'b Header,
    columns: Vec<(usize, Status, Tally<'a>)>,
    /// For each of those columns.
    letters: Vec<LetterT<'a>>,
    /// Version 1 only warns, unless the policy asks for a status.
    is_applied: bool,
    /// The columns that are not read, but may show that a user should not act.
    unread: Vec<(usize, Unread, Tally<'a>)>,
    others: Tally<'a>,
    /// For each user of the list.
    pub is_active: Vec<bool>,
}

impl<'a, 'b> Statuses<'a, 'b> {
    pub fn new(header: &'b Header, settings: &'b Settings) -> Self {
        let is_applied = settings.version >= Version::Second || settings.status.is_some();
        let named = header.status.map(|column| {
            (column, headings::status(&header.keys[column]).unwrap_or(Status::Plain))
        });
        // Version 1 advised to read a status as a role, and deny it.
        let usual = header.recognised(headings::status).filter(|(column, _)| {
            named.is_none() && (is_applied || !header.roles.contains(column))
        });
        let columns = usual.chain(named).map(|(column, kind)| (column, kind, Tally::default()));
        let unread = header.recognised(|key| match headings::is_end(key) {
            true => Some(Unread::EndDate),
            false if named.is_some() => None,
            false if headings::is_status_code(key) => Some(Unread::Code),
            false => headings::may_be_status(key).then_some(Unread::Status),
        });
        let unread = unread.filter(|&(column, _)| !header.is_for_another_purpose(column));
        let unread = unread.map(|(column, kind)| (column, kind, Tally::default()));
        let (columns, unread) = (Vec::from_iter(columns), unread.collect());
        let letters = vec![LetterT::default(); columns.len()];
        let (others, is_active) = Default::default();
        Self { settings, header, columns, letters, is_applied, unread, others, is_active }
    }

    /// A group's members are missing from the list, and the group would pass for one more person.
    pub fn check_kind(&mut self, row: &Rows<'a>) -> Result<()> {
        let Some((column, kind)) = self.header.other_kind(row) else { return Ok(()) };
        let heading = quoted(&self.header.headings[column]);
        let cause = format!("this row is a {kind}, not a person, says the column {heading}");
        let user = row.cell(self.header.user);
        if is_placeholder(user) {
            let heading = quoted(&self.header.headings[self.header.user]);
            let cause = format!("the column {heading} is empty: {cause}");
            return Err(row.place_of(self.header.user).error(cause).with_hint(ONLY_PEOPLE));
        }
        if self.settings.version >= Version::Second {
            let hint = or_ignore(ONLY_PEOPLE, &self.header.headings[column]);
            return Err(row.place_of(column).error(cause).with_hint(hint));
        }
        self.others.add(row.place_of(column), || cause);
        Ok(())
    }

    /// Reads a row of the list's user number `listed`.
    pub fn read(&mut self, row: &Rows<'a>, listed: usize) -> Result<()> {
        let is_active = self.is_in_use(row)?;
        match self.is_active.get(listed) {
            None => memory::push(&mut self.is_active, is_active)?,
            Some(&earlier) if earlier != is_active => {
                let problem =
                    row.place().error("this user is active in one row, but not in another");
                return Err(problem.with_hint("export only the rows that are in force"));
            }
            Some(_) => {}
        }
        self.note_letters(row, is_active);
        for (column, kind, tally) in self.unread.iter_mut().filter(|_| is_active) {
            let (value, heading) = (row.cell(*column), &self.header.headings[*column]);
            let (is_doubtful, link) = match kind {
                Unread::EndDate => (!is_never(value), "even after"),
                Unread::Code => (!is_placeholder(value) && !is_active_code(value), "despite"),
                Unread::Status => (is_in(value, &[INACTIVE, INACTIVE_CODES]), "despite"),
            };
            if is_doubtful {
                tally.add(row.place_of(*column), || {
                    let (heading, value) = (quoted(heading), quoted(value));
                    format!("the column {heading} is ignored, so this row counts {link} {value}")
                });
            }
        }
        Ok(())
    }

    fn note_letters(&mut self, row: &Rows<'a>, is_active: bool) {
        for (&(column, ..), letter) in
            self.columns.iter().zip(&mut self.letters).filter(|it| it.0.1 == Status::Plain)
        {
            let cell = row.cell(column);
            if cell.eq_ignore_ascii_case("t") {
                if is_active && letter.first.is_none() && stated(cell, self.settings).is_none() {
                    letter.first = Some((row.place_of(column), cell.into()));
                }
            } else if !letter.has_other_words {
                let is_truth = is_truth_value(cell);
                letter.has_truth_values |= is_truth;
                letter.has_other_words = !is_truth && !is_placeholder(cell);
            }
        }
    }

    /// Once all rows are read, refuses a `T` that may be short for "terminated".
    pub fn check_letters(&mut self) -> Result<()> {
        for ((column, _, tally), letter) in self.columns.iter_mut().zip(&self.letters) {
            let is_true = !letter.has_other_words
                && (letter.has_truth_values || headings::is_switch(&self.header.keys[*column]));
            let Some((place, value)) = letter.first.as_ref().filter(|_| !is_true) else { continue };
            let heading = &self.header.headings[*column];
            if self.is_applied {
                return Err(refusal(*place, value, heading, "may mean true or terminated"));
            }
            tally.add(*place, || ignored(value, heading));
        }
        Ok(())
    }

    /// Any column can disable an account. A blank one must have another to speak for it.
    fn is_in_use(&mut self, row: &Rows<'a>) -> Result<bool> {
        let settings = self.settings;
        let reading = |&(column, kind, _): &(usize, Status, _)| {
            meaning(row.cell(column), &self.header.keys[column], kind, settings)
        };
        let (mut is_active, mut is_disabled, mut unclear, mut blank) = (false, None, None, None);
        for (at, entry) in self.columns.iter().enumerate() {
            match reading(entry) {
                Some(true) => is_active |= entry.1 != Status::Negated,
                Some(false) => is_disabled = is_disabled.or(Some(at)),
                None if is_placeholder(row.cell(entry.0)) => blank = blank.or(Some(at)),
                None => unclear = unclear.or(Some(at)),
            }
        }
        let Some(at) = is_disabled.or(unclear).or(blank.filter(|_| !is_active)) else {
            return Ok(true);
        };
        let (column, kind, tally) = &mut self.columns[at];
        let (value, heading) = (row.cell(*column), &self.header.headings[*column]);
        if !self.is_applied {
            tally.add(row.place_of(*column), || ignored(value, heading));
        } else if is_disabled.is_none() {
            let fault = match *kind == Status::Negated && is_in(value, &[ACTIVE, OFF]) {
                true => "may describe the account, or what keeps it from use",
                false => "is not understood",
            };
            return Err(refusal(row.place_of(*column), value, heading, fault));
        }
        Ok(!self.is_applied)
    }

    pub fn warn(&self) {
        let heading = |column: &usize| &self.header.headings[*column];
        for (column, _, tally) in &self.columns {
            tally.warn(or_ignore("set \"version\" to 2, which reads it", heading(column)));
        }
        for (column, kind, tally) in &self.unread {
            let remedy = match kind {
                Unread::EndDate => "leave out the rows that have ended",
                Unread::Code | Unread::Status => {
                    "give its heading as \"column\" under \"staff.status\""
                }
            };
            tally.warn(or_ignore(remedy, heading(column)));
        }
        self.others.warn(ONLY_PEOPLE);
    }
}

const ONLY_PEOPLE: &str = "export only people, with the members of nested groups among them";

fn ignored(value: &str, heading: &str) -> String {
    let (heading, value) = (quoted(heading), quoted(value));
    format!("the column {heading} is ignored, so this user may act despite {value}")
}

fn refusal(place: Place, value: &str, heading: &str, fault: &str) -> Diagnostic {
    let cause = format!("the status {} under {} {fault}", quoted(value), quoted(heading));
    let remedy = "list it as \"active\" or \"inactive\" under \"staff.status\"";
    place.error(cause).with_hint(or_ignore(remedy, heading))
}

/// What the policy says of a value.
fn stated(cell: &str, settings: &Settings) -> Option<bool> {
    settings.status.as_ref()?.words.iter().find(|(word, _)| fits(word, cell)).map(|it| it.1)
}

/// Whether a cell under the heading `key` says that the account is in use.
fn meaning(cell: &str, key: &str, kind: Status, settings: &Settings) -> Option<bool> {
    const ACCOUNT_DISABLED: u32 = 2;
    if let Some(is_active) = stated(cell, settings) {
        return Some(is_active);
    }
    // Beside codes such as "A" for active, this is "terminated" and not "true".
    let mut words = settings.status.iter().flat_map(|status| &status.words);
    if cell.eq_ignore_ascii_case("t") && words.any(|(word, _)| word.len() == 1) {
        return None;
    }
    if kind == Status::Bits {
        return cell.parse().ok().map(|bits: u32| bits & ACCOUNT_DISABLED == 0);
    }
    let is_plain = kind == Status::Plain;
    // A lock or a leave can itself be active, permanent or expired.
    if !is_plain
        && is_in(cell, &[ACTIVE, OFF])
        && !(headings::is_switch(key) && is_in(cell, &[ON, OFF]))
    {
        return None;
    }
    let plain = plain(cell);
    [(YES, is_plain), (NO, !is_plain), (ACTIVE, true), (INACTIVE, false)]
        .into_iter()
        .find_map(|(words, is_active)| is_in(&plain, &[words]).then_some(is_active))
        .or((!is_plain && cell.is_empty()).then_some(true))
}

fn plain(cell: &str) -> Cow<'_, str> {
    match cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        true => cell.into(),
        false => plain_key(cell).into(),
    }
}

fn is_in(cell: &str, lists: &[&[&str]]) -> bool {
    let plain = plain(cell);
    lists.iter().copied().flatten().any(|word| word.eq_ignore_ascii_case(&plain))
}

pub(super) fn is_truth_value(cell: &str) -> bool {
    is_in(cell, &[YES, NO])
}

fn is_active_code(cell: &str) -> bool {
    is_in(cell, &[&["a", "act"], ACTIVE, YES]) && !is_in(cell, &[INACTIVE_CODES])
}

/// No date, or one that systems write for "never".
fn is_never(date: &str) -> bool {
    let is_far = |digits: &str| {
        digits == "4712" || digits.starts_with("9999") || digits == "9223372036854775807"
    };
    is_placeholder(date)
        || date.contains('0') && !date.contains(|digit| matches!(digit, '1'..='9'))
        || is_in(date, &[NEVER, NO, ON, &["current", "permanent"]])
        || date.split(|it: char| !it.is_ascii_digit()).any(is_far)
}

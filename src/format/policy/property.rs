//! Something of which a user has at most one, such as a department.

use super::amount;
use super::distinguished::DistinguishedName;
use super::lookalikes::{lookalikes, odd_letter};
use super::placeholder::{bare, is_placeholder, is_rounded, says_none};
use super::symbols::Symbols;
use super::version::Version;
use crate::format::Result;
use crate::format::document::{Name, Node};
use crate::format::printable::quoted;
use crate::format::spelling::folded;
use crate::memory;
use crate::model::{MAX_USERS, User};
use std::cell::Cell;

pub(super) use crate::model::NO_VALUE;

pub(super) struct Property<'a> {
    pub values: Symbols<'a>,
    /// Whether the policy lists all values.
    pub is_closed: bool,
    /// What stands before the fraction of a number, if the policy says.
    pub decimal_mark: Option<char>,
    /// The bare name of the attribute.
    noun: String,
    is_checked: Cell<bool>,
    version: Version,
    /// It ends at the last user who has a value.
    of_user: Vec<u32>,
}

impl<'a> Property<'a> {
    pub fn new(what: &'static str, version: Version) -> Self {
        Self {
            values: Symbols::new(what, MAX_USERS),
            is_closed: false,
            decimal_mark: None,
            noun: String::new(),
            is_checked: Cell::new(false),
            version,
            of_user: Vec::new(),
        }
    }

    /// An attribute, with its settings if it has any.
    pub fn read(name: &str, settings: Option<Node<'a>>, version: Version) -> Result<Self> {
        let keys = ["description", "values", "decimal-mark"];
        let fields = settings.map(|it| it.fields(&keys)).transpose()?;
        let get = |key| fields.as_ref().and_then(|fields| fields.get(key));
        let list = get("values");
        let mut property = Self {
            is_closed: list.is_some(),
            decimal_mark: get("decimal-mark").map(amount::read_decimal_mark).transpose()?,
            noun: bare(name),
            ..Self::new("value", version)
        };
        for value in list.map_or(Ok(Vec::new()), |list| list.items("values"))? {
            property.values.define(&value.label()?)?;
        }
        Ok(property)
    }

    /// Gives a user a value. An empty one says nothing, nor from version 2 on does a placeholder.
    pub fn set(&mut self, user: User, name: &Name<'a, '_>) -> Result<()> {
        let spelling = &*name.spelling;
        if let Some(value) = self.values.find(spelling) {
            return self.assign(user, value, name);
        }
        let is_missing = match self.version {
            Version::First => folded(spelling).is_empty(),
            Version::Second => is_placeholder(spelling),
            _ => is_placeholder(spelling) || says_none(spelling, &self.noun),
        };
        if is_missing {
            return Ok(());
        }
        let value =
            if self.is_closed { self.values.resolve(name) } else { self.values.intern(name) }?;
        self.assign(user, value, name)
    }

    /// Gives a user the value that is numbered `value` and written as `name`.
    pub fn assign(&mut self, user: User, value: u32, name: &Name) -> Result<()> {
        self.cover(user + 1)?;
        match std::mem::replace(&mut self.of_user[user as usize], value) {
            earlier if earlier == NO_VALUE || earlier == value => Ok(()),
            earlier => {
                let (now, earlier) = (quoted(&name.spelling), self.values.quoted(earlier));
                Err(name
                    .place
                    .error(format!("this user has {now} here, but {earlier} in an earlier row"))
                    .with_hint("rows of one user differ only in roles; two people need two names"))
            }
        }
    }

    /// The number of a user's value, or [`NO_VALUE`].
    pub fn value_of(&self, user: User) -> u32 {
        self.of_user.get(user as usize).copied().unwrap_or(NO_VALUE)
    }

    fn cover(&mut self, users: u32) -> Result<()> {
        let missing = (users as usize).saturating_sub(self.of_user.len());
        memory::reserve(&mut self.of_user, missing)?;
        self.of_user.extend(std::iter::repeat_n(NO_VALUE, missing));
        Ok(())
    }

    /// Hands over the number of each user's value, or [`NO_VALUE`].
    pub fn take(&mut self, users: u32) -> Result<Vec<u32>> {
        self.cover(users)?;
        Ok(std::mem::take(&mut self.of_user))
    }

    /// A text that is not one value would differ from every value that it should equal.
    pub fn check_comparable(&self, attribute: &str) -> Result<()> {
        const HINT: &str =
            "correct it, or list it with all others under the attribute's \"values\"";
        if self.is_closed || self.is_checked.replace(true) {
            return Ok(());
        }
        let spellings = self.values.spellings();
        for (first, later) in lookalikes(spellings.iter())? {
            let odd = odd_letter([first, later].map(|value| &*spellings[value as usize]));
            let [one, other] = [later, first].map(|value| self.values.quoted(value));
            let message =
                format!("{one} looks like {other}, but counts as another {attribute}{odd}");
            self.values.name(later).place.warn(message, HINT);
        }
        for value in 0..self.values.len() {
            let Name { place, spelling } = self.values.name(value);
            let fault = match &*spelling {
                // As a person's name, this spelling is no placeholder.
                text if is_placeholder(text) || text == "nan" => "stands for no value",
                text if is_rounded(text) => "is a number that a spreadsheet has rounded",
                text if self.looks_like_list(text) => "looks like a list",
                text if says_none(text, &self.noun) => {
                    let message = format!(
                        "{} seems to stand for no value, but counts as a {attribute}",
                        quoted(text)
                    );
                    place.warn(message, "set \"version\" to 3, which reads it as none, or list it with all others under the attribute's \"values\"");
                    continue;
                }
                _ => continue,
            };
            let cause = format!("{} {fault}, but would count as a {attribute}", quoted(&spelling));
            self.version.doubt(place, cause, HINT)?;
        }
        Ok(())
    }

    /// "Legal, Risk and Compliance" and "R&D/Labs" are single values, unless their parts are too.
    fn looks_like_list(&self, text: &str) -> bool {
        let is_value = |part: &str| self.values.find(part).is_some();
        let is_terse = |(at, _): (usize, &str)| text[at + 1..].starts_with(char::is_alphabetic);
        let has_commas = text.contains(',')
            && (text.split(',').any(is_value) || text.match_indices(',').any(is_terse));
        let is_bracketed = text.starts_with("[\"") || text.starts_with("['");
        DistinguishedName::parse(text).is_none()
            && (text.contains([';', '|', '\n'])
                || has_commas
                || is_bracketed
                || ['/', '+', '&']
                    .iter()
                    .any(|&it| text.contains(it) && text.split(it).all(is_value)))
    }
}

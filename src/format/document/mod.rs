//! One view of a TOML or JSON document, in which every value knows its place. The policy reader
//! is written once against it, so both syntaxes have the same meaning and the same errors.

mod fields;
mod json;
mod toml;

pub(super) use fields::{Fields, is_same_key};

use super::printable::shortened;
use super::source::check_size;
use super::text::{Place, Text};
use super::{Diagnostic, Result};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(super) enum Syntax {
    Toml,
    Json,
}

pub(super) const MAX_TOML_BYTES: usize = 4 << 20;
const MAX_JSON_BYTES: usize = 128 << 20;

const USE_CSV: &str = "a staff list in CSV holds more users than a policy can";

impl Syntax {
    pub fn check_size(self, bytes: usize) -> Result<()> {
        let (what, limit) = match self {
            Self::Toml => ("the TOML file", MAX_TOML_BYTES),
            Self::Json => ("the JSON file", MAX_JSON_BYTES),
        };
        check_size(what, bytes as u64, limit).map_err(|problem| problem.with_hint(USE_CSV))
    }
}

/// Parses a document and hands its top table to `interpret`.
pub(super) fn read<T>(
    text: &Text,
    syntax: Syntax,
    interpret: impl FnOnce(Node) -> Result<T>,
) -> Result<T> {
    match syntax {
        Syntax::Toml => interpret(Node { text, value: Value::Toml(&toml::parse(text)?) }),
        Syntax::Json => interpret(Node { text, value: Value::Json(json::parse(text)?) }),
    }
}

/// The most bytes in a name.
const MAX_NAME_BYTES: usize = 1024;

/// A name or key as it was written, without the spaces around it.
pub(super) struct Name<'a, 'b> {
    pub place: Place<'a>,
    pub spelling: Cow<'b, str>,
}

impl<'a, 'b> Name<'a, 'b> {
    pub fn new(place: Place<'a>, spelling: Cow<'b, str>) -> Result<Self> {
        if spelling.len() > MAX_NAME_BYTES {
            let cause = format!("a name is longer than the limit of {MAX_NAME_BYTES} bytes");
            return Err(place.error(cause).too_large());
        }
        let spelling = match spelling {
            Cow::Borrowed(spelling) => spelling.trim().into(),
            Cow::Owned(spelling) => spelling.trim().to_owned().into(),
        };
        Ok(Self { place, spelling })
    }
}

pub(super) type Entry<'a> = (Name<'a, 'a>, Node<'a>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Table,
    List,
    String,
    Null,
    /// A number, a truth value or a date.
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    text: &'a Text<'a>,
    value: Value<'a>,
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Toml(&'a toml::Value<'a>),
    Json(&'a json::Value),
}

impl<'a> Node<'a> {
    /// The value as it was written. For a TOML table, that may be just its heading.
    fn written(self) -> &'a str {
        match self.value {
            Value::Toml(value) => self.text.content.get(value.span()).unwrap_or_default(),
            Value::Json(value) => value.get(),
        }
    }

    pub fn place(self) -> Place<'a> {
        Place { text: self.text, offset: self.text.offset_of(self.written()) }
    }

    pub fn shape(self) -> Shape {
        match self.value {
            Value::Toml(value) => toml::shape(value),
            Value::Json(value) => json::shape(value),
        }
    }

    pub fn expected(self, what: &str) -> Diagnostic {
        let found = match self.shape() {
            Shape::Table => "a table".into(),
            Shape::List => "a list".into(),
            _ => shortened(self.written()),
        };
        self.place().error(format!("expected {what}, found {found}"))
    }

    fn expect(self, shape: Shape, what: &str) -> Result<()> {
        if self.shape() == shape { Ok(()) } else { Err(self.expected(what)) }
    }

    /// The items of a list of `what`.
    pub fn items(self, what: &str) -> Result<Vec<Self>> {
        if self.shape() != Shape::List {
            return Err(self
                .expected(&format!("a list of {what}"))
                .with_hint("a list stands in square brackets, even if it has one item"));
        }
        match self.value {
            Value::Toml(value) => toml::items(self.text, value),
            Value::Json(value) => json::items(self.text, value),
        }
    }

    /// The entries of a table, in the order written.
    pub fn entries(self) -> Result<Vec<Entry<'a>>> {
        self.expect(Shape::Table, "a table of keys and values")?;
        match self.value {
            Value::Toml(value) => toml::entries(self.text, value),
            Value::Json(value) => json::entries(self.text, value),
        }
    }

    pub fn string(self) -> Result<Cow<'a, str>> {
        self.expect(Shape::String, "text in quotes")?;
        match self.value {
            Value::Toml(value) => Ok(value.get_ref().as_str().unwrap_or_default().into()),
            Value::Json(value) => json::string(self.text, value),
        }
    }

    pub fn name(self) -> Result<Name<'a, 'a>> {
        self.expect(Shape::String, "a name in quotes")?;
        Name::new(self.place(), self.string()?)
    }

    /// A name, or a whole number that serves as one, such as a cost centre.
    pub fn label(self) -> Result<Name<'a, 'a>> {
        match self.count() {
            Some(number) => Name::new(self.place(), number.to_string().into()),
            None => self.name(),
        }
    }

    fn count(self) -> Option<u32> {
        match self.value {
            Value::Toml(value) => toml::count(value),
            Value::Json(value) => json::count(value),
        }
    }

    pub fn whole_number(self) -> Result<u32> {
        self.count().ok_or_else(|| match self.shape() {
            Shape::String => self.expected("a number without quotes"),
            _ => self.expected(&format!("a whole number from 0 to {}", u32::MAX)),
        })
    }

    pub fn truth(self) -> Option<bool> {
        self.written().parse().ok().filter(|_| self.shape() == Shape::Other)
    }
}

//! A value of either syntax, and the fields of a table.

use super::{Name, Shape, Syntax, json, toml};
use crate::format::printable::{quoted, shortened};
use crate::format::spelling::{closest, folded, unknown};
use crate::format::text::{Place, Text};
use crate::format::{Diagnostic, Result};
use crate::memory;
use std::borrow::Cow;

/// Parses a document and hands its top table to `interpret`.
pub(in crate::format) fn read<T>(
    text: &Text,
    syntax: Syntax,
    interpret: impl FnOnce(Node) -> Result<T>,
) -> Result<T> {
    // A reader may make a warning of an error, but must not so drop a grant or a manager.
    memory::unless_refused(|| interpret(Document::parse(text, syntax)?.root()))?
}

/// A parsed text. Within [`read`], it serves for the further files that a document names.
pub(in crate::format) enum Document<'a> {
    Toml(&'a Text<'a>, toml::Value<'a>),
    Json(&'a Text<'a>, &'a json::Value),
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a Text<'a>, syntax: Syntax) -> Result<Self> {
        Ok(match syntax {
            Syntax::Toml => Self::Toml(text, toml::parse(text)?),
            Syntax::Json => Self::Json(text, json::parse(text, "use \"description\"")?),
        })
    }

    pub fn root(&self) -> Node<'_> {
        match self {
            Self::Toml(text, value) => Node { text, value: Value::Toml(value) },
            Self::Json(text, value) => Node { text, value: Value::Json(value) },
        }
    }
}

/// [`read`] for JSON that is no policy, and so has no descriptions.
pub(in crate::format) fn read_data<T>(
    text: &Text,
    interpret: impl FnOnce(Node) -> Result<T>,
) -> Result<T> {
    interpret(Node { text, value: Value::Json(json::parse(text, "remove this one")?) })
}

pub(in crate::format) type Entry<'a> = (Name<'a, 'a>, Node<'a>);

#[derive(Clone, Copy)]
pub(in crate::format) struct Node<'a> {
    text: &'a Text<'a>,
    value: Value<'a>,
}

#[derive(Clone, Copy)]
enum Value<'a> {
    Toml(&'a toml::Value<'a>),
    Json(&'a json::Value),
}

impl<'a> Node<'a> {
    fn toml(self, value: &'a toml::Value) -> Self {
        Self { value: Value::Toml(value), ..self }
    }

    fn json(self, value: &'a json::Value) -> Self {
        Self { value: Value::Json(value), ..self }
    }

    /// The value as it was written. For a TOML table, that may be just its heading.
    pub fn written(self) -> &'a str {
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

    pub fn error(self, cause: impl AsRef<str>) -> Diagnostic {
        self.place().error(cause)
    }

    pub fn expected(self, what: &str) -> Diagnostic {
        let found = match self.shape() {
            Shape::Table => "a table".into(),
            Shape::List => "a list".into(),
            _ => shortened(self.written()),
        };
        self.error(format!("expected {what}, found {found}"))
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
            Value::Toml(value) => {
                let items = value.get_ref().as_array().into_iter().flatten();
                Ok(memory::collected(items.map(|item| self.toml(item)))?)
            }
            Value::Json(value) => json::members(self.text, value, |_, item| Ok(self.json(item))),
        }
    }

    /// The entries of a table, in the order written.
    pub fn entries(self) -> Result<Vec<Entry<'a>>> {
        self.expect(Shape::Table, "a table of keys and values")?;
        match self.value {
            Value::Toml(value) => toml::entries(self.text, value, |value| self.toml(value)),
            Value::Json(value) => json::members(self.text, value, |key, value| {
                Ok((self.json(key).name()?, self.json(value)))
            }),
        }
    }

    /// The offset of the earliest key within a TOML table, which may precede the table's heading.
    pub fn first_key(self) -> Option<usize> {
        match self.value {
            Value::Toml(value) => toml::first_key(value),
            Value::Json(_) => None,
        }
    }

    /// A table that may have only these keys.
    pub fn fields(self, keys: &[&str]) -> Result<Fields<'a>> {
        let fields = self.unchecked_fields()?;
        fields.check(keys)?;
        Ok(fields)
    }

    /// A table in which one key says which others are allowed.
    pub fn unchecked_fields(self) -> Result<Fields<'a>> {
        Ok(Fields { place: self.place(), entries: self.entries()? })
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
        match self.integer() {
            Some(number) => Name::new(self.place(), number.to_string().into()),
            None => self.name(),
        }
    }

    fn integer(self) -> Option<i128> {
        match self.value {
            Value::Toml(value) => toml::integer(value),
            Value::Json(value) => json::integer(value),
        }
    }

    pub fn whole_number(self) -> Result<u32> {
        self.integer().and_then(|number| number.try_into().ok()).ok_or_else(|| match self.shape() {
            Shape::String => self.expected("a number without quotes"),
            _ => self.expected(&format!("a whole number from 0 to {}", u32::MAX)),
        })
    }

    /// A number that may have a sign and a fraction.
    pub fn number(self) -> Result<f64> {
        let parts = self.written().split_once('.').filter(|_| self.shape() == Shape::Other);
        if parts.is_some_and(|(whole, rest)| {
            whole != "0" && whole.len() <= 3 && rest.len() == 3 && rest.parse::<u32>().is_ok()
        }) {
            let problem = self
                .error(format!("{} may be meant as thousands, but is a fraction", self.written()));
            return Err(
                problem.with_hint("leave out the point, or for a fraction add a 0 at the end")
            );
        }
        memory::expect(self.written().len())?;
        let fraction = || self.written().replace('_', "").parse::<f64>().ok();
        let number = self.integer().map(|it| it as f64).or_else(fraction);
        number.filter(|it| it.is_finite()).ok_or_else(|| self.expected("a number without quotes"))
    }

    pub fn truth(self) -> Result<bool> {
        let truth = self.written().parse().ok().filter(|_| self.shape() == Shape::Other);
        truth.ok_or_else(|| self.expected("true or false"))
    }
}

/// Keys are compared as names are, and `_` may stand for `-`.
pub(in crate::format) fn is_same_key(one: &str, other: &str) -> bool {
    let dashed = |byte| if byte == b'_' { b'-' } else { byte };
    one == other || folded(one).bytes().map(dashed).eq(folded(other).bytes().map(dashed))
}

/// A table whose keys are fixed. Any other key is an error, since a typo must not drop a rule.
pub(in crate::format) struct Fields<'a> {
    pub place: Place<'a>,
    entries: Vec<Entry<'a>>,
}

impl<'a> Fields<'a> {
    /// Checks the keys, and that a description, which is only for the file's readers, is text.
    pub fn check(&self, keys: &[&str]) -> Result<()> {
        for (count, (key, _)) in self.entries.iter().enumerate() {
            let spelling = &*key.spelling;
            if !keys.contains(&spelling) && !keys.iter().any(|known| is_same_key(known, spelling)) {
                return Err(key.place.locate(unknown("key", spelling, keys.iter())));
            }
            let mut earlier = self.entries[..count].iter().map(|(key, _)| key);
            if let Some(first) = earlier.find(|other| is_same_key(&other.spelling, spelling)) {
                let problem = key.place.error(format!("duplicate key {}", quoted(spelling)));
                let first = first.place.seen_from(key.place);
                return Err(problem.with_hint(format!("it is first given on {first}")));
            }
        }
        self.get("description").map_or(Ok(()), |text| text.expect(Shape::String, "text in quotes"))
    }

    /// The value of a key. JSON's `null` counts as none.
    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        let (_, value) = self.entries.iter().find(|(name, _)| is_same_key(&name.spelling, key))?;
        Some(*value).filter(|value| value.shape() != Shape::Null)
    }

    pub fn require(&self, key: &str) -> Result<Node<'a>> {
        self.get(key).ok_or_else(|| {
            let is_typo = |(name, _): &&Entry| {
                !is_same_key(&name.spelling, key) && closest(&name.spelling, [key]).is_some()
            };
            match self.entries.iter().take(64).find(is_typo) {
                Some((typo, _)) => typo.place.locate(unknown("key", &typo.spelling, [key].iter())),
                None => self.place.error(format!("the key \"{key}\" is missing")),
            }
        })
    }

    /// The items of a list of `what`, which are none if the key is left out.
    pub fn list(&self, key: &str, what: &str) -> Result<Vec<Node<'a>>> {
        self.get(key).map_or(Ok(Vec::new()), |list| list.items(what))
    }
}

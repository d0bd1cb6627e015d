//! JSON, through `serde_json`. A value stays a slice of the text until it is asked for, so it
//! knows its place, no tree is built, and nothing recurses however deep the nesting.

use super::{Shape, USE_CSV};
use crate::format::text::Text;
use crate::format::{Diagnostic, Result};
use crate::memory;
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use std::borrow::Cow;
use std::fmt;

pub(super) type Value = serde_json::value::RawValue;

/// Commas and opening brackets, of which there is about one for each value.
const MAX_MARKS: usize = 10_000_000;
/// For one list or one table.
const MAX_MEMBERS: usize = 2_000_000;

/// `instead` says what to do about a comment.
pub(super) fn parse<'a>(text: &'a Text, instead: &str) -> Result<&'a Value> {
    // Counting marks takes a fraction of the time that parsing does.
    let count = |mark| memchr::memchr_iter(mark, text.content.as_bytes()).count();
    let brackets = count(b'[') + count(b'{');
    if count(b',') + brackets > MAX_MARKS {
        let cause = format!("there are more commas and brackets than the limit of {MAX_MARKS}");
        return Err(Diagnostic::new(cause).with_hint(USE_CSV).too_large());
    }
    // The parser stacks the open brackets, in an array that doubles.
    memory::expect(3 * brackets)?;
    serde_json::from_str(&text.content).map_err(|error| {
        let (problem, offset) =
            (syntax_error(text, &text.content, &error), offset_of(&text.content, &error));
        match text.content.as_bytes().get(offset) {
            Some(b'/' | b'#') if !error.is_eof() => {
                problem.with_hint(format!("JSON has no comments; {instead}"))
            }
            _ => problem,
        }
    })
}

fn offset_of(part: &str, error: &serde_json::Error) -> usize {
    let mut line_ends = memchr::memchr_iter(b'\n', part.as_bytes());
    let line_start = error.line().checked_sub(2).and_then(|n| line_ends.nth(n)).map(|end| end + 1);
    (line_start.unwrap_or(0) + error.column()).saturating_sub(1)
}

/// Places an error that was met in a `part` of the text.
fn syntax_error(text: &Text, part: &str, error: &serde_json::Error) -> Diagnostic {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let offset = offset_of(part, error);
    let problem = text.error(text.offset_of(part) + offset, format!("invalid JSON: {cause}"));
    let follows_comma = part.as_bytes()[..offset.min(part.len())].trim_ascii_end().ends_with(b",");
    match part.as_bytes().get(offset) {
        _ if error.is_eof() => problem.with_hint("the file may be cut off"),
        Some(b']' | b'}') if follows_comma => problem.with_hint("remove the comma before this"),
        _ => problem,
    }
}

pub(super) fn shape(value: &Value) -> Shape {
    match value.get().as_bytes().first() {
        Some(b'{') => Shape::Table,
        Some(b'[') => Shape::List,
        Some(b'"') => Shape::String,
        Some(b'n') => Shape::Null,
        _ => Shape::Other,
    }
}

/// JSON has one type of number, and some programs write 2 as `2.0`.
pub(super) fn integer(value: &Value) -> Option<i128> {
    value.get().strip_suffix(".0").unwrap_or(value.get()).parse().ok()
}

pub(super) fn string<'a>(text: &Text, value: &'a Value) -> Result<Cow<'a, str>> {
    /// No name is this long even with every byte escaped.
    const MAX_ESCAPED_BYTES: usize = 1 << 16;
    let quoted = value.get();
    match quoted.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(plain) if !plain.contains('\\') || plain.len() > MAX_ESCAPED_BYTES => Ok(plain.into()),
        _ => serde_json::from_str(quoted).map_err(|error| syntax_error(text, quoted, &error)),
    }
}

/// Converts each key and value of a table, or each item of a list, which is its own key.
pub(super) fn members<'a, T>(
    text: &Text,
    container: &'a Value,
    convert: impl Fn(&'a Value, &'a Value) -> Result<T>,
) -> Result<Vec<T>> {
    let mut members = Vec::new();
    let mut outcome = Ok(());
    let mut add = |key: &'a Value, value| {
        if members.len() == MAX_MEMBERS {
            let cause = format!("a list or table has more members than the limit of {MAX_MEMBERS}");
            return Err(text
                .error(text.offset_of(key.get()), cause)
                .with_hint(USE_CSV)
                .too_large());
        }
        Ok(memory::push(&mut members, convert(key, value)?)?)
    };
    let visitor = EachMember(|key, value| {
        outcome = add(key, value);
        outcome.is_ok()
    });
    let parsed = serde_json::Deserializer::from_str(container.get()).deserialize_any(visitor);
    outcome?;
    parsed.map_err(|error| syntax_error(text, container.get(), &error))?;
    Ok(members)
}

/// Calls its function until that returns false.
struct EachMember<F>(F);

impl<'a, F: FnMut(&'a Value, &'a Value) -> bool> EachMember<F> {
    fn visit<E: Error>(&mut self, key: &'a Value, value: &'a Value) -> std::result::Result<(), E> {
        if self.0(key, value) { Ok(()) } else { Err(E::custom("stopped")) }
    }
}

impl<'a, F: FnMut(&'a Value, &'a Value) -> bool> Visitor<'a> for EachMember<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list or a table")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> std::result::Result<(), A::Error> {
        while let Some(item) = list.next_element()? {
            self.visit(item, item)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut table: A) -> std::result::Result<(), A::Error> {
        while let Some((key, value)) = table.next_entry()? {
            self.visit(key, value)?;
        }
        Ok(())
    }
}

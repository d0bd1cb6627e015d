//! TOML, through the `toml` crate. That builds a tree many times the file's size, recursively and
//! without a way to report a lack of memory, so a cheap pass bounds the tree first, and
//! says how much memory must be free.

use super::{Name, Shape, USE_CSV};
use crate::format::printable::quoted;
use crate::format::text::{Place, Text};
use crate::format::{Diagnostic, Result};
use crate::memory;
use toml::Spanned;
use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

pub(super) type Value<'a> = Spanned<DeValue<'a>>;

/// Tables and lists, of which each costs up to a kilobyte.
const MAX_CONTAINERS: usize = 200_000;
/// The parts of a dotted key, and the brackets within which one may stand.
const MAX_KEY_DEPTH: usize = 8;
/// A step of a flow takes up to two brackets, and the last up to three.
const MAX_DEPTH: usize = 2 * crate::MAX_FLOW_DEPTH as usize + 1;

pub(super) fn parse<'a>(text: &'a Text) -> Result<Value<'a>> {
    // An editor may show the rest of the line as part of a comment, where we would read on.
    if let Some(offset) = text.stray_return {
        let problem = text.error(offset, "this line ends in a lone CR, unlike the others");
        return Err(problem.with_hint("save the file with one kind of line end"));
    }
    memory::expect(check_structure(text)?)?;
    let table = DeTable::parse(&text.content).map_err(|error| syntax_error(text, &error))?;
    Ok(Spanned::new(table.span(), DeValue::Table(table.into_inner())))
}

fn syntax_error(text: &Text, error: &toml::de::Error) -> Diagnostic {
    let span = error.span().unwrap_or_default();
    let rest = text.content.get(span.start..).unwrap_or_default();
    if let ("duplicate key", Some(key)) = (error.message(), text.content.get(span.clone())) {
        let cause = format!("duplicate key {}", quoted(key.trim_matches(['"', '\''])));
        return text.error(span.start, cause).with_hint("give each key, name and [heading] once");
    }
    let problem = text.error(span.start, format!("invalid TOML: {}", error.message()));
    match rest.lines().next().unwrap_or_default() {
        line if line.contains(['“', '”', '‘', '’', '„']) => {
            problem.with_hint("use straight quotes (\") in place of curly ones")
        }
        line if line.contains('\u{a0}') => problem.with_hint("the line has a no-break space"),
        _ => problem,
    }
}

/// Gives the most bytes that parsing takes, with arrays that have just doubled.
fn check_structure(text: &Text) -> Result<usize> {
    const PER_BYTE: usize = 8;
    const PER_TOKEN: usize = 96;
    const PER_MEMBER: usize = 192;
    const PER_TABLE: usize = 1280;
    let mut bytes = PER_BYTE * text.content.len();
    let mut open_brackets = Vec::new();
    let (mut dots, mut containers, mut is_in_heading, mut starts_line) = (0, 0, false, true);
    for token in toml_parser::Source::new(&text.content).lex() {
        let kind = token.kind();
        bytes += PER_TOKEN;
        bytes += match kind {
            TokenKind::LeftSquareBracket if starts_line && open_brackets.is_empty() => PER_TABLE,
            TokenKind::LeftCurlyBracket => PER_TABLE,
            TokenKind::Dot if !is_in_heading => PER_TABLE,
            TokenKind::LeftSquareBracket
            | TokenKind::Dot
            | TokenKind::Equals
            | TokenKind::Comma => PER_MEMBER,
            _ => 0,
        };
        match kind {
            TokenKind::LeftSquareBracket => {
                is_in_heading = starts_line && open_brackets.is_empty();
                containers += 1;
                open_brackets.push(TokenKind::RightSquareBracket);
            }
            TokenKind::LeftCurlyBracket => {
                containers += 1;
                open_brackets.push(TokenKind::RightCurlyBracket);
            }
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                open_brackets.pop_if(|closer| *closer == kind);
            }
            TokenKind::Dot => {
                dots += 1;
                // The first part of a heading names one of a few sections.
                containers += usize::from(!std::mem::take(&mut is_in_heading));
            }
            TokenKind::Equals | TokenKind::Comma | TokenKind::Newline => dots = 0,
            _ => {}
        }
        starts_line = kind == TokenKind::Newline || starts_line && kind == TokenKind::Whitespace;
        let too_large = |cause| text.error(token.span().start(), cause).too_large();
        let (depth, limit) = match dots {
            0 => (open_brackets.len(), MAX_DEPTH),
            _ => (open_brackets.len().max(dots + 1), MAX_KEY_DEPTH),
        };
        if depth > limit {
            return Err(too_large(format!("the nesting is deeper than the limit of {limit}"))
                .with_hint("look for a missing bracket or quote above"));
        }
        if containers > MAX_CONTAINERS {
            return Err(too_large(format!(
                "there are more tables and lists than the limit of {MAX_CONTAINERS}"
            ))
            .with_hint(USE_CSV));
        }
    }
    Ok(bytes)
}

pub(super) fn shape(value: &Value) -> Shape {
    match value.get_ref() {
        DeValue::Table(_) => Shape::Table,
        DeValue::Array(_) => Shape::List,
        DeValue::String(_) => Shape::String,
        _ => Shape::Other,
    }
}

pub(super) fn integer(value: &Value) -> Option<i128> {
    let integer = value.get_ref().as_integer()?;
    i128::from_str_radix(integer.as_str(), integer.radix()).ok()
}

/// The offset of the earliest key within a table. The depth is bounded by [`check_structure`].
pub(super) fn first_key(value: &Value) -> Option<usize> {
    let entries = value.get_ref().as_table()?.iter();
    entries.flat_map(|(key, value)| [Some(key.span().start), first_key(value)]).flatten().min()
}

pub(super) fn entries<'a, T>(
    text: &'a Text,
    table: &'a Value,
    convert: impl Fn(&'a Value) -> T,
) -> Result<Vec<(Name<'a, 'a>, T)>> {
    let mut entries = Vec::new();
    for (key, value) in table.get_ref().as_table().into_iter().flatten() {
        let place = Place { text, offset: key.span().start };
        let name = Name::new(place, key.get_ref().as_ref().into())?;
        memory::push(&mut entries, (name, convert(value)))?;
    }
    entries.sort_unstable_by_key(|(name, _)| name.place.offset);
    Ok(entries)
}

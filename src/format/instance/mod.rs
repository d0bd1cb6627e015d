//! The two public instance formats, which number their tasks and users and share a header.

mod keyword;
mod matrix;
mod reader;
mod scanner;

use super::Result;
use super::text::Text;
use crate::memory;
use crate::model::{MAX_CONSTRAINTS, MAX_TASKS, MAX_USERS, SchemaBuilder};
use reader::Reader;
use scanner::{Numbering, Scanner};

pub(super) fn read(mut text: Text) -> Result<SchemaBuilder> {
    if !text.content.is_ascii() {
        text.content = with_plain_spaces(&text.content)?.into();
    }
    let mut scanner = Scanner::new(&text);
    let tasks = header_line(&mut scanner, "Steps", MAX_TASKS)?;
    let users = header_line(&mut scanner, "Users", MAX_USERS)?;
    let declared_rules = header_line(&mut scanner, "Constraints", MAX_CONSTRAINTS + users)?;

    let is_matrix = matrix::skip_opening(&mut scanner)?;
    let letter = |letter| (!is_matrix).then_some(letter);
    let mut reader = Reader {
        scanner,
        tasks: Numbering { what: "task", letter: letter(b's'), count: tasks },
        users: Numbering { what: "user", letter: letter(b'u'), count: users },
        declared_rules,
        builder: SchemaBuilder::new(tasks, users)?,
        is_listed: memory::filled(false, users as usize)?,
        rule_name: String::new(),
    };
    match is_matrix {
        true => matrix::read(&mut reader)?,
        false => keyword::read(&mut reader)?,
    }
    Ok(reader.builder)
}

/// Text pasted from a document has no-break spaces and the like; the scanner knows only ASCII's.
fn with_plain_spaces(content: &str) -> Result<String> {
    let mut plain = String::new();
    memory::reserve_text(&mut plain, content.len())?;
    let is_odd_space = |c: char| !c.is_ascii() && c.is_whitespace() || c == '\u{200b}';
    plain.extend(content.chars().map(|c| if is_odd_space(c) { ' ' } else { c }));
    Ok(plain)
}

fn header_line(scanner: &mut Scanner, key: &str, limit: u32) -> Result<u32> {
    const HINT: &str = "an instance starts with the lines \"#Steps: k\", \"#Users: n\" and \
                        \"#Constraints: m\"; a policy starts with \"version = 2\"";
    scanner.next_line();
    let start = *scanner;
    if !(scanner.skip_mark(b'#') && scanner.skip_word(key) && scanner.skip_mark(b':')) {
        return Err(start.expected_line(&format!("\"#{key}:\"")).with_hint(HINT));
    }
    let number = *scanner;
    let count = scanner.saturating_count()?;
    if count > limit {
        let cause = format!("the header declares more {} than the limit", key.to_lowercase());
        return Err(number.error(cause).with_hint(format!("the limit is {limit}")).too_large());
    }
    scanner.end_line()?;
    Ok(count)
}

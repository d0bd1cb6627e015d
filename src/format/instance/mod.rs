//! The two public instance formats, which number their tasks and users and share a header.

mod keyword;
mod matrix;
mod scanner;

use super::printable::counted;
use super::text::Text;
use super::{Diagnostic, Result};
use crate::memory;
use crate::model::{Constraint, MAX_CONSTRAINTS, MAX_TASKS, MAX_USERS, SchemaBuilder, Task, User};
use scanner::{Numbering, Scanner};
use std::fmt::Write;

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
    plain.try_reserve_exact(content.len())?;
    let is_odd_space = |c: char| !c.is_ascii() && c.is_whitespace() || c == '\u{200b}';
    plain.extend(content.chars().map(|c| if is_odd_space(c) { ' ' } else { c }));
    Ok(plain)
}

fn header_line(scanner: &mut Scanner, key: &str, limit: u32) -> Result<u32> {
    const HINT: &str = "an instance starts with the lines \"#Steps: k\", \"#Users: n\" and \
                        \"#Constraints: m\"; a policy starts with \"version = 1\"";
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

/// What the two formats have in common past the header.
struct Reader<'a> {
    scanner: Scanner<'a>,
    tasks: Numbering,
    users: Numbering,
    declared_rules: u32,
    builder: SchemaBuilder,
    /// The users whose authorizations have been read.
    is_listed: Vec<bool>,
    rule_name: String,
}

impl Reader<'_> {
    /// Reads the rest of the file, which must be just as many lines as the header declares.
    fn rules(
        &mut self,
        mut rule: impl FnMut(&mut Self) -> Result<Option<Constraint>>,
    ) -> Result<()> {
        let declared = counted(self.declared_rules as usize, "rule");
        for found in 0..self.declared_rules {
            if !self.scanner.next_line() {
                let cause = format!("the header declares {declared}, but the file has {found}");
                let hint = "the file may be cut off; if it is whole, correct \"#Constraints:\"";
                return Err(self.scanner.error_at_last_line(cause).with_hint(hint));
            }
            let start = self.scanner;
            let constraint = rule(self)?;
            if let Some(constraint) = constraint {
                self.add(constraint, start.line()).map_err(|problem| start.locate(problem))?;
            }
        }
        if self.scanner.next_line() {
            let cause = format!("the header declares {declared}, and this is one more");
            return Err(self.scanner.error(cause).with_hint("correct \"#Constraints:\""));
        }
        Ok(())
    }

    fn add(&mut self, constraint: Constraint, line: u32) -> Result<()> {
        let id = self.builder.add(constraint)?;
        self.rule_name.clear();
        // Writing to a string cannot fail.
        let _ = write!(self.rule_name, "line {line}");
        Ok(self.builder.name_constraint(id, &self.rule_name)?)
    }

    /// Reads the user whose authorizations this line gives.
    #[inline]
    fn newly_listed_user(&mut self) -> Result<User> {
        let start = self.scanner;
        let user = self.user()?;
        if std::mem::replace(&mut self.is_listed[user as usize], true) {
            return Err(self.listed_twice(start, user));
        }
        Ok(user)
    }

    #[cold]
    fn listed_twice(&self, at: Scanner, user: User) -> Diagnostic {
        at.error(format!("user {} already has a line of authorizations", self.users.name(user)))
            .with_hint("give all tasks of a user on one line")
    }

    #[inline]
    fn task(&mut self) -> Result<Task> {
        self.scanner.numbered(self.tasks)
    }

    #[inline]
    fn user(&mut self) -> Result<User> {
        self.scanner.numbered(self.users)
    }

    /// One task or more.
    fn scope(&mut self) -> Result<Vec<Task>> {
        let mut scope = memory::reserved(8)?;
        scope.push(self.task()?);
        while self.scanner.is_at(self.tasks) {
            memory::push(&mut scope, self.task()?)?;
        }
        Ok(scope)
    }

    /// Any number of users.
    fn user_list(&mut self) -> Result<Vec<User>> {
        let mut users = Vec::new();
        while self.scanner.is_at(self.users) {
            memory::push(&mut users, self.user()?)?;
        }
        Ok(users)
    }

    /// Users in parentheses.
    fn group(&mut self) -> Result<Vec<User>> {
        self.scanner.expect_mark(b'(')?;
        let users = self.user_list()?;
        match self.scanner.skip_mark(b')') {
            true => Ok(users),
            false => Err(self.scanner.expected("a user or \")\"")),
        }
    }

    /// Users, with or without parentheses.
    fn optional_group(&mut self) -> Result<Vec<User>> {
        if self.scanner.peek() == b'(' { self.group() } else { self.user_list() }
    }

    /// One group or more.
    fn teams(&mut self) -> Result<Vec<Vec<User>>> {
        let mut teams = vec![self.group()?];
        while self.scanner.peek() == b'(' {
            memory::push(&mut teams, self.group()?)?;
        }
        Ok(teams)
    }
}

/// One kind of line: an example, whose first word is its keyword, and the reader of the rest.
type Form<T> = (&'static str, fn(&mut Reader) -> Result<T>);

/// Reads a line of one of the `forms`. A mistake in it gets the example as its hint.
fn read_form<T>(reader: &mut Reader, forms: &[Form<T>]) -> Result<T> {
    let keyword = |form: &Form<T>| form.0.split(' ').next().unwrap_or_default();
    let start = reader.scanner;
    let word = reader.scanner.word();
    let is_chosen = |(example, _): &&Form<T>| {
        example.as_bytes().get(word.len()) == Some(&b' ')
            && example[..word.len()].eq_ignore_ascii_case(word)
    };
    let Some((example, read)) = forms.iter().find(is_chosen) else {
        return Err(start.locate(super::spelling::unknown(
            "keyword",
            word,
            forms.iter().map(keyword),
        )));
    };
    let whole_line = read(reader).and_then(|value| reader.scanner.end_line().map(|()| value));
    whole_line.map_err(|problem| match problem.hint() {
        Some(_) => problem,
        None => problem.with_hint(format!("write it like \"{example}\"")),
    })
}

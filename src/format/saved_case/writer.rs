//! Writes saved cases.

use super::layout::*;
use crate::case::{Case, Log};
use crate::error::{Error, ErrorKind, Result};
use crate::format::printable::printable;
use crate::format::source::check_size;
use std::fmt::Write;

/// The facts of a case by their names, in version 1, which [`read_case`](super::read_case) reads
/// back. What was done stands in the order in which it was recorded.
pub fn write_case(case: &Case) -> Result<String> {
    if case.is_abridged {
        return Err(Error::new(
            ErrorKind::Unsupported,
            "a case by numbers lacks the times, notes and approvals of its log: change and save \
             it through the monitor",
        ));
    }
    let (schema, mut writer) = (case.schema(), Writer::new(FIRST_HEAD.into()));
    for fact in case.facts_in_order() {
        writer.begin(fact.name())?;
        writer.string(TASK, fact.task().and_then(|task| schema.task_name(task)).as_deref());
        writer.string(USER, fact.user().and_then(|user| schema.user_name(user)).as_deref());
        writer.end()?;
    }
    Ok(writer.finish())
}

/// A log in version 2.
pub(crate) fn write_log(log: &Log) -> Result<String> {
    let mut writer = Writer::new(format!("{}{}{}", SECOND_HEAD[0], log.len(), SECOND_HEAD[1]));
    for event in log.iter() {
        writer.begin(event.kind.name())?;
        writer.string(TASK, event.task);
        writer.string(USER, event.user);
        writer.string(AT, event.at);
        // Writing to a string cannot fail.
        let _ = event.policy.map(|digest| write!(writer.text, "{POLICY}\"{digest}\""));
        writer.string(NOTE, event.note);
        let _ = event.undoes.map(|index| write!(writer.text, "{UNDOES}{}", index + 1));
        writer.end()?;
    }
    Ok(writer.finish())
}

struct Writer {
    text: String,
    is_empty: bool,
}

impl Writer {
    fn new(head: String) -> Self {
        Self { text: head, is_empty: true }
    }

    fn begin(&mut self, kind: &str) -> Result<()> {
        // Room is asked for here, where a refusal is no abort.
        self.text.try_reserve(self.text.len().max(1024))?;
        self.text += if std::mem::take(&mut self.is_empty) { "" } else { "," };
        self.string(KIND, Some(kind));
        Ok(())
    }

    fn string(&mut self, key: &str, value: Option<&str>) {
        match value {
            Some(plain) if plain.is_ascii() && !needs_escapes(plain) => {
                self.text.extend([key, "\"", plain, "\""]);
            }
            Some(other) => {
                self.text.extend([key, &printable(&serde_json::Value::from(other).to_string())]);
            }
            None => {}
        }
    }

    fn end(&mut self) -> Result<()> {
        self.text.push('}');
        check_size("the saved case", (self.text.len() + 1 + TAIL.len()) as u64, MAX_BYTES)
            .map_err(|problem| Error::new(ErrorKind::TooLarge, problem.cause().to_owned()))
    }

    fn finish(self) -> String {
        self.text + if self.is_empty { "" } else { "\n" } + TAIL
    }
}

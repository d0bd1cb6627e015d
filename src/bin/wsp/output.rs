//! Writing to standard output and standard error. No name that passes here can act on a
//! terminal.

use serde_json::{Value, json};
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use wsp::format::printable;
use wsp::{CaseLog, Limit};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// An answer's exit status.
#[derive(Clone, Copy)]
pub enum ExitStatus {
    Yes = 0,
    No = 1,
    Error = 2,
    Unknown = 3,
}

impl From<bool> for ExitStatus {
    fn from(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }
}

pub struct Answer {
    pub outcome: ExitStatus,
    body: Body,
    /// Lines for standard error, which follow the answer.
    notes: Vec<String>,
}

enum Body {
    Text(Box<dyn Display>),
    Json(Value),
}

impl Answer {
    /// Text that is already safe to show.
    pub fn text(outcome: ExitStatus, text: impl Display + 'static) -> Self {
        Self { outcome, body: Body::Text(Box::new(text)), notes: Vec::new() }
    }

    /// Lines in which a line break is part of a name, and is escaped with the rest.
    pub fn lines(outcome: ExitStatus, lines: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::text(outcome, escaped(lines))
    }

    pub fn json(outcome: ExitStatus, value: Value) -> Self {
        Self { outcome, body: Body::Json(value), notes: Vec::new() }
    }

    pub fn unknown(limit: Limit, json: bool) -> Self {
        if json {
            let value = json!({ "verdict": "unknown", "limit": limit.name() });
            return Self::json(ExitStatus::Unknown, value);
        }
        let mut answer = Self::lines(ExitStatus::Unknown, ["unknown"]);
        answer.add_note(stopped(limit));
        answer
    }

    /// Leaves these keys out of the JSON on a case that [`is_old`].
    pub fn without_for_old(mut self, case: &CaseLog, keys: &[&str]) -> Self {
        if let Some(fields) =
            self.json_mut().and_then(Value::as_object_mut).filter(|_| is_old(case))
        {
            fields.retain(|key, _| !keys.contains(&key.as_str()));
        }
        self
    }

    pub fn json_mut(&mut self) -> Option<&mut Value> {
        match &mut self.body {
            Body::Json(value) => Some(value),
            Body::Text(_) => None,
        }
    }

    pub fn add_note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Prints the answer and gives its exit status.
    pub fn deliver(self) -> Result<u8> {
        let text = match self.body {
            Body::Text(text) => text,
            // What JSON leaves raw in a string gets an escape that JSON also knows.
            Body::Json(value) => Box::new(escaped([value.to_string()])),
        };
        let mut stdout = standard_output();
        check_written(write!(stdout, "{text}").and_then(|()| stdout.flush()))?;
        to_standard_error(&escaped(self.notes));
        Ok(self.outcome as u8)
    }
}

/// For an answer that is too long to hold. Whoever writes here makes the text safe to show.
pub fn standard_output() -> BufWriter<io::StdoutLock<'static>> {
    BufWriter::with_capacity(64 << 10, io::stdout().lock())
}

/// A reader who has left is no error.
pub fn check_written(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the answer: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Whether the case is under an instance or a policy before version 3. Those get just the output
/// that scripts know.
pub fn is_old(case: &CaseLog) -> bool {
    case.policy().version() < Some(3)
}

pub fn stopped(limit: Limit) -> String {
    format!("stopped early: {limit}")
}

fn escaped(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    lines.into_iter().fold(String::new(), |text, line| text + &printable(line.as_ref()) + "\n")
}

pub fn complain(message: &str) {
    to_standard_error(&escaped(message.lines()));
}

pub fn to_standard_error(text: &str) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(text.as_bytes());
}

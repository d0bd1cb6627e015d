//! All writing to standard output and standard error. Nothing that passes here can act on a
//! terminal.

use crate::Result;
use serde_json::Value;
use std::io::{self, Write};
use wsp::format::printable;

/// An answer's exit status.
#[derive(Clone, Copy)]
pub enum Outcome {
    Yes = 0,
    No = 1,
    Unknown = 3,
}

impl From<bool> for Outcome {
    fn from(is_yes: bool) -> Self {
        if is_yes { Self::Yes } else { Self::No }
    }
}

pub struct Answer {
    outcome: Outcome,
    text: String,
}

impl Answer {
    /// Lines that are already safe to show.
    pub fn text(outcome: Outcome, text: String) -> Self {
        Self { outcome, text }
    }

    /// Lines in which a line break is part of a name, and is escaped with the rest.
    pub fn lines(outcome: Outcome, lines: impl IntoIterator<Item = String>) -> Self {
        let text =
            lines.into_iter().fold(String::new(), |text, line| text + &printable(&line) + "\n");
        Self { outcome, text }
    }

    /// One line of JSON. What it leaves raw in strings is escaped in JSON's own way.
    pub fn json(outcome: Outcome, value: &Value) -> Self {
        Self::lines(outcome, [value.to_string()])
    }

    /// Prints the answer and gives its exit status. A reader who has left is no error.
    pub fn deliver(self) -> Result<u8> {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(self.text.as_bytes()).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(format!("cannot write the answer: {error}").into())
            }
            _ => Ok(self.outcome as u8),
        }
    }
}

/// Prints lines to standard error.
pub fn note(message: &str) {
    let text = message.lines().fold(String::new(), |text, line| text + &printable(line) + "\n");
    to_standard_error(&text);
}

pub fn to_standard_error(text: &str) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(text.as_bytes());
}

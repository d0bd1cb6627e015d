//! What is wrong with a file, and where.

use super::printable;
use crate::error::{Error, ErrorKind};
use crate::memory;
use std::borrow::Cow;
use std::collections::TryReserveError;
use std::fmt;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

/// Why a source could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The content has a mistake.
    Malformed,
    /// The content is past a documented limit.
    TooLarge,
    /// A file could not be opened or read.
    Io,
    /// The system refused memory.
    OutOfMemory,
}

/// A problem in a source. It displays as `name:line:column: cause`, with any hint on a second
/// line. The cause and the hint hold nothing that acts on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Option<Box<Details>>);

/// What a diagnostic without details says, so that saying it takes no memory.
static OUT_OF_MEMORY: Details = Details {
    kind: DiagnosticKind::OutOfMemory,
    source_name: None,
    line_and_column: None,
    cause: Cow::Borrowed("out of memory"),
    hint: None,
};

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: DiagnosticKind,
    source_name: Option<String>,
    line_and_column: Option<(u32, u32)>,
    cause: Cow<'static, str>,
    hint: Option<String>,
}

impl Diagnostic {
    /// What kind of problem it is.
    pub fn kind(&self) -> DiagnosticKind {
        self.details().kind
    }

    /// The name of the source that has the problem, which may be a policy's staff list.
    pub fn source_name(&self) -> Option<&str> {
        self.details().source_name.as_deref()
    }

    /// The line, counted from 1, unless the problem is with the source as a whole.
    pub fn line(&self) -> Option<u32> {
        self.details().line_and_column.map(|(line, _)| line)
    }

    /// The place in the line, counted in characters from 1.
    pub fn column(&self) -> Option<u32> {
        self.details().line_and_column.map(|(_, column)| column)
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.details().cause
    }

    /// What would put it right.
    pub fn hint(&self) -> Option<&str> {
        self.details().hint.as_deref()
    }

    fn details(&self) -> &Details {
        self.0.as_deref().unwrap_or(&OUT_OF_MEMORY)
    }

    /// A lack of memory gets details only if there is room for them.
    fn changed(mut self, change: impl FnOnce(&mut Details)) -> Self {
        const ROOM: usize = 64 << 10;
        if self.0.is_some() || memory::is_free(ROOM) {
            change(self.0.get_or_insert_with(|| Box::new(OUT_OF_MEMORY.clone())));
        }
        self
    }

    #[cold]
    pub(super) fn new(cause: impl AsRef<str>) -> Self {
        Self(Some(Box::new(Details {
            kind: DiagnosticKind::Malformed,
            source_name: None,
            line_and_column: None,
            cause: printable(cause.as_ref()).into_owned().into(),
            hint: None,
        })))
    }

    pub(super) fn of_kind(self, kind: DiagnosticKind) -> Self {
        self.changed(|it| it.kind = kind)
    }

    pub(super) fn out_of_memory() -> Self {
        memory::refused().into()
    }

    pub(super) fn too_large(self) -> Self {
        self.of_kind(DiagnosticKind::TooLarge)
    }

    pub(super) fn with_hint(self, hint: impl AsRef<str>) -> Self {
        match self.kind() {
            // Callers offer their hints for a mistake in the content.
            DiagnosticKind::OutOfMemory => self,
            _ => self.changed(|it| it.hint = Some(printable(hint.as_ref()).into_owned())),
        }
    }

    /// Names the source, unless the problem is already known to lie in another.
    pub(super) fn in_source(self, name: &str) -> Self {
        self.changed(|it| _ = it.source_name.get_or_insert_with(|| name.to_owned()))
    }

    pub(super) fn at(self, line: u32, column: u32) -> Self {
        self.changed(|it| it.line_and_column = Some((line, column)))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = printable(self.source_name().unwrap_or_default());
        match (&*name, self.details().line_and_column) {
            ("", None) => {}
            ("", Some((line, column))) => write!(f, "line {line}, column {column}: ")?,
            (name, None) => write!(f, "{name}: ")?,
            (name, Some((line, column))) => write!(f, "{name}:{line}:{column}: ")?,
        }
        f.write_str(self.cause())?;
        self.hint().map_or(Ok(()), |hint| write!(f, "\n  hint: {hint}"))
    }
}

impl std::error::Error for Diagnostic {}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::OutOfMemory => Self(None),
            ErrorKind::TooLarge => Self::new(error.to_string()).too_large(),
            _ => Self::new(error.to_string()),
        }
    }
}

impl From<TryReserveError> for Diagnostic {
    fn from(_: TryReserveError) -> Self {
        Self::out_of_memory()
    }
}

//! The error that every fallible call returns.

use std::borrow::Cow;
use std::fmt;

/// The result of a fallible call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument makes no sense, such as an empty scope.
    InvalidArgument,
    /// A task, user or other number is not in the schema.
    OutOfRange,
    /// The input is past a documented limit.
    TooLarge,
    /// The chosen engine cannot take this schema.
    Unsupported,
    /// A callback reported an error.
    Callback,
    /// The system refused memory.
    OutOfMemory,
    /// The library caught itself in a mistake and withheld the answer.
    Internal,
    /// The policy has no task or user of that name.
    NotFound,
    /// The history of a case does not fit a policy of version 1 or 2.
    Malformed,
}

/// A failed call. The object that it was made on is unchanged and still usable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn invalid(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    /// Fails unless `number` is one of the `count` things of this name.
    pub(crate) fn check_range(what: &str, number: u32, count: usize) -> Result<()> {
        if (number as usize) < count {
            return Ok(());
        }
        let message = format!("{what} {number} is out of range: there are {count}, counted from 0");
        Err(Self::new(ErrorKind::OutOfRange, message))
    }

    pub(crate) fn check_limit(what: &str, count: usize, limit: u32) -> Result<()> {
        if count <= limit as usize {
            return Ok(());
        }
        let message = format!("{count} {what} are too many: the limit is {limit}");
        Err(Self::new(ErrorKind::TooLarge, message))
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Self::new(ErrorKind::OutOfMemory, "out of memory")
    }
}

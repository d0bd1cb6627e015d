//! The limits that can end a call before it has an answer.

use std::fmt;

/// Why an answer is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit passed.
    Time,
    /// The work limit was reached.
    Work,
    /// The memory limit was reached, or the system refused more.
    Memory,
    /// [`Control::cancel`] was called.
    Cancelled,
}

impl Limit {
    /// The reason's stable name: `time`, `work`, `memory` or `cancelled`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Work => "work",
            Self::Memory => "memory",
            Self::Cancelled => "cancelled",
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Time => "time limit",
            Self::Work => "work limit",
            Self::Memory => "memory limit",
            Self::Cancelled => "cancelled",
        })
    }
}

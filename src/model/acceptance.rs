//! The findings that a policy accepts. No verdict depends on them: they are for the audit.

use super::{FindingKind, Task};

/// Why a policy accepts a finding, and for how long.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Acceptance {
    /// In the policy's words.
    pub reason: String,
    /// The last day on which it holds, in UTC, as `2031-03-31`.
    pub until: String,
    /// Where it stands in the policy, as `name:line`.
    pub entry: String,
}

/// An acceptance with all that it names.
#[derive(Debug)]
#[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only a policy has them"))]
pub(crate) struct AcceptanceEntry {
    pub acceptance: Acceptance,
    /// The end of its last day, in seconds since 1970.
    pub expiry: i64,
    pub kind: FindingKind,
    pub tasks: Vec<Task>,
    /// As the policy defines them.
    pub roles: Vec<String>,
    /// The audit looks these up, so that a policy still loads once one of them has left.
    pub users: Vec<String>,
    pub starters: Vec<String>,
    /// And these, since some exist only once the schema is built.
    pub constraints: Vec<String>,
}

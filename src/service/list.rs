//! Users or tasks by names.

use super::CaseLog;
use crate::case::Denial;
use crate::limit::Limit;
use crate::model::Schema;
use std::borrow::Cow;
use std::fmt;

/// The users or the tasks that the monitor allows. It borrows the case.
pub struct NameList<'a> {
    pub(super) case: &'a CaseLog,
    pub(super) numbers: Vec<u32>,
    pub(super) name_of: fn(&Schema, u32) -> Option<Cow<'_, str>>,
    pub(super) limit: Option<Limit>,
    pub(super) reason: Option<Denial>,
}

impl<'a> NameList<'a> {
    /// The names, in the order of the policy.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'a, str>> + Clone {
        let (schema, name_of) = (self.case.schema(), self.name_of);
        self.numbers.iter().map(move |&number| name_of(schema, number).unwrap_or_default())
    }

    /// The number of names.
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Whether it has no name.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    /// The limit that cut the list short, if one did. Those listed are allowed all the same.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    /// Why it is empty, if that has nothing to do with the users: the task is skipped or not ready,
    /// or the history no longer fits the flow.
    pub fn reason(&self) -> Option<Denial> {
        self.reason
    }

    /// The case that it is about.
    pub fn case(&self) -> &'a CaseLog {
        self.case
    }
}

impl fmt::Debug for NameList<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

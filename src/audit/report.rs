//! All that an audit has found.

use super::grants::Grants;
use super::{Finding, Severity};
use crate::bits::Mask;
use crate::limit::Limit;
use crate::model::{Schema, Task, User};

/// The result of [`Solver::audit`](crate::Solver::audit).
#[derive(Clone, Debug)]
pub struct Audit {
    /// Errors, then warnings, then notes. If no case can start, that is all that is said of the
    /// users and the constraints.
    pub findings: Vec<Finding>,
    /// The tasks with which a case may start. If there is no flow and none is marked, the audit has
    /// not asked who is served.
    pub starting_tasks: Vec<Task>,
    /// The limit that ended the call early, if one did. Some findings are then undecided.
    pub limit: Option<Limit>,
    pub(super) schema: Schema,
    pub(super) grants: Grants,
}

impl Audit {
    /// Whether some finding is at least this grave. None if only an undecided one might be, or if a
    /// limit ended the call before there was one.
    pub fn has(&self, severity: Severity) -> Option<bool> {
        let mut grave = self.findings.iter().filter(|it| it.kind.severity() >= severity);
        match grave.clone().any(|it| it.limit.is_none()) {
            true => Some(true),
            false => (grave.next().is_none() && self.limit.is_none()).then_some(false),
        }
    }

    /// Whether the monitor lets `user` do `task` in some case. None if that is undecided.
    pub fn can_do(&self, task: Task, user: User) -> Option<bool> {
        if !self.schema.is_authorized(task, user) {
            return Some(false);
        }
        let class = self.schema.classes().of(user) as usize;
        let task = self.schema.counts().task(task) as usize;
        (!self.grants.open[class].has(task)).then(|| self.grants.usable[class].has(task))
    }
}

//! All that an audit has found.

use super::grants::Grants;
use super::sentences::CORRECT_IDLE_RULE;
use super::{Finding, FindingKind, Severity, acceptances};
use crate::bits::Mask;
use crate::error::Result;
use crate::limit::Limit;
use crate::model::{Schema, Task, User};
use std::time::SystemTime;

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
    /// Whether some finding that is not accepted is at least this grave. None if only an undecided
    /// one might be, or if a limit ended the call before there was one.
    pub fn has(&self, severity: Severity) -> Option<bool> {
        let open = self.findings.iter().filter(|it| it.acceptance.is_none());
        let mut grave = open.filter(|it| it.kind.severity() >= severity);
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

/// Does to the findings of all checks what depends on them as a whole.
pub(super) fn conclude(schema: &Schema, findings: &mut Vec<Finding>) -> Result<()> {
    acceptances::apply(schema, findings, SystemTime::now())?;
    // The repair of an error changes grants or rules, and a rule that is idle today may then be needed.
    if findings.iter().any(|it| it.kind.severity() == Severity::Error) {
        findings.retain(|it| it.kind != FindingKind::ImpliedConstraint || it.limit.is_some());
        let idle = findings.iter_mut().filter(|it| it.kind == FindingKind::NeverFails);
        idle.filter(|it| it.limit.is_none())
            .for_each(|it| it.repairs = vec![CORRECT_IDLE_RULE.into()]);
    }
    findings.sort_by_key(|it| (it.kind, it.limit.is_some()));
    Ok(())
}

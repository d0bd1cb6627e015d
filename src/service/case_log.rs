//! A case by names, as its host holds it.

use super::notes;
use crate::analysis::{Cause, Explanation};
use crate::case::{Case, Event, Log};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{self, Diagnostic, Source, printable};
use crate::model::{ConstraintId, Schema, Task, User};
use crate::policy::{Fault, Misfit, Policy, Replay};
use std::fmt;

/// One running instance of a workflow: all that has happened to it, in order and by names.
///
/// Any [`Monitor`](crate::Monitor) can be asked about it. It keeps what its log means under the
/// last policy that it met, so the next request need not work that out again.
#[derive(Clone)]
pub struct CaseLog {
    pub(super) log: Log,
    pub(super) policy: Policy,
    pub(super) replay: Replay,
}

impl CaseLog {
    pub(super) fn new(policy: Policy) -> Result<Self> {
        Ok(Self { log: Log::default(), replay: Replay::new(policy.schema())?, policy })
    }

    pub(super) fn load(policy: Policy, source: &Source) -> Result<Self, Diagnostic> {
        format::read_log(&policy, source).map(|(log, replay)| Self { log, policy, replay })
    }

    /// The case as text. That is version 2, unless its policy is older than version 3 and version 1
    /// can hold it.
    pub fn save(&self) -> Result<String> {
        match self.keeps_details() || !self.replay.claims.is_empty() {
            true => format::write_log(&self.log),
            false => format::write_case(&self.replay.case),
        }
    }

    /// All that has happened, in order.
    pub fn events(&self) -> impl DoubleEndedIterator<Item = Event<'_>> + ExactSizeIterator + Clone {
        self.log.iter()
    }

    /// The events that are open claims.
    pub fn claims(&self) -> impl Iterator<Item = Event<'_>> {
        self.replay.claims.iter().map(|claim| self.log.get(claim.event))
    }

    /// The policy under which it was last loaded or asked about.
    pub fn policy(&self) -> &Policy {
        &self.policy
    }

    /// The schema whose numbers an answer on this case has. It also names the case's leavers.
    pub fn schema(&self) -> &Schema {
        self.replay.case.schema()
    }

    /// If the history no longer fits the flow, the first event that does not, and why in words.
    pub fn off_flow(&self) -> Option<(Event<'_>, String)> {
        let Misfit { event: index, fault } = self.replay.off_flow.as_ref()?;
        let event = self.log.get(*index);
        let (number, task) = (index + 1, event.task.unwrap_or_default());
        let why = match fault {
            Fault::Refused(why) if self.schema().has_flow() => why.to_string(),
            Fault::Refused(_) => format!("event {number} is on {task}, which was over by then"),
            _ => format!("event {number} is on {task}, which is no longer a task"),
        };
        Some((event, format!("the history no longer fits the flow: {why}")))
    }

    /// The case by numbers, for a [`Solver`](crate::Solver) of [its schema](Self::schema). That
    /// knows nothing of open claims. Fails if the history no longer fits the flow.
    pub fn to_case(&self) -> Result<Case> {
        self.check_on_flow()?;
        let mut case = self.replay.case.clone();
        case.is_abridged = self.log.has_details() || !self.replay.claims.is_empty();
        Ok(case)
    }

    /// What the history has to do with a conflict, beyond its causes: in which rounds a rule was
    /// broken, and who lacks a value that it needs. The wording may change.
    pub fn notes(&self, explanation: &Explanation) -> Vec<String> {
        self.notes_on(|id| explanation.causes.contains(&Cause::Constraint(id)))
    }

    pub(super) fn notes_on(&self, is_cited: impl Fn(ConstraintId) -> bool) -> Vec<String> {
        notes::on_rules(&self.replay.case, self.policy.schema(), is_cited)
    }

    /// Whether new events get their time, their note and the digest of the policy.
    pub(super) fn keeps_details(&self) -> bool {
        self.policy.honours_history() || self.log.has_details()
    }

    pub(super) fn check_on_flow(&self) -> Result<()> {
        self.off_flow().map_or(Ok(()), |(_, why)| Err(Error::invalid(printable(&why).into_owned())))
    }

    /// Brings it under a policy. If that fails, it stays under its last.
    pub(super) fn follow(&mut self, policy: &Policy) -> Result<()> {
        if !self.policy.is_same(policy) {
            (self.replay, self.policy) =
                (self.replayed(policy, ErrorKind::Malformed)?, policy.clone());
        }
        Ok(())
    }

    /// A log that the policy cannot follow is an error of this `kind`.
    pub(super) fn replayed(&self, policy: &Policy, kind: ErrorKind) -> Result<Replay> {
        Replay::of(policy, &self.log, policy.honours_history()).map_err(|misfit| {
            match misfit.fault {
                Fault::Refused(why) if [kind, ErrorKind::OutOfMemory].contains(&why.kind()) => why,
                _ => {
                    let why = format::describe_misfit(policy, &self.log, &misfit);
                    Error::new(kind, format!("event {} of the case: {why}", misfit.event + 1))
                }
            }
        })
    }

    pub(super) fn task(&self, name: &str) -> Result<Task> {
        let found = self.policy.find_task(name).flatten();
        found.map_or_else(|| format::task_named(self.policy.schema(), name).map_err(not_found), Ok)
    }

    pub(super) fn user(&self, name: &str) -> Result<User> {
        let found = self.replay.find_user(&self.policy, name);
        found.map_or_else(|| format::user_named(self.policy.schema(), name).map_err(not_found), Ok)
    }
}

fn not_found(problem: Diagnostic) -> Error {
    Error::new(ErrorKind::NotFound, problem.to_string())
}

impl fmt::Debug for CaseLog {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("CaseLog ")?;
        f.debug_list().entries(self.events()).finish()
    }
}

//! A decision by names, with its reasons.

use super::CaseLog;
use super::claims::Judged;
use crate::analysis::Explanation;
use crate::bits::Mask;
use crate::case::{Denial, Digest};
use crate::model::{ConstraintId, Task, User, is_settled};
use crate::monitor::Decision;
use crate::policy::Grant;
use std::fmt;

/// The answer to "may this user do this task now?". It borrows the case, and puts nothing in words
/// until it is asked to.
#[must_use = "only an allow lets the user go ahead"]
pub struct Ruling<'a> {
    pub(super) case: &'a CaseLog,
    pub(super) task: Task,
    pub(super) user: User,
    pub(super) judged: Judged,
    /// Whether the case has the turn by now.
    pub(super) is_recorded: bool,
}

/// What an allow rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evidence {
    /// The policy that gave it. None for a schema that no policy file stands behind.
    pub policy: Option<Digest>,
    /// What lets the user do the task, as [`Policy::grant`](crate::Policy::grant) gives it.
    pub grant: Option<Grant>,
    /// The rules that were judged, on the history and on every way ahead.
    pub rules: Vec<String>,
    /// Those that were not, since an earlier policy allowed all their turns.
    pub settled: Vec<String>,
}

impl Ruling<'_> {
    /// The verdict and its reason. Any numbers in it are those of [`CaseLog::schema`].
    pub fn decision(&self) -> Decision {
        self.judged.decision
    }

    /// Whether the user may go ahead.
    pub fn is_allowed(&self) -> bool {
        self.decision().is_allowed()
    }

    /// The case that it is about.
    pub fn case(&self) -> &CaseLog {
        self.case
    }

    /// The name of the rule that the request would break, if that is why it is denied.
    pub fn rule(&self) -> Option<&str> {
        let Decision::Deny(Denial::Breaks(id)) = self.decision() else { return None };
        self.case.schema().constraint_name(id)
    }

    /// Why it is no allow, for people. The wording may change.
    pub fn text(&self) -> Option<String> {
        let schema = self.case.schema();
        let denial = match self.decision() {
            Decision::Allow => return None,
            Decision::Unknown(limit) => return Some(format!("there is no answer: {limit}")),
            Decision::Deny(Denial::OffFlow) => return self.case.off_flow().map(|it| it.1),
            Decision::Deny(denial) => denial,
        };
        let mut text = denial.sentence(schema, self.task, self.user);
        if self.judged.is_due_to_claims && !matches!(denial, Denial::ClaimedBy(_)) {
            text += ", counting open claims";
        }
        let notes = match denial {
            Denial::Breaks(broken) => self.case.notes_on(|id| id == broken),
            Denial::CannotComplete => {
                let open = self.case.replay.case.open_tasks();
                self.case.notes_on(|id| schema.rule_scope(id).meets(open))
            }
            _ => Vec::new(),
        };
        Some(notes.iter().fold(text, |text, note| text + "; " + note))
    }

    /// From [`Request::why_not`](crate::Request::why_not), why the case could not be completed.
    pub fn explanation(&self) -> Option<&Explanation> {
        self.judged.explanation.as_deref()
    }

    /// What it rests on, if it is an allow.
    pub fn evidence(&self) -> Option<Evidence> {
        let (policy, mut after) =
            (&self.case.policy, self.is_allowed().then(|| self.case.replay.case.clone())?);
        if !self.is_recorded {
            after.record(self.task, self.user).ok()?;
        }
        let (schema, judged) = (self.case.schema(), after.history().tasks() | after.open_tasks());
        let settled = after.settled() & !after.open_tasks();
        let mut is_judged = vec![false; schema.constraint_count() as usize];
        for id in 0..schema.constraint_count() {
            is_judged[schema.counts().origin(id) as usize] |=
                !is_settled(schema.scope(id) & judged, settled);
        }
        let names = |wanted: bool| {
            let ids = (0..schema.constraint_count()).filter(|&id| schema.counts().origin(id) == id);
            let name = |id: ConstraintId| {
                schema.constraint_name(id).map_or_else(|| format!("rule {}", id + 1), String::from)
            };
            ids.filter(|&id| is_judged[id as usize] == wanted).map(name).collect()
        };
        let grant = policy.grant(self.task, self.user);
        Some(Evidence { policy: policy.digest(), grant, rules: names(true), settled: names(false) })
    }
}

impl fmt::Debug for Ruling<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ruling")
            .field("decision", &self.decision())
            .field("text", &self.text())
            .finish()
    }
}

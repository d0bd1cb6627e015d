//! One thing that an audit has to say.

use crate::analysis::Way;
use crate::limit::Limit;
use crate::model::{ConstraintId, Task, User};

/// How much a finding matters. A graver one compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Something is needless, or in doubt.
    Note,
    /// It works only while everybody is there.
    Warning,
    /// It does not work, or it breaks the policy's own rule.
    Error,
}

impl Severity {
    /// `error`, `warning` or `note`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// What a finding says of its tasks, users and constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The tasks and the constraints conflict, so the ways cannot be staffed and no case can start.
    UnstaffableWay,
    /// The users may start a case with the task, but the monitor never lets them.
    NeverServed,
    /// The users hold roles that the policy declares exclusive.
    ExclusiveRoles,
    /// The absence of any one of the users blocks every case. They are needed for the tasks.
    CriticalUser,
    /// For each of the starters, the absence of one of the users blocks every case that they start
    /// with the first of the tasks. The users are needed for the others.
    CriticalForStarter,
    /// The users are granted the task, but the monitor never lets them do it.
    UnusableGrant,
    /// The constraint holds whoever of the authorized users does the tasks.
    NeverFails,
    /// The first of the constraints follows from the others of the schema. Any further ones are
    /// enough for that.
    ImpliedConstraint,
    /// One of [`Schema::warnings`](crate::Schema::warnings).
    LoadWarning,
}

impl FindingKind {
    /// A name for programs, which no release will change: `never_served`.
    pub fn code(self) -> &'static str {
        match self {
            Self::UnstaffableWay => "unstaffable_way",
            Self::NeverServed => "never_served",
            Self::ExclusiveRoles => "exclusive_roles",
            Self::CriticalUser => "critical_user",
            Self::CriticalForStarter => "critical_for_starter",
            Self::UnusableGrant => "unusable_grant",
            Self::NeverFails => "never_fails",
            Self::ImpliedConstraint => "implied_constraint",
            Self::LoadWarning => "load_warning",
        }
    }

    /// How much it matters.
    pub fn severity(self) -> Severity {
        match self {
            Self::UnstaffableWay | Self::NeverServed | Self::ExclusiveRoles => Severity::Error,
            Self::CriticalUser | Self::CriticalForStarter => Severity::Warning,
            _ => Severity::Note,
        }
    }
}

/// One thing that an audit has found, or could not rule out. Its texts are for people, and their
/// wording may change. Names stand in them as given: escape them for the place where they are shown.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What it says.
    pub kind: FindingKind,
    /// If set, this limit left it undecided whether there is such a finding.
    pub limit: Option<Limit>,
    /// The tasks concerned.
    pub tasks: Vec<Task>,
    /// All the users concerned, in rising order.
    pub users: Vec<User>,
    /// For [`FindingKind::CriticalForStarter`], those whose cases are blocked, in rising order.
    pub starters: Vec<User>,
    /// The constraints concerned.
    pub constraints: Vec<ConstraintId>,
    /// With a flow, the ways that fail.
    pub ways: Vec<Way>,
    /// The finding in a sentence.
    pub sentence: String,
    /// What lies behind it.
    pub reasons: Vec<String>,
    /// Changes that would each repair it, as far as any are known.
    pub repairs: Vec<String>,
}

impl Finding {
    pub(super) fn new(kind: FindingKind, sentence: String) -> Self {
        let (tasks, users, starters, constraints, ways, reasons, repairs) = Default::default();
        Self {
            kind,
            limit: None,
            tasks,
            users,
            starters,
            constraints,
            ways,
            sentence,
            reasons,
            repairs,
        }
    }
}

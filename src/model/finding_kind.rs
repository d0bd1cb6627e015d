//! The kinds of an audit's findings, by which a policy also names those that it accepts.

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
    /// Without any one of the users, no case can start safely. They are needed for the tasks.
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
    /// One of the policy's acceptances is past its last day.
    ExpiredAcceptance,
    /// One of the policy's acceptances covers no finding.
    UnusedAcceptance,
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
            Self::ExpiredAcceptance => "expired_acceptance",
            Self::UnusedAcceptance => "unused_acceptance",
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

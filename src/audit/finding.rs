//! One thing that an audit has to say.

use crate::analysis::Way;
use crate::limit::Limit;
use crate::model::{Acceptance, ConstraintId, FindingKind, Task, User};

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
    /// For [`FindingKind::ExclusiveRoles`], those roles.
    pub roles: Vec<String>,
    /// With a flow, the paths that fail.
    pub ways: Vec<Way>,
    /// The finding in a sentence.
    pub sentence: String,
    /// What lies behind it.
    pub reasons: Vec<String>,
    /// Changes that would each repair it, as far as any are known.
    pub repairs: Vec<String>,
    /// If set, the policy accepts it today, and [`Audit::has`](crate::Audit::has) leaves it out.
    pub acceptance: Option<Acceptance>,
}

impl Finding {
    pub(super) fn new(kind: FindingKind, sentence: String) -> Self {
        let (tasks, users, starters, constraints, roles, ways, reasons, repairs) =
            Default::default();
        Self {
            kind,
            limit: None,
            tasks,
            users,
            starters,
            constraints,
            roles,
            ways,
            sentence,
            reasons,
            repairs,
            acceptance: None,
        }
    }
}

//! Why a schema or a case is stuck.

use super::conflict::Conflict;
use super::{Halt, limit_of, repair};
use crate::engine::{Limit, Solver};
use crate::error::Result;
use crate::model::{ConstraintId, Plan, Task, User};
use crate::monitor::{Case, Fact};

/// The answer to "why is this stuck?".
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "it holds a plan as `Verdict` does")]
pub enum Diagnosis {
    /// It is not: this plan completes it.
    Satisfiable(Plan),
    /// No valid plan completes it, and this is why.
    Stuck(Explanation),
    /// A limit ended the call before it could tell which.
    Unknown(Limit),
}

/// A conflict, and the single changes that end it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// These admit no plan, even with every other constraint, list and fact lifted; skipped tasks
    /// stay skipped. Constraints come first, then authorization lists, then facts. Empty if the
    /// schema has no users.
    pub causes: Vec<Cause>,
    /// Whether lifting any one cause is known to let the rest be met. False only at a limit.
    pub is_minimal: bool,
    /// Changes that each make the whole schema or case satisfiable. Empty if it takes several.
    pub repairs: Vec<Repair>,
    /// The limit that ended the call early, if one did. Repairs may then be missing.
    pub limit: Option<Limit>,
}

/// One part of a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// This constraint must hold.
    Constraint(ConstraintId),
    /// Only the users on its list may do this task.
    Authorization(Task),
    /// This fact of the case stands.
    Fact(Fact),
}

/// One change after which a valid plan exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text names its fields")]
pub enum Repair {
    /// Remove this constraint from the schema.
    DropConstraint(ConstraintId),
    /// Let `user` do `task`. One user is suggested for a task; others may serve as well.
    Authorize { task: Task, user: User },
    /// Take this fact back, as [`Case::retract`] does.
    Retract(Fact),
}

impl Solver {
    /// Says why `case`, or with `None` the schema, cannot be completed.
    pub fn explain(&mut self, case: Option<&Case>) -> Result<Diagnosis> {
        self.analyse(case, |solver, case| match solver.search(&case.query(&case.history())) {
            Ok(Some(plan)) => Ok(Diagnosis::Satisfiable(plan)),
            Ok(None) => explain_stuck(solver, case).map(Diagnosis::Stuck),
            Err(stop) => Halt::from(stop).into_limit().map(Diagnosis::Unknown),
        })
    }
}

fn explain_stuck(solver: &mut Solver, case: &Case) -> Result<Explanation> {
    let mut conflict = Conflict::whole(case)?;
    let mut limit = limit_of(conflict.minimize(solver))?;
    let (causes, is_minimal) = (conflict.into_causes(), limit.is_none());
    let mut repairs = Vec::new();
    if is_minimal {
        limit = limit_of(repair::find(solver, case, &causes, &mut repairs))?;
    }
    Ok(Explanation { causes, is_minimal, repairs, limit })
}

//! Why a schema or a case is stuck.

use super::failing_ways::failing_ways;
use super::unsat_core::UnsatCore;
use super::{Cause, Oracle, Repair, Way, limit_of, repair};
use crate::case::Case;
use crate::error::Result;
use crate::limit::Limit;
use crate::model::Plan;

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
    /// With a flow, where the conflict lies: the one path that fails, or a few that nobody can keep
    /// open at once. A limit may leave it empty.
    pub ways: Vec<Way>,
    /// Changes that each make the whole schema or case satisfiable. Empty if it takes several.
    pub repairs: Vec<Repair>,
    /// The limit that ended the call early, if one did. Repairs may then be missing.
    pub limit: Option<Limit>,
}

pub(crate) fn explain(oracle: &mut Oracle, case: &Case) -> Result<Diagnosis> {
    match oracle.plan(case, &case.query(&case.pins()), 0) {
        Ok(Some(plan)) => Ok(Diagnosis::Satisfiable(plan)),
        Ok(None) => explain_stuck(oracle, case).map(Diagnosis::Stuck),
        Err(early) => early.into_limit().map(Diagnosis::Unknown),
    }
}

pub(super) fn explain_stuck(oracle: &mut Oracle, case: &Case) -> Result<Explanation> {
    let mut conflict = UnsatCore::whole(case)?;
    let mut limit = limit_of(conflict.minimize(oracle))?;
    let (is_minimal, mut ways, mut repairs) = (limit.is_none(), Vec::new(), Vec::new());
    if is_minimal {
        limit = limit_of(failing_ways(oracle, case, &mut conflict).map(|found| ways = found))?;
    }
    let causes = conflict.into_causes()?;
    if limit.is_none() {
        limit = limit_of(repair::find(oracle, case, &causes, &[], &mut repairs))?;
    }
    Ok(Explanation { causes, is_minimal, ways, repairs, limit })
}

//! Several conflicts of one stuck case. Each is lifted once it is found, to show the next.

use super::failing_ways::failing_ways;
use super::unsat_core::UnsatCore;
use super::{Cause, Explanation, Interruption, Oracle, repair};
use crate::case::Case;

/// Finds up to `most` minimal conflicts. The repairs of each hold once the others are repaired.
pub(crate) fn find_conflicts(
    oracle: &mut Oracle,
    case: &Case,
    most: usize,
    found: &mut Vec<Explanation>,
) -> Result<(), Interruption> {
    while found.len() < most && found.last().is_none_or(|it| !it.causes.is_empty()) {
        let mut conflict = UnsatCore::whole(case)?;
        conflict.lift(&Vec::from_iter(found.iter().flat_map(lifted)));
        if !found.is_empty() && conflict.admits_skipping(oracle, case.skipped())? {
            break;
        }
        conflict.minimize(oracle)?;
        let ways = failing_ways(oracle, case, &mut conflict)?;
        let causes = conflict.into_causes()?;
        found.push(Explanation {
            causes,
            is_minimal: true,
            ways,
            repairs: Vec::new(),
            limit: None,
        });
    }
    for own in 0..found.len() {
        let others = found.iter().enumerate().filter(|it| it.0 != own).flat_map(|it| lifted(it.1));
        let others = Vec::from_iter(others.filter(|it| !found[own].causes.contains(it)));
        let Explanation { causes, repairs, .. } = &mut found[own];
        repair::find(oracle, case, causes, &others, repairs)?;
    }
    Ok(())
}

/// Many conflicts share an authorization list, so one is lifted only if there is no constraint.
fn lifted(conflict: &Explanation) -> impl Iterator<Item = Cause> {
    let is_constraint = |cause: &Cause| matches!(cause, Cause::Constraint(_));
    let has_constraint = conflict.causes.iter().any(is_constraint);
    conflict.causes.iter().copied().filter(move |it| is_constraint(it) == has_constraint)
}

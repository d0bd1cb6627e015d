//! Which constraints look further back than each task's latest turn.

use super::counts::Counts;
use super::universe::{Named, Universe};
use super::{Constraint, ConstraintId, Relation};
use crate::bits::{Mask, TaskSet};
use crate::error::Result;
use crate::flow::Flow;
use crate::memory;

/// A constraint that keeps the users of its tasks apart.
#[derive(Clone, Copy)]
pub(crate) struct KeepApart {
    /// It can be judged on each pair of turns. It cannot if any one of several tasks will do.
    pub is_by_pairs: bool,
    /// It asks only that each two be different users. That remembers rounds in any schema.
    pub is_separation: bool,
}

pub(super) fn keeps_apart(constraint: &Constraint, universe: &Universe) -> Option<KeepApart> {
    let is_by_pairs = match constraint {
        Constraint::TasksPerUser { max: 1, .. } => true,
        Constraint::Related { relation, .. }
            if !matches!(*universe.relations[*relation as usize].value, Relation::Unrelated(_)) =>
        {
            return None;
        }
        Constraint::Separation { first, second }
        | Constraint::DifferentClass { first, second, .. }
        | Constraint::Related { first, second, .. } => {
            first.len() * second.len() == 1 && first != second
        }
        _ => return None,
    };
    Some(KeepApart { is_by_pairs, is_separation: is_by_pairs && constraint.is_user_independent() })
}

/// The constraints on a task of a loop that hold between the turns of all rounds. A count is not
/// among them: the same users may do its task again.
pub(super) fn remembered(
    universe: &Universe,
    constraints: &[Named<Constraint>],
    scopes: &[TaskSet],
    counts: &Counts,
    flow: Option<&Flow>,
) -> Result<Vec<ConstraintId>> {
    let Some(flow) = flow else { return Ok(Vec::new()) };
    let remembers = |origin: ConstraintId| {
        let rule = keeps_apart(&constraints[origin as usize].value, universe);
        rule.is_some_and(|rule| match &universe.latest_only {
            Some(latest_only) => rule.is_by_pairs && latest_only.binary_search(&origin).is_err(),
            None => rule.is_separation,
        })
    };
    memory::collected((0..scopes.len() as ConstraintId).filter(|&id| {
        scopes[id as usize].meets(flow.looping)
            && !counts.is_own(id)
            && remembers(counts.origin(id))
    }))
}

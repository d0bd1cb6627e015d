//! Finds the constraint that a denial can name.

use crate::bits::{Mask, TaskSet};
use crate::engine::Query;
use crate::model::{CallbackFailure, Constraint, ConstraintId, Schema};

/// The first constraint, of those whose scope `is_suspect`, that the pins break for good.
pub(super) fn find(
    schema: &Schema,
    query: &Query,
    is_suspect: impl Fn(TaskSet) -> bool,
) -> Result<Option<ConstraintId>, CallbackFailure> {
    for id in (0..schema.constraint_count()).filter(|&id| is_suspect(schema.scope(id))) {
        if is_broken(schema, query, id)? {
            return Ok(Some(id));
        }
    }
    Ok(None)
}

fn is_broken(schema: &Schema, query: &Query, id: ConstraintId) -> Result<bool, CallbackFailure> {
    let pins = query.pins;
    Ok(match schema.constraint(id) {
        // No further assignment mends these kinds, so the pinned tasks alone must satisfy them.
        Constraint::AtMost { .. }
        | Constraint::MaxWorkload { .. }
        | Constraint::Capacity { .. }
        | Constraint::OneTeam { .. }
        | Constraint::Table { .. } => !schema.holds(id, pins, !pins.tasks())?,
        Constraint::TasksPerUser { max, scope, .. } => {
            let users = || scope.iter().filter_map(|&task| pins.user(task));
            users().any(|user| users().filter(|&other| other == user).count() > *max as usize)
                || !schema.holds(id, pins, query.skipped)?
        }
        _ => {
            schema.scope(id).is_within(pins.tasks() | query.skipped)
                && !schema.holds(id, pins, query.skipped)?
        }
    })
}

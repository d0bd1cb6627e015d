//! Turns each constraint into the rules that need the least remembered about a plan.

use super::{Restriction, RestrictionKind};
use crate::bits::Mask;
use crate::engine::iterative::Tasks;
use crate::model::{Constraint, ConstraintId, Schema};

/// No block may touch the scope, so no complete plan is eligible.
const NEVER: RestrictionKind = RestrictionKind::Ceiling(0);

/// Whether the task set alone serves as the pattern, for a schema of at most 32 tasks.
pub(in crate::engine) fn needs_only_task_sets(schema: &Schema) -> bool {
    rules_of(schema).all(|rule| rule.is_block_by_block())
}

pub(super) fn rules_of(schema: &Schema) -> impl Iterator<Item = Restriction> {
    let rules = schema.constraints().flat_map(|(id, constraint)| {
        let scope = Tasks::narrow(schema.scope(id));
        restate(id, constraint, scope.len())
            .into_iter()
            .flatten()
            .map(move |kind| Restriction { scope, kind })
    });
    rules.filter(Restriction::can_fail)
}

fn restate(id: ConstraintId, constraint: &Constraint, size: u32) -> [Option<RestrictionKind>; 2] {
    let not_one_block = RestrictionKind::Ceiling(size.saturating_sub(1));
    let only = |kind| [Some(kind), None];
    match *constraint {
        // All pairs across two sides are equal only if the whole scope is.
        Constraint::Separation { .. } => only(not_one_block),
        Constraint::DifferentClass { equivalence, .. } => {
            [Some(not_one_block), Some(RestrictionKind::DifferentClass(equivalence))]
        }
        Constraint::Binding { ref first, ref second }
        | Constraint::SameClass { ref first, ref second, .. }
            if Tasks::of(first).meets(Tasks::of(second)) =>
        {
            [None, None]
        }
        Constraint::Binding { ref first, .. } => {
            only(RestrictionKind::Binding { first: Tasks::of(first) })
        }
        Constraint::SameClass { equivalence, ref first, .. } => {
            only(RestrictionKind::SameClass { equivalence, first: Tasks::of(first) })
        }
        Constraint::TasksPerUser { min, max, .. } => {
            [Some(RestrictionKind::Floor(min)), Some(RestrictionKind::Ceiling(max))]
        }
        Constraint::MaxWorkload { tasks } => only(RestrictionKind::Ceiling(tasks)),
        Constraint::Capacity { user, tasks } => only(RestrictionKind::Capacity(user, tasks)),
        Constraint::AtMost { users, .. } => only(match users {
            0 => NEVER,
            1 => RestrictionKind::Floor(size),
            _ => RestrictionKind::AtMost(users),
        }),
        Constraint::AtLeast { users, .. } => only(match users {
            _ if users > size => NEVER,
            _ if users == size => RestrictionKind::Ceiling(1),
            2 => not_one_block,
            _ => RestrictionKind::AtLeast(users),
        }),
        Constraint::Callback { .. } => only(RestrictionKind::Callback(id)),
        Constraint::Related { .. }
        | Constraint::Table { .. }
        | Constraint::OneTeam { .. }
        | Constraint::SuperUser { .. }
        | Constraint::AssignmentDependent { .. } => only(RestrictionKind::Named(id)),
    }
}

//! Eligibility under the constraints that name users.

use crate::bits::Mask;
use crate::engine::iterative::partial::{PartialPlan, Tasks};
use crate::engine::{Budget, Stop};
use crate::model::{Constraint, ConstraintId, Schema, User};

/// False only if `plan` breaks the constraint, or will once it is complete.
pub(super) fn admits(
    schema: &Schema,
    id: ConstraintId,
    plan: &PartialPlan,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let scope = Tasks::narrow(schema.scope(id));
    let open = scope & !plan.tasks();
    let user_of = |task: u32| plan.block_of(task as usize).map(|block| block.user);
    let is_in = |sorted: &[User], user: User| sorted.binary_search(&user).is_ok();
    let all_in =
        |sorted: &[User]| plan.blocks_meeting(scope).all(|block| is_in(sorted, block.user));
    Ok(match schema.constraint(id) {
        Constraint::Related { relation, first, second } => {
            let related = |u, v| schema.relation(*relation).contains(u, v);
            !open.is_empty() || some_pair(plan, Tasks::of(first), Tasks::of(second), related)
        }
        Constraint::Table { scope, rows } => any(rows.chunks_exact(scope.len()), budget, |row| {
            scope.iter().zip(row).all(|(&task, &user)| user_of(task).is_none_or(|u| u == user))
        })?,
        Constraint::OneTeam { teams, .. } => any(teams.iter(), budget, |team| all_in(team))?,
        Constraint::SuperUser { limit, super_users, .. } => {
            plan.blocks_meeting(scope).count() as u32 + open.len() > *limit || all_in(super_users)
        }
        Constraint::AssignmentDependent { if_task, if_users, then_task, then_users } => {
            user_of(*if_task).is_none_or(|user| !is_in(if_users, user))
                || user_of(*then_task).is_none_or(|user| is_in(then_users, user))
        }
        _ => unreachable!("every other constraint has a rule of its own"),
    })
}

/// The paper's `(S', S'', ρ)`.
pub(super) fn some_pair(
    plan: &PartialPlan,
    first: Tasks,
    second: Tasks,
    related: impl Fn(User, User) -> bool,
) -> bool {
    plan.blocks_meeting(first).any(|a| plan.blocks_meeting(second).any(|b| related(a.user, b.user)))
}

/// [`Iterator::any`], for a list that may be long.
fn any<T>(
    items: impl Iterator<Item = T>,
    budget: &mut Budget,
    fits: impl Fn(T) -> bool,
) -> Result<bool, Stop> {
    for item in items {
        budget.spend(1)?;
        if fits(item) {
            return Ok(true);
        }
    }
    Ok(false)
}

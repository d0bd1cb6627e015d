//! Lookahead for the rules that tell users apart: once such a rule has an assigned task, each of
//! its open tasks needs a later user who fits.

use super::supply::Supply;
use crate::bits::Mask;
use crate::engine::iterative::partial::{Block, PartialPlan, Tasks, Turn};
use crate::engine::iterative::rules::{Restriction, RestrictionKind, Rules};
use crate::engine::iterative::user_order::UserOrder;
use crate::engine::{Budget, Stop};

/// How many turns ahead to look. The bound keeps time linear in the users.
const HORIZON: Turn = 512;

/// False only if the users from turn `from` on cannot complete `plan`.
pub(super) fn remain(
    rules: &Rules,
    order: &UserOrder,
    supply: &Supply,
    plan: &PartialPlan,
    from: Turn,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    for rule in &rules.list {
        if rule.is_user_independent()
            || matches!(rule.kind, RestrictionKind::Capacity(..))
            || !rule.scope.meets(plan.tasks())
        {
            continue;
        }
        budget.spend(1)?;
        let Some(to) = end_of_candidates(rule, rules, order, plan, from) else { continue };
        'tasks: for tasks in (rule.scope & !plan.tasks()).members().map(Tasks::single) {
            for turn in supply.turns(tasks, from, to) {
                budget.spend(1)?;
                let block = Block { tasks, user: order.get(turn).user, turn };
                if rule.admits(&rules.schema, &plan.with(block), budget)? {
                    continue 'tasks;
                }
            }
            return Ok(false);
        }
    }
    Ok(true)
}

/// A turn from which on no user fits, if one lies within the horizon.
fn end_of_candidates(
    rule: &Restriction,
    rules: &Rules,
    order: &UserOrder,
    plan: &PartialPlan,
    from: Turn,
) -> Option<Turn> {
    if let RestrictionKind::SameClass { equivalence, .. } = rule.kind
        && rule.scope.len() == 2
        && rules.leading_equivalence == Some(equivalence)
    {
        // The users come class by class, so a class other than the present one is over.
        let class = |user| rules.schema.equivalence(equivalence)[user as usize];
        let present = class(order.get(from).user);
        if plan.blocks_meeting(rule.scope).all(|block| class(block.user) != present) {
            return Some(from);
        }
    }
    (order.len() - from <= HORIZON).then_some(order.len())
}

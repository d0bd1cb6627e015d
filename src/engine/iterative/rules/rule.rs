//! One rule, and whether it admits a plan.

use super::named;
use crate::bits::{Mask, rgs};
use crate::engine::iterative::partial::{PartialPlan, Tasks};
use crate::engine::{Budget, Stop};
use crate::model::{CallbackFlags, Constraint, ConstraintId, EquivalenceId, Schema, User};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine::iterative) struct Restriction {
    pub scope: Tasks,
    pub kind: RestrictionKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine::iterative) enum RestrictionKind {
    /// No block has more than this many tasks of the scope. Separation is such a rule.
    Ceiling(u32),
    /// A block has none of the scope, or at least this many tasks of it.
    Floor(u32),
    /// A task of `first` and another task of the scope share a block.
    Binding {
        first: Tasks,
    },
    /// The block of this user has at most this many tasks.
    Capacity(User, u32),
    /// At most this many blocks meet the scope.
    AtMost(u32),
    /// At least this many blocks meet the scope.
    AtLeast(u32),
    Callback(ConstraintId),
    /// A task of `first` and another task of the scope have users of one class.
    SameClass {
        equivalence: EquivalenceId,
        first: Tasks,
    },
    /// The users of the scope are not all of one class.
    DifferentClass(EquivalenceId),
    /// Any other constraint that tells users apart.
    Named(ConstraintId),
}

impl Restriction {
    /// Whether the rule looks only at the blocks, and not at who has them.
    pub fn is_user_independent(&self) -> bool {
        use RestrictionKind::*;
        matches!(
            self.kind,
            Ceiling(_) | Floor(_) | Binding { .. } | AtMost(_) | AtLeast(_) | Callback(_)
        )
    }

    /// Whether each block can be checked on its own, so that a pattern need not serve the rule.
    pub fn is_block_by_block(&self) -> bool {
        match self.kind {
            RestrictionKind::Ceiling(_)
            | RestrictionKind::Floor(_)
            | RestrictionKind::Capacity(..) => true,
            // The block that takes the lone task settles it.
            RestrictionKind::Binding { first } => {
                first.len() == 1 || (self.scope & !first).len() == 1
            }
            _ => false,
        }
    }

    /// False only if `plan` breaks the rule, or will once it is complete.
    pub fn admits(
        &self,
        schema: &Schema,
        plan: &PartialPlan,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let Self { scope, kind } = *self;
        let open = scope & !plan.tasks();
        let mut blocks = plan.blocks_meeting(scope);
        let mut parts = blocks.clone().map(|block| block.tasks & scope);
        let has_both_sides = |tasks: Tasks, first: Tasks| tasks.meets(first) && tasks.meets(!first);
        Ok(match kind {
            RestrictionKind::Ceiling(most) => parts.all(|part| part.len() <= most),
            RestrictionKind::Floor(least) => parts.all(|part| part.len() >= least),
            RestrictionKind::Binding { first } => {
                parts.chain([open]).any(|part| has_both_sides(part, first))
            }
            RestrictionKind::Capacity(user, most) => {
                blocks.all(|b| b.user != user || b.tasks.len() <= most)
            }
            RestrictionKind::AtMost(most) => parts.count() as u32 + open.len().min(1) <= most,
            RestrictionKind::AtLeast(least) => parts.count() as u32 + open.len() >= least,
            RestrictionKind::Callback(id) => callback_admits(schema, id, plan, open, budget)?,
            RestrictionKind::SameClass { equivalence, first } => {
                let class = schema.equivalence(equivalence);
                let shares = |u: User, v: User| class[u as usize] == class[v as usize];
                !open.is_empty() || named::some_pair(plan, first, scope & !first, shares)
            }
            RestrictionKind::DifferentClass(equivalence) => {
                let class = schema.equivalence(equivalence);
                let mut classes = blocks.map(|block| class[block.user as usize]);
                let first = classes.next();
                !open.is_empty() || classes.any(|class| Some(class) != first)
            }
            RestrictionKind::Named(id) => named::admits(schema, id, plan, budget)?,
        })
    }

    pub fn can_fail(&self) -> bool {
        match self.kind {
            RestrictionKind::Ceiling(most)
            | RestrictionKind::AtMost(most)
            | RestrictionKind::Capacity(_, most) => most < self.scope.len(),
            RestrictionKind::Floor(least) | RestrictionKind::AtLeast(least) => least > 1,
            _ => true,
        }
    }
}

fn callback_admits(
    schema: &Schema,
    id: ConstraintId,
    plan: &PartialPlan,
    open: Tasks,
    budget: &mut Budget,
) -> Result<bool, Stop> {
    let Constraint::Callback { scope, callback } = schema.constraint(id) else {
        return Ok(true);
    };
    let table = schema.callback_table(id);
    let asks_early = table.is_none() && callback.flags().contains(CallbackFlags::PARTIAL);
    if !open.is_empty() && !asks_early {
        return Ok(true);
    }
    let pattern = rgs::encode(scope.iter().map(|&task| Some(plan.block_of(task as usize)?.tasks)));
    if let Some(accepted) = table {
        return Ok(accepted.binary_search(&rgs::pack(&pattern)).is_ok());
    }
    let is_accepted = schema.ask(id, callback, &pattern)?;
    budget.poll()?;
    Ok(is_accepted)
}

//! Plan-indistinguishability relations, each given by its encoding: two plans over the same users
//! are related when they have the same pattern.
//!
//! Every relation here forgets a task once all the constraints that needed it are fully assigned.
//! Which tasks those are depends only on the task set, so related plans forget the same ones.

mod encoding;
mod equivalence;
mod identity;
#[cfg(test)]
mod tests;
mod user_independent;

use super::grow;
use super::partial::{PartialPlan, Tasks, Turn};
use super::rules::{Restriction, RestrictionKind, Rules};
use super::user_order::UserOrder;
use crate::engine::{Budget, Indistinguishability, Stop};
use crate::model::{Constraint, Relation, Schema};
pub(super) use encoding::{Encoding, Packer, Scopes};
use equivalence::Equivalence;
use identity::Identity;
pub(super) use user_independent::UserIndependent;

/// The product of all the relations, in which a part that no constraint needs takes no bits.
/// The task set leads every pattern, and alone serves the constraints checked block by block.
#[derive(Debug)]
pub(super) struct Coarsest {
    pub blocks: UserIndependent,
    classes: Vec<Equivalence>,
    users: Identity,
}

impl Coarsest {
    pub fn new(rules: &Rules, budget: &mut Budget) -> Result<Self, Stop> {
        let schema = &rules.schema;
        let (mut blocks, mut users) = (Scopes::default(), Scopes::default());
        let mut classes = Vec::new();
        for &id in &rules.equivalences {
            grow(&mut classes, 1)?.push(Equivalence::new(id));
        }
        for rule @ &Restriction { scope, kind } in &rules.list {
            budget.spend(1)?;
            match kind {
                RestrictionKind::SameClass { equivalence, .. }
                | RestrictionKind::DifferentClass(equivalence) => {
                    classes[rules.equivalences.partition_point(|&id| id < equivalence)]
                        .add(rule)?;
                }
                RestrictionKind::Named(id) => {
                    users.add(scope)?;
                    if counts_users(schema, schema.constraint(id)) {
                        blocks.add(scope)?;
                    }
                }
                _ if rule.is_block_by_block() => {}
                _ => blocks.add(scope)?,
            }
        }
        Ok(Self { blocks: UserIndependent(blocks), classes, users: Identity::new(schema, users) })
    }

    /// Prepares for this order of users.
    pub fn follow(
        &mut self,
        order: &mut UserOrder,
        rules: &Rules,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        self.classes.iter_mut().try_for_each(|part| part.follow(order, &rules.schema, budget))
    }

    pub fn parts(&self) -> Indistinguishability {
        let mut parts = Indistinguishability::TASK_SET;
        parts.set(Indistinguishability::USER_INDEPENDENT, self.blocks.bits() > 0);
        parts.set(Indistinguishability::EQUIVALENCE, !self.classes.is_empty());
        parts.set(Indistinguishability::IDENTITY, self.users.bits() > 0);
        parts
    }
}

/// Whether it matters if two tasks share a user, which the identity relation does not tell of alike
/// ones.
fn counts_users(schema: &Schema, named: &Constraint) -> bool {
    match *named {
        Constraint::Related { relation, .. } => {
            matches!(schema.relation(relation), Relation::Unrelated(_))
        }
        _ => matches!(named, Constraint::SuperUser { .. }),
    }
}

impl Encoding for Coarsest {
    fn bits(&self) -> usize {
        let classes: usize = self.classes.iter().map(Equivalence::bits).sum();
        Tasks::BITS as usize + self.blocks.bits() + classes + self.users.bits()
    }

    fn encode(&self, plan: &PartialPlan, turn: Turn, pattern: &mut Packer) {
        pattern.put(plan.tasks(), Tasks::BITS);
        self.blocks.encode(plan, turn, pattern);
        self.classes.iter().for_each(|part| part.encode(plan, turn, pattern));
        self.users.encode(plan, turn, pattern);
    }

    fn changes_in(&self, turn: Turn) -> bool {
        self.classes.iter().any(|part| part.changes_in(turn))
    }
}

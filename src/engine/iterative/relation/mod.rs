//! Plan-indistinguishability relations, each given by its encoding: two plans over the same users
//! are related when they have the same pattern.
//!
//! Every relation here forgets a task once all the constraints that needed it are fully assigned.
//! Which tasks those are depends only on the task set, so related plans forget the same ones.

mod equivalence;
mod identity;
mod packing;
#[cfg(test)]
mod tests;
mod user_independent;

use super::grow;
use super::partial::{PartialPlan, Tasks, Turn};
use super::roster::Roster;
use super::rules::{Kind, Rule, Rules};
use crate::bits::Mask;
use crate::engine::{Budget, Indistinguishability, Stop};
use crate::model::Constraint;
use equivalence::Equivalence;
use identity::Identity;
pub(super) use packing::Packer;
pub(super) use user_independent::UserIndependent;

/// The paper's `enc`. The empty plan has the pattern of all zeros.
pub(super) trait Encoding {
    /// The length of every pattern.
    fn bits(&self) -> usize;

    /// Writes the pattern of a plan over the users up to and including `turn`.
    fn encode(&self, plan: &PartialPlan, turn: Turn, pattern: &mut Packer);

    /// Whether a plan's pattern may change in this turn, although its user takes no task.
    fn changes_in(&self, _turn: Turn) -> bool {
        false
    }
}

/// The relation for constraints that can be checked block by block. It leads every pattern.
#[derive(Debug)]
pub(super) struct TaskSet;

impl Encoding for TaskSet {
    fn bits(&self) -> usize {
        Tasks::BITS as usize
    }

    fn encode(&self, plan: &PartialPlan, _: Turn, pattern: &mut Packer) {
        pattern.put(plan.tasks(), Tasks::BITS);
    }
}

/// The relation for a union of two constraint languages.
impl<A: Encoding, B: Encoding> Encoding for (A, B) {
    fn bits(&self) -> usize {
        self.0.bits() + self.1.bits()
    }

    fn encode(&self, plan: &PartialPlan, turn: Turn, pattern: &mut Packer) {
        self.0.encode(plan, turn, pattern);
        self.1.encode(plan, turn, pattern);
    }

    fn changes_in(&self, turn: Turn) -> bool {
        self.0.changes_in(turn) || self.1.changes_in(turn)
    }
}

/// The relation for a union of any number of constraint languages.
impl<E: Encoding> Encoding for Vec<E> {
    fn bits(&self) -> usize {
        self.iter().map(E::bits).sum()
    }

    fn encode(&self, plan: &PartialPlan, turn: Turn, pattern: &mut Packer) {
        self.iter().for_each(|part| part.encode(plan, turn, pattern));
    }

    fn changes_in(&self, turn: Turn) -> bool {
        self.iter().any(|part| part.changes_in(turn))
    }
}

/// The scopes of the constraints that one relation serves.
#[derive(Debug, Default)]
pub(super) struct Scopes {
    scopes: Vec<Tasks>,
    union: Tasks,
}

impl Scopes {
    pub fn add(&mut self, scope: Tasks) -> Result<(), Stop> {
        grow(&mut self.scopes, 1)?.push(scope);
        self.union |= scope;
        Ok(())
    }

    /// The assigned tasks that share a constraint with an unassigned one.
    fn remembered(&self, assigned: Tasks) -> Tasks {
        let unsettled = self.scopes.iter().filter(|scope| !scope.is_within(assigned));
        assigned & unsettled.fold(0, |tasks, scope| tasks | scope)
    }
}

/// The product of all the relations, in which a part that no constraint needs takes no bits.
#[derive(Debug)]
pub(super) struct Coarsest((TaskSet, (UserIndependent, (Vec<Equivalence>, Identity))));

impl Coarsest {
    pub fn new(rules: &Rules, budget: &mut Budget) -> Result<Self, Stop> {
        let schema = rules.schema();
        let (mut blocks, mut users) = (Scopes::default(), Scopes::default());
        let mut classes = Vec::new();
        for &id in rules.equivalences() {
            grow(&mut classes, 1)?.push(Equivalence::new(id));
        }
        for rule @ &Rule { scope, kind } in rules.list() {
            budget.spend(1)?;
            match kind {
                Kind::SameClass { equivalence, .. } | Kind::DifferentClass(equivalence) => {
                    classes[rules.equivalences().partition_point(|&id| id < equivalence)]
                        .add(rule)?;
                }
                Kind::Named(id) => {
                    users.add(scope)?;
                    // It counts users, and the identity relation does not tell alike ones apart.
                    if matches!(schema.constraint(id), Constraint::SuperUser { .. }) {
                        blocks.add(scope)?;
                    }
                }
                _ if rule.is_block_by_block() => {}
                _ => blocks.add(scope)?,
            }
        }
        Ok(Self((TaskSet, (UserIndependent(blocks), (classes, Identity::new(schema, users))))))
    }

    /// Prepares for this order of users.
    pub fn follow(
        &mut self,
        roster: &mut Roster,
        rules: &Rules,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let (_, (_, (classes, _))) = &mut self.0;
        classes.iter_mut().try_for_each(|part| part.follow(roster, rules.schema(), budget))
    }

    pub fn encoding(&self) -> &impl Encoding {
        &self.0
    }

    pub fn parts(&self) -> Indistinguishability {
        let (_, (blocks, (classes, users))) = &self.0;
        let mut parts = Indistinguishability::TASK_SET;
        parts.set(Indistinguishability::USER_INDEPENDENT, blocks.bits() > 0);
        parts.set(Indistinguishability::EQUIVALENCE, !classes.is_empty());
        parts.set(Indistinguishability::IDENTITY, users.bits() > 0);
        parts
    }
}

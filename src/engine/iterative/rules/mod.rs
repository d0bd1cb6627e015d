//! Eligibility: the constraints, restated for plans that grow by whole blocks.
//!
//! The paper counts a constraint as satisfied until its scope is assigned. A rule here fails as
//! soon as no extension can satisfy it, which loses no complete plan. It relies on a user taking
//! only one block, so that every unassigned task will be apart from every assigned one.

mod compile;
mod named;
mod rule;

pub(in crate::engine) use compile::needs_only_task_sets;
pub(super) use rule::{Restriction, RestrictionKind};

use super::partial::{PartialPlan, Tasks};
use super::{grow, no_memory};
use crate::bits::Mask;
use crate::engine::{Budget, Stop};
use crate::memory;
use crate::model::{EquivalenceId, Schema};

/// All the rules of a schema of at most 32 tasks.
#[derive(Debug)]
pub(in crate::engine) struct Rules {
    pub schema: Schema,
    pub(super) list: Vec<Restriction>,
    /// The equivalences that the rules use, in rising order.
    pub(super) equivalences: Vec<EquivalenceId>,
    /// The one that bears on the most tasks.
    pub(super) leading_equivalence: Option<EquivalenceId>,
}

impl Rules {
    pub fn new(schema: &Schema, budget: &mut Budget) -> Result<Self, Stop> {
        let mut rules = Vec::<Restriction>::new();
        for rule in compile::rules_of(schema) {
            budget.spend(1)?;
            grow(&mut rules, 1)?.push(rule);
        }

        let mut reach: Vec<Tasks> =
            memory::filled(0, schema.equivalence_count()).map_err(no_memory)?;
        for rule in &rules {
            if let RestrictionKind::SameClass { equivalence, .. }
            | RestrictionKind::DifferentClass(equivalence) = rule.kind
            {
                reach[equivalence as usize] |= rule.scope;
            }
        }
        let used = (0..reach.len() as EquivalenceId).filter(|&id| !reach[id as usize].is_empty());
        let leading_equivalence = used.clone().max_by_key(|&id| reach[id as usize].len());
        let equivalences = memory::collected(used).map_err(no_memory)?;
        Ok(Self { schema: schema.clone(), list: rules, equivalences, leading_equivalence })
    }

    pub fn all_tasks(&self) -> Tasks {
        Tasks::narrow(self.schema.all_tasks())
    }

    /// Whether `plan` is eligible, given that it was before its `newest` block.
    pub fn admit(
        &self,
        plan: &PartialPlan,
        newest: Tasks,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        if newest.is_empty() {
            return Ok(true);
        }
        for rule in &self.list {
            budget.spend(1)?;
            if rule.scope.meets(newest) && !rule.admits(&self.schema, plan, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

//! Depth-first search, task by task.

use super::{Budget, Query, Statistics, Stop};
use crate::bits::Mask;
use crate::error::Result;
use crate::model::{Plan, Schema};

pub(super) struct Search(Schema);

impl Search {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self(schema.clone()))
    }

    pub fn run(
        &mut self,
        query: &Query,
        _threads: usize,
        budget: &mut Budget,
        _: &mut Statistics,
    ) -> Result<Option<Plan>, Stop> {
        let mut plan = query.pins.clone();
        Ok(self.extend(query, &mut plan, budget)?.then_some(plan))
    }

    fn extend(&self, query: &Query, plan: &mut Plan, budget: &mut Budget) -> Result<bool, Stop> {
        budget.spend(1)?;
        for id in (0..self.0.constraint_count()).filter(|&id| query.keeps(id)) {
            if !self.0.holds(id, plan, query.skipped)? {
                return Ok(false);
            }
        }
        let Some(task) = (self.0.all_tasks() & !query.skipped & !plan.tasks()).members().next()
        else {
            return Ok(query.is_answered_by(&self.0, plan)?);
        };
        for user in 0..self.0.user_count() {
            if ((self.0.tasks_of(user) | query.unrestricted) & !query.barred(user)).has(task) {
                plan.set(task, user);
                if self.extend(query, plan, budget)? {
                    return Ok(true);
                }
            }
        }
        plan.unassign(task as u32);
        Ok(false)
    }
}

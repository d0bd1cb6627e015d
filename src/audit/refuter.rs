//! Rules out many classes at once for a task of a flow, by a way on which none of them has a plan.

use super::asker::{Asker, Outcome};
use super::grants::Grants;
use super::witnesses::{Witnesses, last_place};
use crate::bits::{Mask, TaskSet};
use crate::memory;
use crate::model::{Class, Query, Shortlist, Task};

pub(super) struct Refuter<'a> {
    witnesses: &'a Witnesses,
    task: Task,
    /// The sets of tasks whose holders have been tried together. Sorted.
    tried: Vec<TaskSet>,
}

impl<'a> Refuter<'a> {
    pub fn new(witnesses: &'a Witnesses, task: Task) -> Self {
        Self { witnesses, task, tried: Vec::new() }
    }

    /// Tries all the classes that are still open.
    pub fn try_all(&self, asker: &mut Asker, grants: &mut Grants) -> Outcome<()> {
        self.try_those(asker, grants, None)
    }

    /// Where one class has failed, others are likely to: all the rest, or those with the same tasks.
    pub fn follow_up(
        &mut self,
        asker: &mut Asker,
        grants: &mut Grants,
        failed: Class,
    ) -> Outcome<()> {
        let tasks = asker.schema.classes().tasks(failed);
        if !memory::insert_sorted(&mut self.tried, tasks)? {
            return Ok(());
        }
        if self.tried.len().is_power_of_two() {
            self.try_all(asker, grants)?;
        }
        self.try_those(asker, grants, Some(tasks))
    }

    fn try_those(
        &self,
        asker: &mut Asker,
        grants: &mut Grants,
        granted: Option<TaskSet>,
    ) -> Outcome<()> {
        let (schema, task) = (&asker.schema.clone(), self.task);
        asker.backend.budget.spend(grants.open.len() as u64 / 32)?;
        let is_listed = |(class, open): (Class, &TaskSet)| {
            open.has(task as usize) && granted.is_none_or(|it| it == schema.classes().tasks(class))
        };
        let classes = &memory::collected((0..).zip(&grants.open).map(is_listed))?;
        let place = last_place(schema, task);
        let shortlist = Some(Shortlist { task: place as Task, classes, is_shortened: false });
        if classes.contains(&true)
            && self
                .witnesses
                .ways
                .plan(asker, place, 0, Query { shortlist, ..Query::PLAIN })?
                .is_none()
        {
            (0..)
                .zip(classes)
                .filter(|it| *it.1)
                .for_each(|(class, _)| grants.settle(class, task, false));
        }
        Ok(())
    }
}

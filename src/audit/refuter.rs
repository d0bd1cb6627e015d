//! Rules out many classes at once for a task of a flow, by a way on which none of them has a plan.

use super::auditor::{Auditor, Outcome};
use super::grants::Grants;
use super::witnesses::{Witnesses, last_place};
use crate::bits::{Mask, TaskSet};
use crate::memory;
use crate::model::{Class, ClassFilter, Query, Task};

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
    pub fn try_all(&self, auditor: &mut Auditor, grants: &mut Grants) -> Outcome<()> {
        self.try_those(auditor, grants, None)
    }

    /// Where one class has failed, others are likely to: all the rest, or those with the same tasks.
    pub fn follow_up(
        &mut self,
        auditor: &mut Auditor,
        grants: &mut Grants,
        failed: Class,
    ) -> Outcome<()> {
        let tasks = auditor.schema.classes().tasks(failed);
        if !memory::insert_sorted(&mut self.tried, tasks)? {
            return Ok(());
        }
        if self.tried.len().is_power_of_two() {
            self.try_all(auditor, grants)?;
        }
        self.try_those(auditor, grants, Some(tasks))
    }

    fn try_those(
        &self,
        auditor: &mut Auditor,
        grants: &mut Grants,
        granted: Option<TaskSet>,
    ) -> Outcome<()> {
        let (schema, task) = (&auditor.schema.clone(), self.task);
        auditor.backend.budget.spend(grants.open.len() as u64 / 32)?;
        let is_listed = |(class, open): (Class, &TaskSet)| {
            open.has(task as usize) && granted.is_none_or(|it| it == schema.classes().tasks(class))
        };
        let classes = &memory::collected((0..).zip(&grants.open).map(is_listed))?;
        let place = last_place(schema, task);
        let filter = Some(ClassFilter { task: place as Task, classes, is_narrowed: false });
        if classes.contains(&true)
            && self
                .witnesses
                .ways
                .plan(auditor, place, 0, Query { filter, ..Query::PLAIN })?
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

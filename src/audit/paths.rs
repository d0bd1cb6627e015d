//! The paths that a case can be made to take once a task is done, whatever the organisation does. If
//! one of them has no plan, no case in which that happens is safe.

use super::auditor::{Auditor, Outcome};
use crate::bits::{Mask, TaskSet};
use crate::flow::{Flow, View};
use crate::memory;
use crate::model::{AfterSkip, Plan, Query, Schema, User};
use std::cell::Cell;

pub(super) struct Paths {
    schema: Schema,
    /// The tasks that are on some path. A model may have others.
    pub possible: TaskSet,
    /// With a flow, for each task, those that come whenever it does.
    companions: Vec<TaskSet>,
    /// A task and a path that can follow it. Thousands of proofs in a row ask for the same.
    last: Cell<(usize, TaskSet)>,
}

impl Paths {
    pub fn new(schema: &Schema) -> Self {
        let companions = schema.flow().map_or(Vec::new(), Flow::companions);
        let ahead = schema.flow().and_then(|flow| flow.continuations(&[0], View::default()));
        let possible = ahead.map_or(schema.all_tasks(), |it| it.future);
        Self { schema: schema.clone(), possible, companions, last: Cell::default() }
    }

    /// Tasks that a case can be made to end with, together, once `task` is done. Many are `wanted`.
    fn forced(&self, task: usize, wanted: TaskSet) -> TaskSet {
        let Some(flow) = self.schema.flow() else { return self.schema.all_tasks() };
        let companions = self.companions[task];
        let later = if wanted.is_within(companions) { 0 } else { flow.way_after(task, wanted) };
        (companions | later) & !flow.alternatives | TaskSet::single(task)
    }

    /// Whether the case can be made to end with the user who does `task`, at whichever turn.
    pub fn keeps_user(&self, task: usize) -> bool {
        self.possible.has(task) && self.schema.flow().is_none_or(|flow| !flow.recurring.has(task))
    }

    /// Whether the case can be made to end with all these `tasks`, and the user who does `task`.
    pub fn can_force(&self, task: usize, tasks: TaskSet) -> bool {
        let (last_task, last_path) = self.last.get();
        if last_task != task || !tasks.is_within(last_path) {
            self.last.set((task, self.forced(task, tasks)));
        }
        tasks.is_within(self.last.get().1) && self.keeps_user(task)
    }

    /// One path or more, which between them have all the `wanted` tasks that can be forced.
    pub fn covering(&self, task: usize, mut wanted: TaskSet) -> impl Iterator<Item = TaskSet> {
        std::iter::successors(Some(self.forced(task, wanted)), move |&last| {
            wanted &= !last;
            Some(self.forced(task, wanted)).filter(|path| path.meets(wanted))
        })
    }

    /// Adds to the `dropped` constraints those that could turn on what else comes with some tasks.
    pub fn dropped_on(&self, tasks: TaskSet, dropped: &[bool]) -> Outcome<Vec<bool>> {
        let exclusive = |task| self.schema.flow().map_or(0, |flow| flow.exclusive(task));
        let known = tasks.members().fold(tasks, |all, task| all | exclusive(task));
        without_varying(&self.schema, dropped, !known)
    }

    /// A plan in which `user` does `task`, for all the tasks that a case can then be made to have.
    pub fn plan_for_all(
        &self,
        auditor: &mut Auditor,
        task: usize,
        user: User,
    ) -> Outcome<Option<Plan>> {
        let tasks = self.covering(task, self.schema.all_tasks()).fold(0, |all, path| all | path);
        let (mut pins, ids) = (Plan::new(), 0..self.schema.constraint_count());
        pins.set(task, user);
        let dropped = &memory::collected(ids.map(|id| self.schema.is_idle(id)))?;
        let skipped = self.schema.all_tasks() & !tasks;
        Ok(auditor.backend.find(&Query { skipped, dropped, ..Query::pinned(&pins) })?)
    }

    /// A plan that meets `query` on the `present` tasks, on the last of several paths that can follow
    /// `task`. None if one of those has none.
    pub fn plan(
        &self,
        auditor: &mut Auditor,
        task: usize,
        present: TaskSet,
        query: Query,
    ) -> Outcome<Option<Plan>> {
        if !self.keeps_user(task) {
            return Ok(Some(query.pins.clone()));
        }
        let mut plan = None;
        for tasks in self.covering(task, self.schema.all_tasks()).map(|path| path | present) {
            let (skipped, dropped) =
                (self.schema.all_tasks() & !tasks, &self.dropped_on(tasks, query.dropped)?);
            auditor.backend.pay_for_check()?;
            plan = auditor.backend.find(&Query { skipped, dropped, ..query })?;
            if plan.is_none() {
                break;
            }
        }
        Ok(plan)
    }
}

/// Adds to the `dropped` constraints those that could turn on whether an `unknown` task comes.
pub(super) fn without_varying(
    schema: &Schema,
    dropped: &[bool],
    unknown: TaskSet,
) -> Outcome<Vec<bool>> {
    Ok(memory::collected(schema.constraints().map(|(id, constraint)| {
        dropped.get(id as usize) == Some(&true)
            || constraint.after_skip() == AfterSkip::Varies && schema.scope(id).meets(unknown)
    }))?)
}

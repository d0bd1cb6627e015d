//! One question to the search: a schema under changed conditions. The monitor and the analyses
//! ask theirs in this form, so none of them has to build a schema.

use super::{CallbackFailure, ConstraintId, Plan, Schema, Task, User};
use crate::bits::{Mask, TaskSet};

/// A user who is kept from some tasks, although perhaps authorized.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Exclusion {
    pub user: User,
    pub tasks: TaskSet,
}

/// An open task that has to go to a user of some classes, whom no pin or exclusion names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClassFilter<'a> {
    pub task: Task,
    pub classes: &'a [bool],
    /// The last query differed only in listing more classes, and had a plan. All that the search
    /// ruled out then is still ruled out, so it goes on from there.
    pub is_narrowed: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Query<'a> {
    /// Assignments that the plan must keep. None is on a skipped task.
    pub pins: &'a Plan,
    /// Tasks whose authorization lists do not apply, as with history.
    pub unrestricted: TaskSet,
    /// Tasks that get no user; constraints bind those that remain.
    pub skipped: TaskSet,
    /// Tasks whose turns were allowed under an earlier policy. A constraint that has no other
    /// task left is not judged.
    pub settled: TaskSet,
    /// Sorted by user, each at most once. An exclusion has no effect on a pinned task.
    pub exclusions: &'a [Exclusion],
    /// For each constraint, whether to leave it out. Those past the end are kept.
    pub dropped: &'a [bool],
    /// A dropped constraint that the plan has to break. The search heeds it only if that compares
    /// two tasks, so for any other, every plan must be known to break it.
    pub broken: Option<ConstraintId>,
    pub filter: Option<ClassFilter<'a>>,
}

impl<'a> Query<'a> {
    /// The schema as it stands.
    pub const PLAIN: Query<'static> = Query {
        pins: &Plan::new(),
        unrestricted: 0,
        skipped: 0,
        settled: 0,
        exclusions: &[],
        dropped: &[],
        broken: None,
        filter: None,
    };

    pub fn pinned(pins: &'a Plan) -> Self {
        Self { pins, ..Query::PLAIN }
    }

    pub fn keeps(&self, id: ConstraintId) -> bool {
        self.dropped.get(id as usize) != Some(&true)
    }

    pub fn judges(&self, schema: &Schema, id: ConstraintId) -> bool {
        self.keeps(id) && !is_settled(schema.scope(id) & !self.skipped, self.settled)
    }

    pub fn resumes(&self) -> bool {
        self.filter.is_some_and(|filter| filter.is_narrowed)
    }

    /// Whether a pin or an exclusion sets `user` apart from their class.
    pub fn names(&self, user: User) -> bool {
        self.pins.has_user(user)
            || self.exclusions.binary_search_by_key(&user, |exclusion| exclusion.user).is_ok()
    }

    /// The tasks, not pinned, from which `user` is excluded.
    pub fn excluded(&self, user: User) -> TaskSet {
        let exclusion =
            self.exclusions.binary_search_by_key(&user, |exclusion| exclusion.user).ok();
        let is_named = |_: &ClassFilter| self.names(user);
        let listed = self.filter.filter(is_named).map_or(0, |it| TaskSet::single(it.task as usize));
        exclusion.map_or(0, |place| self.exclusions[place].tasks & !self.pins.tasks()) | listed
    }

    /// Whether the checker finds `plan` a complete and valid answer. Allocates nothing.
    pub fn is_answered_by(&self, schema: &Schema, plan: &Plan) -> Result<bool, CallbackFailure> {
        let permitted = |(task, user): (u32, User)| {
            (self.unrestricted.has(task as usize) || schema.is_authorized(task, user))
                && !self.excluded(user).has(task as usize)
                && self.filter.is_none_or(|listed| {
                    listed.task != task || listed.classes[schema.classes().of(user) as usize]
                })
        };
        if plan.tasks() != schema.all_tasks() & !self.skipped
            || !self.pins.iter().all(|(task, user)| plan.user(task) == Some(user))
            || !plan.iter().all(permitted)
        {
            return Ok(false);
        }
        for id in (0..schema.constraint_count()).filter(|&id| self.judges(schema, id)) {
            if !schema.holds(id, plan, self.skipped)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether a constraint that sees the turns of just these `tasks` goes unjudged.
pub(crate) fn is_settled(tasks: TaskSet, settled: TaskSet) -> bool {
    settled != 0 && tasks != 0 && tasks.is_within(settled)
}

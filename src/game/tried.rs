//! The users who have been tried on a task. One stands for all who are alike.

use super::conditions::{Conditions, Group, Profile};
use super::memo::Failure;
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::Stop;
use crate::error::Result;
use crate::memory;
use crate::model::User;

/// The users who have been tried on one task.
pub(super) struct TriedUsers {
    pub task: usize,
    is_finished: bool,
    /// Sorted.
    named: Vec<User>,
    /// Each stands for all who are not named and have the same profile on the `decisive` tasks.
    profiles: Vec<Profile>,
    /// The tasks on which those have failed.
    decisive: TaskSet,
    /// The last path on which the engine found that some user has a plan.
    pub viable_path: Option<TaskSet>,
}

impl TriedUsers {
    pub fn new() -> Result<Self> {
        let (named, profiles) = (memory::reserved(32)?, memory::reserved(32)?);
        Ok(Self { task: 0, is_finished: true, named, profiles, decisive: 0, viable_path: None })
    }

    pub fn restart(&mut self, task: usize) {
        (self.task, self.is_finished) = (task, false);
        (self.decisive, self.viable_path) = (TaskSet::single(task), None);
        self.named.clear();
        self.profiles.clear();
    }

    pub fn finish(&mut self) {
        self.is_finished = true;
    }

    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Notes that the last user has lost.
    pub fn note_failure(&mut self, conditions: Conditions, position: &Position, failure: Failure) {
        self.decisive |= failure.decisive(conditions, position);
    }

    fn masked(&self, profile: Profile) -> Profile {
        Profile { granted: profile.granted & self.decisive, ..profile }
    }

    /// Marks the classes that have the task, and for which no user has stood yet.
    pub fn mark_untried(&mut self, conditions: Conditions, group: Group, classes: &mut [bool]) {
        let decisive = self.decisive;
        self.profiles.sort_unstable_by_key(|it| (it.granted & decisive, it.signature));
        for (class, is_marked) in (0..).zip(classes) {
            let profile = self.masked(conditions.profile(class, group));
            *is_marked = profile.granted.has(self.task)
                && self.profiles.binary_search_by_key(&profile, |&it| self.masked(it)).is_err();
        }
    }

    /// Takes the first of some users who is permitted, and for whom nobody has stood yet. With no
    /// `group`, each stands only for themselves.
    pub fn first_untried(
        &mut self,
        conditions: Conditions,
        position: &Position,
        group: Option<Group>,
        users: impl IntoIterator<Item = User>,
    ) -> Result<Option<User>, Stop> {
        for user in users.into_iter().filter(|&user| conditions.permits(position, self.task, user))
        {
            let group = group.filter(|&group| !conditions.is_named(position, group, user));
            let is_new = match group
                .map(|it| conditions.profile(conditions.schema.classes().of(user), it))
            {
                None => memory::insert_sorted(&mut self.named, user)?,
                Some(own)
                    if self.profiles.iter().any(|&it| self.masked(it) == self.masked(own)) =>
                {
                    false
                }
                Some(own) => memory::push(&mut self.profiles, own).map(|()| true)?,
            };
            if is_new {
                return Ok(Some(user));
            }
        }
        Ok(None)
    }
}

//! The users to try on a task: the likely ones first, and of alike ones only one.
//!
//! A safe user has a plan on every way that follows. So the engine proposes users from the way that
//! last failed, and when it finds none, all the rest are ruled out at once.

use super::refutation::along;
use super::relaxation::{Assumption, Relaxation};
use super::terms::{Group, Profile, Terms};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::Stop;
use crate::error::Result;
use crate::memory;
use crate::model::{Plan, User};

pub(super) struct Candidates {
    pub task: usize,
    /// Sorted.
    named: Vec<User>,
    /// Each stands for all who are not named and have the same profile on the `decisive` tasks.
    profiles: Vec<Profile>,
    /// The tasks on which those have failed.
    decisive: TaskSet,
    /// The last way on which the engine found that some user has a plan.
    viable_way: Option<TaskSet>,
}

/// A position in which a task is about to be done.
#[derive(Clone, Copy)]
pub(super) struct Turn<'a> {
    pub position: &'a Position,
    pub group: Group,
    /// The tasks of a way that follows, if one does without the task coming again.
    pub way: Option<TaskSet>,
}

impl Candidates {
    pub fn new() -> Result<Self> {
        let (named, profiles) = (memory::reserved(32)?, memory::reserved(32)?);
        Ok(Self { task: 0, named, profiles, decisive: 0, viable_way: None })
    }

    pub fn restart(&mut self, task: usize) {
        (self.task, self.decisive, self.viable_way) = (task, TaskSet::single(task), None);
        self.named.clear();
        self.profiles.clear();
    }

    /// Notes that the last user lost a game on these tasks alone.
    pub fn note_failure(&mut self, tasks: TaskSet) {
        self.decisive |= tasks;
    }

    fn masked(&self, profile: Profile) -> Profile {
        Profile { granted: profile.granted & self.decisive, ..profile }
    }

    /// The user who has the task, or the one in `guess`.
    pub fn likely(
        &mut self,
        terms: Terms,
        position: &Position,
        group: Group,
        guess: &Plan,
    ) -> Result<Option<User>, Stop> {
        let users = [terms.query.pins, &position.latest, guess].map(|it| it.user(self.task as u32));
        self.first_untried(terms, position, group, users.into_iter().flatten())
    }

    /// Any further user who might be safe.
    pub fn further(
        &mut self,
        relaxation: &mut Relaxation,
        turn: Turn,
    ) -> Result<Option<User>, Stop> {
        let (terms, task, Turn { position, group, way }) = (relaxation.terms, self.task, turn);
        if terms.query.pins.tasks().has(task) {
            return Ok(None);
        }
        let single = TaskSet::single(task);
        let (staffed, unknown) = match way.map(|way| along(terms, position, group, way)) {
            Some(certain) => (certain.staffed, certain.unknown & !single),
            None => (0, group.open),
        };
        // The user of a turn that is bound to be redone need not fit the case's end.
        let assumption = Assumption {
            is_bare: way.is_none(),
            ..Assumption::new(group, staffed | single, unknown)
        };
        let user_in = |plan: Option<Plan>| plan?.user(task as u32);
        if self.viable_way.replace(staffed) != Some(staffed) {
            let Some(user) = user_in(relaxation.solve(position, assumption, None)?) else {
                return Ok(None);
            };
            if let Some(user) = self.first_untried(terms, position, group, [user].into_iter())? {
                return Ok(Some(user));
            }
        }
        relaxation
            .backend
            .budget
            .spend(terms.query.bars.len() as u64 + relaxation.buffers.classes.len() as u64 / 16)?;
        if let Some(user) =
            self.first_untried(terms, position, group, terms.named(position, group))?
        {
            return Ok(Some(user));
        }
        let decisive = self.decisive;
        self.profiles.sort_unstable_by_key(|it| (it.granted & decisive, it.signature));
        for (class, is_listed) in (0..).zip(&mut relaxation.buffers.classes) {
            let profile = self.masked(terms.profile(class, group));
            *is_listed = profile.granted.has(task)
                && self.profiles.binary_search_by_key(&profile, |&it| self.masked(it)).is_err();
        }
        terms.unlist_barred(position, task, &mut relaxation.buffers.classes);
        let user = user_in(relaxation.solve(position, assumption, Some(task))?);
        self.first_untried(terms, position, group, user.into_iter())
    }

    fn first_untried(
        &mut self,
        terms: Terms,
        position: &Position,
        group: Group,
        users: impl Iterator<Item = User>,
    ) -> Result<Option<User>, Stop> {
        for user in users.filter(|&user| terms.permits(position, self.task, user)) {
            let profile = terms.profile(terms.schema.classes().of(user), group);
            let is_new = match terms.is_named(position, group, user) {
                true => memory::insert_sorted(&mut self.named, user)?,
                false
                    if self.profiles.iter().any(|&it| self.masked(it) == self.masked(profile)) =>
                {
                    false
                }
                false => memory::push(&mut self.profiles, profile).map(|()| true)?,
            };
            if is_new {
                return Ok(Some(user));
            }
        }
        Ok(None)
    }
}

//! Classes of users who are alike in every respect. Swapping two members of a class turns any
//! valid plan into another, so solving a large organisation costs only what its classes cost.
//!
//! Users start out grouped by their authorizations, and each constraint that names users splits
//! the groups further, in time linear in its size.

use super::authorizations::Authorizations;
use super::universe::{Named, Universe};
use super::user_splitter::UserSplitter;
use super::{Class, Constraint, User};
use crate::bits::{Lists, TaskSet};
use crate::error::Result;
use crate::memory;

#[derive(Debug)]
pub(crate) struct Classes {
    class_of: Vec<Class>,
    members: Lists<User>,
    tasks: Vec<TaskSet>,
}

impl Classes {
    pub(super) fn new(
        universe: &Universe,
        authorizations: &Authorizations,
        constraints: &[Named<Constraint>],
    ) -> Result<Self> {
        let mut splitter = UserSplitter::whole(universe)?;
        splitter.split_by_key(|user| authorizations.get(user))?;
        constraints.iter().try_for_each(|it| it.value.split_users(&mut splitter))?;
        let (count, class_of) = splitter.finish();
        let entries = class_of.iter().zip(0..).map(|(&class, user)| (class as usize, user));
        let members = Lists::group(count, entries)?;
        let tasks_of = |class| authorizations.get(members.get(class)[0]);
        let tasks = memory::collected((0..members.len()).map(tasks_of))?;
        Ok(Self { class_of, members, tasks })
    }

    pub(super) fn signatures(
        &self,
        universe: &Universe,
        constraints: &[Named<Constraint>],
    ) -> Result<Vec<u32>> {
        if constraints.iter().all(|it| it.value.is_user_independent()) {
            return memory::filled(0, self.len());
        }
        let mut splitter = UserSplitter::whole(universe)?;
        constraints.iter().try_for_each(|it| it.value.split_users(&mut splitter))?;
        let signature_of = splitter.finish().1;
        memory::collected((0..self.len()).map(|it| signature_of[self.members.get(it)[0] as usize]))
    }

    pub fn len(&self) -> usize {
        self.tasks.len()
    }

    #[inline]
    pub fn of(&self, user: User) -> Class {
        self.class_of[user as usize]
    }

    /// The class of which `user` is the first member.
    pub fn led_by(&self, user: User) -> Option<Class> {
        Some(self.of(user)).filter(|&class| self.members(class)[0] == user)
    }

    /// The users of a class, in rising order; never empty.
    #[inline]
    pub fn members(&self, class: Class) -> &[User] {
        self.members.get(class as usize)
    }

    /// The tasks for which a class is authorized.
    #[inline]
    pub fn tasks(&self, class: Class) -> TaskSet {
        self.tasks[class as usize]
    }
}

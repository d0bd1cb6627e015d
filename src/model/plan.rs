//! Whole and partial assignments of tasks to users.

use super::{MAX_TASKS, MAX_USERS, Task, User};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use std::fmt;

/// An assignment of some tasks to users. It lives on the stack and is tied to no schema.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Plan {
    assigned: TaskSet,
    /// Zero where unassigned, so that the derived comparisons hold.
    users: [User; MAX_TASKS as usize],
}

impl Plan {
    /// The plan that assigns nothing.
    pub const fn new() -> Self {
        Self { assigned: 0, users: [0; MAX_TASKS as usize] }
    }

    /// The plan that gives task `i` to `users[i]`.
    pub fn from_users(users: &[User]) -> Result<Self> {
        let mut plan = Self::new();
        (0..).zip(users).try_for_each(|(task, &user)| plan.assign(task, user))?;
        Ok(plan)
    }

    /// Gives `task` to `user`, in place of whoever had it.
    pub fn assign(&mut self, task: Task, user: User) -> Result<()> {
        Error::check_range("task", task, MAX_TASKS as usize)?;
        Error::check_range("user", user, MAX_USERS as usize)?;
        self.set(task as usize, user);
        Ok(())
    }

    /// Takes `task` from its user, if it has one.
    pub fn unassign(&mut self, task: Task) {
        if task < MAX_TASKS {
            self.assigned &= !TaskSet::single(task as usize);
            self.users[task as usize] = 0;
        }
    }

    /// The user who has `task`.
    #[inline]
    pub fn user(&self, task: Task) -> Option<User> {
        (task < MAX_TASKS && self.assigned.has(task as usize)).then(|| self.users[task as usize])
    }

    /// The assignments, in task order.
    pub fn iter(&self) -> impl Iterator<Item = (Task, User)> + Clone + '_ {
        self.assigned.members().map(|task| (task as Task, self.users[task]))
    }

    /// [`Plan::assign`] for numbers known to be in range.
    #[inline]
    pub(crate) fn set(&mut self, task: usize, user: User) {
        self.assigned |= TaskSet::single(task);
        self.users[task] = user;
    }

    /// Takes these tasks from their users.
    pub(crate) fn clear(&mut self, tasks: TaskSet) {
        (tasks & self.assigned).members().for_each(|task| self.users[task] = 0);
        self.assigned &= !tasks;
    }

    /// Takes over what `other` has for these tasks.
    pub(crate) fn copy(&mut self, other: &Self, tasks: TaskSet) {
        tasks.members().for_each(|task| self.users[task] = other.users[task]);
        self.assigned = self.assigned & !tasks | other.assigned & tasks;
    }

    /// Those of `tasks` that `user` has.
    pub(crate) fn block(&self, user: User, tasks: TaskSet) -> TaskSet {
        (tasks & self.assigned).filtered(|task| self.users[task] == user)
    }

    pub(crate) fn has_user(&self, user: User) -> bool {
        let end = (TaskSet::BITS - self.assigned.leading_zeros()) as usize;
        // A task without a user holds 0.
        self.users[..end].contains(&user) && (user != 0 || self.block(user, TaskSet::MAX) != 0)
    }

    pub(crate) fn tasks(&self) -> TaskSet {
        self.assigned
    }
}

impl Default for Plan {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

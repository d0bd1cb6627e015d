//! Fills a work list with few searches.
//!
//! Users whom no fact names are decided once for their class. The witness of one class settles
//! every class that could take over the task's whole block, and one search can rule them all out.

use super::inquiry::Inquiry;
use super::precedents::block_of;
use super::{Decision, Denial};
use crate::bits::{Mask, TaskSet};
use crate::engine::{Bar, Query, Stop};
use crate::model::{Class, Task, User};
use arrayvec::ArrayVec;

impl Inquiry<'_> {
    pub fn list_users(&mut self, task: Task) -> Result<(), Stop> {
        self.solver.monitor.listed.fill(0);
        let outcome = self.list_classes(task);
        // Classes are listed whole, so their named members must come off even after a stop.
        let doers = self.case.doers();
        doers.iter().for_each(|&user| self.set_listed(user, false));
        for place in 0..self.case.bars().len() {
            self.set_listed(self.case.bars()[place].user, false);
        }
        outcome?;

        doers.iter().try_for_each(|&user| self.list_user(task, user))?;
        for place in 0..self.case.bars().len() {
            let user = self.case.bars()[place].user;
            if !doers.contains(&user) {
                self.list_user(task, user)?;
            }
        }
        Ok(())
    }

    fn list_user(&mut self, task: Task, user: User) -> Result<(), Stop> {
        let is_allowed = self.decide(task, user)?.is_allowed();
        self.set_listed(user, is_allowed);
        Ok(())
    }

    fn list_classes(&mut self, task: Task) -> Result<(), Stop> {
        if !self.case.open_tasks().has(task as usize) {
            return Ok(());
        }
        let mut takes_newcomers = false;
        for class in 0..self.case.schema().classes().len() as Class {
            let Some(user) = self.unlisted_member(class, TaskSet::single(task as usize)) else {
                continue;
            };
            match self.decide(task, user)? {
                Decision::Allow => {
                    self.list_class(class);
                    self.list_stand_ins(user, class + 1)?;
                }
                Decision::Deny(Denial::Breaks(_) | Denial::CannotComplete)
                    if !takes_newcomers && self.needs_a_doer(task)? =>
                {
                    break;
                }
                _ => {}
            }
            takes_newcomers = true;
        }
        Ok(())
    }

    /// Lists the classes, from `first` on, that could do what the witness gives to `user`.
    fn list_stand_ins(&mut self, user: User, first: Class) -> Result<(), Stop> {
        let witness = self.case.witness();
        let block = block_of(&witness, user);
        let mut amended = witness.clone();
        for class in first..self.case.schema().classes().len() as Class {
            let Some(stand_in) = self.unlisted_member(class, block) else { continue };
            self.solver.budget().spend(1)?;
            block.members().for_each(|task| amended.set(task, stand_in));
            // With a user who had nothing to do, the pattern stays the same.
            let ids = self.solver.monitor.user_dependent.iter().copied();
            if block_of(&witness, stand_in) == 0 && self.survives_move(&amended, block, ids)? {
                self.list_class(class);
            }
        }
        Ok(())
    }

    /// Whether it is certain that only a user who has done another task can take `task`.
    fn needs_a_doer(&mut self, task: Task) -> Result<bool, Stop> {
        let tasks = TaskSet::single(task as usize);
        let bars: ArrayVec<Bar, 128> =
            self.case.doers().into_iter().map(|user| Bar { user, tasks }).collect();
        // Leaving out the case's own bars only admits more plans.
        let history = self.case.history();
        Ok(self.solver.search(&Query { bars: &bars, ..self.case.query(&history) })?.is_none())
    }

    /// A member whom no fact names, if `class` is authorized for `tasks` and not yet listed.
    fn unlisted_member(&self, class: Class, tasks: TaskSet) -> Option<User> {
        let classes = self.case.schema().classes();
        let is_listed =
            |user: User| self.solver.monitor.listed[user as usize / 64].has(user as usize % 64);
        if !tasks.is_within(classes.tasks(class)) || is_listed(classes.members(class)[0]) {
            return None;
        }
        classes.members(class).iter().rev().copied().find(|&user| self.case.is_anonymous(user))
    }

    fn list_class(&mut self, class: Class) {
        let listed = &mut self.solver.monitor.listed;
        for &user in self.case.schema().classes().members(class) {
            listed[user as usize / 64] |= 1 << (user % 64);
        }
    }

    fn set_listed(&mut self, user: User, is_listed: bool) {
        let word = &mut self.solver.monitor.listed[user as usize / 64];
        *word = *word & !(1 << (user % 64)) | u64::from(is_listed) << (user % 64);
    }
}

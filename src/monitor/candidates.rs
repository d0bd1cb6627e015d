//! Fills a work list with few searches.
//!
//! Users whom no fact names are decided once for their class. The witness of one class settles
//! every class that could take over the task's whole block, and after a denial one search either
//! finds a class that is worth asking about or rules out all the rest.

use super::inquiry::Inquiry;
use super::precedents::block_of;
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
        // Taken out, to be lent to queries. Only a callback's panic can leave it missing.
        let mut pending = std::mem::take(&mut self.solver.monitor.pending);
        pending.resize(self.case.schema().classes().len(), false);
        let outcome = self.settle_classes(task, &mut pending);
        self.solver.monitor.pending = pending;
        outcome
    }

    fn settle_classes(&mut self, task: Task, pending: &mut [bool]) -> Result<(), Stop> {
        for (class, is_pending) in (0..).zip(&mut *pending) {
            *is_pending = self.case.schema().classes().tasks(class).has(task as usize);
        }
        let first_pending =
            |pending: &[bool]| pending.iter().position(|&is| is).map(|class| class as Class);
        let mut next = first_pending(pending);
        while let Some(class) = next {
            pending[class as usize] = false;
            let mut is_denied = false;
            if let Some(user) = self.anonymous_member(class) {
                is_denied = !self.decide(task, user)?.is_allowed();
                if !is_denied {
                    self.list_class(class);
                    self.list_stand_ins(user, pending)?;
                }
            }
            next = first_pending(pending);
            if is_denied && next.is_some() {
                next = self.promising_class(task, pending)?;
            }
        }
        Ok(())
    }

    /// Lists the pending classes that could do what the witness gives to `user`.
    fn list_stand_ins(&mut self, user: User, pending: &mut [bool]) -> Result<(), Stop> {
        let witness = self.case.witness();
        let block = block_of(&witness, user);
        let mut amended = witness.clone();
        for (class, is_pending) in (0..).zip(pending).filter(|(_, is_pending)| **is_pending) {
            self.solver.budget().spend(1)?;
            let is_authorized = block.is_within(self.case.schema().classes().tasks(class));
            let Some(stand_in) = is_authorized.then(|| self.anonymous_member(class)).flatten()
            else {
                continue;
            };
            block.members().for_each(|task| amended.set(task, stand_in));
            self.solver.monitor.user_dependent_check.pay(self.solver.budget())?;
            // With a user who had nothing to do, the pattern stays the same.
            let ids = self.solver.monitor.user_dependent.iter().copied();
            if block_of(&witness, stand_in) == 0 && self.survives_move(&amended, block, ids)? {
                self.list_class(class);
                *is_pending = false;
            }
        }
        Ok(())
    }

    /// A pending class that may be able to take `task`; none only if it is certain that none can.
    fn promising_class(&mut self, task: Task, pending: &[bool]) -> Result<Option<Class>, Stop> {
        let tasks = TaskSet::single(task as usize);
        let bars: ArrayVec<Bar, 128> =
            self.case.doers().into_iter().map(|user| Bar { user, tasks }).collect();
        // Leaving out the case's own bars only admits more plans.
        let history = self.case.history();
        let query =
            Query { bars: &bars, shortlist: Some((task, pending)), ..self.case.query(&history) };
        let user = self.solver.search(&query)?.and_then(|plan| plan.user(task));
        Ok(user.map(|user| self.case.schema().classes().of(user)))
    }

    /// A member whom no fact names.
    fn anonymous_member(&self, class: Class) -> Option<User> {
        let members = self.case.schema().classes().members(class);
        members.iter().rev().copied().find(|&user| self.case.is_anonymous(user))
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

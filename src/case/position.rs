//! All that the past of a case means for its future.

use super::breaches::Breach;
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::flow::{Continuations, Flow, Marking, View};
use crate::memory;
use crate::model::{MAX_TASKS, Plan, Task, User};
use arrayvec::ArrayVec;

/// The most markings that one history may fit. Only loops around parallel optional steps have several.
const MOST_MARKINGS: u32 = 4096;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Position {
    /// Sorted.
    pub markings: Vec<Marking>,
    /// The user of each task's latest turn, unless the task has been reopened or released.
    pub latest: Plan,
    /// The tasks of loops that have a latest turn, in the order of those turns.
    pub order: ArrayVec<u8, { MAX_TASKS as usize }>,
    /// The tasks of loops that each user has done in any round. Sorted.
    pub ever: Vec<(User, TaskSet)>,
    /// Released tasks. They need users again before the case goes on.
    pub released: TaskSet,
    /// The tasks whose latest turns were allowed under an earlier policy.
    pub settled: TaskSet,
    /// What the turns of any rounds have broken. Only a release mends it.
    pub breaches: Vec<Breach>,
}

impl Position {
    pub fn new(flow: &Flow) -> Result<Self> {
        let loops = flow.looping.len() as usize;
        let mut markings = memory::reserved(4 + loops.min(12))?;
        markings.push(0);
        let ever = memory::reserved(4 * loops)?;
        let (latest, order, breaches) = Default::default();
        Ok(Self { markings, latest, order, ever, released: 0, settled: 0, breaches })
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        memory::assign(&mut self.markings, &other.markings)?;
        memory::assign(&mut self.ever, &other.ever)?;
        self.latest.clone_from(&other.latest);
        self.order.clone_from(&other.order);
        memory::assign(&mut self.breaches, &other.breaches)?;
        (self.released, self.settled) = (other.released, other.settled);
        Ok(())
    }

    /// What lies ahead, with the released tasks first. None if no way to the end is left.
    pub fn continuations(&self, flow: &Flow, view: View) -> Option<Continuations> {
        Some(self.with_released(flow.continuations(&self.markings, view)?, view))
    }

    /// Puts the released tasks before what lies `ahead` of the markings.
    pub fn with_released(&self, ahead: Continuations, view: View) -> Continuations {
        let (future, certain) = (ahead.future | self.released, ahead.certain | self.released);
        match self.released & !view.hidden {
            0 => Continuations { future, certain, ..ahead },
            next => Continuations { may_end: false, next, due: next, future, certain },
        }
    }

    /// Moves past a task that may come next, and leaves the users as they are.
    pub fn pass(&mut self, flow: &Flow, task: usize, view: View) -> Result<()> {
        if self.released.has(task) {
            self.released &= !TaskSet::single(task);
            return Ok(());
        }
        let (before, mut pushed) = (self.markings.len(), Ok(()));
        for index in 0..before {
            flow.advance(self.markings[index], task, view, &mut |marking| {
                pushed = pushed.clone().and_then(|()| memory::push(&mut self.markings, marking));
            });
        }
        self.markings.drain(..before);
        self.markings.sort_unstable();
        self.markings.dedup();
        Error::check_limit("readings of the history", self.markings.len(), MOST_MARKINGS)
            .and(pushed)
    }

    /// Does a task that may come next, and reopens those that its rework voids. With no user, only
    /// the order of the turns is kept. Any other task leaves no marking.
    pub fn take(&mut self, flow: &Flow, task: usize, user: Option<User>, view: View) -> Result<()> {
        let is_new_turn = !self.released.has(task);
        self.pass(flow, task, view)?;
        self.settled &= !TaskSet::single(task);
        if flow.looping.has(task) {
            if is_new_turn {
                self.reopen_after(flow, task);
                self.order.push(task as u8);
            }
            user.map_or(Ok(()), |user| self.remember(task, user))?;
        }
        user.into_iter().for_each(|user| self.latest.set(task, user));
        Ok(())
    }

    fn reopen_after(&mut self, flow: &Flow, task: usize) {
        let Some(turn) = self.order.iter().position(|&it| usize::from(it) == task) else { return };
        let certain =
            flow.continuations(&self.markings, View::default()).map_or(0, |it| it.certain);
        let reopened = set_of(&self.order[turn..]) & certain | TaskSet::single(task);
        self.order.retain(|it| !reopened.has(usize::from(*it)));
        self.latest.clear(reopened);
        self.settled &= !reopened;
    }

    fn remember(&mut self, task: usize, user: User) -> Result<()> {
        match self.ever.binary_search_by_key(&user, |it| it.0) {
            Ok(instance) => self.ever[instance].1 |= TaskSet::single(task),
            Err(instance) => {
                self.ever.try_reserve(1)?;
                self.ever.insert(instance, (user, TaskSet::single(task)));
            }
        }
        Ok(())
    }

    /// Forgets all who have done these tasks. Those that had a user are released.
    pub fn release(&mut self, tasks: TaskSet) {
        self.released |= tasks & self.latest.tasks();
        self.latest.clear(tasks);
        self.settled &= !tasks;
        self.breaches.retain(|breach| !breach.instances().meets(tasks));
        self.ever.retain_mut(|(_, done)| {
            *done &= !tasks;
            *done != 0
        });
    }

    /// A copy that knows the users of earlier rounds only for these tasks.
    pub fn remembering(&self, tasks: TaskSet) -> Self {
        let ever = self.ever.iter().map(|&(user, done)| (user, done & tasks));
        Self { ever: ever.filter(|it| it.1 != 0).collect(), ..self.clone() }
    }

    /// The tasks of loops that `user` has done in any round.
    pub fn ever_done(&self, user: User) -> TaskSet {
        self.ever.binary_search_by_key(&user, |it| it.0).map_or(0, |instance| self.ever[instance].1)
    }

    /// The users who have done a task of a loop, in rising order.
    pub fn remembered(&self) -> impl Iterator<Item = User> {
        self.ever.iter().map(|it| it.0)
    }

    /// The users who have done anything, one at each call. Some may come twice.
    pub fn doer(&self, index: usize) -> Option<User> {
        match index.checked_sub(self.ever.len()) {
            Some(index) => self.latest.iter().nth(index).map(|(_, user)| user),
            None => Some(self.ever[index].0),
        }
    }

    /// The tasks of loops that have had a turn, and have not been reopened.
    pub fn turns(&self) -> TaskSet {
        set_of(&self.order)
    }

    pub fn user(&self, task: usize) -> Option<User> {
        self.latest.user(task as Task)
    }
}

fn set_of(tasks: &[u8]) -> TaskSet {
    tasks.iter().fold(0, |set, &task| set | TaskSet::single(task.into()))
}

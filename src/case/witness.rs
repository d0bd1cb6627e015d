//! The plan with which the last question on a case worked out. It is no part of the case's facts:
//! it is never saved, and changes only how long an answer takes.

use crate::bits::{Mask, TaskSet};
use crate::error::Result;
use crate::memory;
use crate::model::{Plan, User};

/// What is known since the facts last changed. With a flow a witness is only ever a guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// It may or may not still hold.
    Unchecked,
    Missing,
    /// It completes the case.
    Holds,
    /// No plan does.
    Impossible,
}

#[derive(Clone)]
pub(crate) struct Witness {
    pub status: Status,
    tasks: TaskSet,
    users: Vec<User>,
}

impl Witness {
    pub fn new(tasks: u32) -> Result<Self> {
        Ok(Self { status: Status::Missing, tasks: 0, users: memory::filled(0, tasks as usize)? })
    }

    pub fn plan(&self, skipped: TaskSet) -> Plan {
        let mut plan = Plan::new();
        (self.tasks & !skipped).members().for_each(|task| plan.set(task, self.users[task]));
        plan
    }

    pub fn is_empty(&self) -> bool {
        self.tasks == 0
    }

    /// Takes note of a plan that completes the case, or that there is none.
    pub fn set(&mut self, plan: Option<&Plan>) {
        self.status = if plan.is_some() { Status::Holds } else { Status::Impossible };
        if let Some(plan) = plan {
            self.tasks = plan.tasks();
            plan.iter().for_each(|(task, user)| self.users[task as usize] = user);
        }
    }
}

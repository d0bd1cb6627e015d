//! All that a constraint may refer to, and the checks that it refers to nothing else.

use super::ancestry::Ancestry;
use super::names::Names;
use super::{AcceptanceEntry, ConstraintId, Relation, Staff, Task, User, Warning};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::memory;
use std::any::Any;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex};

/// A part of a schema, shared by all schemas of one builder.
#[derive(Clone, Debug)]
pub(super) struct Named<T> {
    pub name: Option<Arc<str>>,
    pub value: Arc<T>,
}

/// What a schema was compiled from. This layer only keeps it.
pub(crate) type Provenance = Arc<dyn Any + Send + Sync + RefUnwindSafe>;

pub(super) struct Universe {
    pub tasks: u32,
    pub users: u32,
    pub equivalences: Vec<Named<Vec<u32>>>,
    pub relations: Vec<Named<Relation>>,
    /// For each relation, once a schema has been built.
    pub ancestries: Arc<Vec<Option<Ancestry>>>,
    pub task_names: Arc<Names>,
    pub user_names: Arc<Names>,
    /// Whether two spellings are one name of a constraint.
    pub is_same_name: fn(&str, &str) -> bool,
    pub warnings: Arc<[Warning]>,
    pub acceptances: Arc<[AcceptanceEntry]>,
    pub staff: Arc<Staff>,
    pub provenance: Option<Provenance>,
    /// Whether the host has authorized anybody, beside what a reader has.
    pub has_host_grants: bool,
    /// If all keep-apart constraints are judged on every round, those that opt out. Sorted.
    pub latest_only: Option<Arc<Vec<ConstraintId>>>,
    /// The tasks that are marked as starting a case.
    pub starting: TaskSet,
    /// One lock for all callbacks that are not thread-safe, since they may share a context.
    pub callback_turn: Arc<Mutex<()>>,
}

impl std::fmt::Debug for Universe {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Universe");
        fields.field("tasks", &self.tasks).field("users", &self.users).finish_non_exhaustive()
    }
}

impl Universe {
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            equivalences: memory::copied(&self.equivalences)?,
            relations: memory::copied(&self.relations)?,
            ancestries: self.ancestries.clone(),
            task_names: self.task_names.clone(),
            user_names: self.user_names.clone(),
            warnings: self.warnings.clone(),
            acceptances: self.acceptances.clone(),
            staff: self.staff.clone(),
            provenance: self.provenance.clone(),
            latest_only: self.latest_only.clone(),
            callback_turn: self.callback_turn.clone(),
            ..*self
        })
    }

    pub fn all_tasks(&self) -> TaskSet {
        TaskSet::prefix(self.tasks as usize)
    }

    pub fn check_tasks(&self, tasks: &[Task]) -> Result<()> {
        tasks.iter().try_for_each(|&task| Error::check_range("task", task, self.tasks as usize))
    }

    pub fn check_users(&self, users: &[User]) -> Result<()> {
        users.iter().try_for_each(|&user| Error::check_range("user", user, self.users as usize))
    }

    pub fn sides(&self, first: &[Task], second: &[Task]) -> Result<TaskSet> {
        Ok(self.task_set(first)? | self.task_set(second)?)
    }

    pub fn task_set(&self, tasks: &[Task]) -> Result<TaskSet> {
        self.check_tasks(tasks)?;
        match TaskSet::of(tasks).len() as usize {
            0 => Err(Error::invalid("a constraint's list of tasks is empty")),
            distinct if distinct < tasks.len() => {
                Err(Error::invalid("a task stands twice in the scope of a table or callback"))
            }
            _ => Ok(TaskSet::of(tasks)),
        }
    }
}

//! Some tasks, as an answer.

use crate::bits::{Mask, TaskSet};
use crate::limit::Limit;
use crate::model::{MAX_TASKS, Task};

/// The tasks that a user may take now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TaskList {
    tasks: TaskSet,
    limit: Option<Limit>,
}

impl TaskList {
    pub(crate) fn new(tasks: TaskSet, limit: Option<Limit>) -> Self {
        Self { tasks, limit }
    }

    /// The tasks, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = Task> + Clone + use<> {
        self.tasks.members().map(|task| task as Task)
    }

    /// Whether `task` is listed.
    pub fn contains(&self, task: Task) -> bool {
        task < MAX_TASKS && self.tasks.has(task as usize)
    }

    /// The number of tasks listed.
    pub fn len(&self) -> usize {
        self.tasks.len() as usize
    }

    /// Whether no task is listed.
    pub fn is_empty(&self) -> bool {
        self.tasks.is_empty()
    }

    /// The limit that cut the list short, if one did. The tasks listed are allowed all the same.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

//! How many users each value has to offer in one query, and how much each of them may do.

use crate::bits::Mask;
use crate::engine::search::encoding::{Encoding, Value};
use crate::error::Result;
use crate::memory;
use crate::model::{ConstraintId, Query};

/// A workload, or with a value a capacity. A user with a capacity is a value alone.
#[derive(Clone, Copy)]
pub(crate) struct TaskLimit {
    pub id: ConstraintId,
    pub value: Option<Value>,
    pub tasks: u32,
}

#[derive(Clone, Copy, Default)]
struct Exception {
    excluded: u32,
    /// The users who can take no task at all.
    idle: u32,
    capacity: Option<u8>,
}

pub(crate) struct Staffing {
    /// The most tasks that anybody may do.
    pub workload: u32,
    /// The least capacity, or the workload.
    pub least_capacity: u32,
    exceptions: Vec<Exception>,
    /// The values that have an exception.
    exceptional: Vec<Value>,
}

impl Staffing {
    pub fn new<M: Mask>(encoding: &Encoding<M>) -> Result<Self> {
        let values = encoding.values.len() as usize;
        Ok(Self {
            workload: 0,
            least_capacity: 0,
            exceptions: memory::filled(Exception::default(), values)?,
            exceptional: memory::reserved(values)?,
        })
    }

    pub fn apply<M: Mask>(&mut self, encoding: &Encoding<M>, limits: &[TaskLimit], query: &Query) {
        for value in self.exceptional.drain(..) {
            self.exceptions[value as usize] = Exception::default();
        }
        let schema = &encoding.schema;
        (self.workload, self.least_capacity) = (schema.task_count(), schema.task_count());
        for limit in limits.iter().filter(|limit| query.keeps(limit.id)) {
            self.least_capacity = self.least_capacity.min(limit.tasks);
            match limit.value {
                None => self.workload = self.workload.min(limit.tasks),
                Some(value) => {
                    let tasks = self.most_tasks(value).min(limit.tasks);
                    self.exception(value).capacity = Some(tasks as u8);
                }
            }
        }
        let open = schema.all_tasks() & !query.skipped & !query.pins.tasks();
        for exclusion in query.exclusions {
            let possible = open & (schema.tasks_of(exclusion.user) | query.unrestricted);
            let is_idle = possible.is_within(exclusion.tasks)
                && query.pins.iter().all(|(_, user)| user != exclusion.user);
            let exception = self.exception(encoding.value_of(exclusion.user));
            exception.excluded += 1;
            exception.idle += u32::from(is_idle);
        }
    }

    fn exception(&mut self, value: Value) -> &mut Exception {
        let exception = &mut self.exceptions[value as usize];
        if exception.excluded == 0 && exception.capacity.is_none() {
            self.exceptional.push(value);
        }
        exception
    }

    /// The values that an exclusion or a capacity names.
    pub fn exceptional(&self) -> &[Value] {
        &self.exceptional
    }

    /// How many users of a value are excluded from some task.
    pub fn excluded(&self, value: Value) -> u32 {
        self.exceptions[value as usize].excluded
    }

    /// How many users of a value can take a task.
    #[inline(always)]
    pub fn users<M: Mask>(&self, encoding: &Encoding<M>, value: Value) -> u32 {
        encoding.users(value).len() as u32 - self.exceptions[value as usize].idle
    }

    /// The most tasks that a user of a value may do.
    #[inline(always)]
    pub fn most_tasks(&self, value: Value) -> u32 {
        let capacity = self.exceptions[value as usize].capacity;
        capacity.map_or(self.workload, |tasks| self.workload.min(tasks.into()))
    }
}

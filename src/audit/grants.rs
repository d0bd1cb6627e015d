//! Which grants some safe case can use, for each class of alike users.

use crate::bits::{Mask, TaskSet};
use crate::error::Result;
use crate::memory;
use crate::model::{Class, Schema, Task};

/// For each class, sets of declared tasks. A grant that is in neither cannot be used.
#[derive(Clone, Debug)]
pub(super) struct Grants {
    pub usable: Vec<TaskSet>,
    /// Not yet decided.
    pub open: Vec<TaskSet>,
}

impl Grants {
    pub fn undecided(schema: &Schema) -> Result<Self> {
        let (classes, declared) = (schema.classes(), schema.counts().tasks(schema.all_tasks()));
        let open =
            memory::collected((0..classes.len()).map(|it| classes.tasks(it as Class) & declared))?;
        Ok(Self { usable: memory::filled(0, classes.len())?, open })
    }

    pub fn settle(&mut self, class: Class, task: Task, is_usable: bool) {
        let (open, task) = (&mut self.open[class as usize], task as usize);
        self.usable[class as usize] |= *open & TaskSet::single_if(is_usable, task);
        *open &= !TaskSet::single(task);
    }

    pub fn is_open(&self, class: Class, task: Task) -> bool {
        self.open[class as usize].has(task as usize)
    }

    pub fn open_classes(&self, task: Task) -> Result<Vec<Class>> {
        memory::collected((0..self.open.len() as Class).filter(|&it| self.is_open(it, task)))
    }

    pub fn unusable_classes(&self, schema: &Schema, task: Task) -> Result<Vec<Class>> {
        let unusable =
            |it: usize| schema.classes().tasks(it as Class) & !self.open[it] & !self.usable[it];
        memory::collected(
            (0..self.open.len())
                .filter(|&it| unusable(it).has(task as usize))
                .map(|it| it as Class),
        )
    }
}

//! A policy that has been loaded, and the schemas that it compiles to.

use super::{Definition, Grant};
use crate::case::Digest;
use crate::error::Result;
use crate::model::{Schema, Task, User, Warning};
use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// A policy with its staff list and its model: what a [`Monitor`](crate::Monitor) enforces. It
/// never changes, threads may share it, and a clone is another handle to the same data.
///
/// A schema that was loaded from a policy keeps it, so `Policy::from(format::load(source)?)` has
/// all of it. Any other schema makes a policy too, which has no version and no digest.
#[derive(Clone)]
pub struct Policy(Arc<Shared>);

struct Shared {
    schema: Schema,
    definition: Arc<dyn Any + Send + Sync + std::panic::RefUnwindSafe>,
    /// The schemas with room for leavers that have been asked for. Each has 8 times the room of
    /// the one below, so they are few.
    with_leavers: Mutex<Vec<Schema>>,
}

impl From<Schema> for Policy {
    fn from(schema: Schema) -> Self {
        let definition =
            schema.provenance().cloned().unwrap_or_else(|| Arc::new(Definition::default()));
        Self(Arc::new(Shared { schema, definition, with_leavers: Mutex::default() }))
    }
}

impl Policy {
    /// Its tasks, users and constraints by numbers.
    pub fn schema(&self) -> &Schema {
        &self.0.schema
    }

    /// The version of the format in which it is written.
    pub fn version(&self) -> Option<u32> {
        self.definition().version
    }

    /// What tells it from any other text, staff list or model.
    pub fn digest(&self) -> Option<Digest> {
        self.definition().digest
    }

    /// As [`Schema::warnings`].
    pub fn warnings(&self) -> &[Warning] {
        self.schema().warnings()
    }

    /// What lets `user` do `task`. None if they may not, or if the host has added grants of its own
    /// to the policy's.
    pub fn grant(&self, task: Task, user: User) -> Option<Grant> {
        let schema = self.schema();
        let task = (schema.is_authorized(task, user) && !schema.has_host_grants())
            .then(|| schema.counts().task(task))?;
        self.definition().grants.of(schema.staff(), task, user)
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn definition(&self) -> &Definition {
        let any: &dyn Any = &*self.0.definition;
        any.downcast_ref().unwrap_or_else(|| unreachable!("only a policy's reader sets it"))
    }

    /// Whether it takes in a history that was made under another policy: it leaves settled turns
    /// alone, and loads leavers and steps that no longer fit.
    pub(crate) fn honours_history(&self) -> bool {
        self.version() >= Some(3)
    }

    /// The declared task that has or had this name. `Some(None)` if it is retired.
    pub(crate) fn find_task(&self, name: &str) -> Option<Option<Task>> {
        let schema = self.schema();
        schema.find_task(name).map(|task| Some(schema.counts().task(task))).or_else(|| {
            let mut former = self.definition().former_names.iter();
            former.find(|it| schema.is_same_name(&it.0, name)).map(|it| it.1)
        })
    }

    /// The schema for a history that has users without a value, and these leavers among them.
    pub(super) fn schema_with_leavers(&self, names: Vec<String>) -> Result<Schema> {
        let (mut room, first) = (8, self.schema().user_count());
        while (room as usize) < names.len() {
            room *= 8;
        }
        let mut made = self.0.with_leavers.lock().unwrap_or_else(PoisonError::into_inner);
        let index =
            made.iter().position(|it| it.user_count() == first + room).unwrap_or(made.len());
        if index == made.len() {
            made.push(self.schema().with_leavers(room)?);
        }
        Ok(made[index].naming_leavers(first, names))
    }
}

impl fmt::Debug for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Policy");
        fields.field("digest", &self.digest()).field("schema", self.schema()).finish()
    }
}

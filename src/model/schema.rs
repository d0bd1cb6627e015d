//! The immutable workflow schema.

use super::authorizations::Authorizations;
use super::names::Names;
use super::{
    Callback, CallbackFailure, Classes, Constraint, ConstraintId, EquivalenceId, Plan, Relation,
    RelationId, Task, User,
};
use crate::bits::{Mask, TaskSet, rgs};
use crate::error::Result;
use crate::memory;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, Mutex};

/// A part of a schema, shared by all schemas of one builder.
#[derive(Debug)]
pub(super) struct Named<T> {
    pub name: Option<Arc<str>>,
    pub value: Arc<T>,
}

impl<T> Clone for Named<T> {
    fn clone(&self) -> Self {
        Self { name: self.name.clone(), value: self.value.clone() }
    }
}

/// Everything that the builder was told.
#[derive(Debug)]
pub(super) struct Definition {
    pub tasks: u32,
    pub users: u32,
    pub authorizations: Authorizations,
    pub constraints: Vec<Named<Constraint>>,
    pub equivalences: Vec<Named<Vec<u32>>>,
    pub relations: Vec<Named<Relation>>,
    pub task_names: Arc<Names>,
    pub user_names: Arc<Names>,
    /// One lock for all callbacks that are not thread-safe, since they may share a context.
    pub callback_turn: Arc<Mutex<()>>,
}

impl Definition {
    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            tasks: self.tasks,
            users: self.users,
            authorizations: self.authorizations.try_clone()?,
            constraints: memory::copied(&self.constraints)?,
            equivalences: memory::copied(&self.equivalences)?,
            relations: memory::copied(&self.relations)?,
            task_names: self.task_names.clone(),
            user_names: self.user_names.clone(),
            callback_turn: self.callback_turn.clone(),
        })
    }
}

struct Built {
    definition: Definition,
    classes: Classes,
    scopes: Vec<TaskSet>,
    callback_tables: Vec<Option<Vec<u32>>>,
}

/// Tasks, users, authorizations and constraints. It never changes, threads may share it, and a
/// clone is another handle to the same data.
#[derive(Clone)]
pub struct Schema(Arc<Built>);

impl Schema {
    pub(super) fn new(definition: Definition) -> Result<Self> {
        let all = TaskSet::prefix(definition.tasks as usize);
        let scopes = memory::collected(definition.constraints.iter().map(|c| c.value.scope(all)))?;
        let mut callback_tables = memory::reserved(scopes.len())?;
        for (id, constraint) in (0..).zip(&definition.constraints) {
            callback_tables.push(match &*constraint.value {
                Constraint::Callback { scope, callback } if scope.len() <= rgs::PACKED_LEN => {
                    Some(callback.tabulate(id, scope.len(), &definition.callback_turn)?)
                }
                _ => None,
            });
        }
        let classes = Classes::new(&definition)?;
        Ok(Self(Arc::new(Built { definition, classes, scopes, callback_tables })))
    }

    /// The number of tasks.
    pub fn task_count(&self) -> u32 {
        self.0.definition.tasks
    }

    /// The number of users.
    pub fn user_count(&self) -> u32 {
        self.0.definition.users
    }

    /// The number of constraints.
    pub fn constraint_count(&self) -> u32 {
        self.0.scopes.len() as u32
    }

    /// Whether `user` may do `task`; false if either is not in the schema.
    pub fn is_authorized(&self, task: Task, user: User) -> bool {
        task < self.task_count()
            && user < self.user_count()
            && self.tasks_of(user).has(task as usize)
    }

    /// The constraints in the order added, with their sets sorted.
    pub fn constraints(
        &self,
    ) -> impl ExactSizeIterator<Item = (ConstraintId, &Constraint)> + Clone {
        (0..self.constraint_count()).map(|id| (id, self.constraint(id)))
    }

    /// The name of a task, if it is in the schema. Unless given names, task 0 is `s1`.
    pub fn task_name(&self, task: Task) -> Option<Cow<'_, str>> {
        self.0.definition.task_names.name(task)
    }

    /// The name of a user, if it is in the schema. Unless given names, user 0 is `u1`.
    pub fn user_name(&self, user: User) -> Option<Cow<'_, str>> {
        self.0.definition.user_names.name(user)
    }

    /// The name of a constraint, if it was given one.
    pub fn constraint_name(&self, id: ConstraintId) -> Option<&str> {
        self.0.definition.constraints.get(id as usize)?.name.as_deref()
    }

    /// The task of this name.
    pub fn find_task(&self, name: &str) -> Option<Task> {
        self.0.definition.task_names.find(name)
    }

    /// The user of this name.
    pub fn find_user(&self, name: &str) -> Option<User> {
        self.0.definition.user_names.find(name)
    }

    /// The first constraint of this name.
    pub fn find_constraint(&self, name: &str) -> Option<ConstraintId> {
        (0..self.constraint_count()).find(|&id| self.constraint_name(id) == Some(name))
    }
}

/// For the rest of the crate, with numbers known to be in range.
impl Schema {
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn all_tasks(&self) -> TaskSet {
        TaskSet::prefix(self.task_count() as usize)
    }

    pub(crate) fn tasks_of(&self, user: User) -> TaskSet {
        self.0.definition.authorizations.get(user)
    }

    pub(crate) fn classes(&self) -> &Classes {
        &self.0.classes
    }

    pub(crate) fn constraint(&self, id: ConstraintId) -> &Constraint {
        &self.0.definition.constraints[id as usize].value
    }

    pub(crate) fn scope(&self, id: ConstraintId) -> TaskSet {
        self.0.scopes[id as usize]
    }

    pub(crate) fn equivalence_count(&self) -> usize {
        self.0.definition.equivalences.len()
    }

    /// Each user's class in the equivalence.
    pub(crate) fn equivalence(&self, id: EquivalenceId) -> &[u32] {
        &self.0.definition.equivalences[id as usize].value
    }

    pub(crate) fn equivalence_name(&self, id: EquivalenceId) -> Option<&str> {
        self.0.definition.equivalences[id as usize].name.as_deref()
    }

    pub(crate) fn relation_count(&self) -> usize {
        self.0.definition.relations.len()
    }

    pub(crate) fn relation(&self, id: RelationId) -> &Relation {
        &self.0.definition.relations[id as usize].value
    }

    pub(crate) fn relation_name(&self, id: RelationId) -> Option<&str> {
        self.0.definition.relations[id as usize].name.as_deref()
    }

    /// The complete patterns that a callback of small scope accepts, packed and sorted.
    pub(crate) fn callback_table(&self, id: ConstraintId) -> Option<&[u32]> {
        self.0.callback_tables[id as usize].as_deref()
    }

    /// Runs the callback of constraint `id`, waiting for its turn if it is not thread-safe.
    pub(crate) fn ask(
        &self,
        id: ConstraintId,
        callback: &Callback,
        pattern: &[u8],
    ) -> Result<bool, CallbackFailure> {
        callback.ask(id, pattern, &self.0.definition.callback_turn)
    }

    pub(crate) fn check_task(&self, task: Task) -> Result<()> {
        self.0.definition.check_tasks(&[task])
    }

    pub(crate) fn check_user(&self, user: User) -> Result<()> {
        self.0.definition.check_users(&[user])
    }

    pub(crate) fn check_numbers(&self, plan: &Plan) -> Result<()> {
        plan.iter().try_for_each(|(task, user)| self.check_task(task).and(self.check_user(user)))
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schema")
            .field("tasks", &self.task_count())
            .field("users", &self.user_count())
            .field("constraints", &self.constraint_count())
            .finish()
    }
}

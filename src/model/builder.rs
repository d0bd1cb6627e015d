//! Assembles a schema, checking each piece as it comes.

use super::authorizations::Authorizations;
use super::names::Names;
use super::relation::check_one_per_user;
use super::schema::{Definition, Named};
use super::{
    Constraint, ConstraintId, EquivalenceId, MAX_CONSTRAINTS, MAX_TASKS, MAX_USERS, Relation,
    RelationId, Schema, Task, User,
};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use std::sync::Arc;

/// Makes a [`Schema`]. Nobody is authorized for anything until a call says so, and a call that
/// fails changes nothing.
#[derive(Debug)]
pub struct SchemaBuilder {
    definition: Definition,
}

impl SchemaBuilder {
    /// Starts a schema of at most [`MAX_TASKS`] tasks and [`MAX_USERS`] users.
    pub fn new(tasks: u32, users: u32) -> Result<Self> {
        check_limit("tasks", tasks as usize, MAX_TASKS)?;
        check_limit("users", users as usize, MAX_USERS)?;
        let definition = Definition {
            tasks,
            users,
            authorizations: Authorizations::none(tasks, users)?,
            constraints: Vec::new(),
            equivalences: Vec::new(),
            relations: Vec::new(),
            task_names: Arc::new(Names::Numbered { letter: 's', count: tasks }),
            user_names: Arc::new(Names::Numbered { letter: 'u', count: users }),
            callback_turn: Arc::default(),
        };
        Ok(Self { definition })
    }

    /// Lets each of `users` do `task`.
    pub fn authorize_users(&mut self, task: Task, users: &[User]) -> Result<()> {
        self.definition.check_tasks(&[task])?;
        self.definition.check_users(users)?;
        users.iter().for_each(|&user| self.grant(user, TaskSet::single(task as usize)));
        Ok(())
    }

    /// Lets `user` do each of `tasks`.
    pub fn authorize_tasks(&mut self, user: User, tasks: &[Task]) -> Result<()> {
        self.definition.check_users(&[user])?;
        self.definition.check_tasks(tasks)?;
        self.grant(user, TaskSet::of(tasks));
        Ok(())
    }

    pub(crate) fn task_and_user_counts(&self) -> (u32, u32) {
        (self.definition.tasks, self.definition.users)
    }

    /// Adds to the tasks of a user known to be in range.
    pub(crate) fn grant(&mut self, user: User, tasks: TaskSet) {
        let authorizations = &mut self.definition.authorizations;
        authorizations.set(user, authorizations.get(user) | tasks);
    }

    /// Adds an equivalence relation, such as "department". Users are equivalent when they have
    /// the same number in `classes`, which has one for each user.
    pub fn add_equivalence(&mut self, name: &str, classes: Vec<u32>) -> Result<EquivalenceId> {
        check_one_per_user("classes", classes.len(), self.definition.users as usize)?;
        append(&mut self.definition.equivalences, name, classes)
    }

    /// Adds a binary relation, such as "seniority".
    pub fn add_relation(&mut self, name: &str, mut relation: Relation) -> Result<RelationId> {
        relation.normalize(self.definition.users as usize)?;
        append(&mut self.definition.relations, name, relation)
    }

    /// Adds a constraint.
    pub fn add(&mut self, mut constraint: Constraint) -> Result<ConstraintId> {
        check_limit("constraints", self.definition.constraints.len() + 1, MAX_CONSTRAINTS)?;
        self.definition.normalize(&mut constraint)?;
        append(&mut self.definition.constraints, "", constraint)
    }

    /// Gives a constraint the name by which explanations cite it.
    pub fn name_constraint(&mut self, id: ConstraintId, name: &str) -> Result<()> {
        Error::check_range("constraint", id, self.definition.constraints.len())?;
        self.definition.constraints[id as usize].name = optional_name(name);
        Ok(())
    }

    /// Gives every task a distinct name, in place of `s1`, `s2` and so on.
    pub fn name_tasks(&mut self, names: Vec<String>) -> Result<()> {
        self.definition.task_names = Arc::new(Names::given("task", names, self.definition.tasks)?);
        Ok(())
    }

    /// Gives every user a distinct name, in place of `u1`, `u2` and so on.
    pub fn name_users(&mut self, names: Vec<String>) -> Result<()> {
        self.definition.user_names = Arc::new(Names::given("user", names, self.definition.users)?);
        Ok(())
    }

    /// Makes the schema: groups alike users and tabulates callbacks of small scope. The builder
    /// can go on to make others.
    pub fn build(&self) -> Result<Schema> {
        Schema::new(self.definition.try_clone()?)
    }
}

fn append<T>(list: &mut Vec<Named<T>>, name: &str, value: T) -> Result<u32> {
    memory::push(list, Named { name: optional_name(name), value: Arc::new(value) })?;
    Ok(list.len() as u32 - 1)
}

fn check_limit(what: &str, count: usize, limit: u32) -> Result<()> {
    if count <= limit as usize {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::TooLarge,
        format!("{count} {what} are too many: the limit is {limit}"),
    ))
}

fn optional_name(name: &str) -> Option<Arc<str>> {
    (!name.is_empty()).then(|| name.into())
}

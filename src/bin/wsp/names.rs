//! A schema's parts by name, as text and as JSON.

use serde_json::{Value, json};
use std::borrow::Cow;
use wsp::{ConstraintId, Fact, Plan, Schema, Task, User, Way};

#[derive(Clone, Copy)]
pub struct Names<'a>(pub &'a Schema);

impl<'a> Names<'a> {
    pub fn task(self, task: Task) -> Cow<'a, str> {
        self.0.task_name(task).unwrap_or_default()
    }

    pub fn user(self, user: User) -> Cow<'a, str> {
        self.0.user_name(user).unwrap_or_default()
    }

    pub fn users(self, users: &[User]) -> Vec<Cow<'a, str>> {
        users.iter().map(|&user| self.user(user)).collect()
    }

    pub fn constraint(self, id: ConstraintId) -> &'a str {
        self.0.constraint_name(id).unwrap_or_default()
    }

    /// An object from tasks to users.
    pub fn plan(self, plan: &Plan) -> Value {
        plan.iter().map(|(task, user)| (self.task(task), self.user(user))).collect()
    }

    pub fn ways(self, ways: &[Way]) -> Value {
        let tasks = |way: &Way| Vec::from_iter(way.tasks.iter().map(|&task| self.task(task)));
        ways.iter()
            .map(|way| json!({ "tasks": tasks(way), "text": way.sentence(self.0) }))
            .collect()
    }

    pub fn fact(self, fact: Fact) -> Value {
        let task = fact.task().map(|task| self.task(task));
        json!({ "kind": fact.name(), "task": task, "user": fact.user().map(|it| self.user(it)) })
    }
}

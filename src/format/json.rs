//! A schema's parts and its explanations by name, as JSON. The monitor and the command line share
//! this, and it is no promise.

#![allow(missing_docs, reason = "it is hidden")]

use crate::analysis::{Cause, Explanation, Repair, Way};
use crate::case::Fact;
use crate::limit::Limit;
use crate::model::{ConstraintId, Plan, Schema, Task, User};
use serde_json::{Value, json};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub struct Names<'a>(pub &'a Schema);

impl<'a> Names<'a> {
    pub fn task(self, task: Task) -> Cow<'a, str> {
        self.0.task_name(task).unwrap_or_default()
    }

    /// As it stands in a sentence.
    pub fn task_in_words(self, task: Task) -> Cow<'a, str> {
        self.0.phrases().task(task)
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

    /// The constraints to show: a rule with `each-of` is one, whatever its pairs.
    pub fn shown_constraints(self) -> impl Iterator<Item = ConstraintId> {
        (0..self.0.constraint_count()).filter(move |&id| !self.0.is_further_pair(id))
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

pub fn explanation(schema: &Schema, explanation: &Explanation) -> Value {
    let names = Names(schema);
    let with_text = |mut value: Value, text: String| {
        value["text"] = text.into();
        value
    };
    let causes = explanation.causes.iter().map(|cause| {
        let value = match *cause {
            Cause::Constraint(id) => {
                json!({ "kind": "constraint", "constraint": names.constraint(id) })
            }
            Cause::Authorization(task) => {
                json!({ "kind": "authorization", "task": names.task(task) })
            }
            Cause::Fact(fact) => json!({ "kind": "fact", "fact": names.fact(fact) }),
        };
        with_text(value, cause.sentence(schema))
    });
    let repairs = explanation.advice().into_iter().map(|repair| {
        let value = match repair {
            Repair::DropConstraint(id) => {
                json!({ "kind": "drop", "constraint": names.constraint(id) })
            }
            Repair::Authorize { task, user } => {
                json!({ "kind": "authorize", "task": names.task(task), "user": names.user(user) })
            }
            Repair::Retract(fact) => json!({ "kind": "retract", "fact": names.fact(fact) }),
        };
        with_text(value, repair.sentence(schema))
    });
    let mut value = json!({
        "verdict": "unsat",
        "causes": Vec::from_iter(causes),
        "minimal": explanation.is_minimal,
        "repairs": Vec::from_iter(repairs),
        "limit": explanation.limit.map(Limit::name),
    });
    if schema.has_flow() {
        value["ways"] = names.ways(&explanation.ways);
    }
    value
}

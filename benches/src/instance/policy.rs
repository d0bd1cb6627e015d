//! An instance as a policy, with names of a usual length.

use super::{Instance, Rule};
use anyhow::{Result, bail};
use itertools::Itertools;
use serde_json::{Map, Value, json};
use wsp::{Constraint, Step, Task, User};

pub fn task_name(task: Task) -> String {
    format!("check-part-{task}")
}

pub fn user_name(user: User) -> String {
    format!("user{user}@example.org")
}

impl Instance {
    /// In JSON. It takes only the constraints and steps of the monitor's families.
    pub fn policy(&self) -> Result<String> {
        let users = (0..self.users()).map(|user| {
            let department = self.equivalences.first().map(|classes| classes[user as usize]);
            (user_name(user), json!({ "department": department }))
        });
        let tasks = (0..self.tasks).map(|task| {
            let users = self.candidates(task).into_iter().map(user_name).collect_vec();
            (task_name(task), json!({ "grant": users }))
        });
        let policy = json!({
            "version": 3,
            "attributes": { "department": {} },
            "users": Map::from_iter(users),
            "tasks": Map::from_iter(tasks),
            "flow": self.flow.as_ref().map(step).transpose()?,
            "constraints": self.rules.iter().map(constraint).collect::<Result<Vec<_>>>()?,
        });
        Ok(policy.to_string())
    }
}

fn constraint(rule: &Rule) -> Result<Value> {
    let names = |tasks: &[Task]| tasks.iter().copied().map(task_name).collect_vec();
    let side = |tasks: &[Task]| match tasks {
        [task] => json!(task_name(*task)),
        _ => json!({ "some-of": names(tasks) }),
    };
    let Rule::Plain(constraint) = rule else { bail!("a policy has no callbacks") };
    Ok(match constraint {
        Constraint::Separation { first, second } => {
            json!({ "kind": "separation", "tasks": [side(first), side(second)] })
        }
        Constraint::Binding { first, second } => {
            json!({ "kind": "binding", "tasks": [side(first), side(second)] })
        }
        Constraint::DifferentClass { equivalence: 0, first, second } => json!({
            "kind": "different-attribute",
            "attribute": "department",
            // As in the schema by numbers.
            "rounds": "latest",
            "tasks": [side(first), side(second)],
        }),
        Constraint::AtMost { users, scope } => {
            json!({ "kind": "at-most-users", "max": users, "tasks": names(scope) })
        }
        Constraint::AtLeast { users, scope } => {
            json!({ "kind": "at-least-users", "min": users, "tasks": names(scope) })
        }
        other => bail!("{other:?} is not written"),
    })
}

fn step(whole: &Step) -> Result<Value> {
    let all = |parts: &[Step]| parts.iter().map(step).collect::<Result<Vec<_>>>();
    Ok(match whole {
        Step::Task(task) => json!(task_name(*task)),
        Step::Sequence(parts) => json!(all(parts)?),
        Step::Parallel(parts) => json!({ "parallel": all(parts)? }),
        Step::Choice(parts) => json!({ "choice": all(parts)? }),
        Step::Repeat(part) => json!({ "repeat": step(part)? }),
        other => bail!("{other:?} is not written"),
    })
}

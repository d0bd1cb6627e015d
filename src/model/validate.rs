//! Checks a new constraint against its schema, and sorts its sets.

use super::schema::Definition;
use super::{Constraint, Task, User};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};

impl Definition {
    pub fn normalize(&self, constraint: &mut Constraint) -> Result<()> {
        match constraint {
            Constraint::Separation { first, second } | Constraint::Binding { first, second } => {
                self.sides(first, second)
            }
            Constraint::TasksPerUser { min, max, scope } => {
                if *min == 0 || min > max {
                    let problem =
                        format!("tasks per user needs 1 <= min <= max, not {min} and {max}");
                    return Err(Error::invalid(problem));
                }
                self.task_set(scope)
            }
            Constraint::AtMost { scope, .. } | Constraint::AtLeast { scope, .. } => {
                self.task_set(scope)
            }
            Constraint::MaxWorkload { .. } => Ok(()),
            Constraint::Callback { scope, .. } => self.task_sequence(scope),
            Constraint::SameClass { equivalence, first, second }
            | Constraint::DifferentClass { equivalence, first, second } => {
                Error::check_range("equivalence", *equivalence, self.equivalences.len())?;
                self.sides(first, second)
            }
            Constraint::Related { relation, first, second } => {
                Error::check_range("relation", *relation, self.relations.len())?;
                self.sides(first, second)
            }
            Constraint::Table { scope, rows } => {
                self.task_sequence(scope)?;
                if rows.len() % scope.len() != 0 {
                    let (users, width) = (rows.len(), scope.len());
                    return Err(Error::invalid(format!(
                        "{users} users do not fill rows of {width}"
                    )));
                }
                self.check_users(rows)
            }
            Constraint::OneTeam { scope, teams } => {
                self.task_set(scope)?;
                teams.iter_mut().try_for_each(|team| self.user_set(team))
            }
            Constraint::SuperUser { scope, super_users, .. } => {
                self.task_set(scope)?;
                self.user_set(super_users)
            }
            Constraint::AssignmentDependent { if_task, if_users, then_task, then_users } => {
                self.check_tasks(&[*if_task, *then_task])?;
                self.user_set(if_users)?;
                self.user_set(then_users)
            }
            Constraint::Capacity { user, .. } => self.check_users(&[*user]),
        }
    }

    pub fn check_tasks(&self, tasks: &[Task]) -> Result<()> {
        tasks.iter().try_for_each(|&task| Error::check_range("task", task, self.tasks as usize))
    }

    pub fn check_users(&self, users: &[User]) -> Result<()> {
        users.iter().try_for_each(|&user| Error::check_range("user", user, self.users as usize))
    }

    fn sides(&self, first: &mut Vec<Task>, second: &mut Vec<Task>) -> Result<()> {
        self.task_set(first)?;
        self.task_set(second)
    }

    fn task_set(&self, tasks: &mut Vec<Task>) -> Result<()> {
        tasks.sort_unstable();
        tasks.dedup();
        self.task_sequence(tasks)
    }

    fn task_sequence(&self, tasks: &[Task]) -> Result<()> {
        self.check_tasks(tasks)?;
        match TaskSet::of(tasks).len() as usize {
            0 => Err(Error::invalid("a constraint's list of tasks is empty")),
            distinct if distinct < tasks.len() => {
                Err(Error::invalid("a task stands twice in the scope of a table or callback"))
            }
            _ => Ok(()),
        }
    }

    fn user_set(&self, users: &mut Vec<User>) -> Result<()> {
        users.sort_unstable();
        users.dedup();
        self.check_users(users)
    }
}

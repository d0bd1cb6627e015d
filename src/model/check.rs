//! The plan checker. It reads constraints as they were given, user by user, and shares no logic
//! with the engines: not their classes, tables or patterns. A mistake there cannot pass here.

use super::{CallbackFailure, Constraint, ConstraintId, Plan, Schema, Task, User};
use crate::bits::{Mask, TaskSet};
use crate::error::Result;
use crate::memory;
use arrayvec::ArrayVec;

/// What the checker found in a whole or partial plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The tasks that went to a user who may not do them.
    pub unauthorized: Vec<Task>,
    /// The constraints that the plan breaks. As in the paper, a constraint counts as satisfied
    /// until its whole scope is assigned.
    pub broken: Vec<ConstraintId>,
    /// The tasks without a user.
    pub unassigned: Vec<Task>,
}

impl Report {
    /// Every assigned task has a user who may do it.
    pub fn is_authorized(&self) -> bool {
        self.unauthorized.is_empty()
    }

    /// No constraint is broken.
    pub fn is_eligible(&self) -> bool {
        self.broken.is_empty()
    }

    /// Every task is assigned.
    pub fn is_complete(&self) -> bool {
        self.unassigned.is_empty()
    }

    /// The plan is authorized and eligible. It may still be partial.
    pub fn is_valid(&self) -> bool {
        self.is_authorized() && self.is_eligible()
    }
}

impl Schema {
    /// Checks a whole or partial plan.
    pub fn check(&self, plan: &Plan) -> Result<Report> {
        self.check_numbers(plan)?;
        let mut broken = Vec::new();
        for id in 0..self.constraint_count() {
            if !self.holds(id, plan, 0)? {
                memory::push(&mut broken, id)?;
            }
        }
        let unauthorized = plan.iter().filter(|&(task, user)| !self.is_authorized(task, user));
        Ok(Report {
            unauthorized: unauthorized.map(|(task, _)| task).collect(),
            broken,
            unassigned: (0..self.task_count()).filter(|&task| plan.user(task).is_none()).collect(),
        })
    }

    /// Whether `plan`, which assigns no `skipped` task, satisfies one constraint on the tasks
    /// that remain. Allocates nothing.
    pub(crate) fn holds(
        &self,
        id: ConstraintId,
        plan: &Plan,
        skipped: TaskSet,
    ) -> Result<bool, CallbackFailure> {
        let remaining = self.scope(id) & !skipped;
        if remaining.is_empty() || !remaining.is_within(plan.tasks()) {
            return Ok(true);
        }
        let capped = |lower_bound: u32| match self.scope(id).meets(skipped) {
            true => lower_bound.min(remaining.len()),
            false => lower_bound,
        };
        let everyone = || plan.iter().map(|(_, user)| user);
        Ok(match self.constraint(id) {
            Constraint::Separation { first, second } => {
                some_pair(plan, first, second, |u, v| u != v)
            }
            Constraint::Binding { first, second } => some_pair(plan, first, second, |u, v| u == v),
            Constraint::TasksPerUser { min, max, scope } => users(plan, scope)
                .all(|user| (capped(*min)..=*max).contains(&load(users(plan, scope), user))),
            Constraint::AtMost { users: most, scope } => {
                distinct(plan, scope).len() as u32 <= *most
            }
            Constraint::AtLeast { users: least, scope } => {
                distinct(plan, scope).len() as u32 >= capped(*least)
            }
            Constraint::MaxWorkload { tasks } => {
                everyone().all(|user| load(everyone(), user) <= *tasks)
            }
            Constraint::Callback { scope, callback } => {
                self.ask(id, callback, &pattern(plan, scope))?
            }
            Constraint::SameClass { equivalence, first, second } => {
                let class = self.equivalence(*equivalence);
                some_pair(plan, first, second, |u, v| class[u as usize] == class[v as usize])
            }
            Constraint::DifferentClass { equivalence, first, second } => {
                let class = self.equivalence(*equivalence);
                some_pair(plan, first, second, |u, v| class[u as usize] != class[v as usize])
            }
            Constraint::Related { relation, first, second } => {
                some_pair(plan, first, second, |u, v| self.relation(*relation).contains(u, v))
            }
            Constraint::Table { scope, rows } => rows.chunks_exact(scope.len()).any(|row| {
                scope
                    .iter()
                    .zip(row)
                    .all(|(&task, &user)| plan.user(task).is_none_or(|u| u == user))
            }),
            Constraint::OneTeam { scope, teams } => {
                teams.iter().any(|team| users(plan, scope).all(|user| is_in(team, user)))
            }
            Constraint::SuperUser { limit, scope, super_users } => {
                distinct(plan, scope).len() as u32 >= capped(limit.saturating_add(1))
                    || users(plan, scope).all(|user| is_in(super_users, user))
            }
            Constraint::AssignmentDependent { if_task, if_users, then_task, then_users } => {
                some_pair(plan, &[*if_task], &[*then_task], |u, v| {
                    !is_in(if_users, u) || is_in(then_users, v)
                })
            }
            Constraint::Capacity { user, tasks } => load(everyone(), *user) <= *tasks,
        })
    }
}

fn users(plan: &Plan, tasks: &[Task]) -> impl Iterator<Item = User> {
    tasks.iter().filter_map(|&task| plan.user(task))
}

fn is_in(sorted_users: &[User], user: User) -> bool {
    sorted_users.binary_search(&user).is_ok()
}

fn load(assignees: impl Iterator<Item = User>, user: User) -> u32 {
    assignees.filter(|&other| other == user).count() as u32
}

/// The users of `tasks`, in order of first appearance.
fn distinct(plan: &Plan, tasks: &[Task]) -> ArrayVec<User, 128> {
    let mut seen = ArrayVec::new();
    for user in users(plan, tasks) {
        if !seen.contains(&user) {
            seen.push(user);
        }
    }
    seen
}

fn pattern(plan: &Plan, scope: &[Task]) -> ArrayVec<u8, 128> {
    let order = distinct(plan, scope);
    let place = |task| order.iter().position(|&user| plan.user(task) == Some(user));
    scope.iter().map(|&task| place(task).map_or(0, |place| place as u8 + 1)).collect()
}

/// The paper's `(S', S'', ρ)`, which vanishes when a whole side is skipped.
fn some_pair(
    plan: &Plan,
    first: &[Task],
    second: &[Task],
    related: impl Fn(User, User) -> bool,
) -> bool {
    users(plan, first).any(|u| users(plan, second).any(|v| related(u, v)))
        || users(plan, first).next().is_none()
        || users(plan, second).next().is_none()
}

//! Brute force, straight from the definitions.

use super::instance::{Instance, Rule, tasks_mut};
use std::ops::ControlFlow;
use wsp::{Constraint, Relation, Task, User};

/// A user for each task, or none for a skipped one.
pub type Assignment = Vec<Option<User>>;

impl Instance {
    pub fn scope(&self, rule: &Rule) -> Vec<Task> {
        let mut scope: Vec<Task> = match rule.clone() {
            Rule::Callback { scope, .. } => scope,
            Rule::BuiltIn(mut constraint) => {
                tasks_mut(&mut constraint).into_iter().map(|t| *t).collect()
            }
        };
        scope.sort_unstable();
        scope.dedup();
        if scope.is_empty() { (0..self.tasks()).collect() } else { scope }
    }

    /// Whether the rule holds, where every task of its scope without a user is skipped.
    pub fn holds(&self, rule: &Rule, plan: &[Option<User>]) -> bool {
        let users = |tasks: &[Task]| -> Vec<User> {
            tasks.iter().filter_map(|&t| plan[t as usize]).collect()
        };
        let distinct = |tasks: &[Task]| {
            let mut all = users(tasks);
            all.sort_unstable();
            all.dedup();
            all.len() as u32
        };
        let capped = |bound: u32, tasks: &[Task]| match users(tasks).len() {
            left if left < tasks.len() => bound.min(left as u32),
            _ => bound,
        };
        let count = |all: &[User], user| all.iter().filter(|&&other| other == user).count() as u32;
        let some_pair = |first: &[Task], second: &[Task], related: &dyn Fn(User, User) -> bool| {
            let (left, right) = (users(first), users(second));
            left.is_empty()
                || right.is_empty()
                || left.iter().any(|&u| right.iter().any(|&v| related(u, v)))
        };
        let class =
            |equivalence: u32, user: User| self.equivalences[equivalence as usize][user as usize];
        let constraint = match rule {
            Rule::BuiltIn(constraint) => constraint,
            Rule::Callback { scope, check } => {
                return users(scope).is_empty() || check.accepts(&pattern(scope, plan));
            }
        };
        use Constraint::*;
        match constraint {
            Separation { first, second } => some_pair(first, second, &|u, v| u != v),
            Binding { first, second } => some_pair(first, second, &|u, v| u == v),
            TasksPerUser { min, max, scope } => {
                let all = users(scope);
                all.iter().all(|&user| (capped(*min, scope)..=*max).contains(&count(&all, user)))
            }
            AtMost { users, scope } => distinct(scope) <= *users,
            AtLeast { users, scope } => distinct(scope) >= capped(*users, scope),
            MaxWorkload { tasks } => {
                let all: Vec<User> = plan.iter().flatten().copied().collect();
                all.iter().all(|&user| count(&all, user) <= *tasks)
            }
            SameClass { equivalence: e, first, second } => {
                some_pair(first, second, &|u, v| class(*e, u) == class(*e, v))
            }
            DifferentClass { equivalence: e, first, second } => {
                some_pair(first, second, &|u, v| class(*e, u) != class(*e, v))
            }
            Related { relation, first, second } => {
                some_pair(first, second, &|u, v| related(&self.relations[*relation as usize], u, v))
            }
            Table { scope, rows } => {
                let fits = |row: &[User]| {
                    scope.iter().zip(row).all(|(&t, &u)| plan[t as usize].unwrap_or(u) == u)
                };
                users(scope).is_empty() || rows.chunks(scope.len()).any(fits)
            }
            OneTeam { scope, teams } => {
                let all = users(scope);
                all.is_empty()
                    || teams.iter().any(|team| all.iter().all(|user| team.contains(user)))
            }
            SuperUser { limit, scope, super_users } => {
                distinct(scope) >= capped(limit + 1, scope)
                    || users(scope).iter().all(|user| super_users.contains(user))
            }
            AssignmentDependent { if_task, if_users, then_task, then_users } => {
                some_pair(&[*if_task], &[*then_task], &|u, v| {
                    !if_users.contains(&u) || then_users.contains(&v)
                })
            }
            Capacity { user, tasks } => {
                plan.iter().filter(|&&u| u == Some(*user)).count() as u32 <= *tasks
            }
            other => panic!("the oracle does not know {other:?}"),
        }
    }

    /// Each task's options under the authorizations, to be narrowed for [`Instance::visit_plans`].
    pub fn options(&self) -> Vec<Vec<Option<User>>> {
        self.authorized.iter().map(|list| list.iter().copied().map(Some).collect()).collect()
    }

    /// Visits every eligible plan that takes one of each task's options (`None` skips it).
    pub fn visit_plans(
        &self,
        options: &[Vec<Option<User>>],
        visit: &mut dyn FnMut(&[Option<User>]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut due = vec![Vec::new(); options.len()];
        for rule in &self.rules {
            if let Some(&last) = self.scope(rule).last() {
                due[last as usize].push(rule);
            }
        }
        self.extend(&mut Vec::new(), options, &due, visit)
    }

    pub fn has_plan(&self, options: &[Vec<Option<User>>]) -> bool {
        self.visit_plans(options, &mut |_| ControlFlow::Break(())).is_break()
    }

    pub fn is_satisfiable(&self) -> bool {
        self.has_plan(&self.options())
    }

    /// Whether a complete plan is authorized and eligible.
    pub fn is_solved_by(&self, plan: &[Option<User>]) -> bool {
        self.options().iter().zip(plan).all(|(options, user)| options.contains(user))
            && self.rules.iter().all(|rule| self.holds(rule, plan))
    }

    fn extend(
        &self,
        plan: &mut Assignment,
        options: &[Vec<Option<User>>],
        due: &[Vec<&Rule>],
        visit: &mut dyn FnMut(&[Option<User>]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let task = plan.len();
        if task == options.len() {
            return visit(plan);
        }
        for &user in &options[task] {
            plan.push(user);
            if due[task].iter().all(|rule| self.holds(rule, plan)) {
                self.extend(plan, options, due, visit)?;
            }
            plan.pop();
        }
        ControlFlow::Continue(())
    }
}

fn pattern(scope: &[Task], plan: &[Option<User>]) -> Vec<u8> {
    let mut labels: Vec<u8> = Vec::new();
    for (place, &task) in scope.iter().enumerate() {
        let twin = (0..place).find(|&earlier| plan[scope[earlier] as usize] == plan[task as usize]);
        labels.push(match (plan[task as usize], twin) {
            (None, _) => 0,
            (_, Some(earlier)) => labels[earlier],
            (_, None) => labels.iter().max().unwrap_or(&0) + 1,
        });
    }
    labels
}

pub fn related(relation: &Relation, u: User, v: User) -> bool {
    match relation {
        Relation::Pairs(pairs) => pairs.contains(&(u, v)),
        Relation::DirectManager(managers) => managers[u as usize] == Some(v),
        Relation::AnySuperior(managers) => managers[u as usize]
            .is_some_and(|manager| manager == v || related(relation, manager, v)),
        Relation::SuperiorWithin(managers, levels) => managers[u as usize].is_some_and(|manager| {
            let higher = Relation::SuperiorWithin(managers.clone(), levels - 1);
            manager == v || *levels > 1 && related(&higher, manager, v)
        }),
        Relation::Superiors { lines, levels } => {
            path_lengths(lines, u, v).iter().any(|length| levels.contains(length))
        }
        Relation::Unrelated(pairs) => {
            u != v && !pairs.contains(&(u, v)) && !pairs.contains(&(v, u))
        }
        other => panic!("the oracle does not know {other:?}"),
    }
}

fn path_lengths(lines: &[(User, User)], from: User, to: User) -> Vec<u32> {
    let onward = lines.iter().filter(|line| line.0 == from);
    let longer = onward.flat_map(|line| path_lengths(lines, line.1, to)).map(|length| length + 1);
    longer.chain((from == to).then_some(0)).collect()
}

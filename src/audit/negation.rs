//! The ways in which a plan can break a constraint, each as constraints that the search knows.

use super::auditor::{Auditor, Outcome};
use crate::bits::{Lists, Mask, TaskSet};
use crate::engine::CheckCost;
use crate::memory;
use crate::model::{Class, Constraint, ConstraintId, Plan, Query, Relation, Schema, Task, User};

/// Asks whether some plan for the `present` tasks breaks constraint `id`, and no other that is kept.
pub(super) struct Negation<'a, 'b> {
    pub auditor: &'a mut Auditor<'b>,
    pub schema: &'a Schema,
    pub id: ConstraintId,
    pub present: TaskSet,
    pub dropped: &'a [bool],
}

impl Negation<'_, '_> {
    pub fn is_satisfiable(&mut self) -> Outcome<bool> {
        use Constraint::*;
        let (schema, present) = (self.schema, self.present);
        let tasks = schema.scope(self.id) & present;
        if let Separation { first, second }
        | Binding { first, second }
        | SameClass { first, second, .. }
        | DifferentClass { first, second, .. } = schema.constraint(self.id)
            && first.len() * second.len() == 1
            && tasks.len() == 2
        {
            // The search can negate these by itself, which spares it a schema of their own.
            let (skipped, dropped) = (schema.all_tasks() & !present, self.dropped);
            let query = Query { skipped, dropped, broken: Some(self.id), ..Query::PLAIN };
            return Ok(self.auditor.backend.search(&query)?.is_some());
        }
        let (scope, size) = (list(tasks), tasks.len());
        let capped =
            |bound: u32| if tasks == schema.scope(self.id) { bound } else { bound.min(size) };
        let pairs = |first: &[Task], second: &[Task]| {
            let [first, second] = [first, second].map(|it| list(TaskSet::of(it) & present));
            Vec::from_iter(
                first.iter().flat_map(|&a| second.iter().map(move |&b| (vec![a], vec![b]))),
            )
        };
        if let Related { relation, first, second } = schema.constraint(self.id)
            && let Relation::Unrelated(related) = schema.relation(*relation)
        {
            let pairs = pairs(first, second);
            return Ok(!pairs.is_empty()
                && (self.has_block(tasks, size, None, 0)?
                    || self.has_relatives(related, &pairs)?));
        }
        match *schema.constraint(self.id) {
            _ if tasks == 0 => Ok(false),
            Separation { ref first, ref second } => {
                Ok(!pairs(first, second).is_empty() && self.has_block(tasks, size, None, 0)?)
            }
            Binding { ref first, ref second } => self.admits(
                pairs(first, second)
                    .into_iter()
                    .map(|(first, second)| Separation { first, second }),
            ),
            SameClass { equivalence, ref first, ref second } => {
                let pairs = pairs(first, second).into_iter();
                self.admits(pairs.map(|(first, second)| DifferentClass {
                    equivalence,
                    first,
                    second,
                }))
            }
            DifferentClass { equivalence, ref first, ref second } => {
                let pairs = pairs(first, second).into_iter();
                self.admits(pairs.map(|(first, second)| SameClass { equivalence, first, second }))
            }
            AtMost { users, .. } => {
                Ok(users < size && self.admits([AtLeast { users: users + 1, scope }])?)
            }
            AtLeast { users, .. } => {
                Ok(capped(users) > 1
                    && self.admits([AtMost { users: capped(users) - 1, scope }])?)
            }
            TasksPerUser { min, max, .. } => {
                for share in (1..capped(min)).take(size as usize) {
                    if self.has_block(tasks, share, None, tasks)? {
                        return Ok(true);
                    }
                }
                self.has_block(tasks, max.saturating_add(1), None, 0)
            }
            MaxWorkload { tasks: most } => self.has_block(tasks, most.saturating_add(1), None, 0),
            Capacity { user, tasks: most } => {
                self.has_block(tasks, most.saturating_add(1), Some(user), 0)
            }
            Callback { ref scope, ref callback } => {
                self.admits([Callback { scope: scope.clone(), callback: callback.negated() }])
            }
            SuperUser { limit, ref super_users, .. } => {
                let users = capped(limit.saturating_add(1)) - 1;
                for &task in scope.iter().filter(|_| users > 0) {
                    let others = (0..schema.user_count())
                        .filter(|it| super_users.binary_search(it).is_err());
                    if self
                        .admits([AtMost { users, scope: scope.clone() }, among(task, others)?])?
                    {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Related { .. } | Table { .. } | OneTeam { .. } | AssignmentDependent { .. } => {
                let signatures = schema.signatures(self.id..self.id + 1)?;
                let count = signatures.iter().max().map_or(0, |&most| most as usize + 1);
                let kinds = Lists::group(count, signatures.iter().map(|&it| it as usize).zip(0..))?;
                self.has_breaking_kinds(&kinds, &scope, &mut Plan::new(), &mut Vec::new())
            }
        }
    }

    /// Whether each pair of tasks can go to a `related` pair, or to one user who is in such a pair.
    /// Unless one user does all the tasks, that is the only way to break `Unrelated`.
    fn has_relatives(
        &mut self,
        related: &[(User, User)],
        pairs: &[(Vec<Task>, Vec<Task>)],
    ) -> Outcome<bool> {
        let alone = related.chunk_by(|one, other| one.0 == other.0).map(|it| (it[0].0, it[0].0));
        let rows =
            memory::collected(related.iter().copied().chain(alone).flat_map(<[_; 2]>::from))?;
        let mut tables = Vec::new();
        for (first, second) in pairs.iter().filter(|(first, second)| first != second) {
            self.auditor.backend.budget.spend(rows.len() as u64 / 16)?;
            let (scope, rows) = (vec![first[0], second[0]], memory::copied(&rows)?);
            memory::push(&mut tables, Constraint::Table { scope, rows })?;
        }
        self.admits(tables)
    }

    /// Whether one user, who may be given, can do `size` of some tasks, and no other of `alone_in`.
    fn has_block(
        &mut self,
        tasks: TaskSet,
        size: u32,
        user: Option<User>,
        alone_in: TaskSet,
    ) -> Outcome<bool> {
        let (schema, classes) = (self.schema, self.schema.classes());
        self.auditor.backend.budget.spend(classes.len() as u64 / 16)?;
        let range = user.map_or(0..classes.len() as Class, |it| classes.of(it)..classes.of(it) + 1);
        let mut granted = memory::collected(
            range.map(|it| classes.tasks(it) & tasks).filter(|it| it.len() >= size),
        )?;
        granted.sort_unstable();
        granted.dedup();
        let apart = apart(schema, self.dropped);
        // Each entry is a part of a block, and the tasks that could join it.
        let mut stack = vec![(TaskSet::EMPTY, tasks)];
        while let Some((block, open)) = stack.pop() {
            self.auditor.backend.budget.spend(1 + granted.len() as u64 / 16)?;
            let fitting = granted
                .iter()
                .filter(|&&it| block.is_within(it) && (it & (block | open)).len() >= size);
            let open = match fitting.copied().reduce(|all, it| all | it) {
                Some(possible) => open & possible,
                None => continue,
            };
            if block.len() < size {
                let (task, rest) = (open.first(), open.without_first());
                stack.extend([(block, rest), (block | TaskSet::single(task), rest & !apart[task])]);
                continue;
            }
            let shared = match user {
                Some(user) => Constraint::OneTeam { scope: list(block), teams: vec![vec![user]] },
                None => Constraint::AtMost { users: 1, scope: list(block) },
            };
            let others = list(alone_in & !block).into_iter();
            let others = others.map(|other| Constraint::separation(block.first() as Task, other));
            if self.admits(others.chain([shared]))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For a constraint that only tells some `kinds` of users apart, tries those on each of `tasks`.
    /// The tasks before them have been given a kind, with one of its users in `plan`.
    fn has_breaking_kinds(
        &mut self,
        kinds: &Lists<Class>,
        tasks: &[Task],
        plan: &mut Plan,
        given: &mut Vec<Constraint>,
    ) -> Outcome<bool> {
        let Some((&task, later)) = tasks.split_first() else { return Ok(false) };
        let (schema, classes) = (self.schema, self.schema.classes());
        let (skipped, cost) = (
            schema.all_tasks() & !self.present,
            CheckCost::of([schema.constraint(self.id)].into_iter()),
        );
        let members =
            |kind| kinds.get(kind).iter().flat_map(|&class| classes.members(class)).copied();
        let (mut breaking, mut others) = (Vec::new(), Vec::new());
        for kind in 0..kinds.len() {
            self.auditor.backend.budget.spend(u64::from(kind.is_multiple_of(16)))?;
            if let Some(&class) =
                kinds.get(kind).iter().find(|&&it| classes.tasks(it).has(task as usize))
            {
                cost.pay(&mut self.auditor.backend.budget)?;
                let user = classes.members(class)[0];
                plan.set(task as usize, user);
                let is_breached = schema.is_breached(self.id, plan, skipped)?;
                memory::push(if is_breached { &mut breaking } else { &mut others }, (kind, user))?;
            }
        }
        let mut is_found = !breaking.is_empty() && {
            let last = among(task, breaking.iter().flat_map(|it| members(it.0)))?;
            self.admits(given.iter().cloned().chain([last]))?
        };
        for (kind, user) in others.into_iter().filter(|_| !later.is_empty()) {
            if !is_found {
                plan.set(task as usize, user);
                given.push(among(task, members(kind))?);
                is_found = self.has_breaking_kinds(kinds, later, plan, given)?;
                given.pop();
            }
        }
        plan.unassign(task);
        Ok(is_found)
    }

    /// Whether there is a plan with these constraints in place of the negated one. False if there
    /// are none, as when a side is skipped.
    fn admits(&mut self, constraints: impl IntoIterator<Item = Constraint>) -> Outcome<bool> {
        let constraints = memory::collected(constraints)?;
        if constraints.is_empty() {
            return Ok(false);
        }
        let mut dropped = memory::copied(self.dropped)?;
        dropped[self.id as usize] = false;
        let query = Query {
            skipped: self.schema.all_tasks() & !self.present,
            dropped: &dropped,
            ..Query::PLAIN
        };
        Ok(self.auditor.search_in(&self.schema.replacing(self.id, constraints)?, &query)?.is_some())
    }
}

/// For each task, those that a plain separation that is kept sets apart from it.
pub(super) fn apart(schema: &Schema, dropped: &[bool]) -> Vec<TaskSet> {
    let mut apart = vec![0; schema.task_count() as usize];
    for id in (0..schema.constraint_count())
        .filter(|&id| !dropped[id as usize] && schema.is_plain_separation(id))
    {
        schema
            .scope(id)
            .members()
            .for_each(|task| apart[task] |= schema.scope(id) & !TaskSet::single(task));
    }
    apart
}

fn list(tasks: TaskSet) -> Vec<Task> {
    tasks.members().map(|task| task as Task).collect()
}

/// One of `users` does `task`.
fn among(task: Task, users: impl Iterator<Item = User>) -> Outcome<Constraint> {
    Ok(Constraint::OneTeam { scope: vec![task], teams: vec![memory::collected(users)?] })
}

//! The constraints of one query, arranged for checking a change to one task.

use super::links::Links;
use crate::bits::{Lists, Mask, TaskSet};
use crate::engine::budget::{Budget, CheckCost, Stop};
use crate::error::Result;
use crate::memory;
use crate::model::{Constraint, ConstraintId, Plan, Query, Schema, Task, User};

/// A constraint that has to hold on just these tasks of its scope.
#[derive(Clone, Copy)]
pub(crate) struct Ending {
    pub id: ConstraintId,
    pub tasks: TaskSet,
}

/// What a flow asks of a plan beyond a query. Only local search can take it.
#[derive(Clone, Copy)]
pub(crate) struct Further<'a> {
    pub endings: &'a [Ending],
    pub permits: Option<&'a dyn Fn(usize, User) -> bool>,
}

impl Further<'_> {
    pub const NONE: Self = Self { endings: &[], permits: None };

    pub fn is_none(self) -> bool {
        self.endings.is_empty() && self.permits.is_none()
    }
}

#[derive(Clone, Copy, Default)]
struct Check {
    scope: TaskSet,
    id: ConstraintId,
    cost: CheckCost,
    names_users: bool,
}

pub(crate) struct LocalSearch {
    pub(super) schema: Schema,
    pub(super) links: Links,
    /// The constraints that keep each two of their tasks apart, which are most.
    separations: Vec<(ConstraintId, TaskSet)>,
    checks: Vec<Check>,
    /// For each task, the indices in `checks` of those on it.
    on_task: Lists<u32>,
    /// The tasks of the constraints that name users.
    pub named: TaskSet,
    // The rest is for the query that was loaded last.
    pub(super) active: TaskSet,
    pub(super) in_force: Vec<bool>,
    apart: Vec<TaskSet>,
    /// For each task, itself and all that are bound to it, however indirectly.
    pub(in crate::engine) bound: Vec<TaskSet>,
}

impl LocalSearch {
    pub fn new(schema: &Schema) -> Result<Self> {
        let (mut separations, mut checks, mut named) = (Vec::new(), Vec::new(), 0);
        for (id, constraint) in schema.constraints() {
            let (scope, names_users) = (schema.scope(id), !constraint.is_user_independent());
            named |= if names_users { scope } else { 0 };
            match constraint {
                Constraint::Separation { .. } if schema.is_plain_separation(id) => {
                    memory::push(&mut separations, (id, scope))?
                }
                Constraint::TasksPerUser { min: ..=1, max: 1, .. } => {
                    memory::push(&mut separations, (id, scope))?
                }
                _ => {
                    let cost = CheckCost::of([constraint].into_iter());
                    memory::push(&mut checks, Check { scope, id, cost, names_users })?
                }
            }
        }
        let entries = checks.iter().zip(0..);
        let entries = entries.flat_map(|(it, at)| it.scope.members().map(move |task| (task, at)));
        Ok(Self {
            schema: schema.clone(),
            links: Links::new(schema)?,
            on_task: Lists::group(schema.task_count() as usize, entries)?,
            separations,
            checks,
            named,
            active: 0,
            in_force: memory::filled(false, schema.constraint_count() as usize)?,
            bound: memory::filled(0, schema.task_count() as usize)?,
            apart: memory::filled(0, schema.task_count() as usize)?,
        })
    }

    /// The tasks whose users decide whom a department or a hierarchy leaves for some other.
    pub fn linked(&self) -> TaskSet {
        self.links.linked
    }

    /// Takes note of which constraints and tasks a query has.
    pub fn load(&mut self, query: &Query) {
        let Self { schema, separations, checks, in_force, apart, .. } = self;
        self.active = schema.all_tasks() & !query.skipped;
        apart.fill(0);
        let judges = |id| query.keeps(id) && (query.settled == 0 || query.judges(schema, id));
        for &(_, scope) in separations.iter().filter(|it| judges(it.0)) {
            scope.members().for_each(|task| apart[task] |= scope & !TaskSet::single(task));
        }
        checks.iter().for_each(|it| in_force[it.id as usize] = judges(it.id));
        self.bound.iter_mut().zip(0..).for_each(|(bound, task)| *bound = TaskSet::single(task));
        for task in (self.links.bindings & self.active).members() {
            self.bound[task] = self.reach(task, true);
        }
    }

    /// `task`, and all that are linked to it, however indirectly.
    pub fn component(&self, task: usize) -> TaskSet {
        self.reach(task, false)
    }

    fn reach(&self, task: usize, is_by_bindings: bool) -> TaskSet {
        let (mut bound, mut passed) = (TaskSet::single(task), 0);
        while let Some(task) = (bound & !passed).members().next() {
            passed |= TaskSet::single(task);
            for (other, is_binding) in self.links.neighbours(task, &self.in_force) {
                bound |= TaskSet::single_if(is_binding || !is_by_bindings, other) & self.active;
            }
        }
        bound
    }

    /// The assigned tasks of a broken constraint on `task` and on none of the `checked` ones: that
    /// with the fewest that are not `fixed`.
    pub(super) fn conflict_on(
        &self,
        task: usize,
        plan: &Plan,
        [fixed, checked]: [TaskSet; 2],
        budget: &mut Budget,
    ) -> Result<Option<TaskSet>, Stop> {
        let Some(user) = plan.user(task as Task) else { return Ok(None) };
        let (mut best, clashing) = (None, plan.block(user, self.apart[task]));
        if clashing != 0 {
            let other = if clashing.meets(fixed) { clashing & fixed } else { clashing };
            best = Some(TaskSet::single(task) | TaskSet::single(other.first()));
        }
        budget.spend(1 + self.on_task.get(task).len() as u64 / 16)?;
        for check in self.checks_on(task).filter(|it| !it.scope.meets(checked)) {
            let tasks = check.scope & plan.tasks();
            let is_better = |best: TaskSet| (tasks & !fixed).len() < (best & !fixed).len();
            if best.is_none_or(is_better) && self.is_broken(check, plan, budget)? {
                best = Some(tasks);
            }
        }
        Ok(best)
    }

    /// Whether these two tasks of a conflict are `task` and one linked to it.
    pub(super) fn is_link(&self, task: usize, conflict: TaskSet) -> bool {
        conflict.len() == 2
            && self.links.neighbours(task, &self.in_force).any(|it| conflict.has(it.0))
    }

    /// Whether the constraints that name no users still hold, now that some tasks have `moved`.
    pub fn keeps_pattern(
        &self,
        plan: &Plan,
        moved: TaskSet,
        further: Further,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let clashes = |(task, user)| plan.block(user, self.apart[task as usize] & moved) != 0;
        Ok(!plan.iter().any(clashes) && self.hold(false, plan, moved, further, budget)?)
    }

    /// Whether those that name users do.
    pub fn suits_users(
        &self,
        plan: &Plan,
        moved: TaskSet,
        further: Further,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        self.hold(true, plan, moved & self.named, further, budget)
    }

    fn hold(
        &self,
        names_users: bool,
        plan: &Plan,
        moved: TaskSet,
        further: Further,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        for check in moved.members().flat_map(|task| self.checks_on(task)) {
            if check.names_users == names_users && self.is_broken(check, plan, budget)? {
                return Ok(false);
            }
        }
        let endings = further.endings.iter().filter(|it| {
            it.tasks.meets(moved)
                && self.schema.constraint(it.id).is_user_independent() != names_users
        });
        Ok(self.broken_ending(plan, endings, budget)?.is_none())
    }

    /// Not inlined, so that a recursive caller does not hold its plan on the stack.
    #[inline(never)]
    pub(super) fn broken_ending<'a>(
        &self,
        plan: &Plan,
        endings: impl Iterator<Item = &'a Ending>,
        budget: &mut Budget,
    ) -> Result<Option<TaskSet>, Stop> {
        for &Ending { id, tasks } in endings {
            CheckCost::of([self.schema.constraint(id)].into_iter()).pay_if_heavy(budget)?;
            if !self.schema.holds_on(id, plan, tasks)? {
                return Ok(Some(tasks));
            }
        }
        Ok(None)
    }

    fn checks_on(&self, task: usize) -> impl Iterator<Item = &Check> {
        let checks = self.on_task.get(task).iter().map(|&index| &self.checks[index as usize]);
        checks.filter(|it| self.in_force[it.id as usize])
    }

    fn is_broken(&self, check: &Check, plan: &Plan, budget: &mut Budget) -> Result<bool, Stop> {
        check.cost.pay_if_heavy(budget)?;
        let skipped = self.schema.all_tasks() & !self.active;
        Ok(match (check.scope & self.active).is_within(plan.tasks()) {
            true => !self.schema.holds(check.id, plan, skipped)?,
            false => self.schema.is_breached(check.id, plan, skipped)?,
        })
    }
}

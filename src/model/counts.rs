//! Tasks that several users each do. Such a task has an *instance* for each of them: itself, and further
//! tasks that come after the declared ones. Past the builder, an instance is a task like any other.
//!
//! A constraint on two tasks is repeated for each pair of instances, as is a rule with `each-of`.

use super::authorizations::Authorizations;
use super::constraint::AfterSkip;
use super::each_of::EachOf;
use super::names::Names;
use super::universe::{Named, Universe};
use super::{Constraint, ConstraintId, MAX_CONSTRAINTS, Plan, Task, User};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::memory;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Counts {
    /// For each instance, all the instances of its task.
    instances: Vec<TaskSet>,
    declared_tasks: usize,
    /// For each constraint past the declared ones, the one that it repeats for other instances.
    origins: Vec<ConstraintId>,
    declared_constraints: usize,
    /// Sorted.
    each_of: Vec<EachOf>,
}

impl Counts {
    /// Adds the further instances, with their names and authorizations, and extends the constraints.
    pub(super) fn spread(
        counts: &[u32],
        each_of: &[EachOf],
        universe: &mut Universe,
        authorizations: &mut Authorizations,
        constraints: &mut Vec<Named<Constraint>>,
        scopes: &mut Vec<TaskSet>,
    ) -> Result<Self> {
        let mut this = Self::numbered(counts, constraints.len());
        this.each_of = memory::copied(each_of)?;
        if this.has_any() {
            this.add_instances(universe, authorizations)?;
        }
        if this.has_any() || !each_of.is_empty() {
            this.add_constraints(universe, constraints)?;
            scopes.clear();
            for constraint in constraints {
                memory::push(scopes, constraint.value.validate(universe)?)?;
            }
        }
        Ok(this)
    }

    pub(super) fn numbered(counts: &[u32], declared_constraints: usize) -> Self {
        let mut instances: Vec<_> = (0..counts.len()).map(TaskSet::single).collect();
        for (task, &count) in counts.iter().enumerate() {
            let end = instances.len() + count as usize - 1;
            instances[task] |= TaskSet::prefix(end) & !TaskSet::prefix(instances.len());
            instances.resize(end, instances[task]);
        }
        let (origins, each_of) = Default::default();
        Self { instances, declared_tasks: counts.len(), origins, declared_constraints, each_of }
    }

    fn add_instances(&self, universe: &mut Universe, granted: &mut Authorizations) -> Result<()> {
        universe.tasks = self.instances.len() as u32;
        let names = Names::with_instances(universe.task_names.clone(), &self.instances)?;
        universe.task_names = Arc::new(names);
        let mut wider = Authorizations::none(universe.tasks, universe.users)?;
        (0..universe.users).for_each(|user| wider.set(user, self.whole(granted.get(user))));
        *granted = wider;
        Ok(())
    }

    fn add_constraints(
        &mut self,
        universe: &Universe,
        all: &mut Vec<Named<Constraint>>,
    ) -> Result<()> {
        let list = |tasks: TaskSet| Vec::from_iter(tasks.members().map(|task| task as Task));
        let counted = self.counted();
        for task in counted.members() {
            let (say, scope) = (super::Phrases(universe, None), list(self.instances[task]));
            let name = Some(format!("count of {}", say.task(task as Task)).into());
            let value = Arc::new(Constraint::TasksPerUser { min: 1, max: 1, scope });
            memory::push(&mut self.origins, all.len() as ConstraintId)?;
            memory::push(all, Named { name, value })?;
        }
        for id in 0..self.declared_constraints {
            let each_of = self.each_of(id as ConstraintId);
            if each_of.is_none() && !all[id].value.validate(universe)?.meets(counted) {
                continue;
            }
            let mut copy = cloned(&all[id].value)?;
            if let Some(scope) = unordered_scope(&mut copy) {
                *scope = list(self.whole(TaskSet::of(scope)));
                all[id].value = Arc::new(copy);
                continue;
            }
            let sides: Vec<_> = match each_of {
                Some(rule) => rule.sides.map(|side| list(self.whole(side))).into(),
                None => sides(&mut copy).iter().map(|task| list(self.of(**task))).collect(),
            };
            for mut combination in 1..sides.iter().map(Vec::len).product() {
                for (task, instances) in self::sides(&mut copy).into_iter().zip(&sides) {
                    *task = instances[combination % instances.len()];
                    combination /= instances.len();
                }
                Error::check_limit("constraints", all.len() + 1, MAX_CONSTRAINTS)?;
                let name = all[id].name.clone();
                memory::push(all, Named { name, value: Arc::new(cloned(&copy)?) })?;
                memory::push(&mut self.origins, id as ConstraintId)?;
            }
        }
        Ok(())
    }

    pub fn has_any(&self) -> bool {
        self.instances.len() > self.declared_tasks
    }

    /// The declared tasks that have further instances.
    pub fn counted(&self) -> TaskSet {
        TaskSet::prefix(self.declared_tasks).filtered(|task| self.instances[task].len() > 1)
    }

    pub fn instances(&self) -> &[TaskSet] {
        &self.instances
    }

    /// All the instances of a task, given any of them.
    pub fn of(&self, instance: Task) -> TaskSet {
        self.instances[instance as usize]
    }

    /// The declared task to which an instance belongs.
    pub fn task(&self, instance: Task) -> Task {
        self.of(instance).first() as Task
    }

    /// All the instances of these tasks.
    pub fn whole(&self, tasks: TaskSet) -> TaskSet {
        tasks.members().fold(0, |all, task| all | self.instances[task])
    }

    /// The declared tasks to which these instances belong.
    pub fn tasks(&self, instances: TaskSet) -> TaskSet {
        self.whole(instances) & TaskSet::prefix(self.declared_tasks)
    }

    /// The plan in which the instances of each task have the same users, in rising order.
    pub fn sorted(&self, plan: &Plan) -> Plan {
        let mut sorted = plan.clone();
        for task in self.counted().members() {
            let instances = (self.instances[task] & plan.tasks()).members();
            let mut users =
                Vec::from_iter(instances.clone().filter_map(|it| plan.user(it as Task)));
            users.sort_unstable();
            instances.zip(users).for_each(|(instance, user)| sorted.set(instance, user));
        }
        sorted
    }

    /// The first constraint past the declared ones.
    pub fn first_part(&self) -> ConstraintId {
        self.declared_constraints as ConstraintId
    }

    /// The constraint under which a constraint is reported.
    pub fn origin(&self, id: ConstraintId) -> ConstraintId {
        (id as usize).checked_sub(self.declared_constraints).map_or(id, |it| self.origins[it])
    }

    /// The rule with `each-of` that is declared under this number.
    pub(super) fn each_of(&self, id: ConstraintId) -> Option<EachOf> {
        EachOf::find(&self.each_of, id)
    }

    /// Has the next constraint past the last reported under `origin`.
    #[cfg(feature = "formats")]
    pub(super) fn add_origin(&mut self, origin: ConstraintId) -> Result<()> {
        memory::push(&mut self.origins, origin)
    }

    /// The constraint that keeps apart the instances of a task that has several.
    pub fn own_constraint(&self, instance: Task) -> ConstraintId {
        let earlier = self.counted() & TaskSet::prefix(self.task(instance) as usize);
        self.declared_constraints as ConstraintId + earlier.len()
    }

    /// Whether a constraint is the one that keeps the instances of a task apart.
    pub fn is_own(&self, id: ConstraintId) -> bool {
        self.origin(id) as usize >= self.declared_constraints
    }
}

/// Whether a constraint has a clear meaning where a task of its scope has several users.
pub(super) fn takes_counts(constraint: &Constraint, scope: TaskSet) -> bool {
    match constraint {
        Constraint::Binding { .. } | Constraint::AtMost { users: 1, .. } => false,
        Constraint::Table { scope, .. } => scope.len() <= 2,
        _ => {
            constraint.is_symmetric()
                || constraint.after_skip() == AfterSkip::Vanishes && scope.len() == 2
        }
    }
}

fn cloned(constraint: &Constraint) -> Result<Constraint> {
    // A list of its own for each team costs the allocator's smallest block.
    let size = |users: &Vec<User>| size_of_val(&**users) + 64;
    memory::expect(match constraint {
        Constraint::OneTeam { teams, .. } => teams.iter().map(size).sum(),
        Constraint::AssignmentDependent { if_users, then_users, .. } => {
            size(if_users) + size(then_users)
        }
        Constraint::SuperUser { super_users: users, .. }
        | Constraint::Table { rows: users, .. } => size(users),
        // Its sides, and the `Arc` that will hold it.
        _ => 256,
    })?;
    Ok(constraint.clone())
}

fn unordered_scope(constraint: &mut Constraint) -> Option<&mut Vec<Task>> {
    match constraint {
        Constraint::TasksPerUser { scope, .. }
        | Constraint::AtMost { scope, .. }
        | Constraint::AtLeast { scope, .. }
        | Constraint::OneTeam { scope, .. }
        | Constraint::SuperUser { scope, .. } => Some(scope),
        _ => None,
    }
}

/// The one or two tasks of a constraint that holds for each instance alone.
fn sides(constraint: &mut Constraint) -> Vec<&mut Task> {
    match constraint {
        Constraint::Separation { first, second }
        | Constraint::SameClass { first, second, .. }
        | Constraint::DifferentClass { first, second, .. }
        | Constraint::Related { first, second, .. } => first.iter_mut().chain(second).collect(),
        Constraint::AssignmentDependent { if_task, then_task, .. } => vec![if_task, then_task],
        Constraint::Table { scope, .. } => scope.iter_mut().collect(),
        _ => Vec::new(),
    }
}

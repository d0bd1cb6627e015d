//! Assembles a schema, checking each piece as it comes.

use super::authorizations::Authorizations;
use super::counts::{Counts, takes_counts};
use super::each_of::EachOf;
use super::names::Names;
use super::relation::check_one_per_user;
use super::universe::{Named, Universe};
use super::{
    Constraint, ConstraintId, EquivalenceId, MAX_CONSTRAINTS, MAX_TASKS, MAX_USERS, Relation,
    RelationId, Schema, Task, User,
};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::flow::{Flow, Given, Step};
use crate::memory;
use std::sync::Arc;

/// Makes a [`Schema`]. Nobody is authorized for anything until a call says so, and a call that
/// fails changes nothing.
#[derive(Debug)]
pub struct SchemaBuilder {
    universe: Universe,
    authorizations: Authorizations,
    constraints: Vec<Named<Constraint>>,
    scopes: Vec<TaskSet>,
    counts: Vec<u32>,
    /// Sorted.
    each_of: Vec<EachOf>,
    flow: Option<Given>,
}

impl SchemaBuilder {
    /// Starts a schema of at most [`MAX_TASKS`] tasks and [`MAX_USERS`] users.
    pub fn new(tasks: u32, users: u32) -> Result<Self> {
        Error::check_limit("tasks", tasks as usize, MAX_TASKS)?;
        Error::check_limit("users", users as usize, MAX_USERS)?;
        memory::check_headroom()?;
        let universe = Universe {
            ancestries: Arc::default(),
            tasks,
            users,
            equivalences: Vec::new(),
            relations: Vec::new(),
            task_names: Arc::new(Names::Numbered { letter: 's', count: tasks }),
            user_names: Arc::new(Names::Numbered { letter: 'u', count: users }),
            is_same_name: |one, other| one == other,
            warnings: Arc::default(),
            acceptances: Arc::default(),
            staff: Arc::default(),
            provenance: None,
            has_host_grants: false,
            latest_only: None,
            starting: 0,
            callback_turn: Arc::default(),
        };
        let authorizations = Authorizations::none(tasks, users)?;
        let (constraints, scopes, counts) = (Vec::new(), Vec::new(), vec![1; tasks as usize]);
        let each_of = Vec::new();
        Ok(Self { universe, authorizations, constraints, scopes, counts, each_of, flow: None })
    }

    /// Lets each of `users` do `task`.
    pub fn authorize_users(&mut self, task: Task, users: &[User]) -> Result<()> {
        self.universe.check_tasks(&[task])?;
        self.universe.check_users(users)?;
        self.universe.has_host_grants = true;
        users.iter().for_each(|&user| self.grant(user, TaskSet::single(task as usize)));
        Ok(())
    }

    /// Lets `user` do each of `tasks`.
    pub fn authorize_tasks(&mut self, user: User, tasks: &[Task]) -> Result<()> {
        self.universe.check_users(&[user])?;
        self.universe.check_tasks(tasks)?;
        self.universe.has_host_grants = true;
        self.grant(user, TaskSet::of(tasks));
        Ok(())
    }

    pub(crate) fn task_and_user_counts(&self) -> (u32, u32) {
        (self.universe.tasks, self.universe.users)
    }

    /// Adds to the tasks of a user known to be in range.
    pub(crate) fn grant(&mut self, user: User, tasks: TaskSet) {
        self.authorizations.set(user, self.authorizations.get(user) | tasks);
    }

    /// Adds an equivalence relation, such as "department". Users are equivalent when they have
    /// the same number in `classes`, which has one for each user.
    pub fn add_equivalence(&mut self, name: &str, classes: Vec<u32>) -> Result<EquivalenceId> {
        check_one_per_user("classes", classes.len(), self.universe.users as usize)?;
        append(&mut self.universe.equivalences, name, classes)
    }

    /// Adds a binary relation, such as "seniority".
    pub fn add_relation(&mut self, name: &str, mut relation: Relation) -> Result<RelationId> {
        relation.normalize(self.universe.users as usize)?;
        append(&mut self.universe.relations, name, relation)
    }

    /// Adds a constraint.
    pub fn add(&mut self, mut constraint: Constraint) -> Result<ConstraintId> {
        Error::check_limit("constraints", self.constraints.len() + 1, MAX_CONSTRAINTS)?;
        constraint.sort_sets();
        let scope = constraint.validate(&self.universe)?;
        if let Some(task) = self.unclear_count(&constraint) {
            return Err(unclear_count(task, self.constraints.len()));
        }
        memory::reserve(&mut self.scopes, 1)?;
        append(&mut self.constraints, "", constraint).inspect(|_| self.scopes.push(scope))
    }

    /// Has the last constraint, which keeps the lowest tasks of two `sides` apart, stand for every
    /// pair from them.
    #[cfg(feature = "formats")]
    pub(crate) fn extend_to_each_of(&mut self, sides: [TaskSet; 2]) -> Result<()> {
        let id = self.constraints.len() as ConstraintId - 1;
        memory::push(&mut self.each_of, EachOf { id, sides })
    }

    /// The tasks of a constraint, with all those of an `each-of`.
    #[cfg(feature = "formats")]
    fn rule_scope(&self, id: ConstraintId) -> TaskSet {
        EachOf::find(&self.each_of, id).map_or(self.scopes[id as usize], EachOf::tasks)
    }

    /// A task with a count, on which a constraint has no clear meaning.
    pub(crate) fn unclear_count(&self, constraint: &Constraint) -> Option<Task> {
        if self.counts.iter().all(|&count| count == 1) {
            return None;
        }
        let scope =
            constraint.validate(&self.universe).ok().filter(|&it| !takes_counts(constraint, it))?;
        scope.members().find(|&task| self.counts[task] > 1).map(|task| task as Task)
    }

    /// Has `count` different users each do `task`, as in "two approvals". A constraint on two tasks
    /// holds for each of them, and one that counts users or tasks counts them all. A binding, a
    /// callback, a side of several tasks and a table of more than two cannot name such a task.
    ///
    /// The schema gets a further task for each user after the first. These follow the declared
    /// tasks, in their order, and count towards [`MAX_TASKS`]. Plans have them, and call the second
    /// instance of `approve` `approve#2`. The monitor needs only the task itself.
    pub fn set_count(&mut self, task: Task, count: u32) -> Result<()> {
        self.universe.check_tasks(&[task])?;
        if count == 0 {
            return Err(Error::invalid("a count must be at least 1"));
        }
        if self.flow.as_ref().is_some_and(Given::is_from_model)
            && count != self.counts[task as usize]
        {
            return Err(Error::invalid("the counts of a process model are set in its policy"));
        }
        let others = self.counts.iter().sum::<u32>() - self.counts[task as usize];
        let instances = (others as usize).saturating_add(count as usize);
        Error::check_limit("tasks, counts included,", instances, MAX_TASKS)?;
        let is_unclear = |&id: &usize| {
            self.scopes[id].has(task as usize)
                && !takes_counts(&self.constraints[id].value, self.scopes[id])
        };
        if let Some(id) = (0..self.constraints.len()).find(is_unclear).filter(|_| count > 1) {
            return Err(unclear_count(task, id));
        }
        self.counts[task as usize] = count;
        Ok(())
    }

    /// Says which tasks may come next, in place of any earlier flow. Without one, every task has to
    /// be done once, in any order.
    pub fn set_flow(&mut self, flow: &Step) -> Result<()> {
        flow.validate(self.universe.tasks)?;
        self.flow = Some(Given::Steps(flow.clone()));
        Ok(())
    }

    /// Takes the flow of a process model, whose edges have the instances of the present counts.
    #[cfg(feature = "formats")]
    pub(crate) fn adopt_flow(&mut self, flow: Given) {
        self.flow = Some(flow);
    }

    /// The tasks in the scope of any constraint.
    #[cfg(feature = "formats")]
    pub(crate) fn constrained(&self) -> TaskSet {
        (0..self.scopes.len() as ConstraintId).fold(0, |all, id| all | self.rule_scope(id))
    }

    /// For each task, its instances.
    #[cfg(feature = "formats")]
    pub(crate) fn instances(&self) -> Vec<TaskSet> {
        Counts::numbered(&self.counts, 0).instances().to_vec()
    }

    /// Says that a case may start with `task`, so that an [audit](crate::Solver::audit) can ask who
    /// is served. It changes no other answer, and a flow overrules it.
    pub fn mark_starting(&mut self, task: Task) -> Result<()> {
        self.universe.check_tasks(&[task])?;
        self.universe.starting |= TaskSet::single(task as usize);
        Ok(())
    }

    /// Gives a constraint the name by which explanations cite it.
    pub fn name_constraint(&mut self, id: ConstraintId, name: &str) -> Result<()> {
        Error::check_range("constraint", id, self.constraints.len())?;
        self.constraints[id as usize].name = optional_name(name)?;
        Ok(())
    }

    /// Gives every task a distinct name, in place of `s1`, `s2` and so on.
    pub fn name_tasks(&mut self, names: Vec<String>) -> Result<()> {
        self.universe.task_names = Arc::new(Names::given("task", names, self.universe.tasks)?);
        Ok(())
    }

    /// Gives every user a distinct name, in place of `u1`, `u2` and so on.
    pub fn name_users(&mut self, names: Vec<String>) -> Result<()> {
        self.universe.user_names = Arc::new(Names::given("user", names, self.universe.users)?);
        Ok(())
    }

    /// Takes a policy's names, which look-ups then compare as the policy does, and what its
    /// reader has found.
    #[cfg(feature = "formats")]
    pub(crate) fn adopt_policy(
        &mut self,
        [tasks, users]: [Box<dyn super::NameIndex>; 2],
        is_same_name: fn(&str, &str) -> bool,
        warnings: Vec<super::Warning>,
        staff: super::Staff,
        provenance: super::Provenance,
    ) {
        self.universe.task_names = Arc::new(Names::Indexed(tasks));
        self.universe.user_names = Arc::new(Names::Indexed(users));
        self.universe.is_same_name = is_same_name;
        self.universe.warnings = warnings.into();
        self.universe.staff = Arc::new(staff);
        self.universe.provenance = Some(provenance);
    }

    #[cfg(feature = "formats")]
    pub(crate) fn accept(&mut self, acceptances: Vec<super::AcceptanceEntry>) {
        self.universe.acceptances = acceptances.into();
    }

    /// Has every keep-apart constraint judged on all rounds, but for these, which are sorted.
    #[cfg(feature = "formats")]
    pub(crate) fn remember_rounds(&mut self, latest_only: Vec<ConstraintId>) {
        self.universe.latest_only = Some(Arc::new(latest_only));
    }

    /// If a constraint keeps users apart, its scope, and how it does.
    #[cfg(feature = "formats")]
    pub(crate) fn keeps_apart(
        &self,
        id: ConstraintId,
    ) -> Option<(TaskSet, super::rounds::KeepApart)> {
        let (constraint, scope) = (&*self.constraints[id as usize].value, self.rule_scope(id));
        super::rounds::keeps_apart(constraint, &self.universe).map(|rule| (scope, rule))
    }

    /// The tasks that may come more than once, if there is a flow.
    #[cfg(feature = "formats")]
    pub(crate) fn looping(&self) -> Option<TaskSet> {
        self.flow.as_ref().map(|flow| Flow::new(flow, &self.instances()).looping)
    }

    /// Makes the schema: groups alike users and tabulates callbacks of small scope. The builder
    /// can go on to make others.
    pub fn build(&self) -> Result<Schema> {
        memory::check_headroom()?;
        let (mut universe, mut authorizations) =
            (self.universe.try_clone()?, self.authorizations.try_clone()?);
        let (mut constraints, mut scopes) =
            (memory::copied(&self.constraints)?, memory::copied(&self.scopes)?);
        let counts = Counts::spread(
            &self.counts,
            &self.each_of,
            &mut universe,
            &mut authorizations,
            &mut constraints,
            &mut scopes,
        )?;
        let flow = self.flow.as_ref().map(|flow| Arc::new(Flow::new(flow, counts.instances())));
        Schema::new(universe, authorizations, constraints, scopes, counts, flow)
    }
}

fn unclear_count(task: Task, constraint: usize) -> Error {
    Error::invalid(format!(
        "constraint {constraint} has no clear meaning if task {task} has a count: make a task for \
         each of its users, and name the one that is meant"
    ))
}

fn append<T>(list: &mut Vec<Named<T>>, name: &str, value: T) -> Result<u32> {
    memory::push(list, Named { name: optional_name(name)?, value: Arc::new(value) })?;
    Ok(list.len() as u32 - 1)
}

fn optional_name(name: &str) -> Result<Option<Arc<str>>> {
    (!name.is_empty()).then(|| memory::expect(name.len()).map(|()| name.into())).transpose()
}

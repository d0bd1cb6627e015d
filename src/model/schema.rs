//! The immutable workflow schema.

use super::ancestry::Ancestry;
use super::authorizations::Authorizations;
use super::counts::Counts;
use super::names::Leavers;
use super::universe::{Named, Universe};
use super::{
    AfterSkip, Callback, CallbackFailure, Classes, Constraint, ConstraintId, EquivalenceId,
    Phrases, Plan, Relation, RelationId, Staff, Task, User, Warning, rounds,
};
use crate::bits::{Mask, TaskSet, rgs};
use crate::error::Result;
use crate::flow::{Flow, Step};
use crate::memory;
use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

struct Built {
    universe: Universe,
    authorizations: Arc<Authorizations>,
    constraints: Vec<Named<Constraint>>,
    scopes: Vec<TaskSet>,
    classes: Arc<Classes>,
    callback_tables: Vec<Option<Vec<u32>>>,
    counts: Counts,
    flow: Option<Arc<Flow>>,
    /// The constraints that remember the rounds of a loop.
    remembered: Vec<ConstraintId>,
}

/// Tasks, users, authorizations and constraints. It never changes, threads may share it, and a
/// clone is another handle to the same data.
#[derive(Clone)]
pub struct Schema(Arc<Built>, Option<Arc<Leavers>>);

impl Schema {
    pub(super) fn new(
        mut universe: Universe,
        authorizations: Authorizations,
        constraints: Vec<Named<Constraint>>,
        scopes: Vec<TaskSet>,
        counts: Counts,
        flow: Option<Arc<Flow>>,
    ) -> Result<Self> {
        let ancestries = universe.relations.iter().map(|it| Ancestry::of(&it.value));
        universe.ancestries = Arc::new(memory::try_collected(ancestries)?);
        let tables = (0..).zip(&constraints).map(|(id, it)| tabulate(id, &it.value, &universe));
        Ok(Self(
            Arc::new(Built {
                callback_tables: memory::try_collected(tables)?,
                remembered: rounds::remembered(
                    &universe,
                    &constraints,
                    &scopes,
                    &counts,
                    flow.as_deref(),
                )?,
                classes: Arc::new(Classes::new(&universe, &authorizations, &constraints)?),
                authorizations: Arc::new(authorizations),
                universe,
                constraints,
                scopes,
                counts,
                flow,
            }),
            None,
        ))
    }

    /// This schema, without its flow, with constraint `id` replaced by some that tell no alike users
    /// apart. The first takes its number, and the others come last.
    pub(crate) fn replacing(&self, id: ConstraintId, others: Vec<Constraint>) -> Result<Self> {
        let (old, universe) = (&*self.0, self.0.universe.try_clone()?);
        let (mut constraints, mut scopes) =
            (memory::copied(&old.constraints)?, memory::copied(&old.scopes)?);
        let mut callback_tables = memory::copied(&old.callback_tables)?;
        for mut constraint in others.into_iter().rev() {
            constraint.sort_sets();
            memory::push(&mut scopes, constraint.validate(&universe)?)?;
            memory::push(&mut callback_tables, tabulate(id, &constraint, &universe)?)?;
            memory::push(&mut constraints, Named { name: None, value: Arc::new(constraint) })?;
        }
        constraints.swap_remove(id as usize);
        scopes.swap_remove(id as usize);
        callback_tables.swap_remove(id as usize);
        Ok(Self(
            Arc::new(Built {
                counts: Counts::numbered(&vec![1; universe.tasks as usize], scopes.len()),
                authorizations: old.authorizations.clone(),
                classes: old.classes.clone(),
                flow: None,
                remembered: Vec::new(),
                universe,
                constraints,
                scopes,
                callback_tables,
            }),
            None,
        ))
    }

    /// The number of tasks, with the further instances of those that have a count.
    pub fn task_count(&self) -> u32 {
        self.0.universe.tasks
    }

    /// The number of users.
    pub fn user_count(&self) -> u32 {
        self.0.universe.users
    }

    /// The number of constraints, with those that counts and a policy's `each-of` add after the
    /// declared ones.
    pub fn constraint_count(&self) -> u32 {
        self.0.scopes.len() as u32
    }

    /// Whether the schema has a flow.
    pub fn has_flow(&self) -> bool {
        self.0.flow.is_some()
    }

    /// The flow as it was given, if the schema has one that is made of steps, and no process model.
    pub fn flow_steps(&self) -> Option<&Step> {
        self.flow()?.steps()
    }

    /// How many different users do a declared task. None for a further instance, and past the last task.
    pub fn count(&self, task: Task) -> Option<u32> {
        let is_declared = task < self.task_count() && self.counts().task(task) == task;
        is_declared.then(|| self.counts().of(task).len())
    }

    /// Whether `user` may do `task`; false if either is not in the schema.
    pub fn is_authorized(&self, task: Task, user: User) -> bool {
        task < self.task_count()
            && user < self.user_count()
            && self.tasks_of(user).has(task as usize)
    }

    /// The constraints in the order added, with their sets sorted. A policy's rule with `each-of`
    /// stands here as its first pair, and its other pairs follow the declared constraints.
    pub fn constraints(
        &self,
    ) -> impl ExactSizeIterator<Item = (ConstraintId, &Constraint)> + Clone {
        (0..self.constraint_count()).map(|id| (id, self.constraint(id)))
    }

    /// The name of a task, if it is in the schema. Unless given names, task 0 is `s1`.
    pub fn task_name(&self, task: Task) -> Option<Cow<'_, str>> {
        self.0.universe.task_names.name(task)
    }

    /// What a process model calls a task, if that tells it from all others. Its name is then its
    /// id. Look-ups take either, and sentences use this.
    pub fn task_title(&self, task: Task) -> Option<&str> {
        self.0.universe.task_names.title(task)
    }

    /// The name of a user, if it is in the schema. Unless given names, user 0 is `u1`.
    pub fn user_name(&self, user: User) -> Option<Cow<'_, str>> {
        self.phrases().user_name(user)
    }

    /// The name of a constraint, if it was given one.
    pub fn constraint_name(&self, id: ConstraintId) -> Option<&str> {
        self.0.constraints.get(id as usize)?.name.as_deref()
    }

    /// What a constraint demands, without its name, if it is in the schema: "s1 and s2 must be
    /// done by different users".
    pub fn constraint_sentence(&self, id: ConstraintId) -> Option<String> {
        (id < self.constraint_count()).then(|| match self.counts().is_own(id) {
            true => {
                let (task, users) = (self.scope(id).first() as Task, self.scope(id).len());
                format!("{} must be done by {users} different users", self.phrases().task(task))
            }
            false => match self.counts().each_of(id) {
                Some(rule) => rule.sentence(self.constraint(id), self.phrases()),
                None => self.constraint(id).sentence(self.phrases()),
            },
        })
    }

    /// The tasks that a constraint looks at, in rising order, if it is in the schema. A workload
    /// or a capacity looks at all.
    pub fn constraint_scope(&self, id: ConstraintId) -> Option<Vec<Task>> {
        (id < self.constraint_count())
            .then(|| self.rule_scope(id).members().map(|task| task as Task).collect())
    }

    /// The task of this name, compared as in [`find_user`](Self::find_user).
    pub fn find_task(&self, name: &str) -> Option<Task> {
        self.0.universe.task_names.find(name)
    }

    /// The user of this name. Names from a policy are compared as the policy compares them: an
    /// exact spelling wins, and any other must fit just one. Names given to a builder must be exact.
    pub fn find_user(&self, name: &str) -> Option<User> {
        self.0.universe.user_names.find(name)
    }

    /// The first constraint of this name, compared as in [`find_user`](Self::find_user).
    pub fn find_constraint(&self, name: &str) -> Option<ConstraintId> {
        let rules = (0..self.constraint_count()).filter(|&id| self.counts().origin(id) == id);
        let named = rules.filter_map(|id| Some((id, self.constraint_name(id)?)));
        let mut fitting =
            named.clone().filter(|(_, other)| (self.0.universe.is_same_name)(other, name));
        let exact = named.into_iter().find(|&(_, other)| other == name);
        exact.or_else(|| fitting.next().filter(|_| fitting.next().is_none())).map(|(id, _)| id)
    }

    /// The doubts about the policy and the staff list from which the schema was loaded. Each may
    /// mean that somebody is authorized who should not be, so show them or refuse the schema.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.universe.warnings
    }
}

/// For the rest of the crate, with numbers known to be in range.
impl Schema {
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn universe(&self) -> &Universe {
        &self.0.universe
    }

    pub(crate) fn phrases(&self) -> Phrases<'_> {
        Phrases(&self.0.universe, self.1.as_deref())
    }

    pub(crate) fn all_tasks(&self) -> TaskSet {
        self.0.universe.all_tasks()
    }

    pub(crate) fn tasks_of(&self, user: User) -> TaskSet {
        self.0.authorizations.get(user)
    }

    pub(crate) fn classes(&self) -> &Classes {
        &self.0.classes
    }

    /// For each class, a number that it shares with those from which these constraints do not tell
    /// it apart.
    pub(crate) fn signatures(&self, ids: Range<ConstraintId>) -> Result<Vec<u32>> {
        let constraints = &self.0.constraints[ids.start as usize..ids.end as usize];
        self.0.classes.signatures(&self.0.universe, constraints)
    }

    pub(crate) fn marked_starting(&self) -> TaskSet {
        self.0.universe.starting
    }

    pub(crate) fn acceptances(&self) -> &[super::AcceptanceEntry] {
        &self.0.universe.acceptances
    }

    pub(crate) fn staff(&self) -> &Staff {
        &self.0.universe.staff
    }

    /// Whether a constraint is on two tasks that never meet, and vanishes with either.
    pub(crate) fn is_idle(&self, id: ConstraintId) -> bool {
        self.constraint(id).after_skip() == AfterSkip::Vanishes
            && self.flow().is_some_and(|flow| flow.has_exclusive(self.scope(id)))
    }

    /// Whether a constraint keeps each two of its tasks apart.
    pub(crate) fn is_plain_separation(&self, id: ConstraintId) -> bool {
        match self.constraint(id) {
            Constraint::Separation { first, second } => {
                first.len() * second.len() == 1 && first != second
            }
            Constraint::TasksPerUser { max, .. } => *max == 1 && !self.counts().is_own(id),
            _ => false,
        }
    }

    /// The constraints on a task of a loop that hold between the turns of all rounds. Sorted.
    pub(crate) fn remembered(&self) -> &[ConstraintId] {
        &self.0.remembered
    }

    pub(crate) fn remembers(&self, id: ConstraintId) -> bool {
        self.0.remembered.binary_search(&id).is_ok()
    }

    /// Whether a breach of a keep-apart constraint outlasts rework.
    pub(crate) fn keeps_breaches(&self) -> bool {
        self.0.universe.latest_only.is_some()
    }

    pub(crate) fn counts(&self) -> &Counts {
        &self.0.counts
    }

    pub(crate) fn flow(&self) -> Option<&Flow> {
        self.0.flow.as_deref()
    }

    pub(crate) fn constraint(&self, id: ConstraintId) -> &Constraint {
        &self.0.constraints[id as usize].value
    }

    pub(crate) fn scope(&self, id: ConstraintId) -> TaskSet {
        self.0.scopes[id as usize]
    }

    /// The scope with which a constraint is reported: for a rule with `each-of`, that of all its pairs.
    pub(crate) fn rule_scope(&self, id: ConstraintId) -> TaskSet {
        self.counts().each_of(id).map_or(self.scope(id), |rule| self.counts().whole(rule.tasks()))
    }

    /// Whether a constraint is one of the pairs that a rule with `each-of` adds.
    #[cfg(feature = "formats")]
    pub(crate) fn is_further_pair(&self, id: ConstraintId) -> bool {
        let origin = self.counts().origin(id);
        origin != id && self.counts().each_of(origin).is_some()
    }

    pub(crate) fn equivalence_count(&self) -> usize {
        self.0.universe.equivalences.len()
    }

    /// Each user's class in the equivalence.
    pub(crate) fn equivalence(&self, id: EquivalenceId) -> &[u32] {
        &self.0.universe.equivalences[id as usize].value
    }

    pub(crate) fn relation_count(&self) -> usize {
        self.0.universe.relations.len()
    }

    pub(crate) fn relation(&self, id: RelationId) -> &Relation {
        &self.0.universe.relations[id as usize].value
    }

    /// The complete patterns that a callback of small scope accepts, packed and sorted.
    pub(crate) fn callback_table(&self, id: ConstraintId) -> Option<&[u32]> {
        self.0.callback_tables[id as usize].as_deref()
    }

    /// Runs the callback of constraint `id`, waiting for its turn if it is not thread-safe.
    pub(crate) fn ask(
        &self,
        id: ConstraintId,
        callback: &Callback,
        pattern: &[u8],
    ) -> Result<bool, CallbackFailure> {
        callback.ask(id, pattern, &self.0.universe.callback_turn)
    }

    pub(crate) fn check_task(&self, task: Task) -> Result<()> {
        self.0.universe.check_tasks(&[task])
    }

    pub(crate) fn check_user(&self, user: User) -> Result<()> {
        self.0.universe.check_users(&[user])
    }

    pub(crate) fn check_numbers(&self, plan: &Plan) -> Result<()> {
        plan.iter().try_for_each(|(task, user)| self.check_task(task).and(self.check_user(user)))
    }
}

/// For cases that outlive their policy.
#[cfg(feature = "formats")]
impl Schema {
    pub(crate) fn provenance(&self) -> Option<&super::Provenance> {
        self.0.universe.provenance.as_ref()
    }

    pub(crate) fn has_host_grants(&self) -> bool {
        self.0.universe.has_host_grants
    }

    pub(crate) fn is_same_name(&self, one: &str, other: &str) -> bool {
        (self.0.universe.is_same_name)(one, other)
    }

    pub(crate) fn is_ambiguous_user(&self, name: &str) -> bool {
        self.0.universe.user_names.is_ambiguous(name)
    }

    /// This schema with `count` further users, who stand for leavers.
    pub(crate) fn with_leavers(&self, count: u32) -> Result<Self> {
        let Built { universe, authorizations, constraints, scopes, counts, flow, .. } = &*self.0;
        let (universe, authorizations) =
            super::leavers::add_users(universe, authorizations, count)?;
        let (mut constraints, mut scopes) = (memory::copied(constraints)?, memory::copied(scopes)?);
        let mut counts = counts.clone();
        for (id, constraint) in self.constraints() {
            for part in super::leavers::further_parts(constraint, &universe, self.user_count())? {
                memory::push(&mut scopes, part.validate(&universe)?)?;
                let name = constraints[id as usize].name.clone();
                memory::push(&mut constraints, Named { name, value: Arc::new(part) })?;
                counts.add_origin(counts.origin(id))?;
            }
        }
        Self::new(universe, authorizations, constraints, scopes, counts, flow.clone())
    }

    /// Another handle to this schema, in which the users from `first` on have these names.
    pub(crate) fn naming_leavers(&self, first: User, names: Vec<String>) -> Self {
        Self(self.0.clone(), Some(Arc::new(Leavers { first, names })))
    }
}

fn tabulate(id: ConstraintId, of: &Constraint, universe: &Universe) -> Result<Option<Vec<u32>>> {
    match of {
        Constraint::Callback { scope, callback } if scope.len() <= rgs::PACKED_LEN => {
            callback.tabulate(id, scope.len(), &universe.callback_turn).map(Some)
        }
        _ => Ok(None),
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schema")
            .field("tasks", &self.task_count())
            .field("users", &self.user_count())
            .field("constraints", &self.constraint_count())
            .finish()
    }
}

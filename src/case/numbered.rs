//! One running instance of a workflow, by numbers.

use super::history::History;
use super::witness::{Status, Witness};
use super::{Fact, TaskList};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::flow::Continuations;
use crate::memory::insert_sorted;
use crate::model::{Exclusion, Plan, Schema, Task, User};
use std::fmt;

/// One running instance of a schema: who did what, which tasks are skipped, and who is excluded
/// or absent.
///
/// Its methods record facts without judging them, so any history loads, even one that is no longer
/// authorized or leaves the case stuck. [`Solver::claim`](crate::Solver::claim) checks first.
/// Stating a fact again, or taking back one that does not hold, changes nothing.
///
/// With a flow, the history is ordered and has to be one that the flow allows. To record a task
/// again is then rework.
///
/// ```
/// use wsp::{Case, Constraint, Decision, Denial, SchemaBuilder, Solver};
///
/// let (request, approve) = (0, 1);
/// let (ann, bob) = (0, 1);
/// let mut builder = SchemaBuilder::new(2, 2)?;
/// builder.authorize_users(request, &[ann, bob])?;
/// builder.authorize_users(approve, &[ann])?;
/// builder.add(Constraint::separation(request, approve))?;
/// let schema = builder.build()?;
///
/// let mut solver = Solver::new(&schema)?;
/// let mut case = Case::new(&schema)?;
/// // Nobody would be left to approve.
/// assert_eq!(solver.claim(&mut case, request, ann)?, Decision::Deny(Denial::CannotComplete));
/// assert_eq!(solver.claim(&mut case, request, bob)?, Decision::Allow);
/// assert!(solver.work_list(&mut case, approve)?.iter().eq([ann]));
/// # Ok::<(), wsp::Error>(())
/// ```
#[derive(Clone)]
pub struct Case {
    pub(super) schema: Schema,
    pub(super) history: History,
    pub(super) skipped: TaskSet,
    /// Sorted.
    pub(super) exclusion_facts: Vec<(User, Task)>,
    /// Sorted.
    pub(super) absent: Vec<User>,
    /// The exclusions and absences, in the form that the search takes.
    pub(super) exclusions: Vec<Exclusion>,
    /// Whoever asks keeps it here, since a solver serves more cases than it could remember.
    pub(crate) witness: Witness,
    /// It comes from a log that holds more than its facts, so saving those would lose the rest.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "nothing saves it"))]
    pub(crate) is_abridged: bool,
}

impl Case {
    /// Starts a case in which nothing has happened.
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self {
            schema: schema.clone(),
            history: History::new(schema)?,
            skipped: 0,
            exclusion_facts: Vec::new(),
            absent: Vec::new(),
            exclusions: Vec::new(),
            witness: Witness::new(schema.task_count())?,
            is_abridged: false,
        })
    }

    /// Rebuilds a case from its [`facts`](Case::facts), on the same schema or on a later one that
    /// numbers tasks and users alike.
    pub fn replay(schema: &Schema, facts: impl IntoIterator<Item = Fact>) -> Result<Self> {
        let mut case = Self::new(schema)?;
        facts.into_iter().try_for_each(|fact| case.apply(fact))?;
        Ok(case)
    }

    /// The schema that the case follows.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// The whole state: done tasks, skips, exclusions, then absences. With a flow, the done tasks
    /// and the releases among them are in order, and have to be replayed so.
    pub fn facts(&self) -> impl Iterator<Item = Fact> + Clone + '_ {
        let (counts, pins) = (self.schema.counts(), self.history.pins());
        let by_instance = self.history.done.members().filter_map(move |instance| {
            let (_, user) = pins.clone().find(|it| it.0 == instance)?;
            Some(Fact::Done { task: counts.task(instance as Task), user })
        });
        let in_order = self.history.facts().take_while(|_| self.schema.has_flow());
        in_order.chain(by_instance).chain(self.other_facts())
    }

    /// The facts, with the done tasks in the order in which they were recorded even without a flow.
    pub(crate) fn facts_in_order(&self) -> impl Iterator<Item = Fact> + Clone {
        self.history.facts().chain(self.other_facts())
    }

    fn other_facts(&self) -> impl Iterator<Item = Fact> + Clone {
        let skipped = self.schema.counts().tasks(self.skipped).members();
        (skipped.map(|task| Fact::Skipped { task: task as Task }))
            .chain(self.exclusion_facts.iter().map(|&(user, task)| Fact::Excluded { task, user }))
            .chain(self.absent.iter().map(|&user| Fact::Absent { user }))
    }

    /// Who did which task. With a flow, that is each task's latest user, unless rework has reopened it.
    pub fn history(&self) -> Plan {
        self.history.position().map_or_else(|| self.history.plan(), |it| it.latest.clone())
    }

    /// The tasks that may come next. Without a flow, that is all that are neither done nor skipped.
    pub fn next_tasks(&self) -> TaskList {
        let next = self.ahead().map_or_else(|| self.open_tasks(), |ahead| ahead.next);
        TaskList::new(self.schema.counts().tasks(next), None)
    }

    /// Whether the flow lets the case end here. Without a flow, every task has to be done or skipped.
    pub fn may_end(&self) -> bool {
        self.ahead().map_or_else(|| self.open_tasks() == 0, |ahead| ahead.may_end)
    }

    /// Adds a fact, as the method for its kind does.
    pub fn apply(&mut self, fact: Fact) -> Result<()> {
        match fact {
            Fact::Done { task, user } => self.record(task, user),
            Fact::Skipped { task } => self.skip(task),
            Fact::Excluded { task, user } => self.exclude(task, user),
            Fact::Absent { user } => self.mark_absent(user),
            Fact::Released { task } => {
                let task = self.changed(task)?;
                self.history.release_in_place(&self.schema, task)
            }
        }
    }

    /// Takes a fact back. With a flow, a done task on which later steps have built is released, and
    /// to take back a release fails if the task has been done afresh.
    pub fn retract(&mut self, fact: Fact) -> Result<()> {
        match fact {
            Fact::Done { task, user } => {
                let task = self.check_numbers(task, user).and(self.changed(task))?;
                self.history.retract(&self.schema, task, user)
            }
            Fact::Released { task } => self.history.restore(&self.schema, self.declared(task)?),
            Fact::Skipped { task } => self.unskip(task),
            Fact::Excluded { task, user } => self.readmit(task, user),
            Fact::Absent { user } => self.mark_present(user),
        }
    }

    /// Records that `user` did `task`, permitted or not. Fails if the task is skipped, if other
    /// users did it, or with a flow if it cannot come next.
    pub fn record(&mut self, task: Task, user: User) -> Result<()> {
        self.add_turn(task, user, false)
    }

    /// [`Case::record`] for a turn that an earlier policy may have allowed.
    pub(crate) fn add_turn(&mut self, task: Task, user: User, is_settled: bool) -> Result<()> {
        let task = self.check_numbers(task, user)?;
        if self.skipped.has(task as usize) {
            let task = self.schema.phrases().task(task);
            return Err(Error::invalid(format!("{task} is skipped: unskip it first")));
        }
        self.witness.status = Status::Unchecked;
        match self.history.record(&self.schema, self.skipped, (task, user), is_settled)? {
            true => Ok(()),
            false if self.schema.has_flow() => {
                Err(self.history.misfit(&self.schema, self.skipped, task))
            }
            false => self.check_not_done(task),
        }
    }

    /// Records a request that was just allowed. Its witness grants it, so outlives the new fact.
    pub(crate) fn record_allowed(&mut self, task: Task, user: User) -> Result<()> {
        self.record(task, user).map(|()| self.trust_witness())
    }

    pub(crate) fn trust_witness(&mut self) {
        self.witness.status = Status::Holds;
    }

    /// With a flow, goes past an instance that may come next, and gives it no user.
    #[cfg(feature = "formats")]
    pub(crate) fn pass(&mut self, instance: usize) -> Result<bool> {
        self.history.pass(&self.schema, instance)
    }

    /// Forgets who did `task`, so that it can be done afresh.
    ///
    /// With a flow, it forgets the users of all rounds. If no later step has built on the task, the
    /// case steps back. Otherwise the case stays where it is, and the task has to be done afresh
    /// before anything else.
    pub fn release(&mut self, task: Task) -> Result<()> {
        let task = self.changed(task)?;
        self.history.release(&self.schema, task)
    }

    /// Leaves `task` out: it gets no user, and constraints bind the tasks that remain. With a flow,
    /// it removes every path through the task. Fails if the task is done, or no path would be left.
    pub fn skip(&mut self, task: Task) -> Result<()> {
        let task = self.changed(task)?;
        self.check_not_done(task)?;
        let skipped = self.skipped | self.schema.counts().of(task);
        if let Some(position) = self.history.position()
            && (position.released.meets(skipped)
                || self.history.continuations(&self.schema, skipped).is_none())
        {
            let task = self.schema.phrases().task(task);
            return Err(Error::invalid(format!(
                "{task} cannot be skipped: every way to the end leads through it"
            )));
        }
        self.skipped = skipped;
        Ok(())
    }

    /// Makes a skipped task part of the case again.
    pub fn unskip(&mut self, task: Task) -> Result<()> {
        let task = self.changed(task)?;
        self.skipped &= !self.schema.counts().of(task);
        Ok(())
    }

    /// Keeps `user` from `task`. If the user has already done it, that stays a fact.
    pub fn exclude(&mut self, task: Task, user: User) -> Result<()> {
        let task = self.check_numbers(task, user)?;
        self.exclusions.try_reserve(1)?;
        insert_sorted(&mut self.exclusion_facts, (user, task))?;
        self.update_exclusion(user);
        Ok(())
    }

    /// Ends the exclusion of `user` from `task`.
    pub fn readmit(&mut self, task: Task, user: User) -> Result<()> {
        let task = self.check_numbers(task, user)?;
        remove_sorted(&mut self.exclusion_facts, (user, task));
        self.update_exclusion(user);
        Ok(())
    }

    /// Ends every exclusion from `task`.
    pub fn clear_exclusions(&mut self, task: Task) -> Result<()> {
        let task = self.changed(task)?;
        let cleared = self.schema.counts().of(task);
        self.exclusion_facts.retain(|&(_, other)| !cleared.has(other as usize));
        self.exclusions.retain_mut(|exclusion| {
            if self.absent.binary_search(&exclusion.user).is_err() {
                exclusion.tasks &= !cleared;
            }
            !exclusion.tasks.is_empty()
        });
        Ok(())
    }

    /// Keeps `user` from every task. What the user has done still counts.
    pub fn mark_absent(&mut self, user: User) -> Result<()> {
        self.schema.check_user(user)?;
        self.exclusions.try_reserve(1)?;
        insert_sorted(&mut self.absent, user)?;
        self.update_exclusion(user);
        Ok(())
    }

    /// Ends the absence of `user`. Exclusions stay.
    pub fn mark_present(&mut self, user: User) -> Result<()> {
        self.schema.check_user(user)?;
        remove_sorted(&mut self.absent, user);
        self.update_exclusion(user);
        Ok(())
    }

    /// What the flow has ahead, if there is one.
    pub(crate) fn ahead(&self) -> Option<Continuations> {
        let ahead = || self.history.continuations(&self.schema, self.skipped).unwrap_or_default();
        self.schema.has_flow().then(ahead)
    }

    /// The tasks that may yet need a user.
    pub(crate) fn open_tasks(&self) -> TaskSet {
        let left = self.schema.all_tasks() & !self.history.done & !self.skipped;
        self.ahead().map_or(left, |it| it.future)
    }

    /// The declared task whose state is about to change, which puts the witness in doubt.
    fn changed(&mut self, task: Task) -> Result<Task> {
        self.witness.status = Status::Unchecked;
        self.declared(task)
    }

    fn check_not_done(&self, task: Task) -> Result<()> {
        let (history, instances) = (self.history(), self.schema.counts().of(task));
        instances.members().find_map(|instance| history.user(instance as Task)).map_or(
            Ok(()),
            |user| {
                let (user, task) =
                    (self.schema.phrases().user(user), self.schema.phrases().task(task));
                Err(Error::invalid(format!("{user} has done {task}: release it first")))
            },
        )
    }

    /// A caller that may add an exclusion has reserved its room.
    fn update_exclusion(&mut self, user: User) {
        let from = self.exclusion_facts.partition_point(|&(other, _)| other < user);
        let own = self.exclusion_facts[from..].iter().take_while(|&&(other, _)| other == user);
        let tasks = match self.absent.binary_search(&user) {
            Ok(_) => self.schema.all_tasks(),
            Err(_) => own.fold(0, |tasks, &(_, task)| tasks | self.schema.counts().of(task)),
        };
        match (self.exclusions.binary_search_by_key(&user, |exclusion| exclusion.user), tasks) {
            (Ok(instance), 0) => _ = self.exclusions.remove(instance),
            (Ok(instance), _) => self.exclusions[instance].tasks = tasks,
            (Err(_), 0) => {}
            (Err(instance), _) => self.exclusions.insert(instance, Exclusion { user, tasks }),
        }
        self.witness.status = Status::Unchecked;
    }

    /// Returns the declared task, since a further instance stands for its task.
    pub(crate) fn check_numbers(&self, task: Task, user: User) -> Result<Task> {
        self.declared(task).and_then(|task| self.schema.check_user(user).and(Ok(task)))
    }

    pub(crate) fn declared(&self, task: Task) -> Result<Task> {
        self.schema.check_task(task).map(|()| self.schema.counts().task(task))
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Case ")?;
        f.debug_list().entries(self.facts()).finish()
    }
}

fn remove_sorted<T: Ord>(items: &mut Vec<T>, item: T) {
    if let Ok(instance) = items.binary_search(&item) {
        items.remove(instance);
    }
}

//! The turns of a case in order, and where they have brought it.

use super::breaches::{Turn, Turns, check_count};
use super::{Fact, Position};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::flow::{Continuations, Flow, View};
use crate::memory;
use crate::model::{Plan, Schema, Task, User};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Entry {
    Turn {
        task: u8,
        instance: u8,
        user: User,
        is_settled: bool,
    },
    /// The case went past an instance that the flow did not have at the time.
    Passed {
        instance: u8,
    },
    Released {
        task: u8,
    },
}

impl Entry {
    fn user_of(self, wanted: Task) -> Option<User> {
        match self {
            Self::Turn { task, user, .. } if Task::from(task) == wanted => Some(user),
            _ => None,
        }
    }

    fn releases(self, task: Task) -> bool {
        self == Self::Released { task: task as u8 }
    }
}

#[derive(Clone)]
pub(super) struct History {
    /// Without a flow, one turn for each instance that is done, and nothing else.
    entries: Vec<Entry>,
    /// Without a flow, the instances that are done, and those of them that are settled.
    pub done: TaskSet,
    pub settled: TaskSet,
    in_flow: Option<Box<InFlow>>,
}

#[derive(Clone)]
struct InFlow {
    position: Position,
    /// Room for the next state, so that a change that fails leaves this one.
    next: Position,
    turns: Turns,
}

impl History {
    pub fn new(schema: &Schema) -> Result<Self> {
        let in_flow = |flow: &Flow| -> Result<_> {
            let (position, next) = (Position::new(flow)?, Position::new(flow)?);
            Ok(Box::new(InFlow { position, next, turns: Turns::new(schema)? }))
        };
        let rework = schema.flow().map_or(0, |flow| 4 * flow.looping.len());
        Ok(Self {
            entries: memory::reserved((schema.task_count() + rework) as usize)?,
            done: 0,
            settled: 0,
            in_flow: schema.flow().map(in_flow).transpose()?,
        })
    }

    pub fn position(&self) -> Option<&Position> {
        self.in_flow.as_ref().map(|it| &it.position)
    }

    pub fn facts(&self) -> impl Iterator<Item = Fact> + Clone {
        self.entries.iter().filter_map(|&entry| match entry {
            Entry::Turn { task, user, .. } => Some(Fact::Done { task: task.into(), user }),
            Entry::Released { task } => Some(Fact::Released { task: task.into() }),
            Entry::Passed { .. } => None,
        })
    }

    /// Without a flow, the instances that are done and their users. With one, none.
    pub fn pins(&self) -> impl Iterator<Item = (usize, User)> + Clone {
        let entries = if self.in_flow.is_some() { &[] } else { &self.entries[..] };
        entries.iter().filter_map(|&entry| match entry {
            Entry::Turn { instance, user, .. } => Some((instance.into(), user)),
            _ => None,
        })
    }

    pub fn plan(&self) -> Plan {
        let mut plan = Plan::new();
        self.pins().for_each(|(instance, user)| plan.set(instance, user));
        plan
    }

    /// The turns of `task` since it was last released, with their indices, latest first.
    pub fn turns(&self, task: Task) -> impl Iterator<Item = (usize, User)> {
        let entries =
            self.entries.iter().enumerate().rev().take_while(move |it| !it.1.releases(task));
        entries.filter_map(move |(index, entry)| Some((index, entry.user_of(task)?)))
    }

    /// None without a flow, or if no way to the end is left.
    pub fn continuations(&self, schema: &Schema, skipped: TaskSet) -> Option<Continuations> {
        self.position()?.continuations(schema.flow()?, View::avoiding(skipped))
    }

    /// The instance of `task` that `user` would take, if there is one now.
    pub fn instance(
        &self,
        schema: &Schema,
        skipped: TaskSet,
        task: Task,
        user: User,
    ) -> Option<usize> {
        let instances = schema.counts().of(task);
        let Some((flow, position)) = schema.flow().zip(self.position()) else {
            return (instances & !self.done)
                .members()
                .next()
                .or_else(|| self.own_instance(instances, user));
        };
        let ready = self.continuations(schema, skipped)?.next & instances;
        match flow.automaton() {
            // Where a model lets the task go on or begin anew, it goes on: a restart is told by a
            // release, and never assumed in a user's favour.
            Some(_) => ready.members().last(),
            // In a later round, a user takes up their own instance again.
            None => position.latest.block(user, ready).members().chain(ready.members()).next(),
        }
    }

    fn own_instance(&self, instances: TaskSet, user: User) -> Option<usize> {
        let mut pins = self.pins().filter(|_| instances.meets(self.done));
        pins.find(|&(instance, other)| other == user && instances.has(instance)).map(|it| it.0)
    }

    /// Adds a turn. False if the task has no instance for it.
    pub fn record(
        &mut self,
        schema: &Schema,
        skipped: TaskSet,
        (task, user): (Task, User),
        is_settled: bool,
    ) -> Result<bool> {
        let instances = schema.counts().of(task);
        let instance = match self.position() {
            // Mostly the step itself shows whether the task may come, and that spares a replay
            // a look at all that lies ahead.
            Some(it) if skipped | it.released == 0 && instances.len() == 1 => Some(task as usize),
            Some(_) => self.instance(schema, skipped, task, user),
            None => {
                self.own_instance(instances, user).or_else(|| self.instance(schema, 0, task, user))
            }
        };
        let Some(instance) = instance else { return Ok(false) };
        let turn = Turn { instance, user, is_settled };
        let entry = Entry::Turn { task: task as u8, instance: instance as u8, user, is_settled };
        if self.in_flow.is_some() {
            return self.advance(schema, entry, instance, Some(turn));
        }
        let single = TaskSet::single(instance);
        let is_it = |it: &&mut Entry| matches!(**it, Entry::Turn { instance, .. } if single.has(instance.into()));
        match self.done.meets(single) {
            true => self.entries.iter_mut().filter(is_it).for_each(|it| *it = entry),
            false => memory::push(&mut self.entries, entry)?,
        }
        self.done |= single;
        self.settled = self.settled & !single | TaskSet::single_if(is_settled, instance);
        Ok(true)
    }

    /// Goes past an instance that may come next, and gives it no user.
    pub fn pass(&mut self, schema: &Schema, instance: usize) -> Result<bool> {
        self.advance(schema, Entry::Passed { instance: instance as u8 }, instance, None)
    }

    fn advance(
        &mut self,
        schema: &Schema,
        entry: Entry,
        instance: usize,
        turn: Option<Turn>,
    ) -> Result<bool> {
        let Some((flow, state)) = schema.flow().zip(self.in_flow.as_deref_mut()) else {
            return Ok(false);
        };
        let InFlow { position, next, turns } = state;
        self.entries.try_reserve(1)?;
        next.copy_from(position)?;
        next.take(flow, instance, turn.map(|it| it.user), View::default())?;
        if next.markings.is_empty() {
            return Ok(false);
        }
        if let Some(turn) = turn {
            next.settled |= TaskSet::single_if(turn.is_settled, instance);
            check_count(schema, (&next.latest, next.settled), turn, &mut next.breaches)?;
            turns.add(schema, turn, &mut next.breaches)?;
        }
        std::mem::swap(position, next);
        self.entries.push(entry);
        Ok(true)
    }

    /// Why the flow does not let `task` come next.
    pub fn misfit(&self, schema: &Schema, skipped: TaskSet, task: Task) -> Error {
        let next =
            self.continuations(schema, skipped).map_or(0, |it| schema.counts().tasks(it.next));
        let next = Vec::from_iter(next.members().map(|task| task as Task));
        let step = 1 + self.entries.iter().filter(|it| matches!(it, Entry::Turn { .. })).count();
        let say = schema.phrases();
        let instead = match next[..] {
            [] => "the case has ended".to_owned(),
            _ => format!("only {} can", say.all(&next)),
        };
        Error::invalid(format!(
            "{} cannot be step {step} of the history: {instead}",
            say.task(task)
        ))
    }

    /// Forgets all who have done `task`. If nothing has built on it, it is as if it had not come.
    pub fn release(&mut self, schema: &Schema, task: Task) -> Result<()> {
        let is_turn = |it: &Entry| it.user_of(task).is_some();
        let turns = self.entries.iter().filter(|it| is_turn(it)).count() as u32;
        let is_first_round = (1..=schema.counts().of(task).len()).contains(&turns);
        match is_first_round && self.undo(schema, task, |_, it| is_turn(it)) {
            true => Ok(()),
            false => self.release_in_place(schema, task),
        }
    }

    /// Forgets all who have done `task`, and with a flow keeps the case where it is.
    pub fn release_in_place(&mut self, schema: &Schema, task: Task) -> Result<()> {
        let (instances, is_done) = (schema.counts().of(task), self.turns(task).next().is_some());
        match &mut self.in_flow {
            Some(state) if is_done => {
                memory::push(&mut self.entries, Entry::Released { task: task as u8 })?;
                state.position.release(instances);
                state.turns.release(instances);
            }
            Some(_) => {}
            None => self.reopen(instances),
        }
        Ok(())
    }

    /// Without a flow, makes these instances open again.
    fn reopen(&mut self, instances: TaskSet) {
        self.entries.retain(
            |it| !matches!(*it, Entry::Turn { instance, .. } if instances.has(instance.into())),
        );
        self.done &= !instances;
        self.settled &= !instances;
    }

    /// Takes back the turn that `user` had at `task` if nothing has built on it, and else releases
    /// the task.
    pub fn retract(&mut self, schema: &Schema, task: Task, user: User) -> Result<()> {
        let instances = schema.counts().of(task);
        let Some(position) = self.position() else {
            self.reopen(self.plan().block(user, instances));
            return Ok(());
        };
        let Some((turn, _)) = self.turns(task).find(|it| it.1 == user) else { return Ok(()) };
        let is_latest = position.latest.block(user, instances) != 0;
        match is_latest && self.undo(schema, task, |index, _| index == turn) {
            true => Ok(()),
            false => self.release(schema, task),
        }
    }

    /// Takes back the last release of `task`.
    pub fn restore(&mut self, schema: &Schema, task: Task) -> Result<()> {
        if let Some(release) = self.entries.iter().rposition(|it| it.releases(task)) {
            *self = self.without(schema, |index, _| index == release)?;
        }
        Ok(())
    }

    /// With a flow, drops some turns of `task`, if the rest is a history after which the task may
    /// come next.
    fn undo(
        &mut self,
        schema: &Schema,
        task: Task,
        is_dropped: impl Fn(usize, &Entry) -> bool,
    ) -> bool {
        let rest = self.in_flow.as_ref().and_then(|_| self.without(schema, is_dropped).ok());
        let is_ready = |rest: &Self| {
            rest.continuations(schema, 0).is_some_and(|it| it.next.meets(schema.counts().of(task)))
        };
        rest.filter(is_ready).map(|rest| *self = rest).is_some()
    }

    fn without(&self, schema: &Schema, is_dropped: impl Fn(usize, &Entry) -> bool) -> Result<Self> {
        let mut rest = Self::new(schema)?;
        for (_, &entry) in self.entries.iter().enumerate().filter(|&(at, it)| !is_dropped(at, it)) {
            let (task, fits) = match entry {
                Entry::Turn { task, user, is_settled, .. } => {
                    (task, rest.record(schema, 0, (task.into(), user), is_settled)?)
                }
                Entry::Passed { instance } => (instance, rest.pass(schema, instance.into())?),
                Entry::Released { task } => {
                    (task, rest.release_in_place(schema, task.into()).map(|()| true)?)
                }
            };
            if !fits {
                return Err(rest.misfit(schema, 0, task.into()));
            }
        }
        Ok(rest)
    }
}

//! The ordered history of a case whose schema has a flow.

use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::flow::{Flow, Outlook, View};
use crate::game::Progress;
use crate::memory;
use crate::model::{Plan, Schema, Task, User};
use crate::monitor::Fact;

#[derive(Clone)]
pub(super) struct Log {
    /// The turns and the releases, in order.
    pub events: Vec<Fact>,
    pub progress: Progress,
    /// Room for the next state, so that a change that fails leaves this one.
    next: Progress,
    /// The users with whom the last allowed request worked out.
    pub guess: Plan,
}

impl Log {
    pub fn new(flow: &Flow) -> Result<Self> {
        Ok(Self {
            events: memory::reserved(flow.order.len() + 4 * flow.looping.len() as usize)?,
            progress: Progress::new(flow)?,
            next: Progress::new(flow)?,
            guess: Plan::new(),
        })
    }

    pub fn outlook(&self, schema: &Schema, skipped: TaskSet) -> Option<Outlook> {
        self.progress.outlook(schema.flow()?, View::avoiding(skipped))
    }

    /// The place of `task` that `user` would take, if the task may come next.
    pub fn place(
        &self,
        schema: &Schema,
        skipped: TaskSet,
        task: Task,
        user: User,
    ) -> Option<usize> {
        let ready = self.outlook(schema, skipped)?.next & schema.counts().of(task);
        // In a later round, a user takes up their own place again. Where a model lets the task go on
        // or begin anew, it goes on.
        let free = match schema.flow()?.automaton() {
            Some(_) => ready.members().last(),
            None => ready.members().next(),
        };
        self.progress.latest.block(user, ready).members().next().or(free)
    }

    pub fn record(
        &mut self,
        schema: &Schema,
        skipped: TaskSet,
        task: Task,
        user: User,
    ) -> Result<()> {
        // Mostly the step itself shows whether the task may come, and that spares a replay
        // a look at all that lies ahead.
        let is_plain = skipped | self.progress.owed == 0 && schema.counts().of(task).len() == 1;
        let place =
            if is_plain { Some(task as usize) } else { self.place(schema, skipped, task, user) };
        let (Some(flow), Some(place)) = (schema.flow(), place) else {
            return Err(self.misfit(schema, skipped, task));
        };
        self.events.try_reserve(1)?;
        self.next.copy_from(&self.progress)?;
        self.next.take(flow, place, Some(user), View::default())?;
        if self.next.markings.is_empty() {
            return Err(self.misfit(schema, skipped, task));
        }
        std::mem::swap(&mut self.progress, &mut self.next);
        self.events.push(Fact::Done { task, user });
        Ok(())
    }

    fn misfit(&self, schema: &Schema, skipped: TaskSet, task: Task) -> Error {
        let next = self.outlook(schema, skipped).map_or(0, |it| schema.counts().tasks(it.next));
        let next = Vec::from_iter(next.members().map(|task| task as Task));
        let step = 1 + self.events.iter().filter(|it| matches!(it, Fact::Done { .. })).count();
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

    /// The turns of `task` since it was last released, with their places in the log, latest first.
    pub fn turns(&self, task: Task) -> impl Iterator<Item = (usize, User)> {
        let events = self.events.iter().copied().enumerate().rev();
        events.take_while(move |it| it.1 != Fact::Released { task }).filter_map(
            move |it| match it {
                (index, Fact::Done { task: done, user }) if done == task => Some((index, user)),
                _ => None,
            },
        )
    }

    /// Forgets all who have done `task`. If nothing has built on it, it is as if it had not come.
    pub fn release(&mut self, schema: &Schema, task: Task) -> Result<()> {
        let is_turn = |it: &Fact| matches!(*it, Fact::Done { task: done, .. } if done == task);
        let turns = self.events.iter().filter(|it| is_turn(it)).count() as u32;
        let is_first_round = (1..=schema.counts().of(task).len()).contains(&turns);
        match is_first_round && self.undo(schema, task, |_, it| is_turn(it)) {
            true => Ok(()),
            false => self.release_in_place(schema, task),
        }
    }

    /// Forgets all who have done `task`, and keeps the case where it is.
    pub fn release_in_place(&mut self, schema: &Schema, task: Task) -> Result<()> {
        if self.turns(task).next().is_some() {
            memory::push(&mut self.events, Fact::Released { task })?;
            self.progress.release(schema.counts().of(task));
        }
        Ok(())
    }

    /// Takes back the turn that `user` had at `task` if nothing has built on it, and else releases
    /// the task.
    pub fn retract(&mut self, schema: &Schema, task: Task, user: User) -> Result<()> {
        let Some((turn, _)) = self.turns(task).find(|it| it.1 == user) else { return Ok(()) };
        let is_latest = self.progress.latest.block(user, schema.counts().of(task)) != 0;
        match is_latest && self.undo(schema, task, |index, _| index == turn) {
            true => Ok(()),
            false => self.release(schema, task),
        }
    }

    /// Takes back the last release of `task`.
    pub fn restore(&mut self, schema: &Schema, task: Task) -> Result<()> {
        if let Some(release) = self.events.iter().rposition(|&it| it == Fact::Released { task }) {
            *self = self.without(schema, |index, _| index == release)?;
        }
        Ok(())
    }

    /// Drops some turns of `task`, if the rest is a history after which the task may come next.
    fn undo(
        &mut self,
        schema: &Schema,
        task: Task,
        is_dropped: impl Fn(usize, &Fact) -> bool,
    ) -> bool {
        let rest = self.without(schema, is_dropped).ok();
        let is_ready = |rest: &Self| {
            rest.outlook(schema, 0).is_some_and(|it| it.next.meets(schema.counts().of(task)))
        };
        rest.filter(is_ready).map(|rest| *self = rest).is_some()
    }

    fn without(&self, schema: &Schema, is_dropped: impl Fn(usize, &Fact) -> bool) -> Result<Self> {
        let Some(flow) = schema.flow() else { unreachable!("only a schema with a flow has logs") };
        let mut rest = Self::new(flow)?;
        for (_, &event) in
            self.events.iter().enumerate().filter(|&(index, it)| !is_dropped(index, it))
        {
            match event {
                Fact::Done { task, user } => rest.record(schema, 0, task, user)?,
                Fact::Released { task } => rest.release_in_place(schema, task)?,
                _ => {}
            }
        }
        Ok(rest)
    }
}

//! Adds to the log of a case. A change that fails leaves the case as it was.

use super::CaseLog;
use crate::case::{Case, Event, EventKind, Fact};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Task, User};
use crate::policy::{Replay, Resolved};

/// What a request has to say about each event that it adds.
#[derive(Clone, Copy, Default)]
pub(super) struct Details<'a> {
    pub at: Option<&'a str>,
    pub note: Option<&'a str>,
}

/// One change to a case that is under the policy in force.
pub(super) struct Change<'a> {
    case: &'a mut CaseLog,
    at: Option<String>,
    note: Option<&'a str>,
}

impl<'a> Change<'a> {
    pub fn new(case: &'a mut CaseLog, Details { at, note }: Details<'a>) -> Self {
        let is_kept = case.keeps_details();
        let now = || format!("{:.3}", jiff::Timestamp::now());
        let at = is_kept.then(|| at.map_or_else(now, String::from));
        Self { case, at, note: note.filter(|_| is_kept) }
    }

    /// Adds an event, which the monitor has just `allowed` or else has not judged.
    pub fn add(self, resolved: Resolved, is_allowed: bool) -> Result<()> {
        let Resolved { kind, task, user } = resolved;
        if !matches!(kind, EventKind::Excluded | EventKind::Absent) {
            self.case.check_on_flow()?;
        }
        let CaseLog { log, policy, replay } = &mut *self.case;
        let (schema, index) = (replay.case.schema(), log.len());
        let task_name = kind.has_task().then(|| schema.task_name(task)).flatten();
        let user_name = kind.has_user().then(|| schema.user_name(user)).flatten();
        log.push(Event {
            at: self.at.as_deref(),
            note: self.note,
            policy: policy.digest().filter(|_| is_allowed && self.at.is_some()),
            ..Event::new(kind, task_name.as_deref(), user_name.as_deref())
        })?;
        let needs_other_schema = policy.honours_history()
            && schema.is_same(policy.schema())
            && Replay::lacks_value(policy, resolved);
        // A turn that does not fit must be refused here: a replay would take it for an old one.
        let mut trial = needs_other_schema.then(|| replay.clone());
        let added = trial.as_mut().unwrap_or(replay).add(index, resolved, false);
        added.inspect_err(|_| log.truncate(index))?;
        if needs_other_schema {
            return self.replay_or_drop(index);
        }
        if is_allowed && kind == EventKind::Done {
            replay.case.trust_witness();
        }
        Ok(())
    }

    /// Forgets who did a task, as [`Case::release`] does.
    pub fn release(self, task: Task) -> Result<()> {
        match self.case.schema().has_flow() {
            true => self.step_back(task, None, |case| case.release(task)),
            false => self.add(Resolved { kind: EventKind::Released, task, user: 0 }, false),
        }
    }

    /// Takes back the last release of a task. Were there none to take, the caller would think that
    /// the turns count again.
    pub fn restore(self, name: &str) -> Result<()> {
        let task = self.case.task(name)?;
        match events_on(self.case, 0, (EventKind::Released, Some(task), None)).last() {
            Some(index) => self.cancel(&[index]),
            None => Err(Error::invalid(format!(
                "the log has no release of {}: if one undid its turns, record them again",
                self.case.schema().phrases().task(task)
            ))),
        }
    }

    /// Takes back the events that have these names.
    pub fn undo(self, kind: EventKind, task: Option<&str>, user: Option<&str>) -> Result<()> {
        let case = &*self.case;
        // An event that no longer fits may have names that the policy lacks.
        if let Some(misfit) = &case.replay.off_flow {
            let is_same = |one: Option<&str>, other: Option<&str>| {
                one.zip(other).is_none_or(|(one, other)| case.schema().is_same_name(one, other))
            };
            let is_it =
                |it: &Event| it.kind == kind && is_same(it.task, task) && is_same(it.user, user);
            if let Some(index) = in_force(case, misfit.event, is_it).last() {
                return self.cancel(&[index]);
            }
        }
        let task = task.map(|name| case.task(name)).transpose()?;
        let user = user.map(|name| case.user(name)).transpose()?;
        let matching = |from| Vec::from_iter(events_on(case, from, (kind, task, user)));
        let last = |kind, user| events_on(case, 0, (kind, task, user)).last();
        // Older policies answer as a case by numbers does, which may do more or less than was asked.
        let (is_exact, has_flow) = (case.policy.honours_history(), case.schema().has_flow());
        let indices = match (kind, task.zip(user)) {
            (EventKind::Done, Some((task, user))) if has_flow && !is_exact => {
                let retract = |case: &mut Case| case.retract(Fact::Done { task, user });
                return self.step_back(task, Some(user), retract);
            }
            (EventKind::Done, _) => {
                let mut turns = matching(last(EventKind::Released, None).unwrap_or(0));
                if has_flow { Vec::from_iter(turns.pop()) } else { turns }
            }
            (EventKind::Released, _) => {
                Vec::from_iter(last(kind, None).filter(|_| has_flow || is_exact))
            }
            // A claim that has ended could come back if the case stepped back, so it goes too.
            (EventKind::Assigned, _) => matching(last(EventKind::Done, user).unwrap_or(0)),
            _ => matching(0),
        };
        self.cancel(&indices)
    }

    /// With a flow, logs what `attempt` does to a task: it drops turns, or releases it in place.
    fn step_back(
        self,
        task: Task,
        user: Option<User>,
        attempt: impl FnOnce(&mut Case) -> Result<()>,
    ) -> Result<()> {
        self.case.check_on_flow()?;
        let (before, mut after) = (&self.case.replay.case, self.case.replay.case.clone());
        attempt(&mut after)?;
        let turns = |user| events_on(self.case, 0, (EventKind::Done, Some(task), user));
        let dropped = match before.facts().count().checked_sub(after.facts().count()) {
            None => return self.add(Resolved { kind: EventKind::Released, task, user: 0 }, false),
            Some(0) => Vec::new(),
            Some(1) => Vec::from_iter(turns(user).last()),
            Some(_) => Vec::from_iter(turns(None)),
        };
        self.cancel(&dropped)
    }

    fn cancel(self, indices: &[usize]) -> Result<()> {
        let (length, log) = (self.case.log.len(), &mut self.case.log);
        for &index in indices {
            let Event { kind, task, user, .. } = log.get(index);
            let (task, user) = (task.map(String::from), user.map(String::from));
            let event = Event::new(kind, task.as_deref(), user.as_deref());
            let event =
                Event { at: self.at.as_deref(), note: self.note, undoes: Some(index), ..event };
            log.push(event).inspect_err(|_| log.truncate(length))?;
        }
        if indices.is_empty() { Ok(()) } else { self.replay_or_drop(length) }
    }

    /// Works the case out afresh. If the new events take it off the flow, it keeps only `length`.
    fn replay_or_drop(self, length: usize) -> Result<()> {
        let case = self.case;
        let last_fit = |replay: &Replay| replay.off_flow.as_ref().map_or(usize::MAX, |it| it.event);
        let outcome = case.replayed(&case.policy, ErrorKind::InvalidArgument).and_then(|replay| {
            let old = std::mem::replace(&mut case.replay, replay);
            match last_fit(&case.replay) < last_fit(&old) {
                true => {
                    let misfit = last_fit(&std::mem::replace(&mut case.replay, old)) + 1;
                    Err(Error::invalid(format!(
                        "event {misfit} of the case has built on that: take it back first, or \
                         release the task"
                    )))
                }
                false => Ok(()),
            }
        });
        outcome.inspect_err(|_| case.log.truncate(length))
    }
}

fn in_force(
    case: &CaseLog,
    from: usize,
    is_wanted: impl Fn(&Event) -> bool,
) -> impl Iterator<Item = usize> {
    let events = case.log.iter().enumerate().skip(from);
    events.filter(move |(_, event)| event.is_in_force() && is_wanted(event)).map(|it| it.0)
}

/// The indices of the events in force of one kind, on this task and user if they are given.
fn events_on(
    case: &CaseLog,
    from: usize,
    (kind, task, user): (EventKind, Option<Task>, Option<User>),
) -> impl Iterator<Item = usize> {
    in_force(case, from, move |event| {
        let its_task = || case.policy.find_task(event.task?).flatten();
        let its_user = || case.replay.find_user(&case.policy, event.user?);
        event.kind == kind
            && (task.is_none() || its_task() == task)
            && (user.is_none() || its_user() == user)
    })
}

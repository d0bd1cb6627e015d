//! What the log of a case means under one policy.

use super::{Policy, new_tasks};
use crate::case::{Case, Event, EventKind, Fact, Log};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::model::{NO_VALUE, Schema, Task, User};

/// Each is compared with all the others, since two spellings may be one name.
const MOST_LEAVERS: u32 = 512;

/// An event by numbers. One that its kind does not use is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Resolved {
    pub kind: EventKind,
    pub task: Task,
    pub user: User,
}

impl Resolved {
    /// None for an open claim, of which a case by numbers knows nothing.
    pub fn fact(self) -> Option<Fact> {
        let Self { kind, task, user } = self;
        Some(match kind {
            EventKind::Done => Fact::Done { task, user },
            EventKind::Skipped => Fact::Skipped { task },
            EventKind::Excluded => Fact::Excluded { task, user },
            EventKind::Absent => Fact::Absent { user },
            EventKind::Released => Fact::Released { task },
            EventKind::Assigned => return None,
        })
    }
}

/// A task that a user has taken on, and not yet done.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Claim {
    pub task: Task,
    pub user: User,
    /// Its index in the log.
    pub event: usize,
}

/// An event that the policy cannot follow.
#[derive(Clone)]
pub(crate) struct Misfit {
    pub event: usize,
    pub fault: Fault,
}

#[derive(Clone)]
pub(crate) enum Fault {
    UnknownTask,
    UnknownUser,
    Refused(Error),
}

impl From<Error> for Misfit {
    fn from(error: Error) -> Self {
        Self { event: usize::MAX, fault: Fault::Refused(error) }
    }
}

#[derive(Clone)]
pub(crate) struct Replay {
    pub case: Case,
    pub claims: Vec<Claim>,
    /// If the history no longer fits the flow, where. The case then stops short of that event.
    pub off_flow: Option<Misfit>,
}

impl Replay {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self { case: Case::new(schema)?, claims: Vec::new(), off_flow: None })
    }

    /// If it `is_lenient`, a log that was written under another policy loads all the same.
    pub fn of(policy: &Policy, log: &Log, is_lenient: bool) -> Result<Self, Misfit> {
        let (mut leavers, mut lacks_values, mut off_flow) = (Vec::new(), false, None);
        let mut steps = memory::reserved(log.len())?;
        for (index, event) in log.iter().enumerate().filter(|it| it.1.undoes.is_none()) {
            match resolve(policy, event, is_lenient.then_some(&mut leavers)) {
                Ok(None) => {}
                Ok(Some(resolved)) => {
                    lacks_values =
                        lacks_values || is_lenient && Self::lacks_value(policy, resolved);
                    steps.push((index, resolved));
                }
                Err(_) if event.is_undone => {}
                Err(fault @ Fault::UnknownTask) if is_lenient => {
                    off_flow.get_or_insert(Misfit { event: index, fault });
                }
                Err(fault) => return Err(Misfit { event: index, fault }),
            }
        }
        let mut this = match lacks_values {
            true => Self::new(&policy.schema_with_leavers(leavers)?),
            false => Self::new(policy.schema()),
        }?;
        let end = off_flow.as_ref().map_or(log.len(), |it: &Misfit| it.event);
        // A case keeps these sorted by user, which in any other order would take quadratic time.
        let is_exclusion =
            |it: Resolved| matches!(it.kind, EventKind::Excluded | EventKind::Absent);
        steps.sort_unstable_by_key(|&(index, it)| (is_exclusion(it).then_some(it.user), index));
        for (index, resolved) in steps.into_iter().filter(|it| it.0 < end) {
            let Err(why) = this.apply(policy, (index, log.get(index)), resolved, is_lenient) else {
                continue;
            };
            let is_off_flow = is_lenient && why.kind() == ErrorKind::InvalidArgument;
            let misfit = Misfit { event: index, fault: Fault::Refused(why) };
            off_flow = Some(if is_off_flow { misfit } else { return Err(misfit) });
            break;
        }
        Ok(Self { off_flow, ..this })
    }

    /// Whether it is a turn by a leaver, or by somebody else who has no value that a rule may need.
    pub fn lacks_value(policy: &Policy, Resolved { kind, task, user }: Resolved) -> bool {
        let schema = policy.schema();
        let has_none = |id: usize| schema.equivalence(id as _)[user as usize] == NO_VALUE;
        kind == EventKind::Done
            && !schema.is_authorized(task, user)
            && (user >= schema.user_count() || (0..schema.equivalence_count()).any(has_none))
    }

    fn apply(
        &mut self,
        policy: &Policy,
        (index, event): (usize, Event),
        resolved: Resolved,
        is_lenient: bool,
    ) -> Result<()> {
        let Resolved { kind, task, user } = resolved;
        if event.is_undone {
            // A turn ends its claim for good.
            self.claims.retain(|it| (kind, task, user) != (EventKind::Done, it.task, it.user));
            return Ok(());
        }
        // Today's policy has allowed no turn beyond a task that was not done.
        let is_earlier = is_lenient && event.policy != policy.digest();
        let new_tasks = policy.definition().skip_if_past;
        if kind == EventKind::Done && is_earlier && new_tasks != 0 {
            new_tasks::pass_before(&mut self.case, task, new_tasks)?;
        }
        self.add(index, resolved, is_earlier && event.policy.is_some())
    }

    /// Takes in the event that has this index in the log.
    pub fn add(&mut self, event: usize, resolved: Resolved, is_settled: bool) -> Result<()> {
        let Resolved { kind, task, user } = resolved;
        let before = (!self.claims.is_empty()).then(|| self.case.next_tasks());
        match resolved.fact() {
            Some(Fact::Done { .. }) => self.case.add_turn(task, user, is_settled)?,
            Some(fact) => self.case.apply(fact)?,
            None if self.claim_of(task, user).is_some() => {}
            None => memory::push(&mut self.claims, Claim { task, user, event })?,
        }
        if let Some(before) =
            before.filter(|_| matches!(kind, EventKind::Done | EventKind::Skipped))
        {
            // A claim ends when it is done, and when the case moves on without it.
            let (case, after) = (&self.case, self.case.next_tasks());
            let is_round_over = Some(case.free_instances(task)) == case.schema().count(task);
            self.claims.retain(|it| {
                !(it.task == task && (it.user == user || is_round_over))
                    && (after.contains(it.task) || !before.contains(it.task))
            });
        }
        Ok(())
    }

    pub fn claim_of(&self, task: Task, user: User) -> Option<Claim> {
        self.claims.iter().copied().find(|it| (it.task, it.user) == (task, user))
    }

    /// The user of this name, who may be a leaver whom the history names.
    pub fn find_user(&self, policy: &Policy, name: &str) -> Option<User> {
        let schema = self.case.schema();
        schema.find_user(name).or_else(|| {
            let mut leavers = policy.schema().user_count()..schema.user_count();
            leavers
                .find(|&it| schema.user_name(it).is_some_and(|it| schema.is_same_name(&it, name)))
        })
    }
}

/// None if the event no longer matters. A turn by somebody unknown adds them to any `leavers`.
fn resolve(
    policy: &Policy,
    event: Event,
    leavers: Option<&mut Vec<String>>,
) -> Result<Option<Resolved>, Fault> {
    let (schema, kind) = (policy.schema(), event.kind);
    let task = match event.task.map(|name| policy.find_task(name)) {
        None => 0,
        Some(Some(Some(task))) => task,
        Some(Some(None)) if leavers.is_some() => return Ok(None),
        // A claim that cannot be done binds nobody.
        Some(None) if leavers.is_some() && kind == EventKind::Assigned => return Ok(None),
        Some(_) => return Err(Fault::UnknownTask),
    };
    let Some(name) = event.user else { return Ok(Some(Resolved { kind, task, user: 0 })) };
    if let Some(user) = schema.find_user(name) {
        return Ok(Some(Resolved { kind, task, user }));
    }
    // Whoever may be one of several users has not left, and must not escape their rules.
    let has_left = !schema.is_same_name(name, "") && !schema.is_ambiguous_user(name);
    let leavers = leavers.filter(|_| has_left).ok_or(Fault::UnknownUser)?;
    if kind != EventKind::Done || event.is_undone {
        return Ok(None);
    }
    let known = leavers.iter().position(|other| schema.is_same_name(other, name));
    let user = schema.user_count() + known.unwrap_or(leavers.len()) as User;
    if known.is_none() {
        Error::check_limit("leavers in a case", leavers.len() + 1, MOST_LEAVERS)
            .map_err(Fault::Refused)?;
        leavers.push(name.to_owned());
    }
    Ok(Some(Resolved { kind, task, user }))
}

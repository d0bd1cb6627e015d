//! The questions that the game answers, and the memory that it keeps between them.

use super::duties::{Duties, Duty};
use super::frame::Frame;
use super::memo::Memo;
use super::relaxation::{Buffers, Relaxation};
use super::search::Search;
use super::terms::{Rules, Terms};
use super::uniform;
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Backend, Budget, Engine, Stop};
use crate::error::Result;
use crate::flow::View;
use crate::memory;
use crate::model::{ConstraintId, Plan, Query, Schema, User};

/// A solver's memory for the games of a schema with a flow.
pub(crate) struct Game {
    schema: Schema,
    rules: Rules,
    memo: Memo,
    buffers: Buffers,
    frames: Vec<Frame>,
    /// Spare room for a position.
    spare: Position,
    /// Users to try first. It makes no answer right or wrong.
    pub guess: Plan,
    /// The last query changed the schema, so nothing that was found under it holds any more.
    was_altered: bool,
}

impl Game {
    /// None if the schema has no flow.
    pub fn new(schema: &Schema) -> Result<Option<Box<Self>>> {
        let Some(flow) = schema.flow() else { return Ok(None) };
        let tasks = schema.task_count() as usize;
        let mut frames = memory::reserved(2 * tasks + 4)?;
        while frames.len() < frames.capacity() {
            frames.push(Frame::new(flow)?);
        }
        Ok(Some(Box::new(Self {
            schema: schema.clone(),
            rules: Rules::new(schema)?,
            memo: Memo::new(tasks)?,
            buffers: Buffers::new(schema)?,
            frames,
            spare: Position::new(flow)?,
            guess: Plan::new(),
            was_altered: false,
        })))
    }

    /// Forgets all that earlier questions have found.
    pub fn forget(&mut self) {
        self.memo.clear();
        self.guess = Plan::new();
    }

    /// Judges under the conditions of `query`. Its pins say who alone may do a task, if it comes.
    pub fn referee<'a>(
        &'a mut self,
        backend: &'a mut Backend,
        query: &'a Query<'a>,
    ) -> Referee<'a> {
        let is_altered = query.unrestricted | query.pins.tasks() != 0 || !query.dropped.is_empty();
        self.set_up(backend, query, is_altered, false)
    }

    /// If the position is safe, users who are enough to keep it so, in rising order.
    pub fn support(
        &mut self,
        backend: &mut Backend,
        query: &Query,
        position: &Position,
    ) -> Result<Option<Vec<User>>, Stop> {
        let mut referee = self.set_up(backend, query, true, true);
        let is_safe = referee.is_safe(position)?;
        Ok(referee.search.support.filter(|_| is_safe))
    }

    fn set_up<'a>(
        &'a mut self,
        backend: &'a mut Backend,
        query: &'a Query<'a>,
        is_altered: bool,
        has_support: bool,
    ) -> Referee<'a> {
        let Self { schema, rules, memo, buffers, frames, spare, guess, was_altered } = self;
        if std::mem::replace(was_altered, is_altered) || is_altered {
            memo.clear();
            rules.fit(query);
        }
        backend.statistics.engine = Engine::Search;
        memo.writer.keeps_names = has_support;
        let Some(flow) = schema.flow() else {
            unreachable!("only a schema with a flow has a game")
        };
        let relaxation = Relaxation {
            terms: Terms { schema, flow, rules, query, ignored: 0 },
            backend,
            buffers,
        };
        Referee {
            search: Search { relaxation, memo, guess, support: has_support.then(Vec::new) },
            frames,
            spare: Some(spare),
        }
    }
}

/// What a request by a permitted user, for a task that may come next, would lead to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ruling {
    Safe,
    Breaks(ConstraintId),
    Unsafe,
}

pub(crate) struct Referee<'a> {
    search: Search<'a>,
    frames: &'a mut Vec<Frame>,
    pub(super) spare: Option<&'a mut Position>,
}

impl<'a> Referee<'a> {
    pub(super) fn terms(&self) -> Terms<'a> {
        Terms { ignored: 0, ..self.search.relaxation.terms }
    }

    pub fn is_safe(&mut self, position: &Position) -> Result<bool, Stop> {
        self.search.relaxation.backend.pay_for_check()?;
        if self.terms().lasting_breach(position).is_some() {
            return Ok(false);
        }
        if self.terms().breach(TaskSet::MAX, position)?.is_some() {
            return self.is_mended_next(position);
        }
        self.frames[0].position.copy_from(position)?;
        self.play()
    }

    /// A history that was recorded unchecked may break a constraint. Only rework can mend that, and
    /// nothing else is allowed until it has, so no group can be judged alone.
    fn is_mended_next(&mut self, position: &Position) -> Result<bool, Stop> {
        let terms = self.terms();
        let ahead = position.continuations(terms.flow, terms.view(TaskSet::MAX));
        let Some(ahead) = ahead.filter(|it| !it.may_end && position.released == 0) else {
            return Ok(false);
        };
        let mut duties = Duties::of_all(terms, ahead.next);
        loop {
            match duties.next(terms) {
                Duty::Show(tasks) => match self.safe_user(position, tasks.first())? {
                    Some(_) => duties.shown |= TaskSet::single(tasks.first()),
                    None => duties.stuck |= TaskSet::single(tasks.first()),
                },
                duty => return Ok(matches!(duty, Duty::Met)),
            }
        }
    }

    pub fn rule(&mut self, position: &Position, task: usize, user: User) -> Result<Ruling, Stop> {
        let (terms, after) = (self.terms(), &mut self.frames[0].position);
        self.search.relaxation.backend.pay_for_check()?;
        after.copy_from(position)?;
        after.take(terms.flow, task, Some(user), View::default())?;
        let single = TaskSet::single(task);
        let mut broken = terms.lasting_breach(position).or(terms.breach(single, after)?);
        broken = broken.or_else(|| terms.remembered_breach(position, task, user));
        if broken.is_none() {
            broken = terms.breach(!single, after)?;
        }
        Ok(match broken {
            Some(id) => Ruling::Breaks(id),
            None if self.play()? => Ruling::Safe,
            None => Ruling::Unsafe,
        })
    }

    pub fn allows(&mut self, position: &Position, task: usize, user: User) -> Result<bool, Stop> {
        Ok(self.terms().permits(position, task, user)
            && self.rule(position, task, user)? == Ruling::Safe)
    }

    /// The tasks over which a new case might fail on some way, if it keeps to this one plan.
    pub fn doubts(&mut self, start: &Position, plan: &Plan) -> Result<TaskSet, Stop> {
        let terms = self.terms();
        let ahead = start.continuations(terms.flow, View::default()).ok_or(Stop::BadPlan)?;
        self.search.relaxation.backend.pay_for_check()?;
        let tasks = (ahead.future, ahead.certain);
        Ok(uniform::check(terms, start, tasks, plan, self.budget())?.doubts)
    }

    pub fn budget(&mut self) -> &mut Budget {
        &mut self.search.relaxation.backend.budget
    }

    /// Somebody who can do `task`, which may come next, and leave the case safe.
    pub(super) fn safe_user(
        &mut self,
        position: &Position,
        task: usize,
    ) -> Result<Option<User>, Stop> {
        let terms = self.terms();
        let future = position.continuations(terms.flow, terms.view(0)).map_or(0, |it| it.future);
        self.frames[0].position.copy_from(position)?;
        self.frames[0].ask_user(task, terms.group(task, future, true));
        let is_found = self.search.run(self.frames)?;
        Ok(self.frames[0].user.filter(|_| is_found))
    }

    fn play(&mut self) -> Result<bool, Stop> {
        self.frames[0].ask_safety();
        self.search.run(self.frames)
    }
}

//! The search of the game, depth first, with its stack on the heap.
//!
//! Tasks that no constraint links are separate games, so a position is split into groups, and each
//! is played with the other tasks hidden. It is first played *steadily*: a task that comes again
//! goes to the user who has it. Rework then changes nothing, and each move staffs one more task.
//! Only if that loses, and the group has a loop, is it played with rework.

use super::candidates::Turn;
use super::duties::{Duties, Duty};
use super::frame::{Frame, Purpose, Stage};
use super::key::Subgame;
use super::memo::{Failure, Memo, Safety};
use super::refutation::failing_way;
use super::relaxation::Relaxation;
use super::uniform;
use super::zone::Zone;
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::Stop;
use crate::error::Result;
use crate::memory;
use crate::model::{Plan, User};

/// How often a zone is played before the search moves on.
const ATTEMPTS: u8 = 3;

enum Action {
    Go(Stage),
    /// Play the frame below, and then go on at this stage.
    Descend(Stage),
    Return(Safety),
}

pub(super) struct Search<'a> {
    pub relaxation: Relaxation<'a>,
    pub memo: &'a mut Memo,
    /// The users with whom each task last worked out. They are tried first.
    pub guess: &'a mut Plan,
    /// If wanted, all the users on whom the answer "safe" rests. Sorted.
    pub support: Option<Vec<User>>,
}

impl Search<'_> {
    /// Answers what the first frame asks.
    pub fn run(&mut self, frames: &mut Vec<Frame>) -> Result<bool, Stop> {
        self.memo.start();
        let (mut depth, mut answer) = (0, Safety::Safe);
        loop {
            if depth + 1 == frames.len() {
                memory::push(frames, Frame::new(self.relaxation.terms.flow)?)?;
            }
            let [frame, below, ..] = &mut frames[depth..] else {
                unreachable!("it was just added")
            };
            self.relaxation.terms.ignored = frame.ignored;
            self.relaxation.backend.budget.spend(self.relaxation.terms.effort())?;
            match self.step(frame, below, answer)? {
                Action::Go(stage) => frame.stage = stage,
                Action::Descend(stage) => {
                    (frame.stage, depth) = (stage, depth + 1);
                    let bytes = self.memo.bytes() + depth * size_of::<Frame>();
                    self.relaxation.backend.budget.allow_memory(bytes)?;
                }
                Action::Return(safety) if depth == 0 => {
                    self.memo.finish();
                    return Ok(safety == Safety::Safe);
                }
                Action::Return(safety) => (depth, answer) = (depth - 1, safety),
            }
        }
    }

    fn step(
        &mut self,
        frame: &mut Frame,
        below: &mut Frame,
        answer: Safety,
    ) -> Result<Action, Stop> {
        use {Safety::*, Stage::*};
        let (terms, open) = (self.relaxation.terms, frame.group.open);
        Ok(match (frame.stage, answer) {
            (Enter, _) => self.enter(frame, below)?,
            (AfterSteadyWhole, Safe) => Action::Return(Safe),
            (AfterSteadyWhole, _) | (AfterSteadyGroup, Safe) => Action::Go(NextGroup),
            (NextGroup, _) => self.take_group(frame, below)?,
            (AfterSteadyGroup, _) if !open.meets(terms.flow.looping) => Action::Return(answer),
            (AfterSteadyGroup, Unsafe(failure)) => {
                frame.failure = failure;
                Action::Go(Recall)
            }
            (Recall, _) => self.recall(frame)?,
            (Commit, _) => self.commit(frame, below)?,
            (AfterCommit, Safe) => self.conclude(frame, Safe),
            (AfterCommit, Unsafe(failure)) => {
                frame.zone.grow(
                    terms,
                    if failure.core == 0 { failure.way } else { failure.core },
                    open,
                );
                Action::Go(Commit)
            }
            (Static, _) => self.try_static(frame)?,
            (Ignore(purpose), _) => self.ignore(frame, below, purpose)?,
            (AfterIgnore(_), Unsafe(_)) => self.conclude(frame, answer),
            (AfterIgnore(purpose), Safe) => {
                let last_task = TaskSet::single(frame.candidates.task);
                let among = if purpose == Purpose::Backjump { last_task } else { open };
                frame.zone.grow(terms, frame.zone.tasks, among);
                Action::Go(Ignore(purpose))
            }
            (Moves, _) => self.find_duties(frame)?,
            (NextDuty, _) => self.take_duty(frame),
            (NextUser, _) => self.make_move(frame, below)?,
            (AfterMove, Safe) => {
                if let Some(user) = frame.user {
                    self.guess.set(frame.candidates.task, user);
                    self.rely_on(user)?;
                }
                frame.duties.shown |= TaskSet::single(frame.candidates.task);
                Action::Go(NextDuty)
            }
            (AfterMove, Unsafe(failure)) => {
                let is_new = failure.core != frame.zone.tasks && frame.pending.is_some();
                frame.zone = Zone::new(failure.core, if is_new { 2 } else { 0 });
                frame.failure = failure;
                let unnamed = terms.flow.alternatives | frame.position.released;
                frame.candidates.note_failure(failure.way | failure.core | unnamed);
                Action::Go(Ignore(Purpose::Backjump))
            }
        })
    }

    /// Finds the tasks that are still open, and checks the constraints that have none left.
    fn enter(&mut self, frame: &mut Frame, below: &mut Frame) -> Result<Action, Stop> {
        let (terms, position, before) = (self.relaxation.terms, &frame.position, frame.open);
        let lost = |way, core| Ok(Action::Return(Safety::Unsafe(Failure { way, core })));
        self.relaxation.backend.pay_for_check()?;
        let ahead = position.continuations(terms.flow, terms.view(before)).ok_or(Stop::BadPlan)?;
        (frame.open, frame.certain) = (before & ahead.future, ahead.certain);
        frame.has_rework &= frame.open.meets(terms.flow.looping);
        if !frame.has_rework {
            for task in (frame.open & position.latest.tasks()).members() {
                match position.user(task).filter(|&user| terms.permits(position, task, user)) {
                    Some(user) => self.rely_on(user)?,
                    None => return lost(TaskSet::single(task), TaskSet::single(task)),
                }
            }
            // Any of these may get a new turn, so their constraints have to hold by today's policy.
            frame.position.settled &= !frame.open;
            frame.open &= !frame.position.latest.tasks();
        }
        let position = &frame.position;
        for rule in terms.on(before).filter(|rule| !rule.scope.meets(frame.open)) {
            if !terms.holds_at_end(rule, &position.latest, position.settled)? {
                return lost(0, rule.scope & before);
            }
        }
        if frame.has_rework {
            frame.guessed.doubts = frame.open;
            return play_steadily(frame, below, frame.open, Stage::AfterSteadyWhole);
        }
        frame.guessed = self.check_guess(position, frame.open, frame.certain)?;
        Ok(Action::Go(Stage::NextGroup))
    }

    fn take_group(&mut self, frame: &mut Frame, below: &mut Frame) -> Result<Action, Stop> {
        let Some(task) = frame.guessed.doubts.members().next() else {
            return Ok(Action::Return(Safety::Safe));
        };
        self.relaxation.backend.pay_for_check()?;
        frame.group = self.relaxation.terms.group(task, frame.open, frame.has_rework);
        frame.zone = Zone::new(frame.guessed.doubts & frame.group.open, ATTEMPTS);
        frame.guessed.doubts &= !frame.group.open;
        frame.has_tried_static = false;
        match frame.has_rework {
            true => play_steadily(frame, below, frame.group.open, Stage::AfterSteadyGroup),
            false => Ok(Action::Go(Stage::Recall)),
        }
    }

    fn recall(&mut self, frame: &mut Frame) -> Result<Action, Stop> {
        let (terms, Frame { position, group, has_rework, .. }) = (self.relaxation.terms, &*frame);
        let (mut visible, observed) = (group.open, terms.flow.observed(group.open, *has_rework));
        if observed != 0 {
            let future =
                position.continuations(terms.flow, terms.view(0)).map_or(0, |it| it.future);
            visible |= observed & future;
        }
        let position = Subgame { position, group: *group, visible, has_rework: *has_rework };
        Ok(match self.memo.recall(terms, position)? {
            Ok(Safety::Safe) => Action::Go(Stage::NextGroup),
            Ok(safety) => Action::Return(safety),
            Err(pending) => {
                (frame.pending, frame.visible) = (Some(pending), visible);
                Action::Go(if frame.has_rework { Stage::Static } else { Stage::Commit })
            }
        })
    }

    /// Plays the zone, with the other tasks committed to the users of the guess.
    fn commit(&mut self, frame: &mut Frame, below: &mut Frame) -> Result<Action, Stop> {
        let (terms, open) = (self.relaxation.terms, frame.group.open);
        while let Some(zone) = frame.zone.attempt(terms, open, !frame.certain) {
            // A zone that has had to grow so far would cost as much as the whole.
            if frame.zone.has_grown && 3 * zone.len() > 2 * open.len() {
                break;
            }
            below.follow(frame, zone)?;
            below.position.latest.copy(self.guess, frame.guessed.staffed & open & !zone);
            match terms.breach(zone, &below.position)? {
                Some(id) => frame.zone.tasks |= terms.schema.scope(id),
                None => return Ok(Action::Descend(Stage::AfterCommit)),
            }
        }
        Ok(Action::Go(if frame.has_tried_static { Stage::Moves } else { Stage::Static }))
    }

    /// Looks for one plan that serves every way, and for one way that has no plan.
    fn try_static(&mut self, frame: &mut Frame) -> Result<Action, Stop> {
        let (terms, group) = (self.relaxation.terms, frame.group);
        let has_found = self.renew_guess(frame, false)?;
        if has_found && frame.zone.tasks == 0 {
            return Ok(self.conclude(frame, Safety::Safe));
        }
        if let Some(way) =
            failing_way(&mut self.relaxation, &frame.position, group, frame.failure.way)?
        {
            return Ok(self.conclude(frame, Safety::Unsafe(Failure { way, core: 0 })));
        }
        let is_too_strict =
            terms.on(group.open).any(|it| terms.flow.has_exclusive(it.scope & group.open));
        if !has_found && is_too_strict && self.renew_guess(frame, true)? && frame.zone.tasks == 0 {
            return Ok(self.conclude(frame, Safety::Safe));
        }
        (frame.has_tried_static, frame.zone.attempts) = (true, ATTEMPTS);
        if !frame.has_rework {
            return Ok(Action::Go(Stage::Commit));
        }
        // Steady play took the tasks that have users as given.
        let reach = terms.on(frame.failure.core).fold(0, |all, rule| all | rule.scope);
        frame.zone.tasks = frame.failure.core | reach & frame.position.latest.tasks();
        Ok(Action::Go(Stage::Ignore(Purpose::Rework)))
    }

    /// Searches for a new guess for the group. If there is one, the zone is its tasks in doubt.
    fn renew_guess(&mut self, frame: &mut Frame, is_lenient: bool) -> Result<bool, Stop> {
        let (position, group) = (&frame.position, frame.group);
        let has_found = !frame.has_rework
            && !position.released.meets(group.open)
            && uniform::find(&mut self.relaxation, position, group, is_lenient, self.guess)?;
        if has_found {
            let guessed = self.check_guess(position, group.open, frame.certain)?;
            frame.guessed.staffed = frame.guessed.staffed & !group.open | guessed.staffed;
            frame.zone = Zone::new(guessed.doubts, ATTEMPTS);
        }
        Ok(has_found)
    }

    /// Plays the zone, with the other tasks ignored.
    fn ignore(
        &mut self,
        frame: &mut Frame,
        below: &mut Frame,
        purpose: Purpose,
    ) -> Result<Action, Stop> {
        if let Some(zone) = frame.zone.attempt(self.relaxation.terms, frame.group.open, 0) {
            below.follow(frame, zone)?;
            below.ignored |= frame.group.open & !zone;
            below.position.latest.clear(frame.group.open & !zone);
            return Ok(Action::Descend(Stage::AfterIgnore(purpose)));
        }
        Ok(match purpose {
            Purpose::Rework => Action::Go(Stage::Moves),
            Purpose::Backjump => {
                frame.zone.tasks = frame.failure.core;
                if frame.user.is_some() { Action::Go(Stage::NextUser) } else { give_up(frame) }
            }
            Purpose::Shrink => {
                let way = frame.failure.way | frame.duties.stuck;
                self.conclude(frame, Safety::Unsafe(Failure { way, core: frame.group.open }))
            }
        })
    }

    fn find_duties(&mut self, frame: &mut Frame) -> Result<Action, Stop> {
        let (terms, position, open) = (self.relaxation.terms, &frame.position, frame.group.open);
        let ahead =
            position.continuations(terms.flow, terms.view(frame.visible)).ok_or(Stop::BadPlan)?;
        for rule in terms.on(open).filter(|_| ahead.may_end) {
            if !terms.holds_at_end(rule, &position.latest, position.settled)? {
                return Ok(self
                    .conclude(frame, Safety::Unsafe(Failure { way: 0, core: rule.scope & open })));
            }
        }
        // The case does best to ask early for a task that reveals nothing, so no other order counts.
        // With rework the order of the turns matters too.
        let ordered = if frame.has_rework { terms.flow.looping & !position.released } else { 0 };
        frame.duties = match ahead.due & !ordered {
            0 => Duties::of_all(terms, ahead.next),
            due => Duties::of_one(due.first()),
        };
        frame.zone = Zone::default();
        Ok(Action::Go(Stage::NextDuty))
    }

    fn take_duty(&mut self, frame: &mut Frame) -> Action {
        match frame.duties.next(self.relaxation.terms) {
            Duty::Met => self.conclude(frame, Safety::Safe),
            Duty::Failed => {
                let attempts = if frame.pending.is_some() { 1 + ATTEMPTS } else { 0 };
                frame.zone = Zone::new(frame.duties.stuck, attempts);
                Action::Go(Stage::Ignore(Purpose::Shrink))
            }
            Duty::Show(tasks) => {
                // Tasks that leave a loop come first: rework seldom fails sooner than they do.
                let first_turns = tasks & !frame.position.turns();
                let preferred = [first_turns & frame.failure.way, first_turns];
                frame
                    .candidates
                    .restart(preferred.into_iter().find(|&it| it != 0).unwrap_or(tasks).first());
                Action::Go(Stage::NextUser)
            }
        }
    }

    fn make_move(&mut self, frame: &mut Frame, below: &mut Frame) -> Result<Action, Stop> {
        let (terms, task) = (self.relaxation.terms, frame.candidates.task);
        frame.user = None;
        if frame.group.open.has(task) {
            frame.user = self.next_user(frame, &mut below.position)?;
            if frame.user.is_none() {
                return Ok(give_up(frame));
            }
        }
        let (open, changed) = match frame.pending {
            Some(_) => (frame.group.open, frame.group.open & TaskSet::single(task)),
            None => (TaskSet::MAX, TaskSet::MAX),
        };
        below.follow(frame, open)?;
        let (after, view) = (&mut below.position, terms.view(frame.visible));
        if frame.has_rework {
            after.take(terms.flow, task, frame.user, view)?;
        } else {
            after.pass(terms.flow, task, view)?;
            frame.user.into_iter().for_each(|user| after.latest.set(task, user));
        }
        self.relaxation.backend.pay_for_check()?;
        Ok(match terms.breach(changed, after)? {
            Some(_) => Action::Go(Stage::NextUser),
            None => Action::Descend(Stage::AfterMove),
        })
    }

    fn next_user(&mut self, frame: &mut Frame, spare: &mut Position) -> Result<Option<User>, Stop> {
        let terms = self.relaxation.terms;
        let Frame { position, group, candidates, .. } = frame;
        if let Some(user) = candidates.likely(terms, position, *group, self.guess)? {
            return Ok(Some(user));
        }
        spare.copy_from(position)?;
        spare.pass(terms.flow, candidates.task, terms.view(frame.visible))?;
        let avoided = terms.query.skipped | TaskSet::single_if(frame.has_rework, candidates.task);
        let way = terms.flow.way(&spare.markings, frame.failure.way, avoided);
        candidates.further(&mut self.relaxation, Turn { position, group: *group, way })
    }

    fn conclude(&mut self, frame: &Frame, safety: Safety) -> Action {
        let Some(pending) = frame.pending else { return Action::Return(safety) };
        self.memo.settle(pending, safety);
        if safety == Safety::Safe { Action::Go(Stage::NextGroup) } else { Action::Return(safety) }
    }

    fn check_guess(
        &mut self,
        position: &Position,
        open: TaskSet,
        certain: TaskSet,
    ) -> Result<uniform::Guessed, Stop> {
        let Relaxation { terms, backend, .. } = &mut self.relaxation;
        let guessed =
            uniform::check(*terms, position, (open, certain), self.guess, &mut backend.budget)?;
        if let Some(support) = &mut self.support {
            for user in guessed.staffed.members().filter_map(|task| self.guess.user(task as u32)) {
                memory::insert_sorted(support, user)?;
            }
        }
        Ok(guessed)
    }

    fn rely_on(&mut self, user: User) -> Result<()> {
        self.support.as_mut().map_or(Ok(()), |users| memory::insert_sorted(users, user).map(drop))
    }
}

fn play_steadily(
    frame: &Frame,
    below: &mut Frame,
    open: TaskSet,
    then: Stage,
) -> Result<Action, Stop> {
    below.follow(frame, open)?;
    below.has_rework = false;
    Ok(Action::Descend(then))
}

fn give_up(frame: &mut Frame) -> Action {
    frame.duties.stuck |= TaskSet::single(frame.candidates.task);
    Action::Go(Stage::NextDuty)
}

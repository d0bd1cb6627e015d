//! The questions that the game answers.

use super::candidates;
use super::memo::Safety;
use super::node::Node;
use super::player::GameSearch;
use super::required::{Remaining, RequiredTasks};
use super::{shortcuts, uniform};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Ending, Stop};
use crate::flow::View;
use crate::memory;
use crate::model::{ConstraintId, User};

/// What a request by a permitted user, for a task that may come next, would lead to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Safe,
    Breaks(ConstraintId),
    Unsafe,
}

pub(crate) fn is_safe(search: &mut GameSearch, position: &Position) -> Result<bool, Stop> {
    search.relaxation.backend.pay_for_check()?;
    if search.conditions.lasting_breach(position).is_some() {
        return Ok(false);
    }
    if search.conditions.breach(TaskSet::MAX, position)?.is_some() {
        return is_mended_next(search, position);
    }
    let root = search.root(position)?;
    Ok(play(search, root)? == Safety::Safe)
}

/// If the position is safe, users who are enough to keep it so, in rising order.
pub(crate) fn support(
    search: &mut GameSearch,
    position: &Position,
) -> Result<Option<Vec<User>>, Stop> {
    search.collect_support();
    let is_safe = is_safe(search, position)?;
    Ok(Some(memory::collected(search.support.iter().map(|it| it.0))?).filter(|_| is_safe))
}

/// A history that was recorded unchecked may break a constraint. Only rework can mend that, and
/// nothing else is allowed until it has, so no group can be judged alone.
fn is_mended_next(search: &mut GameSearch, position: &Position) -> Result<bool, Stop> {
    let conditions = search.conditions;
    let ahead = conditions.ahead(position, conditions.view(TaskSet::MAX));
    let Some(ahead) = ahead.filter(|it| !it.may_end && position.released == 0) else {
        return Ok(false);
    };
    let mut required = RequiredTasks::all(conditions, ahead.next);
    while let Remaining::Tasks(tasks) = required.remaining(conditions) {
        match safe_user(search, position, tasks.first())? {
            Some(_) => required.served |= TaskSet::single(tasks.first()),
            None => required.stuck |= TaskSet::single(tasks.first()),
        }
    }
    Ok(required.remaining(conditions) == Remaining::Met)
}

pub(crate) fn judge_request(
    search: &mut GameSearch,
    position: &Position,
    task: usize,
    user: User,
) -> Result<Outcome, Stop> {
    Ok(match play_turn(search, position, task, user)? {
        Ok(Safety::Safe) => Outcome::Safe,
        Ok(Safety::Unsafe(_)) => Outcome::Unsafe,
        Err(id) => Outcome::Breaks(id),
    })
}

/// Whether a turn leaves a safe position, or else the constraint that it breaks.
pub(super) fn play_turn(
    search: &mut GameSearch,
    position: &Position,
    task: usize,
    user: User,
) -> Result<Result<Safety, ConstraintId>, Stop> {
    let (conditions, single) = (search.conditions, TaskSet::single(task));
    search.relaxation.backend.pay_for_check()?;
    let mut after = search.root(position)?;
    after.position.take(conditions.flow, task, Some(user), View::default())?;
    let mut broken =
        conditions.lasting_breach(position).or(conditions.breach(single, &after.position)?);
    broken = broken.or_else(|| conditions.remembered_breach(position, task, user));
    if broken.is_none() {
        broken = conditions.breach(!single, &after.position)?;
    }
    match broken {
        Some(id) => Ok(search.recycle(after).map(|()| Err(id))?),
        None => play(search, after).map(Ok),
    }
}

/// Somebody who can do `task`, which may come next, and leave the case safe.
pub(super) fn safe_user(
    search: &mut GameSearch,
    position: &Position,
    task: usize,
) -> Result<Option<User>, Stop> {
    let (conditions, mut node) = (search.conditions, search.root(position)?);
    let future = conditions.ahead(position, conditions.view(0)).map_or(0, |it| it.future);
    (node.group, node.visible) =
        (conditions.group(TaskSet::single(task), future, true), TaskSet::MAX);
    node.tried.restart(task);
    let found = loop {
        let Some(user) = candidates::next_user(search, &mut node)? else { break None };
        match play_turn(search, position, task, user)? {
            Ok(Safety::Safe) => break Some(user),
            Ok(Safety::Unsafe(failure)) => {
                node.hints.failure = failure;
                node.tried.note_failure(conditions, position, failure);
            }
            Err(_) => {}
        }
    };
    search.recycle(node)?;
    if let Some(user) = found {
        search.guess.set(task, user);
        search.rely_on(task, user)?;
    }
    Ok(found)
}

/// What a plan for the `staffed` tasks has to meet, beside the constraints, to serve every path of
/// a new case. None if that is too much to list.
pub(crate) fn endings(
    search: &mut GameSearch,
    start: &Position,
    staffed: TaskSet,
) -> Result<Option<Vec<Ending>>, Stop> {
    let (conditions, mut endings) = (search.conditions, Vec::new());
    let ahead = conditions.ahead(start, View::default()).ok_or(Stop::BadPlan)?;
    let tasks = uniform::Tasks { open: ahead.future, staffed, certain: ahead.certain };
    let add = &mut |ending| memory::push(&mut endings, ending).is_ok();
    let is_whole = uniform::list_endings(conditions, start, tasks, search.budget(), add)?;
    Ok(is_whole.then_some(endings))
}

fn play(search: &mut GameSearch, root: Box<Node>) -> Result<Safety, Stop> {
    search.memo.start();
    let safety = super::search::play(search, &shortcuts::HOOKS, root)?;
    search.memo.finish();
    Ok(safety)
}

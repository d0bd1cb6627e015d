//! Settles most of a work list without a game for each class of users.
//!
//! A class is allowed if a uniform plan gives it the task, and denied if on some path no plan does.
//! Each of those is one sweep over the classes. For the rest, one game speaks for many.

use super::conditions::{Conditions, Group};
use super::memo::Safety;
use super::player::{GameSearch, Shortcuts};
use super::questions::{Outcome, judge_request, play_turn};
use super::relaxation::{Assumption, LeftOut, Posed};
use super::uniform;
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Further, Stop, Sweep};
use crate::flow::View;
use crate::model::{Class, Task, User};

/// So few classes are sooner asked one by one.
const FEW_CLASSES: usize = if cfg!(test) { 0 } else { 12 };
/// The games in a row that may speak for no other class, before the rest are left to the caller.
const MOST_MISSES: u32 = 4;

/// Takes classes off `pending`, and gives `allow` those whose members may do `task`, which may come
/// next, unless the position names them.
pub(crate) fn settle_classes(
    search: &mut GameSearch,
    position: &Position,
    task: usize,
    pending: &mut [bool],
    allow: &mut dyn FnMut(Class),
) -> Result<(), Stop> {
    let conditions = search.conditions;
    conditions.unlist_barred(position, task, pending);
    if !search.shortcuts.contains(Shortcuts::SWEEP) || are_few(pending) {
        return Ok(());
    }
    let mut after = search.root(position)?;
    after.position.take(conditions.flow, task, None, View::default())?;
    let future = conditions.ahead(position, conditions.view(0)).map_or(0, |it| it.future);
    let group = conditions.group(future, future, true);
    let mut turn = Turn { before: position, after: &mut after.position, group, task, pending };
    allow_by_uniform_plans(search, &mut turn, allow)?;
    deny_by_paths(search, &mut turn)?;
    settle_by_strategies(search, &mut turn, allow)?;
    Ok(search.recycle(after)?)
}

fn are_few(pending: &[bool]) -> bool {
    pending.iter().filter(|&&it| it).nth(FEW_CLASSES).is_none()
}

/// A turn whose user is yet to be chosen.
struct Turn<'a> {
    before: &'a Position,
    /// The task has no user here.
    after: &'a mut Position,
    /// All the tasks that may yet come.
    group: Group,
    task: usize,
    pending: &'a mut [bool],
}

fn allow_by_uniform_plans(
    search: &mut GameSearch,
    turn: &mut Turn,
    allow: &mut dyn FnMut(Class),
) -> Result<(), Stop> {
    let (conditions, task, single) = (search.conditions, turn.task, TaskSet::single(turn.task));
    let ahead = conditions.ahead(turn.after, conditions.view(0)).ok_or(Stop::BadPlan)?;
    let (group, certain) =
        (conditions.group(single, ahead.future | single, true), ahead.certain | single);
    // The tasks that have users keep them, and each may get a new turn.
    turn.after.settled &= !group.open;
    let (after, kept) = (&*turn.after, group.open & turn.after.latest.tasks());
    let may_keep = |task| after.user(task).is_some_and(|it| conditions.permits(after, task, it));
    if after.released.meets(group.open) || !kept.members().all(may_keep) {
        return Ok(());
    }
    for staffed in uniform::staffed_sets(conditions, group.open & !kept) {
        let assumption = Assumption {
            left_out: LeftOut::WithEndings(certain),
            names_all: true,
            ..Assumption::new(conditions, after, group, staffed | single)
        };
        if are_few(turn.pending) || !search.relaxation.list_endings(assumption, certain)? {
            break;
        }
        let mut plan = search.guess.clone();
        if !search.relaxation.pose(assumption, |Posed { backend, query, further, .. }| {
            Ok(backend.mend(query, further, &mut plan)?
                || backend.search(query)?.map(|found| plan = found).is_some()
                    && backend.mend(query, further, &mut plan)?)
        })? {
            continue;
        }
        // The other groups do not depend on the task's user, so one request speaks for them.
        search.guess.copy(&plan, assumption.staffed);
        let user = plan.user(task as Task).ok_or(Stop::BadPlan)?;
        if judge_request(search, turn.before, task, user)? != Outcome::Safe {
            turn.pending.fill(false);
            break;
        }
        search.relaxation.list_endings(assumption, certain)?;
        search.relaxation.pose(assumption, |Posed { backend, query, further, classes }| {
            classes.copy_from_slice(turn.pending);
            let found = &mut |class: Class| {
                turn.pending[class as usize] = false;
                allow(class);
            };
            Sweep { query, further, task, pending: classes, found }.run(backend, plan)
        })?;
    }
    Ok(())
}

/// Tries paths until each task has been on one.
fn deny_by_paths(search: &mut GameSearch, turn: &mut Turn) -> Result<(), Stop> {
    let mut untried =
        turn.group.open & !search.conditions.flow.alternatives | TaskSet::single(turn.task);
    while !are_few(turn.pending)
        && let Some(path) = path_with(search, turn, untried).filter(|path| path.meets(untried))
    {
        untried &= !path;
        deny_along(search, turn, path)?;
    }
    Ok(())
}

/// The task, and a path after it on which it does not come again, with many `wanted` tasks.
fn path_with(search: &GameSearch, turn: &Turn, wanted: TaskSet) -> Option<TaskSet> {
    let (Conditions { flow, query, .. }, single) = (search.conditions, TaskSet::single(turn.task));
    flow.way(&turn.after.markings, wanted, query.skipped | single).map(|path| path | single)
}

fn deny_along(search: &mut GameSearch, turn: &mut Turn, path: TaskSet) -> Result<(), Stop> {
    let (task, single) = (turn.task, TaskSet::single(turn.task));
    let assumption =
        Assumption::along(search.conditions, turn.before, turn.group, path & !single).with(single);
    let plan = search.relaxation.solve(assumption, search.guess)?;
    search.relaxation.pose(assumption, |Posed { backend, query, classes, .. }| {
        classes.copy_from_slice(turn.pending);
        turn.pending.fill(false);
        let found = &mut |class: Class| turn.pending[class as usize] = true;
        let mut sweep = Sweep { query, further: Further::NONE, task, pending: classes, found };
        plan.map_or(Ok(()), |plan| sweep.run(backend, plan))
    })
}

/// Plays for one class after another. Where a user wins, so does each who could replace them in
/// that strategy. Where one loses, so does each who is like them on the tasks of the failure.
fn settle_by_strategies(
    search: &mut GameSearch,
    turn: &mut Turn,
    allow: &mut dyn FnMut(Class),
) -> Result<(), Stop> {
    let (conditions, position, task) = (search.conditions, turn.before, turn.task);
    let (classes, group) = (conditions.schema.classes(), turn.group);
    let unnamed = |class, is_free: &dyn Fn(User) -> bool| {
        let mut members = classes.members(class).iter().rev().copied();
        members.find(|&user| !conditions.is_named(position, group, user) && is_free(user))
    };
    let (mut next, mut misses) = (0, 0);
    while misses < MOST_MISSES && !are_few(turn.pending) {
        let Some(class) = (next..classes.len() as Class).find(|&it| turn.pending[it as usize])
        else {
            break;
        };
        next = class + 1;
        let Some(user) = unnamed(class, &|_| true) else { continue };
        search.collect_support();
        search.rely_on(task, user)?;
        let Ok(safety) = play_turn(search, position, task, user)? else {
            misses += 1;
            continue;
        };
        let decisive = match safety {
            Safety::Safe => search.support.iter().find(|it| it.0 == user).map_or(0, |it| it.1),
            Safety::Unsafe(failure) => {
                failure.decisive(conditions, position) | TaskSet::single(task)
            }
        };
        // A winner's signature counts only if some constraint on their tasks names users.
        let names_users =
            safety != Safety::Safe || conditions.on(decisive).any(|it| it.names_users);
        let profile =
            |class| conditions.profile(class, Group { open: decisive, names_users, ..group });
        let (own, mut settled) = (profile(class), 0);
        search.budget().spend(classes.len() as u64 / 16)?;
        for other in class..classes.len() as Class {
            let is_idle =
                |it| it == user || search.support.binary_search_by_key(&it, |it| it.0).is_err();
            if turn.pending[other as usize]
                && profile(other) == own
                && (safety != Safety::Safe || unnamed(other, &is_idle).is_some())
            {
                (turn.pending[other as usize], settled) = (false, settled + 1);
                (safety == Safety::Safe).then(|| allow(other));
            }
        }
        if let Safety::Unsafe(failure) = safety
            && let Some(path) = path_with(search, turn, failure.path | failure.core)
        {
            deny_along(search, turn, path)?;
        }
        misses = if settled > 1 { 0 } else { misses + 1 };
    }
    Ok(())
}

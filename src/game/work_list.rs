//! Settles most of a work list without a game for each class of users.
//!
//! A class is allowed if a uniform plan gives it the task, and denied if on some path no plan does.
//! Each of those is one sweep over the classes.

use super::player::{GameSearch, Shortcuts};
use super::questions::{Outcome, judge_request};
use super::relaxation::{Assumption, LeftOut, Posed};
use super::uniform;
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Further, Stop, Sweep};
use crate::flow::View;
use crate::model::{Class, Task};

/// So few classes are sooner asked one by one.
const FEW_CLASSES: usize = if cfg!(test) { 0 } else { 12 };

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
    let mut turn = Turn { before: position, after: &mut after.position, task, pending };
    allow_by_uniform_plans(search, &mut turn, allow)?;
    deny_by_paths(search, &mut turn)?;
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
    let (conditions, task, single) = (search.conditions, turn.task, TaskSet::single(turn.task));
    let future = conditions.ahead(turn.before, conditions.view(0)).map_or(0, |it| it.future);
    let group = conditions.group(future, future, true);
    let mut untried = future & !conditions.flow.alternatives | single;
    while !are_few(turn.pending) {
        let path =
            conditions.flow.way(&turn.after.markings, untried, conditions.query.skipped | single);
        let Some(path) = path.filter(|path| (path | single).meets(untried)) else { break };
        untried &= !(path | single);
        let assumption = Assumption::along(conditions, turn.before, group, path).with(single);
        let plan = search.relaxation.solve(assumption, search.guess)?;
        search.relaxation.pose(assumption, |Posed { backend, query, classes, .. }| {
            classes.copy_from_slice(turn.pending);
            turn.pending.fill(false);
            let found = &mut |class: Class| turn.pending[class as usize] = true;
            let mut sweep = Sweep { query, further: Further::NONE, task, pending: classes, found };
            plan.map_or(Ok(()), |plan| sweep.run(backend, plan))
        })?;
    }
    Ok(())
}

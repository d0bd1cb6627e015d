//! The game, move by move. It follows rule 6 of docs/flows.md: a position is safe if
//!
//! - the constraints hold in case it ends here, and
//! - each task that may come next (AND) has a user (OR) who breaks nothing and leaves a safe position.
//!   Of alternatives, one task is enough.
//!
//! A loop leads back to a position that is still being searched. Looping for ever is not being
//! stuck, so the memo answers "safe" for that one, and forgets what rests on it if it is lost after
//! all. Paths can be long, so the stack is on the heap.
//!
//! The shortcuts play smaller games with this same search, so a [`Node`] says which tasks are in
//! its game, and whether one that comes again may change hands.

use super::memo::{Failure, Safety};
use super::node::Node;
use super::player::{GameSearch, Shortcuts};
use super::required::{Remaining, RequiredTasks};
use super::{candidates, key::Keyed};
use crate::bits::{Mask, TaskSet};
use crate::engine::Stop;
use crate::memory;

/// An answer about a position, or none so far.
pub(super) type Answer = Result<Option<Safety>, Stop>;

/// Where the search asks the shortcuts. Each may answer for the position, or else changes nothing
/// about its answer.
pub(super) struct Hooks {
    /// May also leave fewer tasks open.
    pub before_memo: fn(&mut GameSearch, &mut Node) -> Answer,
    pub before_moves: fn(&mut GameSearch, &mut Node) -> Answer,
    pub after_lost_move: fn(&mut GameSearch, &mut Node) -> Answer,
    /// The position is lost. This may say more exactly where.
    pub after_loss: fn(&mut GameSearch, &mut Node) -> Answer,
}

/// Whether the position of a node is safe.
pub(super) fn play(
    search: &mut GameSearch,
    hooks: &Hooks,
    mut node: Box<Node>,
) -> Result<Safety, Stop> {
    let floor = search.stack.len();
    let mut answer = enter(search, hooks, &mut node)?;
    loop {
        answer = match answer {
            None => match next_move(search, &mut node)? {
                Some(after) => {
                    memory::reserve(search.stack, 1)?;
                    search.stack.push(std::mem::replace(&mut node, after));
                    enter(search, hooks, &mut node)?
                }
                None => conclude(search, hooks, &mut node)?,
            },
            Some(safety) => {
                let work = search.budget().work();
                node.pending.into_iter().for_each(|it| search.memo.settle(it, safety, work));
                search.recycle(node)?;
                let has_parent = search.stack.len() > floor;
                let Some(parent) = search.stack.pop_if(|_| has_parent) else { return Ok(safety) };
                node = parent;
                after_move(search, hooks, &mut node, safety)?
            }
        };
    }
}

/// Answers for a new position without a move, or else lists the tasks that need a user.
fn enter(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    let conditions = search.conditions_at(node);
    let bytes = search.memo.bytes() + search.stack.len() * size_of::<Node>();
    search.budget().allow_memory(bytes)?;
    search.budget().spend(4 * conditions.effort())?;
    search.relaxation.backend.pay_for_check()?;

    if let Some(safety) = close_tasks(search, node)? {
        return Ok(Some(safety));
    }
    if let Some(safety) = (hooks.before_memo)(search, node)? {
        return Ok(Some(safety));
    }
    if let Some(safety) = recall(search, node)? {
        return Ok(Some(safety));
    }
    if let Some(safety) = (hooks.before_moves)(search, node)? {
        return Ok(Some(safety));
    }

    let ahead =
        conditions.ahead(&node.position, conditions.view(node.visible)).ok_or(Stop::BadPlan)?;
    for constraint in conditions.on(node.open).filter(|_| ahead.may_end) {
        if !conditions.holds_at_end(constraint, &node.position.latest, node.position.settled)? {
            return Ok(Some(Safety::lost_on(constraint.scope & node.open)));
        }
    }
    node.required = match search.shortcuts.contains(Shortcuts::ONE_ORDER) {
        true => RequiredTasks::in_one_order(conditions, &node.position, ahead, node.may_reassign),
        false => RequiredTasks::all(conditions, ahead.next),
    };
    node.tried.finish();
    Ok(None)
}

/// Closes the tasks whose users are final, and checks each constraint that has no open task left.
fn close_tasks(search: &mut GameSearch, node: &mut Node) -> Answer {
    let (conditions, were_open) = (search.conditions_at(node), node.open);
    let position = &mut node.position;
    // What may still come does not depend on what is seen, so no task need be visible.
    let ahead = conditions.ahead(position, conditions.view(0)).ok_or(Stop::BadPlan)?;
    (node.open, node.hints.certain) = (were_open & ahead.future, ahead.certain);
    node.may_reassign &= node.open.meets(conditions.flow.looping);
    if !node.may_reassign {
        // A task that has a user keeps them, so they must be permitted to do it again.
        for task in (node.open & position.latest.tasks()).members() {
            match position.user(task).filter(|&user| conditions.permits(position, task, user)) {
                Some(user) => search.rely_on(task, user)?,
                None => return Ok(Some(Safety::stuck_at(TaskSet::single(task)))),
            }
        }
        // A new turn has its constraints judged by today's policy.
        position.settled &= !node.open;
        node.open &= !position.latest.tasks();
    }
    for constraint in conditions.on(were_open).filter(|it| !it.scope.meets(node.open)) {
        if !conditions.holds_at_end(constraint, &position.latest, position.settled)? {
            return Ok(Some(Safety::lost_on(constraint.scope & were_open)));
        }
    }
    Ok((node.open == 0).then_some(Safety::Safe))
}

/// What the memo knows of a position. Otherwise the node gets an entry there.
fn recall(search: &mut GameSearch, node: &mut Node) -> Answer {
    let (conditions, Node { position, open, may_reassign, .. }) =
        (search.conditions_at(node), &*node);
    let group = match node.group.open == *open {
        true => node.group,
        false => conditions.group(*open, *open, *may_reassign),
    };
    let visible = conditions.visible(position, *open, *may_reassign);
    let keyed = Keyed { position, group, visible, may_reassign: *may_reassign };
    let work = search.budget().work();
    let known = search.memo.recall(conditions, keyed, work)?;
    (node.group, node.visible, node.pending) = (group, visible, known.err());
    Ok(known.ok())
}

/// The position after the next move that is worth trying. None once every required task has a safe
/// user, or one of them has none.
fn next_move(search: &mut GameSearch, node: &mut Node) -> Result<Option<Box<Node>>, Stop> {
    let conditions = search.conditions_at(node);
    loop {
        if node.tried.is_finished() {
            let Remaining::Tasks(tasks) = node.required.remaining(conditions) else {
                return Ok(None);
            };
            node.tried.restart(likeliest_to_fail(tasks, node));
        }
        // A task that is only visible has its user in another subgame, so it has just one move.
        let (task, single) = (node.tried.task, TaskSet::single(node.tried.task));
        node.user = if node.open.has(task) { candidates::next_user(search, node)? } else { None };
        if node.open.has(task) && node.user.is_none() {
            give_up_task(node);
            continue;
        }
        let mut after = search.copy(node, node.open)?;
        let (position, view) = (&mut after.position, conditions.view(node.visible));
        if node.may_reassign {
            position.take(conditions.flow, task, node.user, view)?;
        } else {
            // Rework reopens nothing here, since every task keeps its user.
            position.pass(conditions.flow, task, view)?;
            node.user.into_iter().for_each(|user| position.latest.set(task, user));
        }
        search.relaxation.backend.pay_for_check()?;
        match conditions.breach(node.open & single, position)? {
            None => return Ok(Some(after)),
            Some(_) => search.recycle(after)?,
        }
    }
}

/// Tasks that leave a loop come first, since rework seldom fails sooner than they do.
fn likeliest_to_fail(tasks: TaskSet, node: &Node) -> usize {
    let first_turns = tasks & !node.position.turns();
    let preferred = [first_turns & node.hints.failure.path, first_turns];
    preferred.into_iter().find(|&it| it != 0).unwrap_or(tasks).first()
}

/// Takes note of whether the last move left a safe position.
fn after_move(search: &mut GameSearch, hooks: &Hooks, node: &mut Node, safety: Safety) -> Answer {
    let task = node.tried.task;
    let Safety::Unsafe(failure) = safety else {
        if let Some(user) = node.user {
            search.guess.set(task, user);
            search.rely_on(task, user)?;
        }
        node.required.served |= TaskSet::single(task);
        node.tried.finish();
        return Ok(None);
    };
    node.hints.failure = failure;
    node.tried.note_failure(search.conditions, &node.position, failure);
    if node.user.is_none() {
        give_up_task(node);
    }
    (hooks.after_lost_move)(search, node)
}

fn give_up_task(node: &mut Node) {
    node.required.stuck |= TaskSet::single(node.tried.task);
    node.tried.finish();
}

/// The answer for a position that has no move left to try.
fn conclude(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    if node.required.remaining(search.conditions) == Remaining::Met {
        return Ok(Some(Safety::Safe));
    }
    let failure = Failure { path: node.hints.failure.path | node.required.stuck, core: node.open };
    Ok((hooks.after_loss)(search, node)?.or(Some(Safety::Unsafe(failure))))
}

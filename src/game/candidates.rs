//! The next user to try on a task: the likely ones first, and of alike ones only one.
//!
//! A safe user has a plan on every path that follows. So the engine proposes users from the path
//! that last failed, and when it finds none, all the rest are ruled out at once.

use super::node::Node;
use super::player::{GameSearch, Shortcuts};
use super::relaxation::{Assumption, LeftOut};
use crate::bits::{Mask, TaskSet};
use crate::engine::Stop;
use crate::model::{Task, User};

pub(super) fn next_user(search: &mut GameSearch, node: &mut Node) -> Result<Option<User>, Stop> {
    let (conditions, task) = (search.conditions_at(node), node.tried.task);
    if !search.shortcuts.contains(Shortcuts::ALIKE_USERS) {
        let everybody = 0..conditions.schema.user_count();
        return node.tried.first_untried(conditions, &node.position, None, everybody);
    }
    let likely = [conditions.query.pins, &node.position.latest, search.guess];
    let likely = likely.map(|plan| plan.user(task as Task)).into_iter().flatten();
    match node.tried.first_untried(conditions, &node.position, Some(node.group), likely)? {
        None if !conditions.query.pins.tasks().has(task) => proposed(search, node),
        user => Ok(user),
    }
}

fn proposed(search: &mut GameSearch, node: &mut Node) -> Result<Option<User>, Stop> {
    let (conditions, path) = (search.conditions_at(node), path_after(search, node)?);
    let Node { position, group, tried, .. } = node;
    let (group, task, relaxation) = (*group, tried.task, &mut search.relaxation);
    let assumption = match path {
        Some(path) => Assumption::along(conditions, position, group, path),
        // The user of a turn that is bound to be redone need not fit the case's end.
        None => Assumption {
            unknown: group.open,
            left_out: LeftOut::All,
            ..Assumption::new(conditions, position, group, 0)
        },
    };
    let assumption = assumption.with(TaskSet::single(task));
    if tried.viable_path.replace(assumption.staffed) != Some(assumption.staffed) {
        let Some(plan) = relaxation.solve(assumption, search.guess)? else { return Ok(None) };
        if let Some(user) =
            tried.first_untried(conditions, position, Some(group), plan.user(task as Task))?
        {
            return Ok(Some(user));
        }
    }
    let classes = &mut relaxation.buffers.classes;
    relaxation
        .backend
        .budget
        .spend((conditions.query.exclusions.len() + classes.len() / 16) as u64)?;
    let named = conditions.named(position, group);
    if let Some(user) = tried.first_untried(conditions, position, Some(group), named)? {
        return Ok(Some(user));
    }
    tried.mark_untried(conditions, group, classes);
    conditions.unlist_barred(position, task, classes);
    if !classes.contains(&true) {
        return Ok(None);
    }
    let user = relaxation.propose(assumption, task as Task)?;
    tried.first_untried(conditions, position, Some(group), user)
}

/// The tasks of a path that follows the move, if one does without its task coming again.
fn path_after(search: &mut GameSearch, node: &Node) -> Result<Option<TaskSet>, Stop> {
    let (conditions, task, mut after) = (search.conditions, node.tried.task, search.copy(node, 0)?);
    after.position.pass(conditions.flow, task, conditions.view(node.visible))?;
    let avoided = conditions.query.skipped | TaskSet::single_if(node.may_reassign, task);
    let path = conditions.flow.way(&after.position.markings, node.hints.failure.path, avoided);
    search.recycle(after)?;
    Ok(path)
}

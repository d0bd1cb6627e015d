//! Unsafe if the organisation loses on a few tasks, a *core*, with all others ignored.

use super::subgame;
use crate::bits::{Mask, TaskSet};
use crate::game::memo::Safety;
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::search::{Answer, Hooks};

/// What defeated the same users may defeat any.
pub(super) fn retry_with_reassigning(
    search: &mut GameSearch,
    hooks: &Hooks,
    node: &mut Node,
) -> Answer {
    if !node.may_reassign {
        return Ok(None);
    }
    // That game took the tasks that have users as given.
    let core = node.hints.failure.core;
    let reach = search.conditions_at(node).on(core).fold(0, |all, it| all | it.scope);
    let tasks = core | reach & node.position.latest.tasks();
    refute(search, hooks, node, [tasks, node.open], 3)
}

/// What defeated one user may defeat them all.
pub(super) fn backjump(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    let core = node.hints.failure.core;
    match std::mem::replace(&mut node.hints.last_core, core) == core {
        true => Ok(None),
        false => refute(search, hooks, node, [core, TaskSet::single(node.tried.task)], 2),
    }
}

/// Finds a core of a lost position, with which those before it can backjump.
pub(super) fn shrink(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    refute(search, hooks, node, [node.required.stuck, node.open], 4)
}

/// Plays some tasks so many times, each time with more of their neighbours from `among`.
fn refute(
    search: &mut GameSearch,
    hooks: &Hooks,
    node: &Node,
    [mut tasks, among]: [TaskSet; 2],
    attempts: u32,
) -> Answer {
    let (conditions, open) = (search.conditions_at(node), node.open);
    for _ in 0..attempts {
        let Some(core) = subgame::closed(conditions, tasks, open, 0) else { break };
        let mut part = search.copy(node, core)?;
        part.ignored |= open & !core;
        part.position.latest.clear(open & !core);
        match subgame::play(search, hooks, part)? {
            Some(Safety::Safe) => {
                tasks = subgame::grown(conditions, core, core, among).unwrap_or(0)
            }
            answer => return Ok(answer),
        }
    }
    Ok(None)
}

//! Safe if the organisation wins although a task that comes again keeps its user. Rework then
//! changes nothing, and each move staffs one more task, so that game is far smaller.

use super::subgame;
use crate::bits::Mask;
use crate::game::memo::Safety;
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::search::{Answer, Hooks};

pub(super) fn keep_users(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    if !node.may_reassign || node.hints.needs_reassigning == node.open {
        return Ok(None);
    }
    let mut restricted = search.copy(node, node.open)?;
    restricted.may_reassign = false;
    Ok(match subgame::play(search, hooks, restricted)? {
        Some(Safety::Unsafe(failure)) if node.open.meets(search.conditions.flow.looping) => {
            (node.hints.needs_reassigning, node.hints.failure) = (node.open, failure);
            None
        }
        answer => answer,
    })
}

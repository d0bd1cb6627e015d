//! Groups of tasks that no constraint links are separate games, and the position is safe if each
//! is. Those on which the last plan holds need no play. The node goes on with the largest other.

use super::subgame;
use crate::bits::{Mask, TaskSet};
use crate::game::conditions::Group;
use crate::game::memo::Safety;
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::search::{Answer, Hooks};

pub(super) fn split(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    let conditions = search.conditions_at(node);
    let (mut rest, mut largest) =
        (node.hints.guessed.map_or(node.open, |it| it.conflicts), Group::default());
    while let Some(task) = rest.members().next() {
        search.relaxation.backend.pay_for_check()?;
        let mut group = conditions.group(TaskSet::single(task), node.open, node.may_reassign);
        rest &= !group.open;
        if group.open.len() > largest.open.len() {
            std::mem::swap(&mut group, &mut largest);
        }
        if group.open != 0 {
            let part = search.copy(node, group.open)?;
            match subgame::play(search, hooks, part)? {
                Some(Safety::Safe) => {}
                Some(lost) => return Ok(Some(lost)),
                // The guess may have changed since it was checked.
                None => return Ok(node.hints.guessed.take().and(None)),
            }
        }
    }
    (node.open, node.group) = (largest.open, largest);
    Ok(None)
}

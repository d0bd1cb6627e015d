//! Safe if the organisation wins on the tasks where the guess has conflicts, with all others
//! committed to its users beforehand. The trouble is seldom more than a few tasks.

use super::subgame;
use crate::game::memo::Safety;
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::search::{Answer, Hooks};

pub(super) fn play_the_rest(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    let Some(guessed) = node.hints.guessed else { return Ok(None) };
    let (conditions, open, mut tasks) = (search.conditions_at(node), node.open, guessed.conflicts);
    while let Some(free) = subgame::closed(conditions, tasks & open, open, !node.hints.certain) {
        let mut rest = search.copy(node, free)?;
        rest.position.latest.copy(search.guess, guessed.staffed & open & !free);
        let Some(id) = conditions.breach(free, &rest.position)? else {
            return Ok(subgame::play(search, hooks, rest)?.filter(|&it| it == Safety::Safe));
        };
        // The committed users break a constraint among themselves, so its tasks are played too.
        search.recycle(rest)?;
        tasks = free | conditions.schema.scope(id);
        if tasks & open == free {
            break;
        }
    }
    Ok(None)
}

//! Safe if the organisation wins on the tasks where the guess has conflicts, with all others
//! committed to its users beforehand. The trouble is seldom more than a few tasks.

use super::subgame;
use crate::bits::Mask;
use crate::game::memo::Safety;
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::search::{Answer, Hooks};

/// How often the subgame is played, and grows, before the search moves on.
const ATTEMPTS: u32 = 3;

pub(super) fn play_the_rest(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    let Some(guessed) = node.hints.guessed else { return Ok(None) };
    let (conditions, open) = (search.conditions_at(node), node.open);
    for _ in 0..ATTEMPTS {
        let (has_grown, tasks) =
            (node.hints.uncommitted != 0, guessed.conflicts | node.hints.uncommitted);
        let Some(tasks) = subgame::closed(conditions, tasks & open, open, !node.hints.certain)
        else {
            break;
        };
        // One that has had to grow so far would cost as much as the whole.
        if has_grown && 3 * tasks.len() > 2 * open.len() {
            break;
        }
        let mut rest = search.copy(node, tasks)?;
        rest.position.latest.copy(search.guess, guessed.staffed & open & !tasks);
        if let Some(id) = conditions.breach(tasks, &rest.position)? {
            search.recycle(rest)?;
            node.hints.uncommitted = tasks | conditions.schema.scope(id);
            continue;
        }
        let failure = match subgame::play(search, hooks, rest)? {
            Some(Safety::Unsafe(failure)) => failure,
            answer => return Ok(answer),
        };
        let around = if failure.core == 0 { failure.path } else { failure.core };
        node.hints.uncommitted = subgame::grown(conditions, tasks, around, open).unwrap_or(open);
    }
    Ok(None)
}

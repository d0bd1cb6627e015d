//! Safe if the users with whom the tasks last worked out are still a uniform plan. Most requests
//! end here.

use crate::bits::Mask;
use crate::game::memo::Safety;
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::search::{Answer, Hooks};
use crate::game::uniform;

pub(super) fn check(search: &mut GameSearch, _: &Hooks, node: &mut Node) -> Answer {
    if node.may_reassign {
        return Ok(None);
    }
    let (conditions, tasks) = (search.conditions_at(node), (node.open, node.hints.certain));
    let budget = &mut search.relaxation.backend.budget;
    let guessed = uniform::check(conditions, &node.position, tasks, search.guess, budget)?;
    for task in (if search.has_support() { guessed.staffed } else { 0 }).members() {
        search.guess.user(task as u32).map(|user| search.rely_on(task, user)).transpose()?;
    }
    node.hints.guessed = Some(guessed);
    Ok((guessed.conflicts == 0).then_some(Safety::Safe))
}

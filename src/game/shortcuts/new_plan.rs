//! Safe if there is a uniform plan. One that fails on a few paths still becomes the guess, so that
//! only its conflicts have to be played.

use super::last_plan;
use crate::bits::{Mask, TaskSet};
use crate::engine::Stop;
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::relaxation::{Assumption, LeftOut};
use crate::game::search::{Answer, Hooks};
use crate::game::uniform;
use crate::model::Plan;

/// By local search from the last plan.
pub(super) fn repair(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    let Some(staffed) = staffed_sets(search, node).next() else { return Ok(None) };
    let mut plan = search.guess.clone();
    match mend(search, node, staffed, &mut plan)? {
        true => adopt(search, hooks, node, &plan),
        false => Ok(None),
    }
}

/// As if all the tasks came together.
pub(super) fn search_strictly(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    find(search, hooks, node, LeftOut::None)
}

/// Without the constraints on tasks that never meet, if there was no plan with them.
pub(super) fn search_leniently(search: &mut GameSearch, hooks: &Hooks, node: &mut Node) -> Answer {
    let conditions = search.conditions_at(node);
    let is_too_strict =
        conditions.on(node.open).any(|it| conditions.flow.has_exclusive(it.scope & node.open));
    match is_too_strict && !node.hints.has_new_plan {
        true => find(search, hooks, node, LeftOut::Exclusive),
        false => Ok(None),
    }
}

fn find(search: &mut GameSearch, hooks: &Hooks, node: &mut Node, left_out: LeftOut) -> Answer {
    for staffed in staffed_sets(search, node) {
        let all = Assumption::new(search.conditions_at(node), &node.position, node.group, staffed);
        let found = search
            .relaxation
            .pose(Assumption { left_out, ..all }, |it| it.backend.search(it.query))?;
        if let Some(found) = found {
            let mut mended = found.clone();
            let is_mended = mend(search, node, staffed, &mut mended)?;
            return adopt(search, hooks, node, if is_mended { &mended } else { &found });
        }
    }
    Ok(None)
}

fn staffed_sets<'a>(
    search: &GameSearch<'a>,
    node: &Node,
) -> impl Iterator<Item = TaskSet> + use<'a> {
    let applies = !node.may_reassign && !node.position.released.meets(node.open);
    uniform::staffed_sets(search.conditions, node.open).take_while(move |_| applies)
}

fn mend(
    search: &mut GameSearch,
    node: &Node,
    staffed: TaskSet,
    plan: &mut Plan,
) -> Result<bool, Stop> {
    let (certain, conditions) = (node.hints.certain, search.conditions_at(node));
    let all = Assumption::new(conditions, &node.position, node.group, staffed);
    let assumption = Assumption { left_out: LeftOut::WithEndings(certain), ..all };
    Ok(search.relaxation.list_endings(assumption, certain)?
        && search.relaxation.pose(assumption, |it| it.backend.mend(it.query, it.further, plan))?)
}

fn adopt(search: &mut GameSearch, hooks: &Hooks, node: &mut Node, plan: &Plan) -> Answer {
    search.guess.copy(plan, node.open);
    node.hints.has_new_plan = true;
    last_plan::check(search, hooks, node)
}

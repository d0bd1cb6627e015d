//! Unsafe if one path has no plan: the organisation would lose even if it knew the future.

use crate::bits::{Mask, TaskSet};
use crate::engine::Stop;
use crate::game::memo::{Failure, Safety};
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::relaxation::Assumption;
use crate::game::search::{Answer, Hooks};

/// Tries the path that last failed, and then others until each open task has been on one.
pub(super) fn find(search: &mut GameSearch, _: &Hooks, node: &mut Node) -> Answer {
    let (conditions, Node { position, group, hints, .. }) = (search.conditions_at(node), &*node);
    let path_with = |wanted| {
        conditions.flow.way(&position.markings, wanted, conditions.query.skipped).unwrap_or(0)
            & group.open
    };
    let (mut untried, mut last) =
        (group.open & !conditions.flow.alternatives & !position.released, None);
    // A constraint that varies may fail for want of tasks, so the shortest path is a suspect too.
    let suspects = [(hints.failure.path.meets(group.open), hints.failure.path), (group.varies, 0)];
    let mut suspects = suspects.into_iter();
    loop {
        let suspect = suspects.find(|it| it.0).map(|it| it.1);
        let path = path_with(suspect.unwrap_or(untried));
        if suspect.is_none() && last.is_some() && !path.meets(untried) {
            return Ok(None);
        }
        let certain = Assumption::along(conditions, position, *group, path);
        if last != Some(path) && !has_plan(search, certain, path)? {
            return Ok(Some(Safety::Unsafe(Failure { path, core: 0 })));
        }
        (untried, last) = (untried & !path, Some(path));
    }
}

/// Each any-of step on the path has to have a set that can be completed.
fn has_plan(search: &mut GameSearch, certain: Assumption, path: TaskSet) -> Result<bool, Stop> {
    let (conditions, done) = (certain.conditions, certain.position.latest.tasks());
    let mut is_solved = |it| search.relaxation.solve(it, search.guess).map(|plan| plan.is_some());
    if certain.unknown == 0 {
        return is_solved(certain);
    }
    'steps: for any_of in conditions.flow.any_ofs.iter().filter(|it| it.tasks.meets(path)) {
        for set in any_of.sets.iter().filter(|set| !set.meets(conditions.query.skipped)) {
            if is_solved(certain.with(set & certain.unknown & !done))? {
                continue 'steps;
            }
        }
        return Ok(false);
    }
    Ok(true)
}

//! One way that has no plan. Even with knowledge of the future the organisation would lose, so the
//! position is not safe.

use super::relaxation::{Assumption, Relaxation};
use super::terms::{Group, Terms};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::Stop;

/// What is certain on a way that has these tasks. Which tasks of an any-of step come is not.
pub(super) fn along(terms: Terms, position: &Position, group: Group, way: TaskSet) -> Assumption {
    let any_ofs = terms.flow.any_ofs.iter().filter(|it| it.tasks.meets(way));
    let unknown = any_ofs.fold(0, |all, it| all | it.tasks) & group.open;
    Assumption::new(group, (way | position.released) & group.open & !unknown, unknown)
}

/// Tries the way that `guide` suggests, and then others until each open task has been on one.
/// Returns the open tasks of one that fails.
pub(super) fn failing_way(
    relaxation: &mut Relaxation,
    position: &Position,
    group: Group,
    guide: TaskSet,
) -> Result<Option<TaskSet>, Stop> {
    let terms = relaxation.terms;
    let way = |wanted| terms.flow.way(&position.markings, wanted, terms.query.skipped).unwrap_or(0);
    let (mut untried, mut last) =
        (group.open & !terms.flow.alternatives & !position.released, None);
    // A constraint that varies may fail for want of tasks, so the shortest way is a suspect too.
    let mut first_wishes = [(guide.meets(group.open), guide), (group.varies, 0)].into_iter();
    loop {
        let wish = first_wishes.find(|it| it.0).map(|it| it.1);
        let way = way(wish.unwrap_or(untried)) & group.open;
        if wish.is_none() && last.is_some() && !way.meets(untried) {
            return Ok(None);
        }
        if last != Some(way)
            && !has_plan(relaxation, position, along(terms, position, group, way), way)?
        {
            return Ok(Some(way));
        }
        (untried, last) = (untried & !way, Some(way));
    }
}

/// Each any-of step on the way has to have a set that can be completed.
fn has_plan(
    relaxation: &mut Relaxation,
    position: &Position,
    certain: Assumption,
    way: TaskSet,
) -> Result<bool, Stop> {
    let terms = relaxation.terms;
    if certain.unknown == 0 {
        return Ok(relaxation.solve(position, certain, None)?.is_some());
    }
    'steps: for any_of in terms.flow.any_ofs.iter().filter(|it| it.tasks.meets(way)) {
        for set in any_of.sets.iter().filter(|set| !set.meets(terms.query.skipped)) {
            let needed = set & certain.unknown & !position.latest.tasks();
            let (staffed, unknown) = (certain.staffed | needed, certain.unknown & !needed);
            if relaxation
                .solve(position, Assumption { staffed, unknown, ..certain }, None)?
                .is_some()
            {
                continue 'steps;
            }
        }
        return Ok(false);
    }
    Ok(true)
}

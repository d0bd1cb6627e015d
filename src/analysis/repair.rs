//! Single changes that repair a stuck case. Such a change must end every conflict, so only the
//! causes of one need trying. Each is tried on the whole case, since there may be other conflicts.

use super::{Cause, Interruption, Oracle, Repair};
use crate::bits::{Mask, TaskSet};
use crate::engine::Query;
use crate::memory;
use crate::model::{Plan, Task, User};
use crate::monitor::Case;

/// With a flow, the most users who are tried for one authorization.
const MOST_NEWCOMERS: usize = 8;

/// The `lifted` constraints and authorization lists count as repaired already.
pub(super) fn find(
    oracle: &mut Oracle,
    case: &Case,
    causes: &[Cause],
    lifted: &[Cause],
    repairs: &mut Vec<Repair>,
) -> Result<(), Interruption> {
    for &cause in causes {
        if let Some(repair) = lift(oracle, case, cause, lifted)? {
            memory::push(repairs, repair)?;
        }
    }
    Ok(())
}

fn lift(
    oracle: &mut Oracle,
    case: &Case,
    cause: Cause,
    lifted: &[Cause],
) -> Result<Option<Repair>, Interruption> {
    oracle.backend.pay_for_check()?;
    let (schema, pins) = (case.schema(), case.pins());
    let origins =
        (0..schema.constraint_count()).map(|id| Cause::Constraint(schema.counts().origin(id)));
    let dropped = memory::collected(origins.map(|it| it == cause || lifted.contains(&it)))?;
    let is_lifted =
        |task| lifted.contains(&Cause::Authorization(schema.counts().task(task as Task)));
    let mut query = Query { dropped: &dropped, ..case.query(&pins) };
    query.unrestricted |= schema.all_tasks().filtered(is_lifted);
    Ok(match cause {
        Cause::Constraint(id) => oracle.admits(case, &query)?.then_some(Repair::DropConstraint(id)),
        Cause::Authorization(task) => {
            newcomer(oracle, case, &query, task)?.map(|user| Repair::Authorize { task, user })
        }
        Cause::Fact(fact) => {
            let mut rest = case.clone();
            rest.retract(fact)?;
            oracle.admits(&rest, &rest.query(&rest.pins()))?.then_some(Repair::Retract(fact))
        }
    })
}

/// One user whose authorization for `task` is enough.
fn newcomer(
    oracle: &mut Oracle,
    case: &Case,
    query: &Query,
    task: Task,
) -> Result<Option<User>, Interruption> {
    // One more user fills one place.
    let Some(place) = (case.schema().counts().of(task) & case.open_tasks()).members().last() else {
        return Ok(None);
    };
    let query = Query { unrestricted: query.unrestricted | TaskSet::single(place), ..*query };
    let mut rejected = Vec::new();
    while rejected.len() < MOST_NEWCOMERS {
        let bars =
            oracle.bars(&query, rejected.iter().map(|&user| (user, TaskSet::single(place))))?;
        let plan = oracle.plan(case, &Query { bars: &bars, ..query }, TaskSet::single(place))?;
        let Some(user) = plan.and_then(|plan| plan.user(place as Task)) else { break };
        // With a flow that plan is for one way, and the same user has to serve on all.
        let mut pins = Plan::new();
        pins.set(place, user);
        if oracle.game.is_none() || oracle.admits(case, &Query { pins: &pins, ..query })? {
            return Ok(Some(user));
        }
        rejected.push(user);
    }
    Ok(None)
}

//! Single changes that repair a stuck case. Such a change must end every conflict, so only the
//! causes of one need trying. Each is tried on the whole case, since there may be other conflicts.

use super::{Cause, Interruption, Oracle, Repair};
use crate::bits::{Mask, TaskSet};
use crate::case::{Case, Fact};
use crate::memory;
use crate::model::{Query, Schema, Task, User};
use std::collections::{HashMap, HashSet};

/// The most users who are tried by name for one authorization, and with a flow the most others.
const MOST_NEWCOMERS: usize = 8;

/// The `lifted` constraints and authorization lists count as repaired already.
pub(super) fn find(
    oracle: &mut Oracle,
    case: &Case,
    causes: &[Cause],
    lifted: &[Cause],
    repairs: &mut Vec<Repair>,
) -> Result<(), Interruption> {
    // To take back any turn of an earlier round releases its whole task, so one speaks for all.
    let (history, mut released) = (case.history(), TaskSet::EMPTY);
    for &cause in causes {
        if let Cause::Fact(Fact::Done { task, user }) = cause
            && history.block(user, case.schema().counts().of(task)) == 0
        {
            if released.has(task as usize) {
                continue;
            }
            released |= TaskSet::single(task as usize);
        }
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
    let mut query =
        Query { dropped: &dropped, broken: oracle.broken(&[cause]), ..case.query(&pins) };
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
    // One more user fills one instance.
    let Some(instance) = (case.schema().counts().of(task) & case.open_tasks()).members().last()
    else {
        return Ok(None);
    };
    let query = Query { unrestricted: query.unrestricted | TaskSet::single(instance), ..*query };
    let serves = |oracle: &mut Oracle, user| {
        let mut pins = query.pins.clone();
        pins.set(instance, user);
        oracle.admits(case, &Query { pins: &pins, ..query })
    };
    let schema = case.schema();
    oracle.backend.budget.spend(schema.staff().holdings.len() as u64 / 16)?;
    for user in colleagues(schema, task)? {
        if !query.excluded(user).has(instance) && serves(oracle, user)? {
            return Ok(Some(user));
        }
    }
    // A grant is of no use to those who may do nothing.
    let mut rejected = memory::copied(&schema.staff().inactive)?;
    for _ in 0..MOST_NEWCOMERS {
        let exclusions = oracle
            .exclusions(&query, rejected.iter().map(|&user| (user, TaskSet::single(instance))))?;
        let plan = oracle.plan(
            case,
            &Query { exclusions: &exclusions, ..query },
            TaskSet::single(instance),
        )?;
        let Some(user) = plan.and_then(|plan| plan.user(instance as Task)) else { break };
        // With a flow that plan is for one path, and the same user has to serve on all.
        if oracle.game.is_none() || serves(oracle, user)? {
            return Ok(Some(user));
        }
        memory::push(&mut rejected, user)?;
    }
    Ok(None)
}

/// A few active users, no two alike, who share a role with somebody who may do `task`. Those with
/// the rarest such role come first, since a role that all hold says nothing.
fn colleagues(schema: &Schema, task: Task) -> Result<Vec<User>, Interruption> {
    let staff = schema.staff();
    let active = staff.holdings.iter().filter(|it| staff.inactive.binary_search(&it.user).is_err());
    // For each role, its holders, and whether any of them is authorized.
    let mut roles = HashMap::<u32, (usize, bool)>::new();
    for held in active.clone() {
        roles.try_reserve(1)?;
        let (holders, is_shared) = roles.entry(held.role).or_default();
        (*holders, *is_shared) =
            (*holders + 1, *is_shared || schema.is_authorized(task, held.user));
    }
    let others = active.filter(|it| roles[&it.role].1 && !schema.is_authorized(task, it.user));
    let mut ranked = memory::collected(others.map(|it| (roles[&it.role].0, it.user)))?;
    ranked.sort_unstable();
    let mut seen = HashSet::new();
    let users =
        ranked.into_iter().map(|it| it.1).filter(|&it| seen.insert(schema.classes().of(it)));
    Ok(users.take(MOST_NEWCOMERS).collect())
}

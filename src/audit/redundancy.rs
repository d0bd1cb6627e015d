//! Whether a constraint rules anything out: is there a plan, on some way, that breaks it alone?

use super::auditor::{Auditor, Outcome};
use super::mender::Request;
use super::negation::{Negation, apart};
use super::ways::without_varying;
use super::witnesses::Witnesses;
use crate::bits::{Mask, TaskSet};
use crate::flow::{Flow, View};
use crate::model::{Class, ConstraintId, Query, Schema};

/// How many users are tried in each manner, before the search is asked.
const SAMPLES: usize = 4;

/// Whether a case can end with authorized users who break a declared constraint, and none of those
/// that are kept. It is among the `dropped` ones.
pub(super) fn can_fail(
    auditor: &mut Auditor,
    witnesses: &Witnesses,
    declared: ConstraintId,
    dropped: &[bool],
) -> Outcome<bool> {
    if fails_in_sample(auditor, witnesses, declared, dropped)? {
        return Ok(true);
    }
    let schema = &auditor.schema.clone();
    for id in (0..schema.constraint_count()).filter(|&id| schema.counts().origin(id) == declared) {
        let can_fail = match schema.flow() {
            Some(flow) => {
                fails_across_rounds(schema, flow, id, dropped)
                    || fails_on_some_way(auditor, schema, flow, id, dropped)?
            }
            None => Negation { auditor, schema, id, present: schema.all_tasks(), dropped }
                .is_satisfiable()?,
        };
        if can_fail {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a few changes to a witness show it.
fn fails_in_sample(
    auditor: &mut Auditor,
    witnesses: &Witnesses,
    id: ConstraintId,
    dropped: &[bool],
) -> Outcome<bool> {
    let Some(base) = &witnesses.base else { return Ok(false) };
    let (schema, staff) = (&auditor.schema.clone(), &witnesses.mender.staff);
    let scope = schema.scope(id);
    let way = schema.flow().map_or(Some(schema.all_tasks()), |flow| flow.way(&[0], scope, 0));
    let Some(way) = way.filter(|way| way.is_within(base.tasks())) else { return Ok(false) };
    let pinned = scope & way;
    let query = Query { skipped: schema.all_tasks() & !way, dropped, ..Query::PLAIN };
    let Some(first) = pinned.members().next() else { return Ok(false) };
    // Most constraints fail if one user does all their tasks, or if each has another.
    let bound = pinned.members().fold(0, |all, task| all | staff.bound(task));
    let able =
        staff.users(first).iter().rev().filter(|&&user| bound.is_within(schema.tasks_of(user)));
    auditor.backend.budget.spend(staff.users(first).len() as u64 / 16)?;
    for (turn, shared) in able.take(SAMPLES).map(Some).chain([None; SAMPLES]).enumerate() {
        let mut plan = base.clone();
        plan.clear(query.skipped);
        for task in pinned.members() {
            let user = shared.copied().or_else(|| staff.sample(task).nth(turn % SAMPLES));
            user.into_iter().for_each(|user| plan.set(task, user));
        }
        auditor.backend.pay_for_check()?;
        if !schema.holds(id, &plan, query.skipped)? {
            let request = Request { dropped, ..Request::new(pinned) };
            witnesses.mender.mend(auditor, &mut plan, request, &mut |_, _, _| Ok(0))?;
            if query.is_answered_by(schema, &plan)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Only a separation that remembers earlier rounds is known to do the work of another that does.
fn fails_across_rounds(schema: &Schema, flow: &Flow, id: ConstraintId, dropped: &[bool]) -> bool {
    let scope = schema.scope(id);
    if !schema.remembers(id) || !schema.is_plain_separation(id) {
        return schema.remembers(id);
    }
    let forgetful = (0..).zip(dropped).map(|(id, &is_dropped)| is_dropped || !schema.remembers(id));
    let apart = apart(schema, &Vec::from_iter(forgetful));
    (0..schema.classes().len() as Class).map(|class| schema.classes().tasks(class) & scope).any(
        |granted| {
            let is_alone = |task| {
                granted.is_within(apart[task] | flow.exclusive(task) | TaskSet::single(task))
            };
            !(granted & flow.looping).members().all(is_alone)
        },
    )
}

/// Branches on whether each task comes, those of the scope first.
fn fails_on_some_way(
    auditor: &mut Auditor,
    schema: &Schema,
    flow: &Flow,
    id: ConstraintId,
    dropped: &[bool],
) -> Outcome<bool> {
    let mut stack = vec![(TaskSet::EMPTY, TaskSet::EMPTY)];
    while let Some((wanted, avoided)) = stack.pop() {
        auditor.backend.budget.spend(8 + 4 * flow.effort())?;
        let way = flow.way_with(wanted, avoided);
        let Some((way, ahead)) = way.zip(flow.continuations(&[0], View::avoiding(avoided))) else {
            continue;
        };
        let present = wanted | ahead.certain;
        let unknown = ahead.future & !present;
        let mut branches = unknown & schema.scope(id);
        if branches == 0 {
            let mut fails = |present, dropped: &[bool]| {
                Negation { auditor, schema, id, present, dropped }.is_satisfiable()
            };
            if fails(way, dropped)? {
                return Ok(true);
            }
            if unknown != 0 && fails(present, &without_varying(schema, dropped, unknown)?)? {
                branches = unknown;
            }
        }
        if let Some(task) = branches.members().next() {
            let single = TaskSet::single(task);
            stack.extend([
                (wanted, avoided | single),
                (wanted | single, avoided | flow.exclusive(task)),
            ]);
        }
    }
    Ok(false)
}

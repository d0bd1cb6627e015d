//! Whether a constraint rules anything out: is there a plan, on some path, that breaks it alone?

use super::auditor::{Auditor, Outcome};
use super::negation::{Negation, apart};
use super::paths::without_varying;
use crate::bits::{Mask, TaskSet};
use crate::engine::Further;
use crate::flow::{Flow, View};
use crate::model::{Class, ConstraintId, Plan, Query, Schema, User};

/// How many users are tried in each manner, before the search is asked.
const SAMPLES: usize = 32;
/// The classes that are looked at for one of them, and a prime that spreads the looks over the list.
const MOST_LOOKS: usize = 4096;
const STRIDE: usize = 1_000_003;

/// Whether a case can end with authorized users who break a declared constraint, and none of those
/// that are kept. It is among the `dropped` ones.
pub(super) fn can_fail(
    auditor: &mut Auditor,
    declared: ConstraintId,
    dropped: &[bool],
) -> Outcome<bool> {
    if fails_in_sample(auditor, declared, dropped)? {
        return Ok(true);
    }
    let schema = &auditor.schema.clone();
    for id in (0..schema.constraint_count()).filter(|&id| schema.counts().origin(id) == declared) {
        let can_fail = match schema.flow() {
            Some(flow) => {
                fails_across_rounds(schema, flow, id, dropped)
                    || fails_on_some_path(auditor, schema, flow, id, dropped)?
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

/// Whether local search finds such a plan near the last, with the constraint's tasks handed round.
fn fails_in_sample(auditor: &mut Auditor, id: ConstraintId, dropped: &[bool]) -> Outcome<bool> {
    let (schema, scope) = (&auditor.schema.clone(), auditor.schema.scope(id));
    let path = schema.flow().map_or(Some(schema.all_tasks()), |flow| flow.way(&[0], scope, 0));
    let Some(path) = path.filter(|path| path.meets(scope)) else { return Ok(false) };
    let (tasks, query) =
        (scope & path, Query { skipped: schema.all_tasks() & !path, dropped, ..Query::PLAIN });
    let (classes, mut next) = (schema.classes(), schema.classes().len());
    let mut draw = |auditor: &mut Auditor, tasks: TaskSet| -> Outcome<Option<User>> {
        let looks = (0..classes.len().min(MOST_LOOKS)).map(|_| {
            next = (next + STRIDE) % classes.len();
            next as Class
        });
        let (looks, found) =
            { looks }.enumerate().find(|it| tasks.is_within(classes.tasks(it.1))).unzip();
        auditor
            .backend
            .budget
            .spend(1 + looks.unwrap_or(MOST_LOOKS.min(classes.len())) as u64 / 16)?;
        Ok(found.map(|class| classes.members(class)[0]))
    };
    // Most constraints fail if one user does all their tasks, or if each has another.
    for is_shared in [true, false].into_iter().cycle().take(2 * SAMPLES) {
        let (mut pins, shared) =
            (Plan::new(), if is_shared { draw(auditor, tasks)? } else { None });
        for task in tasks.members() {
            let user =
                if shared.is_some() { shared } else { draw(auditor, TaskSet::single(task))? };
            user.into_iter().for_each(|user| pins.set(task, user));
        }
        auditor.backend.pay_for_check()?;
        let (query, mut plan) = (&Query { pins: &pins, ..query }, auditor.backend.hint.clone());
        if !schema.holds(id, &pins, query.skipped)?
            && auditor.backend.mend(query, Further::NONE, &mut plan)?
        {
            return Ok(true);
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
fn fails_on_some_path(
    auditor: &mut Auditor,
    schema: &Schema,
    flow: &Flow,
    id: ConstraintId,
    dropped: &[bool],
) -> Outcome<bool> {
    let mut stack = vec![(TaskSet::EMPTY, TaskSet::EMPTY)];
    while let Some((wanted, avoided)) = stack.pop() {
        auditor.backend.budget.spend(8 + 4 * flow.effort())?;
        let path = flow.way_with(wanted, avoided);
        let Some((path, ahead)) = path.zip(flow.continuations(&[0], View::avoiding(avoided)))
        else {
            continue;
        };
        let present = wanted | ahead.certain;
        let unknown = ahead.future & !present;
        let mut branches = unknown & schema.scope(id);
        if branches == 0 {
            let mut fails = |present, dropped: &[bool]| {
                Negation { auditor, schema, id, present, dropped }.is_satisfiable()
            };
            if fails(path, dropped)? {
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

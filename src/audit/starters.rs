//! Who is served if they start a case with a task, and why the others are not.

use super::auditor::{Auditor, Outcome};
use super::grants::Grants;
use super::mender::Request;
use super::refuter::Refuter;
use super::sweep::sweep;
use super::witnesses::{Evidence, Witnesses, last_place};
use crate::analysis::{Cause, Explanation};
use crate::bits::{Mask, TaskSet};
use crate::case::Case;
use crate::memory;
use crate::model::{Class, Plan, Schema, Task, User};

/// Past so many faults, the rest are reported as one.
const MOST_FAULTS: usize = 10;
/// Classes are explained one by one for so many steps, and then by example.
const EXPLAINING_STEPS: u64 = 200_000;

/// The classes that are served, and those that are granted the task but are not.
pub(super) fn divide(
    auditor: &mut Auditor,
    witnesses: &Witnesses,
    grants: &mut Grants,
    task: Task,
) -> Outcome<[Vec<Class>; 2]> {
    sweep(auditor, witnesses, grants, task)?;
    let (schema, mut served, mut unserved) = (&auditor.schema.clone(), Vec::new(), Vec::new());
    let (mut new_case, mut refuter) = (Case::new(schema)?, Refuter::new(witnesses, task));
    for class in 0..schema.classes().len() as Class {
        let user = schema.classes().members(class)[0];
        if grants.is_open(class, task) {
            match auditor.allows(&mut new_case, task, user)? {
                true => grants.settle(class, task, true),
                false => refuter.follow_up(auditor, grants, class)?,
            }
        }
        if grants.usable[class as usize].has(task as usize) {
            memory::push(&mut served, class)?;
        } else if schema.is_authorized(task, user) {
            memory::push(&mut unserved, class)?;
        }
    }
    Ok([served, unserved])
}

/// Whether a flow has a starting task after some first step too, where others may be able to do it.
pub(super) fn can_come_later(schema: &Schema, task: Task) -> Outcome<bool> {
    let new_case = Case::new(schema)?;
    for first in new_case.next_tasks().iter().filter(|_| schema.has_flow()) {
        let mut case = new_case.clone();
        case.record(first, 0)?;
        if case.open_tasks().meets(schema.counts().of(task)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Classes that are not served for the same reasons.
pub(super) struct Fault {
    pub classes: Vec<Class>,
    pub example: User,
    pub why: Option<Explanation>,
}

/// Groups classes by their explanations. Where they are too many to explain, those whose proofs have
/// the same tasks share an example.
pub(super) fn faults(
    auditor: &mut Auditor,
    witnesses: &Witnesses,
    task: Task,
    unserved: &[Class],
) -> Outcome<Vec<Fault>> {
    let (schema, place) = (&auditor.schema.clone(), last_place(&auditor.schema, task));
    let (base, request) = (witnesses.base_with(place), Request::new(TaskSet::single(place)));
    let (mut proofs, mut plan) = (memory::reserved(unserved.len())?, Plan::new());
    for &class in unserved {
        let user = schema.classes().members(class)[0];
        proofs.push(
            match base
                .as_ref()
                .map(|it| witnesses.mend(auditor, (it, &mut plan), user, request))
                .transpose()?
            {
                Some(Evidence::Refutation(tasks)) => (tasks, class),
                _ => (0, class),
            },
        );
    }
    proofs.sort_unstable();

    let (mut faults, end) = (Vec::<Fault>::new(), auditor.backend.budget.work() + EXPLAINING_STEPS);
    let mut rest = &proofs[..];
    while let Some(&(tasks, _)) = rest.first() {
        let size = match auditor.backend.budget.work() {
            _ if faults.len() + 1 == MOST_FAULTS => rest.len(),
            work if work < end => 1,
            _ => rest.partition_point(|it| it.0 == tasks),
        };
        let own = rest.split_off(..size).unwrap_or_default();
        // The first users of a staff list are often the odd ones at its top.
        let example = schema.classes().members(own[size / 2].1)[0];
        let why = auditor.explain(Some((task, example)), None)?;
        let known = faults.iter().position(|it| policy_causes(&it.why).eq(policy_causes(&why)));
        let position = known.unwrap_or(faults.len());
        faults.extend(known.is_none().then_some(Fault { classes: Vec::new(), example, why }));
        own.iter().try_for_each(|it| memory::push(&mut faults[position].classes, it.1))?;
    }
    faults.sort_by_key(|fault| fault.classes.iter().copied().min());
    Ok(faults)
}

/// The causes that are not facts of a case.
fn policy_causes(why: &Option<Explanation>) -> impl Iterator<Item = &Cause> {
    why.iter().flat_map(|why| &why.causes).filter(|it| !matches!(it, Cause::Fact(_)))
}

//! Who is served if they start a case with a task, and why the others are not.

use super::auditor::{Auditor, Outcome};
use super::grants::Grants;
use super::paths::Paths;
use super::sweep::sweep;
use super::witnesses::{Evidence, Variations, Witnesses};
use crate::analysis::{Cause, Explanation};
use crate::bits::Mask;
use crate::case::Case;
use crate::memory;
use crate::model::{Class, Schema, Task, User};

/// Past so many faults, the rest are reported as one.
const MOST_FAULTS: usize = 10;
/// What local search may try for the proof that one class is not served.
const TRIES: u32 = 256;
/// Classes are explained one by one for so many steps, and then by example.
const EXPLAINING_STEPS: u64 = 200_000;

/// The classes that are served, and those that are granted the task but are not.
pub(super) fn divide(
    auditor: &mut Auditor,
    paths: &Paths,
    grants: &mut Grants,
    task: Task,
) -> Outcome<[Vec<Class>; 2]> {
    sweep(auditor, paths, grants, task)?;
    let (schema, mut served, mut unserved) = (&auditor.schema.clone(), Vec::new(), Vec::new());
    let mut new_case = Case::new(schema)?;
    for class in 0..schema.classes().len() as Class {
        let user = schema.classes().members(class)[0];
        if grants.is_open(class, task) && auditor.allows(&mut new_case, task, user)? {
            grants.settle(class, task, true);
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
    paths: &Paths,
    task: Task,
    unserved: &[Class],
) -> Outcome<Vec<Fault>> {
    let (schema, (witnesses, mut witness)) =
        (&auditor.schema.clone(), Witnesses::any(auditor, task)?);
    let (variations, mut proofs) = (Variations::new(schema, &witnesses, paths)?, Vec::new());
    for &class in unserved {
        let turn = (schema.classes().members(class)[0], None);
        let evidence = witness.as_mut().map(|it| variations.vary(auditor, it, turn, TRIES));
        let tasks =
            if let Some(Evidence::Refutation(tasks)) = evidence.transpose()? { tasks } else { 0 };
        memory::push(&mut proofs, (tasks, class))?;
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

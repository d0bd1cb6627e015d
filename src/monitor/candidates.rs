//! Fills a work list with few searches.
//!
//! Users whom no fact names are decided once for their class. A plan settles every class that could
//! take over the task's whole block. One search goes on from plan to plan, over the classes that
//! are left, until it has ruled out the rest.

use super::Scratch;
use super::decider::Decider;
use super::plan_cache::block_of;
use crate::bits::{Mask, TaskSet};
use crate::case::Fact;
use crate::engine::Stop;
use crate::model::{Class, ClassFilter, Plan, Query, Task, User};

pub(crate) fn list_users(decider: &mut Decider, task: Task) -> Result<(), Stop> {
    decider.scratch.listed.fill(0);
    let outcome = match decider.game {
        Some(_) => ask_each_class(decider, task),
        None => list_classes(decider, task),
    };
    // Classes are listed whole, so their named members must come off even after a stop.
    let mut named = 0;
    while let Some(user) = decider.case.named(named) {
        set_listed(decider, user, false);
        named += 1;
    }
    outcome?;
    for index in 0..named {
        let Some(user) = decider.case.named(index) else { break };
        let is_allowed = decider.decide(task, user)?.is_allowed();
        set_listed(decider, user, is_allowed);
    }
    Ok(())
}

/// With a flow no one plan speaks for other users, but the game remembers what alike classes led to.
fn ask_each_class(decider: &mut Decider, task: Task) -> Result<(), Stop> {
    let classes = if decider.case.next_tasks().contains(task) {
        decider.case.schema().classes().len()
    } else {
        0
    };
    decider.backend.budget.spend(classes as u64 / 64)?;
    for class in 0..classes as Class {
        let is_authorized = decider.case.schema().classes().tasks(class).has(task as usize);
        if let Some(user) = is_authorized.then(|| anonymous_member(decider, class)).flatten()
            && decider.decide(task, user)?.is_allowed()
        {
            list_class(decider, class);
        }
    }
    Ok(())
}

fn list_classes(decider: &mut Decider, task: Task) -> Result<(), Stop> {
    let free = decider.case.open_tasks() & decider.case.schema().counts().of(task);
    let Some(task) = free.members().next().map(|place| place as Task) else { return Ok(()) };
    // Taken out, to be lent to queries. Only a callback's panic can leave it missing.
    let mut pending = std::mem::take(&mut decider.scratch.pending);
    pending.resize(decider.case.schema().classes().len(), false);
    let outcome = recall_or_settle(decider, task, &mut pending);
    decider.scratch.pending = pending;
    outcome
}

/// Every new case has the same work lists, so the solver remembers them. They also bound those of
/// any case whose plans are plans of the schema.
fn recall_or_settle(decider: &mut Decider, task: Task, pending: &mut [bool]) -> Result<(), Stop> {
    let (schema, is_new) = (decider.case.schema(), decider.case.facts_in_order().next().is_none());
    let keeps_to_schema = decider.case.settled() == 0
        && decider.case.facts_in_order().all(|fact| match fact {
            Fact::Done { task, user } => schema.is_authorized(task, user),
            Fact::Skipped { .. } | Fact::Released { .. } => false,
            Fact::Excluded { .. } | Fact::Absent { .. } => true,
        });
    let first_lists = &decider.scratch.first_lists;
    let is_known = keeps_to_schema && first_lists.known.has(task as usize);
    decider.backend.budget.spend(1 + pending.len() as u64 / 64)?;
    for (class, is_pending) in (0..).zip(&mut *pending) {
        let tasks = if is_known {
            first_lists.tasks[class as usize]
        } else {
            schema.classes().tasks(class)
        };
        *is_pending = tasks.has(task as usize);
    }
    if is_new && is_known {
        (0..)
            .zip(pending)
            .filter(|(_, is_pending)| **is_pending)
            .for_each(|(class, _)| list_class(decider, class));
        return Ok(());
    }
    settle_classes(decider, task, pending)?;
    if is_new {
        let Scratch { listed, first_lists, .. } = &mut *decider.scratch;
        first_lists.tasks.resize(pending.len(), 0);
        for (class, tasks) in (0..).zip(&mut first_lists.tasks) {
            let user = decider.case.schema().classes().members(class)[0] as usize;
            *tasks |= TaskSet::single_if(listed[user / 64].has(user % 64), task as usize);
        }
        first_lists.known |= TaskSet::single(task as usize);
    }
    Ok(())
}

fn settle_classes(decider: &mut Decider, task: Task, pending: &mut [bool]) -> Result<(), Stop> {
    let Some(mut plan) = decider.complete()? else { return Ok(()) };
    let (history, alone) = (decider.case.pins(), TaskSet::single(task as usize));
    let block = |plan: &Plan| plan.user(task).map_or(alone, |user| block_of(plan, user));
    if block(&plan) != alone {
        list_stand_ins(decider, &plan, alone, pending)?;
    }
    let mut is_narrowed = false;
    loop {
        if block(&plan).is_within(decider.case.open_tasks()) {
            list_stand_ins(decider, &plan, block(&plan), pending)?;
        }
        if !pending.contains(&true) {
            return Ok(());
        }
        decider.backend.pay_for_check()?;
        let filter = Some(ClassFilter { task, classes: pending, is_narrowed });
        let Some(found) =
            decider.backend.search(&Query { filter, ..decider.case.query(&history) })?
        else {
            return Ok(());
        };
        (plan, is_narrowed) = (found, true);
        decider.scratch.plan_cache.add(&plan);
        let class = decider.case.schema().classes().of(plan.user(task).ok_or(Stop::BadPlan)?);
        pending[class as usize] = false;
        list_class(decider, class);
    }
}

/// Lists the pending classes with an idle member who could take the `moved` tasks of a plan.
fn list_stand_ins(
    decider: &mut Decider,
    plan: &Plan,
    moved: TaskSet,
    pending: &mut [bool],
) -> Result<(), Stop> {
    let (mut amended, mut is_pattern_checked) = (plan.clone(), false);
    decider.backend.budget.spend(pending.len() as u64 / 64)?;
    for (class, is_pending) in (0..).zip(pending).filter(|(_, is_pending)| **is_pending) {
        let schema = decider.case.schema();
        let is_authorized = moved.is_within(schema.classes().tasks(class));
        let stand_in = is_authorized.then(|| anonymous_member(decider, class)).flatten();
        let Some(stand_in) = stand_in.filter(|&user| block_of(plan, user) == 0) else { continue };
        moved.members().for_each(|task| amended.set(task, stand_in));
        // Every idle user gives the same pattern.
        if !std::mem::replace(&mut is_pattern_checked, true) {
            decider.backend.pay_for_check()?;
            let ids =
                schema.constraints().filter(|(_, it)| it.is_user_independent()).map(|(id, _)| id);
            if !decider.survives_move(&amended, moved, ids)? {
                return Ok(());
            }
        }
        decider.scratch.user_dependent_check.pay(&mut decider.backend.budget)?;
        if decider.survives_move(&amended, moved, decider.scratch.user_dependent.iter().copied())? {
            list_class(decider, class);
            *is_pending = false;
        }
    }
    Ok(())
}

/// A member whom no fact names.
fn anonymous_member(decider: &Decider, class: Class) -> Option<User> {
    let members = decider.case.schema().classes().members(class);
    members.iter().rev().copied().find(|&user| decider.case.is_anonymous(user))
}

fn list_class(decider: &mut Decider, class: Class) {
    let listed = &mut decider.scratch.listed;
    for &user in decider.case.schema().classes().members(class) {
        listed[user as usize / 64] |= 1 << (user % 64);
    }
}

fn set_listed(decider: &mut Decider, user: User, is_listed: bool) {
    let word = &mut decider.scratch.listed[user as usize / 64];
    *word = *word & !(1 << (user % 64)) | u64::from(is_listed) << (user % 64);
}

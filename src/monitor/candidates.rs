//! Fills a work list with few searches.
//!
//! Users whom no fact names are decided once for their class. A plan settles every class that could
//! take over the task's whole block. One search goes on from plan to plan, over the classes that
//! are left, until it has ruled out the rest.

use super::Scratch;
use super::inquiry::Inquiry;
use super::plan_cache::block_of;
use crate::bits::{Mask, TaskSet};
use crate::case::Fact;
use crate::engine::Stop;
use crate::model::{Class, Plan, Query, Shortlist, Task, User};

pub(crate) fn list_users(inquiry: &mut Inquiry, task: Task) -> Result<(), Stop> {
    inquiry.scratch.listed.fill(0);
    let outcome = match inquiry.game {
        Some(_) => ask_each_class(inquiry, task),
        None => list_classes(inquiry, task),
    };
    // Classes are listed whole, so their named members must come off even after a stop.
    let mut named = 0;
    while let Some(user) = inquiry.case.named(named) {
        set_listed(inquiry, user, false);
        named += 1;
    }
    outcome?;
    for index in 0..named {
        let Some(user) = inquiry.case.named(index) else { break };
        let is_allowed = inquiry.decide(task, user)?.is_allowed();
        set_listed(inquiry, user, is_allowed);
    }
    Ok(())
}

/// With a flow no one plan speaks for other users, but the game remembers what alike classes led to.
fn ask_each_class(inquiry: &mut Inquiry, task: Task) -> Result<(), Stop> {
    let classes = if inquiry.case.next_tasks().contains(task) {
        inquiry.case.schema().classes().len()
    } else {
        0
    };
    inquiry.backend.budget.spend(classes as u64 / 64)?;
    for class in 0..classes as Class {
        let is_authorized = inquiry.case.schema().classes().tasks(class).has(task as usize);
        if let Some(user) = is_authorized.then(|| anonymous_member(inquiry, class)).flatten()
            && inquiry.decide(task, user)?.is_allowed()
        {
            list_class(inquiry, class);
        }
    }
    Ok(())
}

fn list_classes(inquiry: &mut Inquiry, task: Task) -> Result<(), Stop> {
    let free = inquiry.case.open_tasks() & inquiry.case.schema().counts().of(task);
    let Some(task) = free.members().next().map(|place| place as Task) else { return Ok(()) };
    // Taken out, to be lent to queries. Only a callback's panic can leave it missing.
    let mut pending = std::mem::take(&mut inquiry.scratch.pending);
    pending.resize(inquiry.case.schema().classes().len(), false);
    let outcome = recall_or_settle(inquiry, task, &mut pending);
    inquiry.scratch.pending = pending;
    outcome
}

/// Every new case has the same work lists, so the solver remembers them. They also bound those of
/// any case whose plans are plans of the schema.
fn recall_or_settle(inquiry: &mut Inquiry, task: Task, pending: &mut [bool]) -> Result<(), Stop> {
    let (schema, is_new) = (inquiry.case.schema(), inquiry.case.facts_in_order().next().is_none());
    let keeps_to_schema = inquiry.case.settled() == 0
        && inquiry.case.facts_in_order().all(|fact| match fact {
            Fact::Done { task, user } => schema.is_authorized(task, user),
            Fact::Skipped { .. } | Fact::Released { .. } => false,
            Fact::Excluded { .. } | Fact::Absent { .. } => true,
        });
    let first_lists = &inquiry.scratch.first_lists;
    let is_known = keeps_to_schema && first_lists.known.has(task as usize);
    inquiry.backend.budget.spend(1 + pending.len() as u64 / 64)?;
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
            .for_each(|(class, _)| list_class(inquiry, class));
        return Ok(());
    }
    settle_classes(inquiry, task, pending)?;
    if is_new {
        let Scratch { listed, first_lists, .. } = &mut *inquiry.scratch;
        first_lists.tasks.resize(pending.len(), 0);
        for (class, tasks) in (0..).zip(&mut first_lists.tasks) {
            let user = inquiry.case.schema().classes().members(class)[0] as usize;
            *tasks |= TaskSet::single_if(listed[user / 64].has(user % 64), task as usize);
        }
        first_lists.known |= TaskSet::single(task as usize);
    }
    Ok(())
}

fn settle_classes(inquiry: &mut Inquiry, task: Task, pending: &mut [bool]) -> Result<(), Stop> {
    let Some(mut plan) = inquiry.complete()? else { return Ok(()) };
    let (history, alone) = (inquiry.case.pins(), TaskSet::single(task as usize));
    let block = |plan: &Plan| plan.user(task).map_or(alone, |user| block_of(plan, user));
    if block(&plan) != alone {
        list_stand_ins(inquiry, &plan, alone, pending)?;
    }
    let mut is_shortened = false;
    loop {
        if block(&plan).is_within(inquiry.case.open_tasks()) {
            list_stand_ins(inquiry, &plan, block(&plan), pending)?;
        }
        if !pending.contains(&true) {
            return Ok(());
        }
        inquiry.backend.pay_for_check()?;
        let shortlist = Some(Shortlist { task, classes: pending, is_shortened });
        let Some(found) =
            inquiry.backend.search(&Query { shortlist, ..inquiry.case.query(&history) })?
        else {
            return Ok(());
        };
        (plan, is_shortened) = (found, true);
        inquiry.scratch.plan_cache.add(&plan);
        let class = inquiry.case.schema().classes().of(plan.user(task).ok_or(Stop::BadPlan)?);
        pending[class as usize] = false;
        list_class(inquiry, class);
    }
}

/// Lists the pending classes with an idle member who could take the `moved` tasks of a plan.
fn list_stand_ins(
    inquiry: &mut Inquiry,
    plan: &Plan,
    moved: TaskSet,
    pending: &mut [bool],
) -> Result<(), Stop> {
    let (mut amended, mut is_pattern_checked) = (plan.clone(), false);
    inquiry.backend.budget.spend(pending.len() as u64 / 64)?;
    for (class, is_pending) in (0..).zip(pending).filter(|(_, is_pending)| **is_pending) {
        let schema = inquiry.case.schema();
        let is_authorized = moved.is_within(schema.classes().tasks(class));
        let stand_in = is_authorized.then(|| anonymous_member(inquiry, class)).flatten();
        let Some(stand_in) = stand_in.filter(|&user| block_of(plan, user) == 0) else { continue };
        moved.members().for_each(|task| amended.set(task, stand_in));
        // Every idle user gives the same pattern.
        if !std::mem::replace(&mut is_pattern_checked, true) {
            inquiry.backend.pay_for_check()?;
            let ids =
                schema.constraints().filter(|(_, it)| it.is_user_independent()).map(|(id, _)| id);
            if !inquiry.survives_move(&amended, moved, ids)? {
                return Ok(());
            }
        }
        inquiry.scratch.user_dependent_check.pay(&mut inquiry.backend.budget)?;
        if inquiry.survives_move(&amended, moved, inquiry.scratch.user_dependent.iter().copied())? {
            list_class(inquiry, class);
            *is_pending = false;
        }
    }
    Ok(())
}

/// A member whom no fact names.
fn anonymous_member(inquiry: &Inquiry, class: Class) -> Option<User> {
    let members = inquiry.case.schema().classes().members(class);
    members.iter().rev().copied().find(|&user| inquiry.case.is_anonymous(user))
}

fn list_class(inquiry: &mut Inquiry, class: Class) {
    let listed = &mut inquiry.scratch.listed;
    for &user in inquiry.case.schema().classes().members(class) {
        listed[user as usize / 64] |= 1 << (user % 64);
    }
}

fn set_listed(inquiry: &mut Inquiry, user: User, is_listed: bool) {
    let word = &mut inquiry.scratch.listed[user as usize / 64];
    *word = *word & !(1 << (user % 64)) | u64::from(is_listed) << (user % 64);
}

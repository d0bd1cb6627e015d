//! Fills a work list with few searches. Users whom no fact names are decided once for their class,
//! and the classes together in a sweep.

use super::decider::Decider;
use super::{Scratch, with_flow};
use crate::bits::{Mask, TaskSet};
use crate::case::Fact;
use crate::engine::{Further, Stop, Sweep};
use crate::game::settle_classes;
use crate::model::{Class, Query, Schema, Task, User};

pub(crate) fn list_users(decider: &mut Decider, task: Task) -> Result<(), Stop> {
    decider.scratch.listed.fill(0);
    // Taken out, to be lent to queries. Only a callback's panic can leave it missing.
    let mut pending = std::mem::take(&mut decider.scratch.pending);
    pending.resize(decider.case.schema().classes().len(), false);
    let outcome = match decider.case.free_instance(task) {
        Some(instance) => recall_or_list(decider, instance, &mut pending),
        None => Ok(()),
    };
    decider.scratch.pending = pending;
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

/// Every new case has the same work lists, so the solver remembers them. Without a flow they also
/// bound those of any case whose plans are plans of the schema.
fn recall_or_list(decider: &mut Decider, task: usize, pending: &mut [bool]) -> Result<(), Stop> {
    let Decider { backend, scratch, case, .. } = decider;
    let (schema, is_new) = (case.schema(), case.facts_in_order().next().is_none());
    let keeps_to_schema = |fact| match fact {
        Fact::Done { task, user } => schema.is_authorized(task, user),
        Fact::Skipped { .. } | Fact::Released { .. } => false,
        Fact::Excluded { .. } | Fact::Absent { .. } => true,
    };
    let is_known = scratch.first_lists.known.has(task)
        && (is_new
            || !schema.has_flow()
                && case.settled() == 0
                && case.facts_in_order().all(keeps_to_schema));
    backend.budget.spend(1 + pending.len() as u64 / 64)?;
    for (class, is_pending) in (0..).zip(&mut *pending) {
        *is_pending = match is_known {
            true => scratch.first_lists.tasks[class as usize].has(task),
            false => schema.classes().tasks(class).has(task),
        };
        if *is_pending && is_new && is_known {
            list_class(&mut scratch.listed, schema, class);
        }
    }
    if is_new && is_known {
        return Ok(());
    }
    list_classes(decider, task, pending)?;
    if is_new {
        let Scratch { listed, first_lists, .. } = &mut *decider.scratch;
        first_lists.tasks.resize(pending.len(), 0);
        for (class, tasks) in (0..).zip(&mut first_lists.tasks) {
            let user = decider.case.schema().classes().members(class)[0] as usize;
            *tasks |= TaskSet::single_if(listed[user / 64].has(user % 64), task);
        }
        first_lists.known |= TaskSet::single(task);
    }
    Ok(())
}

fn list_classes(decider: &mut Decider, task: usize, pending: &mut [bool]) -> Result<(), Stop> {
    let witness = if decider.game.is_none() { decider.complete()? } else { None };
    let Decider { backend, scratch, game, case } = decider;
    let found = &mut |class| list_class(&mut scratch.listed, case.schema(), class);
    let Some((game, position)) = game.as_deref_mut().zip(case.position()) else {
        let pins = case.pins();
        let mut sweep =
            Sweep { query: &case.query(&pins), further: Further::NONE, task, pending, found };
        return witness.map_or(Ok(()), |witness| sweep.run(backend, witness));
    };
    with_flow::recall_guess(game, case);
    let query = case.query(Query::PLAIN.pins);
    settle_classes(&mut game.search(backend, &query), position, task, pending, found)?;
    let declared = case.schema().counts().task(task as Task);
    for (class, _) in (0..).zip(pending).filter(|it| *it.1) {
        let members = decider.case.schema().classes().members(class);
        if let Some(&user) = members.iter().rfind(|&&user| decider.case.is_anonymous(user))
            && decider.decide(declared, user)?.is_allowed()
        {
            list_class(&mut decider.scratch.listed, decider.case.schema(), class);
        }
    }
    Ok(())
}

fn list_class(listed: &mut [u64], schema: &Schema, class: Class) {
    for &user in schema.classes().members(class) {
        listed[user as usize / 64] |= 1 << (user % 64);
    }
}

fn set_listed(decider: &mut Decider, user: User, is_listed: bool) {
    let word = &mut decider.scratch.listed[user as usize / 64];
    *word = *word & !(1 << (user % 64)) | u64::from(is_listed) << (user % 64);
}

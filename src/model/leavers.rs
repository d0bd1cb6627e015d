//! Users who stand for those whom a history names and the policy no longer has. They are inactive,
//! and have no values and no manager.
//!
//! The engines take "no value" for one more value, which would differ from all others. So the
//! schema that has leavers also gets constraints that fail where a value is needed and missing.

use super::authorizations::Authorizations;
use super::universe::{Named, Universe};
use super::{Constraint, MAX_USERS, NO_VALUE, Relation, Staff, Task, User};
use crate::error::{Error, Result};
use crate::memory;
use std::iter::repeat_n;
use std::sync::Arc;

pub(super) fn add_users(
    old: &Universe,
    granted: &Authorizations,
    count: u32,
) -> Result<(Universe, Authorizations)> {
    let mut universe = Universe { users: old.users + count, ..old.try_clone()? };
    Error::check_limit("users, leavers included,", universe.users as usize, MAX_USERS)?;
    for Named { value, .. } in &mut universe.equivalences {
        let classes = value.iter().copied().chain(repeat_n(NO_VALUE, count as usize));
        *value = Arc::new(memory::collected(classes)?);
    }
    for Named { value, .. } in &mut universe.relations {
        *value = Arc::new(value.with_more_users(count as usize)?);
    }
    let inactive =
        memory::collected(old.staff.inactive.iter().copied().chain(old.users..universe.users))?;
    let holdings = memory::copied(&old.staff.holdings)?;
    universe.staff = Arc::new(Staff { inactive, holdings, ..Staff::default() });
    let mut wider = Authorizations::none(universe.tasks, universe.users)?;
    (0..old.users).for_each(|user| wider.set(user, granted.get(user)));
    Ok((universe, wider))
}

/// What has to hold beside a constraint, where the users from `first_leaver` on are leavers.
pub(super) fn further_parts(
    constraint: &Constraint,
    universe: &Universe,
    first_leaver: User,
) -> Result<Vec<Constraint>> {
    let implication = |if_task, if_users: &[User], then_task, then_users: &[User]| {
        let (if_users, then_users) = (memory::copied(if_users)?, memory::copied(then_users)?);
        Ok(Constraint::AssignmentDependent { if_task, if_users, then_task, then_users })
    };
    let none_of = |lacking: &[User], first: &[Task], second: &[Task]| {
        let pairs = first.iter().flat_map(|&a| second.iter().flat_map(move |&b| [(a, b), (b, a)]));
        let pairs = pairs.filter(|(a, b)| a != b);
        memory::try_collected(pairs.map(|(a, b)| implication(a, lacking, b, &[])))
    };
    let leavers = memory::collected(first_leaver..universe.users)?;
    match constraint {
        Constraint::SameClass { equivalence, first, second }
        | Constraint::DifferentClass { equivalence, first, second } => {
            let classes = &universe.equivalences[*equivalence as usize].value;
            let lacking = (0..universe.users).filter(|&user| classes[user as usize] == NO_VALUE);
            none_of(&memory::collected(lacking)?, first, second)
        }
        // A leaver's pairs have left with them, so anybody may be a relative.
        Constraint::Related { relation, first, second }
            if matches!(*universe.relations[*relation as usize].value, Relation::Unrelated(_)) =>
        {
            none_of(&leavers, first, second)
        }
        // Nobody knows whether a leaver was in the group, so the restriction applies.
        Constraint::AssignmentDependent { if_task, then_task, then_users, .. } => {
            Ok(vec![implication(*if_task, &leavers, *then_task, then_users)?])
        }
        _ => Ok(Vec::new()),
    }
}

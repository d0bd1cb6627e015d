//! Policies of thirty tasks for a whole company, in which everybody may start a case.

use super::draft::{Draft, draw};
use super::processes::nested_steps;
use crate::instance::{Instance, task_set};
use wsp::{Constraint, Relation, Step, User};

/// What a policy knows of its users. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Structure {
    Roles,
    Departments,
    ReportingLines,
}

pub fn company(structure: Structure, has_flow: bool, users: u32, seed: u32) -> Instance {
    draw("company", seed, |draft| {
        draft.set_tasks(30..=30);
        draft.add_role_holders(users, 4..=10);
        draft.instance.authorized.iter_mut().for_each(|tasks| *tasks |= 1);
        draft.separate(25..=45);
        draft.link(3, |first, second| Constraint::Binding { first, second });
        draft.at_most_three_of_five(2);
        draft.at_least_three_of_five(1);
        if structure >= Structure::Departments {
            let departments = draft.pick(&[12, 200, users / 20]);
            let equivalence = draft.add_equivalence(departments.max(2));
            draft.link(2, |first, second| Constraint::SameClass { equivalence, first, second });
            draft.link(3, |first, second| Constraint::DifferentClass {
                equivalence,
                first,
                second,
            });
        }
        if structure >= Structure::ReportingLines {
            add_approvals(draft, users);
        }
        if has_flow {
            let steps = [vec![Step::Task(0)], nested_steps(draft, 1..30)].concat();
            draft.instance.flow = Some(Step::Sequence(steps));
        }
    })
}

/// Tasks 1 to 3 are for managers: the starter's own, one within three levels, and any above the
/// user of a later task. One manager in a hundred lacks them.
fn add_approvals(draft: &mut Draft, users: u32) {
    let span = draft.pick(&[4, 8, 20]);
    let managers: Vec<Option<User>> =
        (0..users).map(|user| Some(user.checked_sub(1)? / span)).collect();
    for (user, tasks) in (0..).zip(&mut draft.instance.authorized) {
        *tasks &= !task_set(1..=3);
        if user <= (users - 2) / span && draft.rng.u32(..100) > 0 {
            *tasks |= task_set(1..=3);
        }
    }
    let later = draft.rng.u32(4..30);
    for (relation, first, second) in [
        (Relation::DirectManager(managers.clone()), 0, 1),
        (Relation::SuperiorWithin(managers.clone(), 3), 0, 2),
        (Relation::AnySuperior(managers), later, 3),
    ] {
        let relation = draft.add_relation(relation);
        draft.add(Constraint::Related { relation, first: vec![first], second: vec![second] });
    }
}

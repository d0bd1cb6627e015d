//! Schemas with a flow.

use super::draft::{Draft, draw};
use crate::instance::{Instance, task_set};
use itertools::Itertools;
use std::ops::Range;
use wsp::{Constraint, Step, Task};

/// Thirty tasks with eight choices, two loops and three parallel parts. Up to 100 users each have
/// tasks of their own, and more than that hold one or two of 40 roles.
pub fn process(users: u32, seed: u32) -> Instance {
    draw("process", seed, |draft| {
        draft.set_tasks(30..=30);
        draft.instance.flow = Some(Step::Sequence(nested_steps(draft, 0..30)));
        draft.separate(25..=45);
        draft.link(4, |first, second| Constraint::Binding { first, second });
        draft.link(3, |first, second| Constraint::DifferentClass { equivalence: 0, first, second });
        draft.at_most_three_of_five(3);
        draft.at_least_three_of_five(2);
        if users <= 100 {
            draft.add_users(users, 0.5);
        } else {
            draft.add_role_holders(users, 4..=10);
        }
        draft.add_equivalence(3);
    })
}

/// Eight choices, two loops and three parallel parts, nested at random.
pub fn nested_steps(draft: &mut Draft, tasks: Range<Task>) -> Vec<Step> {
    let mut steps = tasks.map(Step::Task).collect_vec();
    for kind in draft.sample([0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2, 2, 2], 13) {
        let size = draft.rng.usize(2..=3).min(steps.len());
        let start = draft.rng.usize(..=steps.len() - size);
        let mut parts = steps.drain(start..start + size).collect_vec();
        let step = match kind {
            0 => Step::Choice(vec![parts.remove(0), Step::Sequence(parts)]),
            1 => Step::Repeat(Box::new(Step::Sequence(parts))),
            _ => Step::Parallel(parts),
        };
        steps.insert(start, step);
    }
    steps
}

/// How the tasks of a long flow depend on its choices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dependence {
    /// Separations only.
    Separated,
    /// A task is bound to both branches of each choice, which have no user in common.
    BoundAfter,
    /// As that, but the last such task may come before its choice, so there is no way to win.
    BoundBefore,
}

/// Twenty choices in a row, each followed by a task, and one last task. Separations link them all.
pub fn choices(dependence: Dependence, users: u32, seed: u32) -> Instance {
    draw("choices", seed, |draft| {
        let last = draft.set_tasks(61..=61) - 1;
        let mut steps = Vec::new();
        draft.add_role_holders(users, 40..=55);
        for x in (0..last).step_by(3) {
            steps.extend([choice(draft, dependence, x), Step::Task(x + 2)]);
            for (one, other) in [(x + 2, (x + 3).min(last)), (x + 2, (x + 4).min(last)), (x, last)]
            {
                draft.add(Constraint::separation(one, other));
            }
        }
        if dependence == Dependence::BoundBefore {
            steps.swap(38, 39);
        }
        steps.push(Step::Task(last));
        draft.instance.flow = Some(Step::Sequence(steps));
    })
}

/// Twenty parallel tasks beside a choice and its follower. Separations link them all.
pub fn parallel(dependence: Dependence, users: u32, seed: u32) -> Instance {
    draw("parallel", seed, |draft| {
        draft.set_tasks(23..=23);
        draft.add_role_holders(users, 15..=21);
        let pair = vec![choice(draft, dependence, 20), Step::Task(22)];
        let branch =
            if dependence == Dependence::BoundBefore { Step::Parallel } else { Step::Sequence };
        draft.instance.flow =
            Some(Step::Parallel((0..20).map(Step::Task).chain([branch(pair)]).collect()));
        for task in 0..20 {
            draft.add(Constraint::separation(task, (task + 1) % 20));
            draft.add(Constraint::separation(task, 20 + task % 3));
        }
    })
}

/// A choice of `x` or the next task, with the constraints on the task after those.
fn choice(draft: &mut Draft, dependence: Dependence, x: Task) -> Step {
    for branch in [x, x + 1] {
        if dependence == Dependence::Separated {
            draft.add(Constraint::separation(branch, x + 2));
            continue;
        }
        draft.add(Constraint::binding(branch, x + 2));
        let others = draft.instance.authorized.iter_mut().skip(branch as usize % 2).step_by(2);
        others.for_each(|tasks| *tasks &= !task_set([branch]));
    }
    Step::Choice(vec![Step::Task(x), Step::Task(x + 1)])
}

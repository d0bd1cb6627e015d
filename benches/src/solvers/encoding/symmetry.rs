//! Where all users are alike, the tasks of a clique of separations may as well take the first of
//! them. That spares a SAT solver from refuting each renaming of the users.

use crate::instance::{Instance, Rule, TaskSet};
use itertools::{Itertools, chain};
use wsp::cnf::Encoding;
use wsp::{Constraint, Result, Task};

pub fn break_symmetry(encoding: &mut Encoding, instance: &Instance, rules: &[Rule]) -> Result<()> {
    if !rules.iter().all(is_user_independent) || !are_users_alike(instance) {
        return Ok(());
    }
    let mut apart: Vec<TaskSet> = vec![0; instance.tasks as usize];
    for (a, b) in rules.iter().filter_map(separated_pair).filter(|(a, b)| a != b) {
        apart[a as usize] |= 1 << b;
        apart[b as usize] |= 1 << a;
    }
    let starts = (0..instance.tasks).filter(|&task| !instance.is_skipped(task));
    let clique = starts.map(|start| greedy_clique(&apart, start)).max_by_key(Vec::len);
    for (user, task) in (0..).zip(clique.unwrap_or_default()) {
        let does = (user < instance.users()).then(|| encoding.does(task, user));
        encoding.formula.add(does)?;
    }
    Ok(())
}

fn separated_pair(rule: &Rule) -> Option<(Task, Task)> {
    match rule {
        Rule::Plain(Constraint::Separation { first, second }) => {
            chain(first, second).copied().collect_tuple()
        }
        _ => None,
    }
}

fn are_users_alike(instance: &Instance) -> bool {
    let may_do = |task| (0..instance.users()).map(move |user| instance.may_do(task, user));
    (0..instance.tasks).all(|task| may_do(task).all_equal())
}

fn is_user_independent(rule: &Rule) -> bool {
    use Constraint::{AtLeast, AtMost, Binding, MaxWorkload, Separation, TasksPerUser};
    let Rule::Plain(constraint) = rule else { return true };
    matches!(
        constraint,
        Separation { .. }
            | Binding { .. }
            | TasksPerUser { .. }
            | AtMost { .. }
            | AtLeast { .. }
            | MaxWorkload { .. }
    )
}

fn greedy_clique(apart: &[TaskSet], start: Task) -> Vec<Task> {
    let (mut clique, mut open) = (vec![start], apart[start as usize]);
    while let Some(task) = (0..apart.len())
        .filter(|task| open >> task & 1 == 1)
        .max_by_key(|&task| (apart[task] & open).count_ones())
    {
        clique.push(task as Task);
        open &= apart[task];
    }
    clique
}

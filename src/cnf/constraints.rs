//! Each kind of constraint as clauses, on the tasks that are not skipped.

use super::callbacks::add_callback;
use super::encoding::{Encoding, look_up};
use super::formula::{FALSE, Literal, TRUE};
use super::premises::Premises;
use super::relations::relate;
use crate::analysis::Cause;
use crate::case::Case;
use crate::error::Result;
use crate::memory;
use crate::model::{Constraint, ConstraintId, Task, User};

/// Up to this many users, loads are counted for each user as well as over pairs.
const FEW_USERS: u32 = 40;

/// The formula whose models are the plans that complete the case, or that meet just the `causes`.
pub fn encode(case: &Case, causes: Option<&[Cause]>, most_literals: usize) -> Result<Encoding> {
    let (schema, premises) = (case.schema(), Premises::new(case, causes)?);
    let mut encoding = Encoding::new(most_literals);
    for task in 0..schema.task_count() {
        match premises.is_skipped(task) {
            true => encoding.does.push(Vec::new()),
            false => encoding.add_task(&premises.candidates(task)?)?,
        }
    }
    let ids = premises.constraints()?;
    // Separated pairs come first, so that they need no variable.
    for &id in &ids {
        if let Constraint::Separation { first, second } = schema.constraint(id)
            && let [(a, b)] = pairs(&premises, first, second)[..]
        {
            encoding.define_same(a, b, |_| FALSE)?;
        }
    }
    ids.into_iter().try_for_each(|id| add_constraint(&mut encoding, &premises, id))?;
    Ok(encoding)
}

fn add_constraint(encoding: &mut Encoding, premises: &Premises, id: ConstraintId) -> Result<()> {
    let schema = premises.case.schema();
    let left = |tasks: &[Task]| premises.without_skipped(tasks);
    // After a skip, the tasks left cap a lower bound.
    let capped = |bound: u32, scope: &[Task]| match left(scope).len() {
        count if count < scope.len() => bound.min(count as u32),
        _ => bound,
    };
    match schema.constraint(id) {
        constraint @ (Constraint::Separation { first, second }
        | Constraint::Binding { first, second }) => {
            let sign = if let Constraint::Binding { .. } = constraint { 1 } else { -1 };
            let pairs = pairs(premises, first, second).into_iter();
            let clause =
                memory::try_collected(pairs.map(|(a, b)| Ok(sign * encoding.same(a, b)?)))?;
            if clause.is_empty() { Ok(()) } else { encoding.formula.add(clause) }
        }
        Constraint::TasksPerUser { min, max, scope } => {
            tasks_per_user(encoding, schema.user_count(), &left(scope), capped(*min, scope), *max)
        }
        Constraint::AtMost { users, scope } => encoding.at_most_users(&left(scope), *users),
        Constraint::AtLeast { users, scope } => {
            let firsts = encoding.firsts(&left(scope))?;
            encoding.formula.at_least(&firsts, capped(*users, scope), TRUE)
        }
        Constraint::MaxWorkload { tasks } => {
            (0..schema.user_count()).try_for_each(|user| limit_load(encoding, user, *tasks))
        }
        Constraint::Capacity { user, tasks } => limit_load(encoding, *user, *tasks),
        Constraint::Callback { scope, callback } => {
            add_callback(encoding, premises, id, scope, callback)
        }
        constraint @ (Constraint::SameClass { equivalence, first, second }
        | Constraint::DifferentClass { equivalence, first, second }) => {
            let sign = if let Constraint::SameClass { .. } = constraint { 1 } else { -1 };
            some_pair(encoding, pairs(premises, first, second), |encoding, (a, b), when| {
                let of_a = encoding.classes(schema, *equivalence, a)?;
                let of_b = encoding.classes(schema, *equivalence, b)?;
                // A difference is the same clauses from either side.
                let back = of_b.iter().map(|it| (it, &of_a)).take_while(|_| sign > 0);
                of_a.iter().map(|it| (it, &of_b)).chain(back).try_for_each(
                    |(&(class, p), other)| {
                        encoding.formula.add([-when, -p, sign * look_up(other, class)])
                    },
                )
            })
        }
        Constraint::Related { relation, first, second } => {
            some_pair(encoding, pairs(premises, first, second), |encoding, pair, when| {
                relate(encoding, schema.relation(*relation), pair, when)
            })
        }
        Constraint::Table { scope, rows } => {
            let chosen = encoding.formula.alternatives(rows.len() / scope.len())?;
            for (column, &task) in scope.iter().enumerate().filter(|it| !premises.is_skipped(*it.1))
            {
                let users = rows.chunks(scope.len()).map(|row| row[column]);
                let cells = memory::collected(users.zip(chosen.iter().copied()))?;
                for &(user, row) in &cells {
                    encoding.formula.add([-row, encoding.does(task, user)])?;
                }
                encoding.require_support(task, cells, TRUE)?;
            }
            Ok(())
        }
        Constraint::OneTeam { scope, teams } => {
            let mut teams = teams.iter().zip(encoding.formula.alternatives(teams.len())?);
            teams.try_for_each(|(team, chosen)| encoding.confine(scope, team, chosen))
        }
        Constraint::SuperUser { limit, scope, super_users } => {
            let (firsts, are_few) = (encoding.firsts(&left(scope))?, encoding.formula.fresh());
            encoding.formula.at_least(&firsts, capped(limit.saturating_add(1), scope), -are_few)?;
            encoding.confine(scope, super_users, are_few)
        }
        Constraint::AssignmentDependent { if_task, if_users, then_task, then_users } => {
            let applies = encoding.formula.fresh();
            for &user in if_users {
                encoding.formula.add([-encoding.does(*if_task, user), applies])?;
            }
            encoding.confine(&[*then_task], then_users, applies)
        }
    }
}

/// None are left if a whole side is skipped, and the constraint then vanishes.
fn pairs(premises: &Premises, first: &[Task], second: &[Task]) -> Vec<(Task, Task)> {
    let [first, second] = [first, second].map(|side| premises.without_skipped(side));
    first.iter().flat_map(|&a| second.iter().map(move |&b| (a, b))).collect()
}

/// Gives each pair a literal that chooses it, and has at least one chosen.
fn some_pair(
    encoding: &mut Encoding,
    pairs: Vec<(Task, Task)>,
    require: impl Fn(&mut Encoding, (Task, Task), Literal) -> Result<()>,
) -> Result<()> {
    if pairs.is_empty() {
        return Ok(());
    }
    let chosen = encoding.formula.alternatives(pairs.len())?;
    pairs.into_iter().zip(chosen).try_for_each(|(pair, when)| require(encoding, pair, when))
}

fn limit_load(encoding: &mut Encoding, user: User, most: u32) -> Result<()> {
    encoding.formula.add_count(encoding.does.iter().map(|row| look_up(row, user)), most)
}

fn tasks_per_user(
    encoding: &mut Encoding,
    users: u32,
    scope: &[Task],
    min: u32,
    max: u32,
) -> Result<()> {
    let counted_users = if users <= FEW_USERS { 0..users } else { 0..0 };
    let own = |encoding: &Encoding, tasks: &[Task], user| {
        Vec::from_iter(tasks.iter().map(|&task| encoding.does(task, user)))
    };
    for user in counted_users.clone() {
        encoding.formula.add_count(own(encoding, scope, user).into_iter(), max)?;
    }
    for &task in scope {
        let others = Vec::from_iter(scope.iter().copied().filter(|&other| other != task));
        let shared = encoding.shared(task, &others)?;
        encoding.formula.at_least(&shared, min - 1, TRUE)?;
        encoding.formula.at_most(&shared, max as usize - 1, TRUE)?;
        for user in counted_users.clone() {
            let (own, does) = (own(encoding, &others, user), encoding.does(task, user));
            encoding.formula.at_least(&own, min - 1, does)?;
        }
    }
    Ok(())
}

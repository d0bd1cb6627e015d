//! Teams and tables leave most users no place in their scope. Knowing that from the start lets
//! the lookahead see it too.

use super::{Tasks, no_memory};
use crate::bits::Mask;
use crate::engine::{Budget, Stop};
use crate::memory;
use crate::model::{Class, Constraint, Schema, User};

/// For each class of alike users, the tasks that it may do and that no team or table keeps from it.
pub(super) fn of_classes(schema: &Schema, budget: &mut Budget) -> Result<Vec<Tasks>, Stop> {
    let classes = schema.classes();
    let class = |user: &User| classes.of(*user) as usize;
    let mut reach = memory::reserved(classes.len()).map_err(no_memory)?;
    // What the constraint in hand leaves to each class.
    let mut listed = memory::reserved(classes.len()).map_err(no_memory)?;
    for class in 0..classes.len() as Class {
        budget.spend(1)?;
        reach.push(Tasks::narrow(classes.tasks(class)));
        listed.push(0);
    }
    for (id, constraint) in schema.constraints() {
        let scope = Tasks::narrow(schema.scope(id));
        match constraint {
            Constraint::OneTeam { teams, .. } => {
                for team in teams {
                    budget.spend(1 + team.len() as u64)?;
                    if scope
                        .is_within(team.iter().fold(0, |tasks, user| tasks | reach[class(user)]))
                    {
                        team.iter().for_each(|user| listed[class(user)] = scope);
                    }
                }
            }
            Constraint::Table { scope, rows } => {
                for row in rows.chunks_exact(scope.len()) {
                    budget.spend(1)?;
                    let cells = row.iter().map(class).zip(scope.iter().map(|&task| task as usize));
                    if cells.clone().all(|(class, task)| reach[class].has(task)) {
                        cells.for_each(|(class, task)| listed[class] |= Tasks::single(task));
                    }
                }
            }
            _ => continue,
        }
        for (tasks, listed) in reach.iter_mut().zip(&mut listed) {
            budget.spend(1)?;
            *tasks &= !scope | std::mem::take(listed);
        }
    }
    Ok(reach)
}

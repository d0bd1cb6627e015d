//! The constraints on one equivalence, solved alone with its classes in the role of users.
//!
//! "Different departments" is then separation of duty, and departments that can do the same tasks
//! are alike, so the search does not try their every order. If even this has no plan, the schema
//! has none; if it has one, its departments are tried first.

use super::Searcher;
use super::class_sets::SetId;
use super::program::Program;
use super::rules::Groups;
use super::state::TASK_SLOTS;
use crate::bits::Mask;
use crate::engine::{Budget, Query, Statistics, Stop};
use crate::error::Result;
use crate::memory;
use crate::model::{Class, Constraint, ConstraintId, EquivalenceId, Plan, SchemaBuilder};
use std::sync::Arc;

/// For each task, the group to try first.
pub(super) type Hints = [SetId; TASK_SLOTS];

pub(super) struct Departments<M> {
    groups: Arc<Groups>,
    searcher: Box<Searcher<M>>,
    /// For each of its constraints, the one that it stands for, and whether the query drops that.
    origins: Vec<ConstraintId>,
    dropped: Vec<bool>,
}

impl<M: Mask> Departments<M> {
    pub fn new(program: &Program<M>, groups: &Arc<Groups>) -> Result<Self> {
        let (schema, classes) = (&program.schema, program.schema.classes());
        let mut builder = SchemaBuilder::new(schema.task_count(), groups.sets.len() as u32)?;
        for class in 0..classes.len() as Class {
            builder.grant(groups.set_of(class) - groups.sets.start, classes.tasks(class));
        }
        let mut origins = Vec::new();
        for (id, constraint) in schema.constraints() {
            if let Some(projected) = project(constraint, groups.equivalence) {
                builder.add(projected)?;
                memory::push(&mut origins, id)?;
            }
        }
        let (searcher, dropped) =
            (Searcher::new(&builder.build()?)?, memory::filled(false, origins.len())?);
        Ok(Self { groups: groups.clone(), searcher, origins, dropped })
    }

    /// Whether the tasks can be given departments; if so, `hints` says how.
    pub fn solve(
        &mut self,
        program: &Program<M>,
        query: &Query,
        hints: &mut [Hints],
        budget: &mut Budget,
        statistics: &mut Statistics,
    ) -> Result<bool, Stop> {
        let (groups, mut pins) = (&self.groups, Plan::new());
        for (task, user) in query.pins.iter() {
            pins.set(
                task as usize,
                groups.set_of(program.schema.classes().of(user)) - groups.sets.start,
            );
        }
        for (dropped, &id) in self.dropped.iter_mut().zip(&self.origins) {
            *dropped = !query.keeps(id);
        }
        let query =
            Query { pins: &pins, bars: &[], dropped: &self.dropped, shortlist: None, ..*query };
        let Some(plan) = self.searcher.run(&query, 1, budget, statistics)? else {
            return Ok(false);
        };
        for (task, group) in plan.iter() {
            hints[groups.equivalence as usize][task as usize] = groups.sets.start + group;
        }
        Ok(true)
    }
}

/// What a constraint says of the classes of one equivalence.
fn project(constraint: &Constraint, id: EquivalenceId) -> Option<Constraint> {
    match constraint {
        Constraint::Binding { .. } | Constraint::AtMost { .. } => Some(constraint.clone()),
        Constraint::SameClass { equivalence, first, second } if *equivalence == id => {
            Some(Constraint::Binding { first: first.clone(), second: second.clone() })
        }
        Constraint::DifferentClass { equivalence, first, second } if *equivalence == id => {
            Some(Constraint::Separation { first: first.clone(), second: second.clone() })
        }
        _ => None,
    }
}

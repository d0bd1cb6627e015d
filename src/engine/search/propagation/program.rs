//! A schema compiled for the search: facts about two tasks, tables, and rules for all the rest.

use super::rule::Rule;
use super::staffing::{Staffing, TaskLimit};
use super::table::Table;
use crate::bits::Mask;
use crate::engine::search::encoding::{Encoding, USERS};
use crate::engine::search::state::Literal;
use crate::engine::{Budget, Stop};
use crate::model::{Constraint, ConstraintId, Query, RelationId};
use std::ops::Range;

/// Two single tasks that have the same value, or different ones. That needs no propagator.
#[derive(Clone, Copy)]
pub(crate) struct Unit {
    pub id: ConstraintId,
    pub literal: Literal,
}

/// A task that must go to a superior of another's user.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    pub hierarchy: RelationId,
    pub id: ConstraintId,
    pub tasks: [u8; 2],
}

pub(crate) struct Compiled<M> {
    /// None for a rule that stands for several constraints.
    pub id: Option<ConstraintId>,
    /// Empty for a rule that the search may derive.
    pub scope: M,
    pub rule: Box<dyn Rule<M>>,
}

/// The rules of a layer that have no scope until the search derives one.
pub(crate) struct Spares {
    pub at_most: usize,
    pub cliques: Range<usize>,
}

pub(crate) struct Program<M> {
    pub encoding: Encoding<M>,
    pub units: Vec<Unit>,
    pub ranks: Vec<Rank>,
    pub limits: Vec<TaskLimit>,
    pub tables: Vec<Table<M>>,
    pub rules: Vec<Compiled<M>>,
    pub spares: Vec<Spares>,
    /// The rule that breaks the symmetry of alike users.
    pub precedence: usize,
    /// How many of the rules are callbacks.
    pub callbacks: usize,
}

impl<M: Mask> Program<M> {
    /// Redoes the tables whose tasks have been skipped or restored since the last query.
    pub fn fit_tables(
        &mut self,
        query: &Query,
        active: M,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let schema = &self.encoding.schema;
        for table in self.tables.iter_mut().filter(|table| query.keeps(table.id)) {
            if table.scope != M::narrow(schema.scope(table.id)) & active {
                *table = Table::new(schema, table.id, active)?;
                match schema.constraint(table.id) {
                    Constraint::Callback { .. } => budget.poll()?,
                    _ => budget.spend(16)?,
                }
            }
        }
        Ok(())
    }

    /// Whether a propagator only speeds the search, so that a plan need not satisfy it.
    pub fn is_implied(&self, propagator: usize) -> bool {
        let rule = propagator.checked_sub(self.tables.len());
        rule.is_some_and(|rule| rule == self.precedence || rule >= self.spares[USERS].at_most)
    }

    pub fn propagators(&self) -> usize {
        self.tables.len() + self.rules.len()
    }
}

/// One query in progress, as one thread sees it.
pub(crate) struct Run<'a, M> {
    pub program: &'a Program<M>,
    pub staffing: &'a Staffing,
    pub query: &'a Query<'a>,
    /// The tasks that are not skipped.
    pub active: M,
    pub budget: &'a mut Budget,
}

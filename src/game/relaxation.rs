//! Puts a part of the game to the engine: is there a plan for these tasks, given the past?

use super::terms::{Group, Terms};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Backend, Stop};
use crate::error::Result;
use crate::memory;
use crate::model::{Bar, ClassFilter, Plan, Query, Schema, Task};

/// The open tasks of a group, by what a question assumes of them. The rest keep the users that they
/// have, or else never come.
#[derive(Clone, Copy)]
pub(super) struct Assumption {
    pub group: Group,
    /// These get users, new ones if need be.
    pub staffed: TaskSet,
    /// Nothing is known of these, so the constraints that could turn on them are left out.
    pub unknown: TaskSet,
    /// Constraints on tasks that never meet are left out too.
    pub is_lenient: bool,
    /// All constraints are.
    pub is_bare: bool,
}

impl Assumption {
    pub fn new(group: Group, staffed: TaskSet, unknown: TaskSet) -> Self {
        Self { group, staffed, unknown, is_lenient: false, is_bare: false }
    }
}

pub(super) struct Buffers {
    dropped: Vec<bool>,
    bars: Vec<Bar>,
    /// The classes on the filter.
    pub classes: Vec<bool>,
}

impl Buffers {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self {
            dropped: memory::filled(true, schema.constraint_count() as usize)?,
            bars: memory::reserved(4 * schema.task_count() as usize + 64)?,
            classes: memory::filled(false, schema.classes().len())?,
        })
    }
}

pub(super) struct Relaxation<'a> {
    pub terms: Terms<'a>,
    pub backend: &'a mut Backend,
    pub buffers: &'a mut Buffers,
}

impl Relaxation<'_> {
    /// A plan under the assumption. A `listed` task goes to a user of the filter who is not named.
    pub fn solve(
        &mut self,
        position: &Position,
        assumption: Assumption,
        listed: Option<usize>,
    ) -> Result<Option<Plan>, Stop> {
        let (terms, Buffers { dropped, bars, classes }) = (self.terms, &mut *self.buffers);
        let Assumption { group, staffed, unknown, is_lenient, is_bare } = assumption;
        self.backend.pay_for_check()?;
        dropped.fill(true);
        for rule in terms.on(group.open).filter(|_| !is_bare) {
            dropped[rule.id as usize] = rule.varies && rule.scope.meets(unknown)
                || is_lenient && terms.flow.has_exclusive(rule.scope & staffed);
        }
        let past = position.latest.tasks() & group.reach & !staffed & !unknown;
        let mut pins = Plan::new();
        pins.copy(&position.latest, past);
        pins.copy(terms.query.pins, staffed);

        bars.clear();
        let kept_from = listed.map_or(0, TaskSet::single);
        for user in terms.named(position, group) {
            let tasks = terms.barred(position, user) & staffed | kept_from;
            if tasks != 0 {
                memory::push(bars, Bar { user, tasks })?;
            }
        }
        self.backend.budget.spend((terms.query.bars.len() + bars.len()) as u64 / 4)?;
        bars.sort_unstable_by_key(|bar| bar.user);
        bars.dedup();
        self.backend.search(&Query {
            pins: &pins,
            unrestricted: terms.query.unrestricted | past,
            skipped: terms.schema.all_tasks() & !past & !staffed,
            settled: position.settled & past,
            bars,
            dropped,
            broken: None,
            filter: listed.map(|task| ClassFilter {
                task: task as Task,
                classes,
                is_narrowed: false,
            }),
        })
    }
}

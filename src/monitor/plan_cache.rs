//! The last plans that a solver found, for whichever case.
//!
//! Most constraints see only a plan's pattern, so a plan for one case often serves another once
//! its blocks are handed to that case's users. This is only a source of guesses: the checker has
//! the last word on each.

use crate::bits::{Mask, TaskSet};
use crate::error::Result;
use crate::memory;
use crate::model::{CallbackFailure, Plan, Query, Schema, Task, User};
use arrayvec::ArrayVec;

const CAPACITY: usize = 256;
/// The guesses put to the checker before a search is the better bet.
const ATTEMPTS: usize = 2;

pub(super) struct PlanCache {
    tasks: usize,
    /// For each plan and task, its user and all the tasks of that user; none if it was skipped.
    users: Vec<User>,
    blocks: Vec<TaskSet>,
    added: usize,
}

/// What one pinned user asks of the block that holds `task`.
struct Demand {
    task: usize,
    user: User,
    required: TaskSet,
    permitted: TaskSet,
}

impl PlanCache {
    pub fn new(schema: &Schema) -> Result<Self> {
        let tasks = schema.task_count() as usize;
        let cells = CAPACITY * tasks;
        Ok(Self {
            tasks,
            users: memory::reserved(cells)?,
            blocks: memory::reserved(cells)?,
            added: 0,
        })
    }

    /// Takes the place of the oldest plan when there is no room.
    pub fn add(&mut self, plan: &Plan) {
        let start = self.added % CAPACITY * self.tasks;
        self.added += 1;
        if start == self.users.len() {
            self.users.resize(start + self.tasks, 0);
            self.blocks.resize(start + self.tasks, 0);
        }
        for task in 0..self.tasks {
            let user = plan.user(task as Task);
            self.users[start + task] = user.unwrap_or(0);
            self.blocks[start + task] = user.map_or(0, |user| block_of(plan, user));
        }
    }

    /// A checked answer to `query`, if some plan here can be made into one.
    pub fn adapt(&self, schema: &Schema, query: &Query) -> Result<Option<Plan>, CallbackFailure> {
        let demands = demands(schema, query);
        let starts = (0..self.added.min(CAPACITY)).map(|slot| slot * self.tasks);
        let fitting = starts.filter(|start| {
            demands.iter().all(|demand| {
                let block = self.blocks[start + demand.task];
                demand.required.is_within(block) && block.is_within(demand.permitted)
            })
        });
        let guesses = fitting.filter_map(|start| self.recast(start, &demands, schema, query));
        for plan in guesses.take(ATTEMPTS) {
            if query.is_answered_by(schema, &plan)? {
                return Ok(Some(plan));
            }
        }
        Ok(None)
    }

    /// Gives the pinned users their blocks, and each other block to its old user or an alike one.
    fn recast(
        &self,
        start: usize,
        demands: &[Demand],
        schema: &Schema,
        query: &Query,
    ) -> Option<Plan> {
        let mut plan = Plan::new();
        let block = |task: usize| self.blocks[start + task] & !query.skipped;
        for demand in demands {
            block(demand.task).members().for_each(|task| plan.set(task, demand.user));
        }
        for task in (schema.all_tasks() & !query.skipped & !plan.tasks()).members() {
            if !plan.tasks().has(task) {
                let class = schema.classes().of(self.users[start + task]);
                let is_free =
                    |&&user: &&User| block_of(&plan, user) == 0 && query.excluded(user) == 0;
                let user = *schema.classes().members(class).iter().find(is_free)?;
                block(task).members().for_each(|task| plan.set(task, user));
            }
        }
        Some(plan)
    }
}

fn demands(schema: &Schema, query: &Query) -> ArrayVec<Demand, 128> {
    let pins = query.pins;
    let mut demands = ArrayVec::<Demand, 128>::new();
    for (task, user) in pins.iter() {
        if demands.iter().all(|demand| demand.user != user) {
            let required = block_of(pins, user);
            let further = schema.tasks_of(user) & !query.excluded(user) & !pins.tasks();
            let permitted = required | further | query.skipped;
            demands.push(Demand { task: task as usize, user, required, permitted });
        }
    }
    demands
}

/// The tasks that `plan` gives to `user`.
pub(super) fn block_of(plan: &Plan, user: User) -> TaskSet {
    plan.block(user, TaskSet::MAX)
}

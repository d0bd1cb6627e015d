//! All that the monitor and the analyses see of the engines: a search for a checked plan, and the
//! budget of the call that it serves.

use super::budget::CheckCost;
use super::local::{Attempt, Further, LocalSearch, Repaired};
use super::search::Search;
use super::{Budget, Engine, Options, Statistics, Stop};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::model::{Exclusion, MAX_TASKS, Plan, Query, Schema, Task};
use arrayvec::ArrayVec;

/// The changes that local search may try before the search takes over. That costs more the more
/// classes there are.
const TRIES: usize = 32;
const CLASSES_A_TRY: usize = 64;

pub(crate) struct Backend {
    pub schema: Schema,
    pub options: Options,
    pub budget: Budget,
    pub statistics: Statistics,
    /// Where [`Backend::find`] starts: the users whom the tasks last had in this call.
    pub hint: Plan,
    pub(super) local: LocalSearch,
    search: Search,
    full_check: CheckCost,
    /// Room for the constraints that a query with settled turns leaves out.
    unjudged: Vec<bool>,
}

impl Backend {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self {
            schema: schema.clone(),
            options: Options::default(),
            budget: Budget::new(),
            statistics: Statistics::default(),
            hint: Plan::new(),
            local: LocalSearch::new(schema)?,
            search: Search::new(schema)?,
            full_check: CheckCost::of(schema.constraints().map(|(_, it)| it)),
            unjudged: Vec::new(),
        })
    }

    /// Runs one public call: the limits and the statistics span all that `call` does.
    pub fn metered<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        self.budget.restart(&self.options);
        self.hint.clear(TaskSet::MAX);
        let user_classes = self.schema.classes().len() as u32;
        self.statistics = Statistics { user_classes, ..Statistics::default() };
        let result = call(self);
        self.statistics.elapsed = self.budget.elapsed();
        self.statistics.work = self.budget.work();
        result
    }

    /// Answers a query within [`Backend::metered`], without allocating. The plan is checked.
    pub fn search(&mut self, query: &Query) -> Result<Option<Plan>, Stop> {
        debug_assert_eq!(query.pins.tasks() & query.skipped, 0, "a skipped task has no user");
        self.statistics.engine = Engine::Search;
        let threads = self.options.threads.get() as usize;
        let mut plain = *query;
        if query.settled != 0 {
            let ids = 0..self.schema.constraint_count();
            self.unjudged.clear();
            self.unjudged.try_reserve(ids.len()).map_err(Error::from)?;
            self.unjudged.extend(ids.map(|id| !query.judges(&self.schema, id)));
            plain.dropped = &self.unjudged;
        }
        let plan = self.search.run(&plain, threads, &mut self.budget, &mut self.statistics)?;
        self.checked(query, plan)
    }

    /// As [`Backend::search`] without a filter, but it first tries to repair the hint.
    pub fn find(&mut self, query: &Query) -> Result<Option<Plan>, Stop> {
        self.local.load(query);
        let mut plan = self.hint.clone();
        let plan = match self.repair(query, Further::NONE, 0, &mut plan)? {
            Repaired::Done => self.checked(query, Some(plan))?,
            Repaired::Impossible(_) => None,
            Repaired::Unknown => self.search(query)?,
        };
        plan.iter().for_each(|plan| self.hint.copy(plan, plan.tasks()));
        Ok(plan)
    }

    /// Whether local search alone can make `plan` answer a query and meet further conditions.
    pub fn mend(&mut self, query: &Query, further: Further, plan: &mut Plan) -> Result<bool, Stop> {
        self.local.load(query);
        Ok(self.repair(query, further, 0, plan)? == Repaired::Done)
    }

    /// Has the users of `task` and of all that are linked to it do nothing else in a plan, if that
    /// can be. Others then replace them without a stir. The query is loaded.
    pub(crate) fn loosen(
        &mut self,
        query: &Query,
        further: Further,
        task: usize,
        plan: &mut Plan,
    ) -> Result<(), Stop> {
        for tasks in [self.local.component(task), self.local.bound[task]] {
            let (free, mut pins) = (tasks & !query.pins.tasks(), query.pins.clone());
            pins.copy(plan, free);
            let users = || free.members().filter_map(|it| plan.user(it as Task));
            let mut exclusions = ArrayVec::<Exclusion, { MAX_TASKS as usize }>::new();
            if users().all(|user| plan.block(user, !tasks) == 0)
                || exclusions.try_extend_from_slice(query.exclusions).is_err()
            {
                break;
            }
            for user in users() {
                match exclusions.binary_search_by_key(&user, |exclusion| exclusion.user) {
                    Ok(index) => exclusions[index].tasks |= !tasks,
                    Err(index) => {
                        _ = exclusions.try_insert(index, Exclusion { user, tasks: !tasks })
                    }
                }
            }
            let query = &Query { pins: &pins, exclusions: &exclusions, ..*query };
            if let Some(mut looser) = self.search(query)?
                && self.repair(query, further, 0, &mut looser)? == Repaired::Done
            {
                *plan = looser;
                break;
            }
        }
        Ok(())
    }

    /// Repairs any plan under the query that is loaded. The `fixed` tasks keep their users.
    pub(super) fn repair(
        &mut self,
        query: &Query,
        further: Further,
        fixed: TaskSet,
        plan: &mut Plan,
    ) -> Result<Repaired, Stop> {
        self.pay_for_check()?;
        plan.clear(query.skipped);
        plan.copy(query.pins, query.pins.tasks());
        let is_refused = |task| {
            let user = plan.user(task as Task);
            user.is_some_and(|it| !self.local.permits(query, further, TaskSet::single(task), it))
        };
        let refused = plan.tasks().filtered(is_refused);
        if refused.meets(fixed | query.pins.tasks()) {
            return Ok(Repaired::Impossible(refused));
        }
        plan.clear(refused);
        let tries = (TRIES + self.schema.classes().len() / CLASSES_A_TRY) as u32;
        let attempt = Attempt { query, further, fixed, suspects: self.schema.all_tasks(), tries };
        self.local.repair(plan, attempt, &mut self.budget)
    }

    pub(super) fn checked(&self, query: &Query, plan: Option<Plan>) -> Result<Option<Plan>, Stop> {
        match &plan {
            Some(plan) if !query.is_answered_by(&self.schema, plan)? => Err(Stop::BadPlan),
            _ => Ok(plan),
        }
    }

    /// Pays for checking a plan against every constraint.
    pub fn pay_for_check(&mut self) -> Result<(), Stop> {
        self.full_check.pay(&mut self.budget)
    }
}

impl AsMut<Budget> for Backend {
    fn as_mut(&mut self) -> &mut Budget {
        &mut self.budget
    }
}

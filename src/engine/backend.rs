//! All that the monitor and the analyses see of the engines: a search for a checked plan, and the
//! budget of the call that it serves.

use super::search::Search;
use super::{Budget, Engine, Options, Statistics, Stop};
use crate::error::{Error, Result};
use crate::model::{Constraint, Plan, Query, Schema};

pub(crate) struct Backend {
    pub schema: Schema,
    pub options: Options,
    pub budget: Budget,
    pub statistics: Statistics,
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
            search: Search::new(schema)?,
            full_check: CheckCost::of(schema.constraints().map(|(_, it)| it)),
            unjudged: Vec::new(),
        })
    }

    /// Runs one public call: the limits and the statistics span all that `call` does.
    pub fn metered<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        self.budget.restart(&self.options);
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

/// The rows, teams and simple constraints that the checker gets through in about one step.
const ITEMS_PER_STEP: u64 = 8;

/// What it takes to check a plan against some constraints. The checker knows no limits, so a call
/// that runs it many times pays for each run beforehand.
#[derive(Clone, Copy, Default)]
pub(crate) struct CheckCost {
    items: u64,
    /// A callback may take any time.
    has_callback: bool,
}

impl CheckCost {
    pub fn of<'a>(constraints: impl Iterator<Item = &'a Constraint>) -> Self {
        let mut cost = Self::default();
        for constraint in constraints {
            cost.has_callback |= constraint.calls_host();
            cost.items += constraint.check_items() as u64;
        }
        cost
    }

    /// For a check that is one of many in a step.
    pub fn pay_if_heavy(self, budget: &mut Budget) -> Result<(), Stop> {
        if self.has_callback || self.items > 1 { self.pay(budget) } else { Ok(()) }
    }

    pub fn pay(self, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(1 + self.items / ITEMS_PER_STEP)?;
        if self.has_callback { budget.poll() } else { Ok(()) }
    }
}

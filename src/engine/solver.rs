//! The reusable solver: it picks an engine, keeps the budget, and checks every plan.

mod auto;

use super::iterative::{self, Iterative};
use super::naive::Naive;
use super::search::Search;
use super::{Budget, Control, Engine, Limit, Options, Query, Statistics, Stop};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Plan, Schema};
use std::fmt;

/// The answer to "is there a complete valid plan?".
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "boxing the plan would allocate on every solve")]
pub enum Verdict {
    /// Yes, and this one has passed the checker.
    Satisfiable(Plan),
    /// No.
    Unsatisfiable,
    /// A limit ended the call first.
    Unknown(Limit),
}

impl Verdict {
    /// The plan, if one was found.
    pub fn plan(&self) -> Option<&Plan> {
        match self {
            Self::Satisfiable(plan) => Some(plan),
            _ => None,
        }
    }

    pub(crate) fn from_outcome(outcome: Result<Option<Plan>, Stop>) -> Result<Self> {
        match outcome {
            Ok(plan) => Ok(plan.map_or(Self::Unsatisfiable, Self::Satisfiable)),
            Err(stop) => stop.into_limit().map(Self::Unknown),
        }
    }
}

/// Solves one schema any number of times. It owns all scratch memory, so each thread needs its
/// own, and a repeated solve allocates nothing.
pub struct Solver {
    schema: Schema,
    options: Options,
    budget: Budget,
    statistics: Statistics,
    search: Search,
    /// These three are made on first use.
    first_allowance: Option<Option<u64>>,
    iterative: Option<Iterative>,
    naive: Option<Naive>,
    pub(crate) monitor: crate::monitor::Scratch,
}

impl Solver {
    /// Makes a solver with the default options.
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self {
            schema: schema.clone(),
            options: Options::default(),
            budget: Budget::new(),
            statistics: Statistics::default(),
            search: Search::new(schema)?,
            first_allowance: None,
            iterative: None,
            naive: None,
            monitor: crate::monitor::Scratch::new(schema)?,
        })
    }

    /// The schema that it solves.
    pub fn schema(&self) -> &Schema {
        &self.schema
    }

    /// Its settings.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Its settings, to change for later calls.
    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    /// A handle with which another thread can cancel this solver's calls.
    pub fn control(&self) -> Control {
        self.budget.control().clone()
    }

    /// What the last call cost.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// Finds a complete valid plan or proves that none exists.
    pub fn solve(&mut self) -> Result<Verdict> {
        self.solve_pinned(Query::PLAIN.pins)
    }

    /// Solves among the plans that keep the assignments of `pins`. An unauthorized pin makes the
    /// schema unsatisfiable.
    pub fn solve_pinned(&mut self, pins: &Plan) -> Result<Verdict> {
        self.schema.check_numbers(pins)?;
        let engine = self.options.engine;
        self.check_size(engine)?;
        Verdict::from_outcome(self.metered(|solver| match engine {
            Engine::Auto => solver.choose(pins),
            Engine::Search => solver.search(&Query::pinned(pins)),
            Engine::Iterative => solver.iterate(pins),
            Engine::Naive => solver.try_every_plan(pins),
        }))
    }

    fn check_size(&self, engine: Engine) -> Result<()> {
        let (tasks, limit) = (self.schema.task_count() as usize, iterative::MAX_TASKS);
        let name = match engine {
            Engine::Iterative if tasks > limit => "iterative",
            Engine::Naive if tasks > limit => "naive",
            _ => return Ok(()),
        };
        let message = format!(
            "the {name} engine takes at most {limit} tasks, and this schema has {tasks}: \
             choose the auto or the search engine"
        );
        Err(Error::new(ErrorKind::Unsupported, message))
    }

    /// Runs one public call: the limits and the statistics span all that `call` does.
    pub(crate) fn metered<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        self.budget.restart(&self.options);
        let user_classes = self.schema.classes().len() as u32;
        self.statistics = Statistics { user_classes, ..Statistics::default() };
        let result = call(self);
        self.statistics.elapsed = self.budget.elapsed();
        self.statistics.work = self.budget.work();
        result
    }

    pub(crate) fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// Answers a query within [`Solver::metered`], without allocating. The plan is checked.
    pub(crate) fn search(&mut self, query: &Query) -> Result<Option<Plan>, Stop> {
        self.statistics.engine = Engine::Search;
        let threads = self.options.threads.get() as usize;
        let plan = self.search.run(query, threads, &mut self.budget, &mut self.statistics)?;
        self.checked(query, plan)
    }

    fn iterate(&mut self, pins: &Plan) -> Result<Option<Plan>, Stop> {
        self.statistics.engine = Engine::Iterative;
        let engine = match &mut self.iterative {
            Some(engine) => engine,
            none => none.insert(Iterative::new(&self.schema, &mut self.budget)?),
        };
        let plan = engine.run(pins, &mut self.budget, &mut self.statistics)?;
        self.checked(&Query::pinned(pins), plan)
    }

    fn try_every_plan(&mut self, pins: &Plan) -> Result<Option<Plan>, Stop> {
        self.statistics.engine = Engine::Naive;
        let engine = match &mut self.naive {
            Some(engine) => engine,
            none => none.insert(Naive::new(&self.schema, &mut self.budget)?),
        };
        let plan = engine.run(pins, &mut self.budget, &mut self.statistics)?;
        self.checked(&Query::pinned(pins), plan)
    }

    fn checked(&self, query: &Query, plan: Option<Plan>) -> Result<Option<Plan>, Stop> {
        match &plan {
            Some(plan) if !query.is_answered_by(&self.schema, plan)? => Err(Stop::BadPlan),
            _ => Ok(plan),
        }
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("schema", &self.schema)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

//! Picks the engine for a solve, which under [`Engine::Auto`] depends on the schema.
//!
//! The search is the faster engine on nearly every schema, but its worst case grows with the
//! number of partitions of the tasks. When the task set alone is a pattern, the iterative engine
//! has only `2^k` of them. On such a schema the two take turns, with allowances of work that grow,
//! so that the answer costs a small multiple of what the better one needs.

use super::budget::within;
use super::iterative::{self, Iterative};
use super::naive::Naive;
use super::{Backend, Engine, Stop, Verdict};
use crate::error::{Error, ErrorKind, Result};
use crate::limit::Limit;
use crate::model::{Plan, Query, Schema};

/// Past this many tasks, `2^k` patterns take more memory than a default should.
const MAX_TASKS: u32 = 24;
/// The search is left alone for this many steps, and for this many more for each class of users.
const GRACE: u64 = 1 << 20;
const GRACE_PER_CLASS: u64 = 64;
const GROWTH: u64 = 8;

/// The work after which the search gives way, if the iterative engine has the better bound.
fn first_allowance(schema: &Schema) -> Option<u64> {
    (schema.task_count() <= MAX_TASKS && iterative::needs_only_task_sets(schema)).then(|| {
        GRACE.max(1 << schema.task_count()) + GRACE_PER_CLASS * schema.classes().len() as u64
    })
}

/// The engines beside the search. Each field is made on first use.
#[derive(Default)]
pub(crate) struct Portfolio {
    first_allowance: Option<Option<u64>>,
    iterative: Option<Iterative>,
    naive: Option<Naive>,
}

impl Portfolio {
    /// One whole call, on the engine that the options name.
    pub fn solve(&mut self, backend: &mut Backend, pins: &Plan) -> Result<Verdict> {
        let engine = backend.options.engine;
        backend.schema.check_numbers(pins)?;
        check_size(&backend.schema, engine)?;
        Verdict::from_outcome(backend.metered(|backend| match engine {
            Engine::Auto => self.choose(backend, pins),
            Engine::Search => backend.search(&Query::pinned(pins)),
            Engine::Iterative => self.iterate(backend, pins),
            Engine::Naive => self.try_every_plan(backend, pins),
        }))
    }

    fn choose(&mut self, backend: &mut Backend, pins: &Plan) -> Result<Option<Plan>, Stop> {
        match *self.first_allowance.get_or_insert_with(|| first_allowance(&backend.schema)) {
            Some(allowance) => self.alternate(backend, pins, allowance),
            None => backend.search(&Query::pinned(pins)),
        }
    }

    fn alternate(
        &mut self,
        backend: &mut Backend,
        pins: &Plan,
        mut allowance: u64,
    ) -> Result<Option<Plan>, Stop> {
        let query = &Query::pinned(pins);
        loop {
            if let Some(answer) = within(backend, allowance, |backend| backend.search(query))? {
                return Ok(answer);
            }
            match within(backend, allowance, |backend| self.iterate(backend, pins)) {
                Ok(Some(answer)) => return Ok(answer),
                Ok(None) => allowance = allowance.saturating_mul(GROWTH),
                Err(Stop::Limit(Limit::Memory)) => return backend.search(query),
                Err(stop) => return Err(stop),
            }
        }
    }

    fn iterate(&mut self, backend: &mut Backend, pins: &Plan) -> Result<Option<Plan>, Stop> {
        backend.statistics.engine = Engine::Iterative;
        let engine = match &mut self.iterative {
            Some(engine) => engine,
            none => none.insert(Iterative::new(&backend.schema, &mut backend.budget)?),
        };
        let plan = engine.run(pins, &mut backend.budget, &mut backend.statistics)?;
        backend.checked(&Query::pinned(pins), plan)
    }

    fn try_every_plan(&mut self, backend: &mut Backend, pins: &Plan) -> Result<Option<Plan>, Stop> {
        backend.statistics.engine = Engine::Naive;
        let engine = match &mut self.naive {
            Some(engine) => engine,
            none => none.insert(Naive::new(&backend.schema, &mut backend.budget)?),
        };
        let plan = engine.run(pins, &mut backend.budget, &mut backend.statistics)?;
        backend.checked(&Query::pinned(pins), plan)
    }
}

fn check_size(schema: &Schema, engine: Engine) -> Result<()> {
    let (tasks, limit) = (schema.task_count() as usize, iterative::MAX_TASKS);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::SMALL;
    use crate::{Callback, Constraint, SchemaBuilder};

    fn alternated(backend: &mut Backend, allowance: u64) -> Result<bool, Stop> {
        let plan = backend
            .metered(|backend| Portfolio::default().alternate(backend, &Plan::new(), allowance))?;
        Ok(plan.is_some())
    }

    #[test]
    fn interrupting_both_engines_changes_no_verdict() {
        let mut answers_of_iterative = 0;
        for seed in 0..3000 {
            let instance = SMALL.instance(seed);
            let mut backend = Backend::new(&instance.schema()).unwrap();
            assert_eq!(alternated(&mut backend, 1), Ok(instance.is_satisfiable()), "seed {seed}");
            answers_of_iterative += u32::from(backend.statistics.engine == Engine::Iterative);
        }
        assert!(answers_of_iterative > 0);
    }

    /// Either engine has to show the callback every partition of ten tasks into four blocks.
    fn laborious() -> Backend {
        let mut builder = SchemaBuilder::new(10, 4).unwrap();
        (0..10).for_each(|task| builder.authorize_users(task, &[0, 1, 2, 3]).unwrap());
        let callback = Callback::new(|_| false);
        builder.add(Constraint::Callback { scope: (0..10).collect(), callback }).unwrap();
        Backend::new(&builder.build().unwrap()).unwrap()
    }

    #[test]
    fn the_work_limit_spans_all_rounds() {
        let mut backend = laborious();
        backend.options.work_limit = Some(1000);
        assert_eq!(alternated(&mut backend, 1), Err(Stop::Limit(Limit::Work)));
        assert!((1000..1200).contains(&backend.statistics.work));
    }

    #[test]
    fn the_memory_limit_falls_back_to_the_search() {
        let (mut backend, pins) = (laborious(), &Plan::new());
        backend.options.memory_limit = Some(16 << 10);
        let iterated = backend.metered(|backend| Portfolio::default().iterate(backend, pins));
        assert_eq!(iterated, Err(Stop::Limit(Limit::Memory)));
        let until_full = backend.statistics.work;

        assert_eq!(alternated(&mut backend, until_full + 1000), Ok(false));
        assert!(backend.statistics.patterns > 0, "the iterative engine had its turn");
        assert_eq!(backend.statistics.engine, Engine::Search);
    }

    #[test]
    fn only_few_tasks_under_the_coarsest_relation_get_an_allowance() {
        let mut builder = SchemaBuilder::new(24, 1).unwrap();
        builder.add(Constraint::separation(0, 1)).unwrap();
        assert!(first_allowance(&builder.build().unwrap()).is_some());
        builder.add(Constraint::AtMost { users: 2, scope: vec![0, 2, 4] }).unwrap();
        assert_eq!(first_allowance(&builder.build().unwrap()), None);
        assert_eq!(first_allowance(&SchemaBuilder::new(25, 1).unwrap().build().unwrap()), None);
    }
}

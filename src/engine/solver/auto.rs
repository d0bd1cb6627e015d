//! How [`Engine::Auto`](crate::Engine::Auto) chooses.
//!
//! The search is the faster engine on nearly every schema, but its worst case grows with the
//! number of partitions of the tasks. When the task set alone is a pattern, the iterative engine
//! has only `2^k` of them. On such a schema the two take turns, with allowances of work that grow,
//! so that the answer costs a small multiple of what the better one needs.

use super::Solver;
use crate::engine::{Limit, Query, Stop, iterative};
use crate::model::{Plan, Schema};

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

impl Solver {
    pub(super) fn choose(&mut self, pins: &Plan) -> Result<Option<Plan>, Stop> {
        match *self.first_allowance.get_or_insert_with(|| first_allowance(&self.schema)) {
            Some(allowance) => self.alternate(pins, allowance),
            None => self.search(&Query::pinned(pins)),
        }
    }

    fn alternate(&mut self, pins: &Plan, mut allowance: u64) -> Result<Option<Plan>, Stop> {
        let query = &Query::pinned(pins);
        loop {
            if let Some(answer) = self.within(allowance, |solver| solver.search(query))? {
                return Ok(answer);
            }
            match self.within(allowance, |solver| solver.iterate(pins)) {
                Ok(Some(answer)) => return Ok(answer),
                Ok(None) => allowance = allowance.saturating_mul(GROWTH),
                Err(Stop::Limit(Limit::Memory)) => return self.search(query),
                Err(stop) => return Err(stop),
            }
        }
    }

    /// The outcome of `run`, or none if it needs more than `steps` and the call may go on.
    fn within<T>(
        &mut self,
        steps: u64,
        run: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let (limit, sooner) = (self.budget.work_limit(), self.budget.work().saturating_add(steps));
        self.budget.set_work_limit(limit.min(sooner));
        let outcome = run(self);
        self.budget.set_work_limit(limit);
        match outcome {
            Err(Stop::Limit(Limit::Work)) if sooner < limit => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::random::SMALL;
    use crate::{Callback, Constraint, Engine, SchemaBuilder};

    fn alternated(solver: &mut Solver, allowance: u64) -> Result<bool, Stop> {
        Ok(solver.metered(|solver| solver.alternate(&Plan::new(), allowance))?.is_some())
    }

    #[test]
    fn interrupting_both_engines_changes_no_verdict() {
        let mut answers_of_iterative = 0;
        for seed in 0..3000 {
            let instance = SMALL.instance(seed);
            let mut solver = Solver::new(&instance.schema()).unwrap();
            assert_eq!(alternated(&mut solver, 1), Ok(instance.is_satisfiable()), "seed {seed}");
            answers_of_iterative += u32::from(solver.statistics.engine == Engine::Iterative);
        }
        assert!(answers_of_iterative > 0);
    }

    /// Either engine has to show the callback every partition of ten tasks into four blocks.
    fn laborious() -> Solver {
        let mut builder = SchemaBuilder::new(10, 4).unwrap();
        (0..10).for_each(|task| builder.authorize_users(task, &[0, 1, 2, 3]).unwrap());
        let callback = Callback::new(|_| false);
        builder.add(Constraint::Callback { scope: (0..10).collect(), callback }).unwrap();
        Solver::new(&builder.build().unwrap()).unwrap()
    }

    #[test]
    fn the_work_limit_spans_all_rounds() {
        let mut solver = laborious();
        solver.options.work_limit = Some(1000);
        assert_eq!(alternated(&mut solver, 1), Err(Stop::Limit(Limit::Work)));
        assert!((1000..1200).contains(&solver.statistics.work));
    }

    #[test]
    fn the_memory_limit_falls_back_to_the_search() {
        let (mut solver, pins) = (laborious(), &Plan::new());
        solver.options.memory_limit = Some(16 << 10);
        let iterated = solver.metered(|solver| solver.iterate(pins));
        assert_eq!(iterated, Err(Stop::Limit(Limit::Memory)));
        let until_full = solver.statistics.work;

        assert_eq!(alternated(&mut solver, until_full + 1000), Ok(false));
        assert!(solver.statistics.patterns > 0, "the iterative engine had its turn");
        assert_eq!(solver.statistics.engine, Engine::Search);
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

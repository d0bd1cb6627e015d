//! All that the search keeps for one schema.

use super::load::{load, load_filter};
use super::parallel;
use super::schedule::Schedule;
use super::worker::{Conclusion, Worker};
use crate::bits::Mask;
use crate::engine::search::propagation::{Program, Run, Staffing};
use crate::engine::search::tuning::SOLO_TURN;
use crate::engine::{Budget, Statistics, Stop};
use crate::error::Result;
use crate::model::{Plan, Query};

pub(crate) struct Searcher<M> {
    pub(super) program: Program<M>,
    pub(super) staffing: Staffing,
    pub(super) worker: Box<Worker<M>>,
}

impl<M: Mask> Searcher<M> {
    pub fn new(program: Program<M>) -> Result<Box<Self>> {
        let (staffing, worker) = (Staffing::new(&program.encoding)?, Worker::new(&program)?);
        Ok(Box::new(Self { program, staffing, worker }))
    }

    pub fn run(
        &mut self,
        query: &Query,
        threads: usize,
        budget: &mut Budget,
        statistics: &mut Statistics,
    ) -> Result<Option<Plan>, Stop> {
        let Self { program, staffing, worker } = self;
        budget.spend(1 + (query.exclusions.len() + program.limits.len()) as u64 / 16)?;
        let active = M::narrow(program.encoding.schema.all_tasks() & !query.skipped);
        if !query.resumes() {
            program.fit_tables(query, active, budget)?;
            staffing.apply(&program.encoding, &program.limits, query);
        }
        let conclusion =
            solve(worker, &mut Run { program, staffing, query, active, budget }, threads);
        statistics.decisions += std::mem::take(&mut worker.decisions);
        statistics.conflicts += std::mem::take(&mut worker.conflicts);
        Ok((conclusion? == Conclusion::Solved).then(|| {
            let mut plan = Plan::new();
            active.members().for_each(|task| plan.set(task, worker.users[task]));
            plan
        }))
    }
}

fn solve<M: Mask>(
    worker: &mut Worker<M>,
    run: &mut Run<M>,
    threads: usize,
) -> Result<Conclusion, Stop> {
    (worker.decisions, worker.conflicts) = (0, 0);
    let loaded = if run.query.resumes() {
        worker.state.backtrack(0);
        worker.state.record(false);
        load_filter(&mut worker.state, &mut worker.scratch, run)
    } else {
        worker.forget();
        worker.weights.fill(1.0);
        load(&mut worker.state, &mut worker.scratch, run)
    };
    if !worker.survives(loaded, run)? {
        return Ok(Conclusion::Refuted);
    }
    let (mut schedule, conclusion) = Schedule::start(worker, run)?;
    if conclusion != Conclusion::Paused {
        return Ok(conclusion);
    }
    match schedule.run(worker, run, if threads > 1 { SOLO_TURN } else { u64::MAX })? {
        Conclusion::Paused => parallel::solve(worker, schedule, run, threads),
        conclusion => Ok(conclusion),
    }
}

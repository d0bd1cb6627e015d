//! The monitor's latency on schemas with a flow, and the time to solve flows with very many paths.

use super::monitor::{LATENCY_TITLES, satisfiable_seeds, time_alone};
use crate::families::{Dependence, choices, parallel, process};
use crate::instance::Instance;
use crate::options::Options;
use crate::report::{Table, percentile, settings, time};
use crate::solvers::timed;
use anyhow::Result;
use itertools::{Itertools, iproduct};
use wsp::{Solver, Verdict};

pub fn run(options: &Options) -> Result<()> {
    let user_counts = options.users_or(&[10, 100_000]);
    let (mut table, mut notes) = (Table::new("flows", LATENCY_TITLES), Vec::new());
    for &users in user_counts {
        let seeds = satisfiable_seeds(options, |seed| process(users, seed))?;
        time_alone(&mut table, &seeds, |seed| process(users, seed), options.cases)?;
        notes.push(format!("Seeds for {users} users: {}.", seeds.iter().join(", ")));
    }
    table.finish(&notes.join("\n"), options)?;
    time_many_paths(options, user_counts)
}

fn time_many_paths(options: &Options, user_counts: &[u32]) -> Result<()> {
    type Generator = fn(Dependence, u32, u32) -> Instance;
    let flows: [(_, Generator); 2] = [("20 choices", choices), ("20 parallel tasks", parallel)];
    let dependences = [
        ("separated", Dependence::Separated),
        ("bound after", Dependence::BoundAfter),
        ("bound before", Dependence::BoundBefore),
    ];
    let (seeds, limit) = (options.seeds_or(8), options.limit_or(5));
    let titles = ["flow", "constraints", "users", "sat / unsat / timed out", "median", "longest"];
    let mut table = Table::new("paths", titles);
    for ((flow, generate), (constraints, dependence), &users) in
        iproduct!(flows, dependences, user_counts)
    {
        let (mut times, mut verdicts) = (Vec::new(), [0; 3]);
        for seed in seeds.clone() {
            let schema = generate(dependence, users, seed).schema()?;
            let (verdict, time) = timed(|| {
                let mut solver = Solver::new(&schema)?;
                solver.options_mut().time_limit = Some(limit);
                solver.solve()
            });
            verdicts[match verdict? {
                Verdict::Satisfiable(_) => 0,
                Verdict::Unsatisfiable => 1,
                Verdict::Unknown(_) => 2,
            }] += 1;
            times.push(time);
        }
        let median = time(percentile(&mut times, 50));
        let longest = time(times.iter().copied().max().unwrap_or_default());
        table.row([
            flow.into(),
            constraints.into(),
            users.to_string(),
            verdicts.iter().join(" / "),
            median,
            longest,
        ]);
    }
    table.finish(&settings(&seeds, limit), options)
}

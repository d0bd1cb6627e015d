//! The monitor's latency on the `roles` family, and its speed beside incremental CaDiCaL.

mod replay;
mod trace;

pub use replay::decisions;
pub use trace::{Request, requests};

use crate::families::roles;
use crate::instance::Instance;
use crate::options::Options;
use crate::report::{Table, number, percentile, time};
use anyhow::{Result, ensure};
use itertools::Itertools;
use std::time::Duration;
use wsp::{Decision, Denial, Solver};

pub const LATENCY_TITLES: [&str; 6] =
    ["users", "call", "count", "median", "99th percentile", "mean"];
const PEER_USERS: u32 = 1000;
const PEER_CASES: u16 = 10;

pub fn run(options: &Options) -> Result<()> {
    let user_counts = options.users_or(&[10_000, 100_000, 1_000_000]);
    let fewest = user_counts.iter().copied().fold(PEER_USERS, u32::min);
    ensure!(fewest >= 200, "{fewest} users are too few for the monitor's family: give 200 or more");
    let seeds = satisfiable_seeds(options, |seed| roles(fewest, seed))?;
    let mut table = Table::new("monitor", LATENCY_TITLES);
    for &users in user_counts {
        time_alone(&mut table, &seeds, |seed| roles(users, seed), options.cases)?;
    }
    let ratio = time_beside_peer(&mut table, &seeds, options.cases.min(PEER_CASES))?;
    let note = format!(
        "Seeds {}. CaDiCaL agrees on every decision, and takes {} times as long in all.",
        seeds.iter().join(", "),
        number(ratio)
    );
    table.finish(&note, options)
}

/// No case starts on an unsatisfiable schema.
pub fn satisfiable_seeds(
    options: &Options,
    generate: impl Fn(u32) -> Instance,
) -> Result<Vec<u32>> {
    let (mut seeds, wanted) = (Vec::new(), options.seeds_or(8).count());
    for seed in options.first_seed..=u32::MAX {
        if seeds.len() == wanted {
            break;
        }
        if Solver::new(&generate(seed).schema()?)?.solve()?.plan().is_some() {
            seeds.push(seed);
        }
    }
    Ok(seeds)
}

pub fn time_alone(
    table: &mut Table<6>,
    seeds: &[u32],
    generate: impl Fn(u32) -> Instance,
    cases: u16,
) -> Result<()> {
    let (mut decisions, mut lists, mut users) = (Vec::new(), Vec::new(), 0);
    for &seed in seeds {
        let instance = generate(seed);
        users = instance.users();
        let schema = instance.schema()?;
        let requests = trace::requests(&instance, &schema, cases.into(), seed)?;
        let answers = replay::decisions(&schema, &requests)?;
        lists.extend(replay::work_lists(&schema, &requests, &answers)?);
        decisions.extend(answers);
    }
    let mut add_decisions = |call, keep: fn(Decision) -> bool| {
        let times = decisions.iter().filter(|answer| keep(answer.0)).map(|answer| answer.1);
        add_row(table, users, call, times.collect());
    };
    add_decisions("decision", |_| true);
    add_decisions("- allowed", Decision::is_allowed);
    add_decisions("- breaks a rule", |it| matches!(it, Decision::Deny(Denial::Breaks(_))));
    add_decisions("- cannot be completed", |it| it == Decision::Deny(Denial::CannotComplete));
    add_row(table, users, "work list", lists);
    Ok(())
}

/// Returns CaDiCaL's total time over the monitor's.
fn time_beside_peer(table: &mut Table<6>, seeds: &[u32], cases: u16) -> Result<f64> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for &seed in seeds {
        let instance = roles(PEER_USERS, seed);
        let schema = instance.schema()?;
        let requests = trace::requests(&instance, &schema, cases.into(), seed)?;
        let answers = replay::decisions(&schema, &requests)?;
        theirs.extend(replay::peer(&instance, &requests, &answers)?);
        ours.extend(answers.iter().map(|answer| answer.1));
    }
    let ratio = theirs.iter().sum::<Duration>().div_duration_f64(ours.iter().sum());
    add_row(table, PEER_USERS, "decision", ours);
    add_row(table, PEER_USERS, "decision by CaDiCaL", theirs);
    Ok(ratio)
}

fn add_row(table: &mut Table<6>, users: u32, call: &str, mut times: Vec<Duration>) {
    let mean = times.iter().sum::<Duration>() / times.len().max(1) as u32;
    let [median, tail] = [50, 99].map(|percent| time(percentile(&mut times, percent)));
    table.row([users.to_string(), call.into(), times.len().to_string(), median, tail, time(mean)]);
}

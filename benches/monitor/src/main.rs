//! The monitor's latency on the `roles` family, and its speed beside incremental CaDiCaL.

mod peer;
mod replay;
mod roles;
mod trace;

use anyhow::{Result, ensure};
use clap::Parser;
use roles::Roles;
use std::time::Duration;
use trace::Request;
use wsp::{Decision, Denial, Schema, Solver};

/// Times the monitor on the `roles` family, and beside incremental CaDiCaL.
#[derive(Parser)]
struct Arguments {
    /// Satisfiable schemas to draw
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u16).range(1..))]
    schemas: u16,
    /// Live cases on each schema
    #[arg(long, default_value_t = 50, value_parser = clap::value_parser!(u16).range(1..))]
    cases: u16,
    /// User counts at which to time the monitor alone
    #[arg(long, value_delimiter = ',', default_value = "10000,100000,1000000")]
    users: Vec<u32>,
    /// The user count for the comparison with CaDiCaL
    #[arg(long, default_value_t = 1000)]
    peer_users: u32,
    /// Live cases on each schema in the comparison; 0 leaves it out
    #[arg(long, default_value_t = 10)]
    peer_cases: u16,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let seeds = satisfiable_seeds(&arguments)?;
    println!("{} tasks; seeds {seeds:?}; times in µs\n", roles::TASKS);
    println!("| users | call | count | median | 99th percentile | mean |");
    println!("|--:|---|--:|--:|--:|--:|");
    let mut medians = Vec::new();
    for &users in &arguments.users {
        medians.push((users, time_alone(&seeds, users, arguments.cases)?));
    }
    let ratio = (arguments.peer_cases > 0)
        .then(|| time_beside_peer(&seeds, arguments.peer_users, arguments.peer_cases))
        .transpose()?;

    println!();
    for ((few, before), (many, after)) in medians.iter().zip(medians.iter().skip(1)) {
        let growth = after.div_duration_f64(*before);
        println!(
            "From {few} to {many} users, the median decision takes {growth:.2} times as long."
        );
    }
    if let Some(ratio) = ratio {
        println!("CaDiCaL agrees on every decision and takes {ratio:.0} times as long in all.");
    }
    Ok(())
}

/// No case starts on an unsatisfiable schema. A seed's later users only add to its earlier ones.
fn satisfiable_seeds(arguments: &Arguments) -> Result<Vec<u64>> {
    let fewest = arguments.users.iter().copied().fold(arguments.peer_users, u32::min);
    ensure!(fewest >= 200, "{fewest} users are too few for this family: give 200 or more");
    let mut seeds = Vec::new();
    for seed in 1.. {
        if seeds.len() == usize::from(arguments.schemas) {
            break;
        }
        if Solver::new(&Roles::new(seed, fewest).schema()?)?.solve()?.plan().is_some() {
            seeds.push(seed);
        }
    }
    Ok(seeds)
}

fn workload(seed: u64, users: u32, cases: u16) -> Result<(Roles, Schema, Vec<Request>)> {
    let roles = Roles::new(seed, users);
    let schema = roles.schema()?;
    let requests = trace::requests(&roles, &schema, cases.into(), seed)?;
    Ok((roles, schema, requests))
}

/// Returns the median decision.
fn time_alone(seeds: &[u64], users: u32, cases: u16) -> Result<Duration> {
    let (mut decisions, mut lists) = (Vec::new(), Vec::new());
    for &seed in seeds {
        let (_, schema, requests) = workload(seed, users, cases)?;
        let answers = replay::decisions(&schema, &requests)?;
        lists.extend(replay::work_lists(&schema, &requests, &answers)?);
        decisions.extend(answers);
    }
    let times = |keep: fn(Decision) -> bool| {
        decisions.iter().filter(|answer| keep(answer.0)).map(|answer| answer.1).collect()
    };
    let median = print_row(users, "decision", times(|_| true));
    print_row(users, "- allowed", times(Decision::is_allowed));
    print_row(
        users,
        "- breaks a rule",
        times(|it| matches!(it, Decision::Deny(Denial::Breaks(_)))),
    );
    print_row(
        users,
        "- cannot be completed",
        times(|it| it == Decision::Deny(Denial::CannotComplete)),
    );
    print_row(users, "work list", lists);
    Ok(median)
}

/// Returns CaDiCaL's total time over the monitor's.
fn time_beside_peer(seeds: &[u64], users: u32, cases: u16) -> Result<f64> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for &seed in seeds {
        let (roles, schema, requests) = workload(seed, users, cases)?;
        let answers = replay::decisions(&schema, &requests)?;
        theirs.extend(replay::peer(&roles, &requests, &answers)?);
        ours.extend(answers.iter().map(|answer| answer.1));
    }
    let ratio = theirs.iter().sum::<Duration>().div_duration_f64(ours.iter().sum());
    print_row(users, "decision", ours);
    print_row(users, "decision by CaDiCaL", theirs);
    Ok(ratio)
}

/// Returns the median.
fn print_row(users: u32, call: &str, mut times: Vec<Duration>) -> Duration {
    times.sort_unstable();
    let count = times.len();
    let percentile = |percent: usize| times.get(count * percent / 100).copied().unwrap_or_default();
    let mean = times.iter().sum::<Duration>() / count.max(1) as u32;
    let [median, tail, mean] =
        [percentile(50), percentile(99), mean].map(|t| t.as_secs_f64() * 1e6);
    println!("| {users} | {call} | {count} | {median:.2} | {tail:.1} | {mean:.1} |");
    percentile(50)
}

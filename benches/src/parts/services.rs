//! Requests by names to the monitor from C, Go and Java, beside the same by numbers in Rust.
//!
//! Each timer takes a policy and a file of requests, and prints a verdict and nanoseconds for each.

use super::monitor::{Request, decisions, requests, satisfiable_seeds};
use crate::families::{process, roles};
use crate::instance::{Instance, task_name, user_name};
use crate::options::Options;
use crate::report::{Table, number, percentile, project_path, time};
use anyhow::{Context, Result, ensure};
use itertools::{Itertools, iproduct};
use std::path::Path;
use std::process::Command;
use std::time::Duration;
use wsp::Decision;

const REPLAYS: usize = 4;

/// Each caller, and the command that times it.
const TIMERS: [(&str, &[&str]); 4] = [
    ("C, case in memory", &["c", "memory"]),
    ("C, saved case", &["c", "saved"]),
    ("Go, saved case", &["go"]),
    ("Java, saved case", &["java"]),
];

pub fn run(options: &Options) -> Result<()> {
    let folder = project_path("target/timers");
    let mut make = Command::new("make");
    output(make.args(["timers", "CARGO_TARGET_DIR=target"]).current_dir(project_path("")))?;
    let mut compiler = Command::new("cc");
    compiler.args(["-O2", "-Iinclude", "benches/timer.c", "target/release/libwsp.a"]);
    compiler.args(["-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc", "-lpthread", "-ldl", "-lm"]);
    output(compiler.arg("-o").arg(folder.join("c")).current_dir(project_path("")))?;

    type Family = fn(u32, u32) -> Instance;
    let families: [(_, Family); 2] = [("24 tasks", roles), ("a flow of 30", process)];
    let titles = ["schema", "users", "caller", "requests", "median", "ratio", "99th percentile"];
    let (mut table, mut notes) = (Table::new("services", titles), Vec::new());
    for ((name, family), &users) in iproduct!(families, options.users_or(&[100_000])) {
        let seeds = satisfiable_seeds(options, |seed| family(users, seed))?;
        let mut times = [const { Vec::new() }; 1 + TIMERS.len()];
        let (mut allocations, mut speedups) = (0, Vec::new());
        for &seed in &seeds {
            let instance = family(users, seed);
            let schema = instance.schema()?;
            let requests = requests(&instance, &schema, options.cases.into(), seed)?;
            let answers = decisions(&schema, &requests)?;
            std::fs::write(folder.join("policy.json"), instance.policy()?)?;
            std::fs::write(folder.join("requests"), String::from_iter(requests.iter().map(line)))?;
            times[0].extend(best_replay(|| {
                Ok(decisions(&schema, &requests)?.iter().map(|it| it.1).collect())
            })?);
            for (times, (_, timer)) in times[1..].iter_mut().zip(TIMERS) {
                times.extend(best_replay(|| replay(&folder, timer, &answers))?);
            }
            allocations += figures(&folder, "allocations")?[0] as u64;
            let rates = figures(&folder, "threads")?;
            speedups.push(rates[1] / rates[0]);
        }
        let base = percentile(&mut times[0], 50);
        let callers = ["Rust, by numbers"].into_iter().chain(TIMERS.map(|it| it.0));
        for (caller, mut times) in callers.zip(times) {
            let [median, tail] = [50, 99].map(|percent| percentile(&mut times, percent));
            table.row([
                name.into(),
                users.to_string(),
                caller.into(),
                times.len().to_string(),
                time(median),
                number(median.div_duration_f64(base)),
                time(tail),
            ]);
        }
        speedups.sort_by(f64::total_cmp);
        notes.push(format!(
            "Seeds for {name}: {}. From C in memory, warm decisions make {allocations} allocations, \
             and two threads serve {:.2} times as many as one (median of the seeds).",
            seeds.iter().join(", "),
            speedups[speedups.len() / 2]
        ));
    }
    notes.push(format!("Each has {} cases.", options.cases));
    table.finish(&notes.join("\n"), options)
}

fn line(&Request { case, task, user, is_claim }: &Request) -> String {
    let call = if is_claim { "claim" } else { "decide" };
    format!("{call} {case} {} {}\n", task_name(task), user_name(user))
}

/// The times of the one with the lowest median, since other work on a machine only ever adds.
fn best_replay(replay: impl Fn() -> Result<Vec<Duration>>) -> Result<Vec<Duration>> {
    let mut replays: Vec<_> = (0..REPLAYS).map(|_| replay()).try_collect()?;
    replays.sort_by_cached_key(|times| percentile(&mut times.clone(), 50));
    Ok(replays.swap_remove(0))
}

fn run_timer(folder: &Path, timer: &[&str]) -> Result<String> {
    let mut command = Command::new(folder.join(timer[0]));
    output(command.args(&timer[1..]).args(["policy.json", "requests"]).current_dir(folder))
}

fn figures(folder: &Path, mode: &str) -> Result<Vec<f64>> {
    Ok(run_timer(folder, &["c", mode])?.split_whitespace().map(str::parse).try_collect()?)
}

fn replay(
    folder: &Path,
    timer: &[&str],
    answers: &[(Decision, Duration)],
) -> Result<Vec<Duration>> {
    let (printed, timer) = (run_timer(folder, timer)?, timer[0]);
    ensure!(printed.lines().count() == answers.len(), "the {timer} timer left requests out");
    let read = |(line, (decision, _)): (&str, &(Decision, _))| {
        let (verdict, nanoseconds) =
            line.split_once(' ').context("expected a verdict and a time")?;
        ensure!(verdict == decision.name(), "{timer} says {verdict}, and Rust {decision:?}");
        Ok(Duration::from_nanos(nanoseconds.parse()?))
    };
    printed.lines().zip(answers).map(read).collect()
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("{command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

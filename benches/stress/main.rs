//! Looks for outliers, and measures growth with the users and how soon a time limit bites.

mod families;

use families::{FAMILIES, Family, departments, generate};
use std::time::{Duration, Instant};
use wsp::{Result, Schema, Solver, Verdict};

const SEEDS: u64 = 300;
const PATIENCE: Duration = Duration::from_secs(20);

fn solve(schema: &Schema, limit: Duration) -> Result<(Verdict, Duration)> {
    let start = Instant::now();
    let mut solver = Solver::new(schema)?;
    solver.options_mut().time_limit = Some(limit);
    Ok((solver.solve()?, start.elapsed()))
}

fn spread(name: &str, family: Family, tasks: impl Fn(u64) -> u32) -> Result<()> {
    let (mut times, mut satisfiable) = (Vec::new(), 0);
    for seed in 0..SEEDS {
        let (verdict, time) =
            solve(&generate(family, tasks(seed), 10 * tasks(seed), seed)?, PATIENCE)?;
        satisfiable += u32::from(verdict.plan().is_some());
        times.push(time);
    }
    times.sort_unstable();
    let (median, longest) = (times[times.len() / 2], times[times.len() - 1]);
    let outliers = times.iter().filter(|&&time| time > 100 * median).count();
    println!("| {name} | {satisfiable} | {median:.2?} | {longest:.1?} | {outliers} |");
    Ok(())
}

fn growth() -> Result<()> {
    println!("\n| users, no two alike | making a solver and solving |\n|---|---|");
    for users in [10_000, 100_000, 1_000_000] {
        let family: Family = |draft| draft.at_most_three_of_five(10);
        println!("| {users} | {:.1?} |", solve(&generate(family, 60, users, 0)?, PATIENCE)?.1);
    }
    Ok(())
}

fn overruns() -> Result<()> {
    println!("\n| users | longest overrun of a time limit |\n|---|---|");
    for users in [1_000, 1_000_000] {
        let family: Family = |draft| departments(draft).and(draft.at_most_three_of_five(30));
        let mut solver = Solver::new(&generate(family, 100, users, 0)?)?;
        let mut longest = Duration::ZERO;
        for limit in (1..=20).map(Duration::from_millis) {
            solver.options_mut().time_limit = Some(limit);
            solver.solve()?;
            longest = longest.max(solver.statistics().elapsed.saturating_sub(limit));
        }
        println!("| {users} | {longest:.1?} |");
    }
    Ok(())
}

fn main() -> Result<()> {
    println!("| family | satisfiable of {SEEDS} | median | longest | over 100 medians |");
    println!("|---|---|---|---|---|");
    for (name, family) in FAMILIES {
        spread(name, family, |seed| 30 + (seed % 31) as u32)?;
    }
    spread("128 tasks, lightly constrained", |draft| draft.at_most_three_of_five(40), |_| 128)?;
    growth()?;
    overruns()
}

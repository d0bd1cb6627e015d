//! Each set of instances beside the fastest peer on each instance.

use crate::families::Family::{self, *};
use crate::instance::Instance;
use crate::options::Options;
use crate::report::{Table, count, number, project_path, settings, time};
use crate::solvers::{Answer, Peer, Peers, Verdict, python_script, solve};
use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use std::path::Path;
use std::time::Duration;
use wsp::{Engine, Statistics};

const FAMILIES: &[Family] = &[
    Sparse,
    Threshold,
    Teams,
    Scarce,
    Wide,
    Paper,
    Buried,
    Pigeons,
    Chains,
    Workload,
    Colouring,
    Mycielski,
    Insertions,
    Queens,
    ExactLoads,
    Departments,
    DepartmentColouring,
];

/// Instances, each with a name by which to find it again.
type Set = Vec<(String, Instance)>;

struct Race {
    ours: Answer,
    theirs: Answer,
    statistics: Statistics,
}

pub fn run(options: &Options) -> Result<()> {
    let (seeds, limit) = (options.seeds_or(24), options.limit_or(10));
    let mut sets = Vec::from_iter(options.instances.as_deref().map(read_folder).transpose()?);
    for family in options.families_or(FAMILIES) {
        let set = seeds.clone().map(|seed| (format!("seed {seed}"), family.generate(seed)));
        sets.push((family.to_string(), set.collect()));
    }
    let mut peers = Peers::start(&options.python)?;
    let mut table = Table::new(
        "peers",
        [
            "set",
            "sat / unsat",
            "wsp",
            "fastest peer",
            "ratio",
            "peer won",
            "worst ratio",
            "lost",
            "timed out: wsp / peers",
        ],
    );
    let mut results = Vec::new();
    for (name, set) in sets {
        let mut races = Vec::new();
        for (label, instance) in set {
            let place = format!("{name}, {label}");
            let race = race(&mut peers, &instance, limit).context(place.clone())?;
            if options.verbose || race.ours.loses_to(&race.theirs) {
                eprintln!("{place}: {}, {}\n    {:?}", race.ours, race.theirs, race.statistics);
            }
            races.push(race);
        }
        table.row(summary(&name, &races));
        results.push((name, races));
    }
    table.finish(&settings(&seeds, limit), options)?;
    if options.update_docs { plot(&results, &options.python) } else { Ok(()) }
}

fn read_folder(folder: &Path) -> Result<(String, Set)> {
    let folder = folder.canonicalize().with_context(|| folder.display().to_string())?;
    let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
    let paths: Vec<_> = folder.read_dir()?.map_ok(|entry| entry.path()).try_collect()?;
    let mut set = Set::new();
    for path in paths.iter().filter(|path| path.is_file()).sorted() {
        match Instance::read(path) {
            Ok(instance) => set.push((name(path), instance)),
            Err(_) => eprintln!("leaving out {}: it is not an instance", name(path)),
        }
    }
    ensure!(!set.is_empty(), "{} holds no instance", folder.display());
    Ok((name(&folder), set))
}

fn race(peers: &mut Peers, instance: &Instance, limit: Duration) -> Result<Race> {
    let (ours, statistics) = solve(instance, Engine::Auto, limit)?;
    let theirs = peers.fastest(Peer::ALL, instance, limit)?;
    ours.check_against(&theirs)?;
    Ok(Race { ours, theirs, statistics })
}

fn summary(name: &str, races: &[Race]) -> [String; 9] {
    let ours: Duration = races.iter().map(|race| race.ours.time).sum();
    let theirs: Duration = races.iter().map(|race| race.theirs.time).sum();
    let [sat, unsat, our_timeouts] = [Verdict::Sat, Verdict::Unsat, Verdict::Unknown]
        .map(|verdict| count(races, |race| race.ours.verdict == verdict));
    let their_timeouts = count(races, |race| race.theirs.verdict == Verdict::Unknown);
    let bound = match (our_timeouts, their_timeouts) {
        (0, 1..) => "over ",
        (1.., 0) => "under ",
        _ => "",
    };
    let wins = races.iter().filter(|race| {
        race.theirs.verdict != Verdict::Unknown && race.theirs.time < race.ours.time
    });
    let slowdown = |race: &Race| race.ours.time.div_duration_f64(race.theirs.time);
    // A formula with an empty clause takes no time, so it has no ratio.
    let timed_wins = wins.clone().filter(|race| !race.theirs.time.is_zero());
    let worst = timed_wins.max_by(|a, b| slowdown(a).total_cmp(&slowdown(b))).map(|race| {
        let (ours, theirs) = (time(race.ours.time), time(race.theirs.time));
        format!("{} ({ours}, {} {theirs})", number(slowdown(race)), race.theirs.solver)
    });
    [
        name.into(),
        format!("{sat} / {unsat}"),
        time(ours),
        time(theirs),
        format!("{bound}{}", number(theirs.div_duration_f64(ours))),
        wins.count().to_string(),
        worst.unwrap_or_default(),
        count(races, |race| race.ours.loses_to(&race.theirs)).to_string(),
        format!("{our_timeouts} / {their_timeouts}"),
    ]
}

fn plot(results: &[(String, Vec<Race>)], python: &Path) -> Result<()> {
    let point = |race: &Race| [race.theirs, race.ours].map(|answer| answer.time.as_secs_f64());
    let sets = results.iter().map(|(name, races)| (name, races.iter().map(point).collect_vec()));
    let request = (project_path("docs/performance.svg"), sets.collect_vec());
    let mut script = python_script(python, "plot.py")?;
    serde_json::to_writer(script.stdin.take().context("the plot takes no input")?, &request)?;
    ensure!(script.wait()?.success(), "the plot failed");
    Ok(())
}

//! The time of an audit, and the length of its report.

use crate::families::{Structure, company};
use crate::options::Options;
use crate::report::{Table, percentile, settings, time};
use crate::solvers::timed;
use anyhow::Result;
use itertools::iproduct;
use wsp::{FindingKind, Solver};

pub fn run(options: &Options) -> Result<()> {
    let structures = [
        ("roles", Structure::Roles),
        ("and departments", Structure::Departments),
        ("and reporting lines", Structure::ReportingLines),
    ];
    let (seeds, limit) = (options.seeds_or(12), options.limit_or(10));
    let titles = [
        "users",
        "policy",
        "flow",
        "cases can start",
        "median",
        "longest",
        "most findings",
        "with one undecided",
    ];
    let mut table = Table::new("audit", titles);
    for (&users, (name, structure), has_flow) in
        iproduct!(options.users_or(&[100_000]), structures, [false, true])
    {
        let (mut times, mut most_findings, mut undecided) = (Vec::new(), 0, 0);
        for seed in seeds.clone() {
            let schema = company(structure, has_flow, users, seed).schema()?;
            let (audit, elapsed) = timed(|| {
                let mut solver = Solver::new(&schema)?;
                solver.options_mut().time_limit = Some(limit);
                solver.audit()
            });
            let findings = audit?.findings;
            let open = findings.iter().filter(|it| it.limit.is_some());
            if options.verbose {
                eprintln!(
                    "{name}, flow {has_flow}, seed {seed}: {}, {} findings",
                    time(elapsed),
                    findings.len()
                );
                open.clone().for_each(|it| eprintln!("  {}", it.sentence));
            }
            most_findings = most_findings.max(findings.len());
            undecided += usize::from(open.count() > 0);
            // A policy under which no case can start is quick to audit, and would flatter the median.
            if findings.iter().all(|it| it.kind != FindingKind::UnstaffableWay) {
                times.push(elapsed);
            }
        }
        table.row([
            users.to_string(),
            name.into(),
            if has_flow { "yes" } else { "no" }.into(),
            times.len().to_string(),
            time(percentile(&mut times, 50)),
            time(times.iter().copied().max().unwrap_or_default()),
            most_findings.to_string(),
            undecided.to_string(),
        ]);
    }
    table.finish(&settings(&seeds, limit), options)
}

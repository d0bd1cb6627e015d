//! The monitor's latency in companies where a hierarchy leaves few users alike.

use super::monitor::{LATENCY_TITLES, satisfiable_seeds, time_alone};
use crate::families::{Structure, company};
use crate::options::Options;
use crate::report::Table;
use anyhow::Result;
use itertools::Itertools;

/// Each step of a case has a work list, which here costs time in all the users.
const MOST_CASES: u16 = 2;

pub fn run(options: &Options) -> Result<()> {
    let (mut table, mut notes) = (Table::new("reporting-lines", LATENCY_TITLES), Vec::new());
    for &users in options.users_or(&[1000, 10_000]) {
        let generate = |seed| company(Structure::ReportingLines, false, users, seed);
        let seeds = satisfiable_seeds(options, generate)?;
        time_alone(&mut table, &seeds, generate, options.cases.min(MOST_CASES))?;
        notes.push(format!("Seeds for {users} users: {}.", seeds.iter().join(", ")));
    }
    table.finish(&notes.join("\n"), options)
}

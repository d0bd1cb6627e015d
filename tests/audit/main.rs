//! The audit.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod brute_force;
#[path = "../flows/game.rs"]
#[allow(dead_code, reason = "the tests of flows use the rest")]
mod game;
#[path = "../flows/graph.rs"]
mod graph;
#[path = "../flows/language.rs"]
mod language;
mod limits;
mod organisations;
#[path = "../flows/process.rs"]
mod process;
#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use wsp::{Audit, Finding, FindingKind, Task, User};

/// More seeds are a longer hunt: `WSP_AUDIT_SEEDS=100000 cargo test --test audit`.
fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("WSP_AUDIT_SEEDS").map_or(default, |count| count.parse().unwrap())
}

fn of_kind(audit: &Audit, kind: FindingKind) -> impl Iterator<Item = &Finding> {
    audit.findings.iter().filter(move |it| it.kind == kind && it.limit.is_none())
}

/// The first task of each such finding, with each of its users.
fn grants(audit: &Audit, kind: FindingKind) -> BTreeSet<(Task, User)> {
    of_kind(audit, kind).flat_map(|it| it.users.iter().map(|&user| (it.tasks[0], user))).collect()
}

fn critical(audit: &Audit) -> BTreeSet<User> {
    of_kind(audit, FindingKind::CriticalUser).flat_map(|it| it.users.clone()).collect()
}

/// Checks the findings against each starting task, starter and user whom the starter needs.
fn assert_dependences(audit: &Audit, expected: &BTreeSet<(Task, User, User)>, seed: u64) {
    let mut covered = 0;
    for finding in of_kind(audit, FindingKind::CriticalForStarter) {
        let own =
            expected.iter().filter(|it| it.0 == finding.tasks[0] && finding.users.contains(&it.2));
        let (starters, needed): (BTreeSet<_>, BTreeSet<_>) =
            own.clone().map(|it| (it.1, it.2)).unzip();
        assert!(starters.iter().eq(&finding.starters), "seed {seed}: {finding:?}, {expected:?}");
        assert!(needed.iter().eq(&finding.users), "seed {seed}: {finding:?}, {expected:?}");
        covered += own.count();
    }
    assert_eq!(covered, expected.len(), "seed {seed}: {expected:?}");
}

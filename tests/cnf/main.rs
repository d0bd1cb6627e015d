//! The exported formula, read and solved by a SAT solver, against brute force.

#![cfg(feature = "formats")]
#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

#[path = "../support/sat.rs"]
mod sat;
#[path = "../support/mod.rs"]
mod support;

use fastrand::Rng;
use support::instance::{Check, Instance, Rule};
use support::oracle::Assignment;
use support::random::{ALL_KINDS, SMALL, Shape};
use wsp::cnf::Dimacs;
use wsp::{Case, Cause, Constraint, Diagnosis, ErrorKind, Fact, Solver};

fn solve(case: &Case, causes: Option<&[Cause]>) -> Option<Assignment> {
    let (schema, text) = (case.schema(), Dimacs::new(case, causes).unwrap().to_string());
    let mut plan = vec![None; schema.task_count() as usize];
    for (task, user) in sat::solve(&text)? {
        let place = &mut plan[schema.find_task(&task).unwrap() as usize];
        assert_eq!(place.replace(schema.find_user(&user).unwrap()), None, "two users do {task}");
    }
    Some(plan)
}

/// A case with up to so many random facts, and what they leave open for each task.
fn random_case(instance: &Instance, seed: u64, facts: u32) -> (Case, Vec<Assignment>) {
    let (mut rng, mut case) = (Rng::with_seed(!seed), Case::new(&instance.schema()).unwrap());
    for _ in 0..rng.u32(..=facts) {
        let (task, user) = (rng.u32(..instance.tasks()), rng.u32(..instance.users));
        let facts = [
            Fact::Done { task, user },
            Fact::Skipped { task },
            Fact::Excluded { task, user },
            Fact::Absent { user },
        ];
        // A task that is already done or skipped refuses some of them.
        case.apply(facts[rng.usize(..4)]).ok();
    }
    let mut options = instance.options();
    // Bars come last among the facts, and have no effect on a task that is done.
    for fact in Vec::from_iter(case.facts()).into_iter().rev() {
        let others = |it: &Option<u32>| *it != fact.user();
        match fact {
            Fact::Absent { .. } => options.iter_mut().for_each(|list| list.retain(others)),
            Fact::Excluded { task, .. } => options[task as usize].retain(others),
            _ => options[fact.task().unwrap() as usize] = vec![fact.user()],
        }
    }
    (case, options)
}

/// Each verdict has to come up at least `rarest` times.
fn assert_agreement(shape: &Shape, seeds: u64, facts: u32, rarest: u64) {
    let mut satisfiable = 0;
    for seed in 0..seeds {
        let instance = shape.instance(seed);
        let instance = if seed % 2 == 0 { instance.with_near_superiors(2) } else { instance };
        let (case, options) = random_case(&instance, seed, facts);
        let plan = solve(&case, None);
        assert_eq!(plan.is_some(), instance.has_plan(&options), "seed {seed} of {shape:?}");
        let Some(plan) = plan else { continue };
        satisfiable += 1;
        assert!(options.iter().zip(&plan).all(|(list, user)| list.contains(user)), "seed {seed}");
        assert!(instance.rules.iter().all(|rule| instance.holds(rule, &plan)), "seed {seed}");
    }
    assert!(satisfiable.min(seeds - satisfiable) >= rarest, "{satisfiable} of {shape:?}");
}

#[test]
fn each_kind_agrees_with_brute_force() {
    for kind in ALL_KINDS.chunks(1) {
        let shape = Shape { rules: 1..=8, kinds: kind, ..SMALL };
        assert_agreement(&shape, 300, 0, 5);
        assert_agreement(&shape, 300, 4, 15);
    }
}

#[test]
fn mixed_kinds_agree_with_brute_force() {
    assert_agreement(&SMALL, 1500, 0, 500);
    assert_agreement(&SMALL, 1500, 4, 500);
}

#[test]
fn causes_conflict_and_each_is_needed() {
    let mut stuck = 0;
    for seed in 0..1500 {
        let (case, _) = random_case(&SMALL.instance(seed), seed, 4);
        let diagnosis = Solver::new(case.schema()).unwrap().explain(Some(&case)).unwrap();
        let Diagnosis::Stuck(why) = diagnosis else { continue };
        stuck += 1;
        assert_eq!(solve(&case, Some(&why.causes)), None, "seed {seed}");
        for lifted in
            why.causes.iter().filter(|it| !matches!(it, Cause::Fact(Fact::Skipped { .. })))
        {
            let rest = Vec::from_iter(why.causes.iter().copied().filter(|it| it != lifted));
            assert!(solve(&case, Some(&rest)).is_some(), "seed {seed} without {lifted:?}");
        }
    }
    assert!(stuck > 500, "{stuck}");
}

/// A case in which anybody may do anything.
fn open_case(tasks: u32, users: u32, rule: Rule) -> Case {
    let authorized = vec![Vec::from_iter(0..users); tasks as usize];
    let (equivalences, relations) = Default::default();
    let instance = Instance { users, authorized, equivalences, relations, rules: vec![rule] };
    Case::new(&instance.schema()).unwrap()
}

/// Small scopes never reach the counters. Each plan is pinned, so that unsatisfiable ones are easy.
#[test]
fn wide_counting_rules_hold_exactly_within_their_bounds() {
    let scope = || Vec::from_iter(0..24);
    let rules = [
        (Constraint::AtMost { users: 6, scope: scope() }, 1..=6),
        (Constraint::AtLeast { users: 6, scope: scope() }, 6..=12),
        (Constraint::SuperUser { limit: 6, scope: scope(), super_users: vec![] }, 7..=12),
        (Constraint::TasksPerUser { min: 4, max: 6, scope: scope() }, 4..=6),
        (Constraint::MaxWorkload { tasks: 6 }, 4..=12),
    ];
    for (rule, allowed) in rules {
        for users in 1..=12 {
            let mut case = open_case(24, 12, Rule::BuiltIn(rule.clone()));
            (0..24).for_each(|task| case.record(task, task % users).unwrap());
            assert_eq!(solve(&case, None).is_some(), allowed.contains(&users), "{users}: {rule:?}");
        }
    }
}

#[test]
fn the_widest_count_stays_small() {
    let rule = Constraint::AtMost { users: 64, scope: Vec::from_iter(0..128) };
    let formula = wsp::cnf::encode(&open_case(128, 100, Rule::BuiltIn(rule)), None, 11_000_000);
    assert_eq!(formula.err(), None);
}

#[test]
fn a_wide_callback_is_refused_by_name() {
    let rule = Rule::Callback { scope: Vec::from_iter(0..9), check: Check::Bounded { blocks: 2 } };
    let error = Dimacs::new(&open_case(9, 2, rule), None).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
    assert_eq!(
        error.to_string(),
        "the callback of rule 1 cannot be exported: it has 9 tasks, and the limit is 8"
    );
}

//! The engines against brute force, and against each other where brute force is too slow.

use crate::support::instance::{Instance, Rule};
use crate::support::random::{ALL_KINDS, Kind, SMALL, Shape};
use crate::{ENGINES, solver};
use fastrand::Rng;
use std::ops::Range;
use wsp::{Constraint, Engine, Plan, Verdict};

/// Solves each instance with no pin, then one, then two, on solvers that are reused.
fn agree(
    engines: &[Engine],
    seeds: Range<u64>,
    instance: impl Fn(u64) -> Instance,
    judge: impl Fn(&Instance, &Plan) -> bool,
) {
    let mut satisfiable = 0;
    for seed in seeds.clone() {
        let (instance, mut rng, mut pins) = (instance(seed), Rng::with_seed(!seed), Plan::new());
        let schema = instance.schema();
        let mut solvers: Vec<_> = engines.iter().map(|&engine| solver(&schema, engine)).collect();
        for round in 0..3 {
            let expected = judge(&instance, &pins);
            for solver in &mut solvers {
                let context = format!("{:?} on seed {seed} with {pins:?}", solver.options().engine);
                match solver.solve_pinned(&pins).unwrap_or_else(|e| panic!("{context}: {e}")) {
                    Verdict::Satisfiable(plan) => {
                        let users: Vec<_> =
                            (0..instance.tasks()).map(|task| plan.user(task)).collect();
                        assert!(
                            expected && instance.is_solved_by(&users),
                            "{context}: {instance:?}"
                        );
                        assert!(pins.iter().all(|(task, user)| plan.user(task) == Some(user)));
                    }
                    other => assert!(
                        !expected && other == Verdict::Unsatisfiable,
                        "{context}: {instance:?}"
                    ),
                }
            }
            if !expected {
                break;
            }
            satisfiable += u64::from(round == 0);
            pins.assign(rng.u32(..instance.tasks()), rng.u32(..instance.users)).unwrap();
        }
    }
    let percent = 100 * satisfiable / (seeds.end - seeds.start);
    assert!((12..=88).contains(&percent), "{percent}% of seeds {seeds:?} are satisfiable");
}

fn brute_force(instance: &Instance, pins: &Plan) -> bool {
    let mut options = instance.options();
    for (task, user) in pins.iter() {
        options[task as usize].retain(|&option| option == Some(user));
    }
    instance.has_plan(&options)
}

fn search(instance: &Instance, pins: &Plan) -> bool {
    solver(&instance.schema(), Engine::Search).solve_pinned(pins).unwrap().plan().is_some()
}

#[test]
fn all_engines_on_every_kind_mixed() {
    agree(&ENGINES, 0..12_000, |seed| SMALL.instance(seed), brute_force);
}

#[test]
fn all_engines_on_each_kind_and_each_union_of_two() {
    let count = ALL_KINDS.len() as u64;
    let instance = |seed: u64| {
        let kinds = &[seed % count, seed / count % count].map(|place| ALL_KINDS[place as usize]);
        Shape { tasks: 3..=6, users: 2..=5, rules: 1..=9, kinds }.instance(seed)
    };
    agree(&ENGINES, 0..60 * count * count, instance, brute_force);
}

#[test]
fn scopes_too_wide_to_tabulate() {
    for &kind in ALL_KINDS {
        let kinds = &[kind, kind, Kind::Separation, Kind::Separation, Kind::AtMost];
        let shape = Shape { tasks: 6..=9, users: 2..=4, rules: 1..=10, kinds };
        agree(&[Engine::Iterative], 0..300, |seed| shape.instance(seed), brute_force);
    }
}

/// Users who may each do a few tasks, under tight counting rules and a few rules of any kind.
/// These have enough patterns to need several passes.
fn sparse(seed: u64, tasks: u32, users: u32) -> Instance {
    let mut rng = Rng::with_seed(seed);
    let shape =
        Shape { tasks: tasks..=tasks, users: users..=users, rules: 0..=1, kinds: ALL_KINDS };
    let mut instance = shape.instance(seed);
    for list in &mut instance.authorized {
        *list = (0..users).filter(|_| rng.u8(..10) < 4).collect();
    }
    for _ in 0..rng.u32(tasks..3 * tasks) {
        let mut scope = rng.choose_multiple(0..tasks, 6);
        rng.shuffle(&mut scope);
        scope.truncate(rng.usize(4..=6));
        instance.rules.push(Rule::BuiltIn(match rng.u8(..8) {
            0..=1 => Constraint::AtMost { users: 3, scope },
            2 => Constraint::AtLeast { users: 3, scope },
            _ => Constraint::separation(scope[0], scope[1]),
        }));
    }
    instance
}

#[test]
fn sparse_authorizations_against_brute_force() {
    agree(&[Engine::Iterative], 0..1500, |seed| sparse(seed, 8, 8), brute_force);
}

#[test]
fn sparse_authorizations_against_the_search() {
    agree(&[Engine::Iterative], 0..400, |seed| sparse(seed, 12, 14), search);
}

#[test]
fn the_highest_task_of_a_32_bit_mask() {
    for seed in 0..300 {
        let instance = SMALL.instance(seed);
        let places: Vec<u32> = (32 - instance.tasks()..32).collect();
        let verdict =
            solver(&instance.spread_over(32, &places), Engine::Iterative).solve().unwrap();
        assert_eq!(verdict.plan().is_some(), instance.is_satisfiable(), "seed {seed}");
    }
}

//! The search against brute force, on seeded random instances.

use crate::support::random::{ALL_KINDS, Kind, SMALL, Shape};
use fastrand::Rng;
use wsp::{Engine, Plan, Solver, Task, Verdict};

/// Solves each instance spread over `width` tasks, if given, then again with a pin.
fn agree(shape: &Shape, seeds: std::ops::Range<u64>, width: Option<u32>) {
    let mut satisfiable = 0;
    for seed in seeds.clone() {
        let mut instance = shape.instance(seed);
        if seed.is_multiple_of(3) {
            instance = instance.with_near_superiors(2);
        }
        let mut rng = Rng::with_seed(!seed);
        let tasks = width.unwrap_or(instance.tasks());
        let mut places: Vec<Task> = (0..tasks).collect();
        rng.shuffle(&mut places);
        places.truncate(instance.tasks() as usize);
        let mut solver = Solver::new(&instance.spread_over(tasks, &places)).unwrap();
        solver.options_mut().engine = Engine::Search;

        let (mut pins, mut options) = (Plan::new(), instance.options());
        for round in 0..3 {
            let verdict = solver.solve_pinned(&pins).unwrap_or_else(|e| panic!("seed {seed}: {e}"));
            if let Some(plan) = verdict.plan() {
                let users: Vec<_> = places.iter().map(|&place| plan.user(place)).collect();
                assert!(instance.is_solved_by(&users), "seed {seed}: {plan:?} for {instance:?}");
                assert!(pins.iter().all(|(task, user)| plan.user(task) == Some(user)));
                satisfiable += u64::from(round == 0);
            } else {
                assert_eq!(verdict, Verdict::Unsatisfiable);
                assert!(!instance.has_plan(&options), "seed {seed}, {pins:?}: {instance:?}");
                break;
            }
            let (task, user) = (rng.usize(..places.len()), rng.u32(..instance.users));
            pins.assign(places[task], user).unwrap();
            options[task] = instance.options().swap_remove(task);
            options[task].retain(|&option| option == Some(user));
        }
    }
    let percent = 100 * satisfiable / (seeds.end - seeds.start);
    assert!((15..=85).contains(&percent), "{percent}% of {shape:?} are satisfiable");
}

#[test]
fn every_kind_mixed_on_32_bit_masks() {
    agree(&SMALL, 0..20_000, None);
}

#[test]
fn every_kind_mixed_on_64_bit_masks() {
    agree(&SMALL, 20_000..40_000, Some(64));
}

#[test]
fn every_kind_mixed_on_128_bit_masks() {
    agree(&SMALL, 40_000..60_000, Some(128));
}

#[test]
fn each_kind_among_separations_on_scopes_too_wide_to_tabulate() {
    for &kind in ALL_KINDS {
        let kinds = &[kind, kind, Kind::Separation, Kind::Separation, Kind::AtMost];
        agree(&Shape { tasks: 6..=10, users: 2..=4, rules: 1..=10, kinds }, 0..600, None);
    }
}

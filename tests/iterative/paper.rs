//! The paper's examples. It counts tasks and users from 1, and the library from 0.

use crate::{ENGINES, open_to_all, solver};
use fastrand::Rng;
use wsp::{Callback, Constraint, Engine, Plan, Schema, SchemaBuilder, Verdict};

fn instance_1() -> Schema {
    let mut builder = SchemaBuilder::new(4, 6).unwrap();
    let lists: [&[u32]; 4] = [&[0, 1], &[1, 2], &[1, 3, 4, 5], &[1, 3, 4, 5]];
    (0..).zip(lists).for_each(|(task, users)| builder.authorize_users(task, users).unwrap());
    builder.add(Constraint::binding(0, 1)).unwrap();
    for (first, second) in [(1, 2), (2, 3), (0, 3)] {
        builder.add(Constraint::separation(first, second)).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn instance_1_and_its_four_plans() {
    let schema = instance_1();
    // The users, with 0 for none; then whether the plan is authorized, eligible and complete.
    let plans = [
        ([1, 2, 4, 5], [true, false, true]),
        ([1, 1, 4, 5], [false, true, true]),
        ([1, 0, 4, 5], [true, true, false]),
        ([2, 2, 4, 5], [true, true, true]),
    ];
    for (users, expected) in plans {
        let mut plan = Plan::new();
        for (task, user) in (0..).zip(users).filter(|&(_, user)| user != 0) {
            plan.assign(task, user - 1).unwrap();
        }
        let report = schema.check(&plan).unwrap();
        assert_eq!([report.is_authorized(), report.is_eligible(), report.is_complete()], expected);

        // The third plan is valid, but has no completion: u1 may not do s2.
        let is_solution = expected == [true; 3];
        let verdict =
            if is_solution { Verdict::Satisfiable(plan.clone()) } else { Verdict::Unsatisfiable };
        for engine in ENGINES {
            assert_eq!(solver(&schema, engine).solve_pinned(&plan).unwrap(), verdict, "{engine:?}");
        }
    }
}

#[test]
fn every_engine_solves_instance_1() {
    for engine in ENGINES {
        let verdict = solver(&instance_1(), engine).solve().unwrap();
        let users: Vec<u32> = verdict.plan().unwrap().iter().map(|(_, user)| user).collect();
        assert_eq!(users[..2], [1, 1]);
        assert!(users[2] >= 3 && users[3] >= 3 && users[2] != users[3]);
    }
}

/// An edge between two vertices of the grid, each a row and a column.
type Edge = [(u32, u32); 2];

/// The reduction from k × k Independent Set. Task `i` is row `i`, and its user the chosen column.
/// Task `k + j` belongs to user `j`, so that a callback can speak of a column without naming it.
fn reduction(k: u32, edges: &[Edge]) -> Schema {
    let mut builder = SchemaBuilder::new(2 * k, k).unwrap();
    for user in 0..k {
        builder.authorize_tasks(user, &(0..k).chain([k + user]).collect::<Vec<_>>()).unwrap();
    }
    for &[(i, j), (h, l)] in edges {
        let mut scope = vec![i, h, k + j, k + l];
        scope.dedup();
        let callback = Callback::new(|p| !(p[0] == p[2] && p[1] == p[p.len() - 1]));
        builder.add(Constraint::Callback { scope, callback }).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn the_reduction_from_k_by_k_independent_set() {
    let mut satisfiable = 0;
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let k = rng.u32(2..=5);
        let vertices = || (0..k).flat_map(|row| (0..k).map(move |column| (row, column)));
        let pairs = vertices().flat_map(|u| vertices().map(move |v| [u, v]));
        let edges: Vec<Edge> =
            pairs.filter(|[u, v]| u.0 < v.0 && rng.u32(..100) < 105 - 10 * k).collect();
        let is_independent = |column: &dyn Fn(u32) -> u32| {
            !edges.iter().any(|edge| edge.iter().all(|&(row, chosen)| column(row) == chosen))
        };
        let exists = (0..k.pow(k)).any(|choice| is_independent(&|row| choice / k.pow(row) % k));
        satisfiable += u32::from(exists);

        let schema = reduction(k, &edges);
        for engine in ENGINES.into_iter().filter(|&engine| engine != Engine::Naive || k < 5) {
            let verdict = solver(&schema, engine).solve().unwrap();
            let found = verdict.plan().map(|plan| is_independent(&|row| plan.user(row).unwrap()));
            assert_eq!(found, exists.then_some(true), "{engine:?} on seed {seed}");
        }
    }
    assert!((20..=100).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn the_naive_algorithm_holds_every_valid_plan() {
    // Nobody can satisfy the rule, but the naive engine learns that only once it has its scope.
    let (tasks, users) = (4, 5);
    let mut builder = open_to_all(tasks, users);
    let callback = Callback::new(|_| false);
    builder.add(Constraint::Callback { scope: (0..tasks).collect(), callback }).unwrap();
    let mut naive = solver(&builder.build().unwrap(), Engine::Naive);
    assert_eq!(naive.solve().unwrap(), Verdict::Unsatisfiable);
    assert_eq!(naive.statistics().patterns, u64::from((users + 1).pow(tasks) - users.pow(tasks)));
}

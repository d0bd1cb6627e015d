//! Solving and checking against brute force; options, statistics and cancelling.

use crate::call::add_closure;
use crate::handles::Solver;
use crate::support::random::SMALL;
use crate::translate::*;
use fastrand::Rng;
use std::sync::{Arc, Barrier, Once};
use wsp::ffi::*;
use wsp::{Constraint, Engine};

const ENGINES: [u64; 4] =
    [WSP_ENGINE_AUTO, WSP_ENGINE_SEARCH, WSP_ENGINE_ITERATIVE, WSP_ENGINE_NAIVE];

#[test]
fn every_engine_agrees_with_brute_force_on_every_kind() {
    let mut satisfiable = 0;
    for seed in 0..2000 {
        let instance = SMALL.instance(seed);
        let solver = schema_of(&instance).solver().unwrap();
        solver.set(WSP_OPTION_ENGINE, ENGINES[seed as usize % 4]).unwrap();
        let (mut options, mut pins) = (instance.options(), Vec::new());
        if seed % 3 == 0 {
            pins = vec![WSP_NONE; options.len()];
            pins[0] = 1;
            options[0].retain(|&user| user == Some(1));
        }
        let (answer, plan) = solver.solve(&pins).unwrap();
        let plan = assignment(&instance, &plan);
        if instance.has_plan(&options) {
            assert_eq!(answer.verdict, WSP_SATISFIABLE, "seed {seed}");
            assert!(instance.is_solved_by(&plan) && options[0].contains(&plan[0]), "seed {seed}");
            satisfiable += 1;
        } else {
            assert_eq!(answer.verdict, WSP_UNSATISFIABLE, "seed {seed}");
            assert!(plan.iter().all(Option::is_none));
        }
    }
    assert!((500..1500).contains(&satisfiable), "{satisfiable}");
}

#[test]
fn the_checker_reports_what_the_oracle_finds() {
    let mut seen = [0; 8];
    for seed in 0..2000 {
        let (instance, mut rng) = (SMALL.instance(seed), Rng::with_seed(!seed));
        let pick = |_| if rng.u8(..8) == 0 { WSP_NONE } else { rng.u32(..instance.users) };
        let plan: Vec<u32> = (0..instance.tasks()).map(pick).collect();
        let users = assignment(&instance, &plan);

        let mut expected = Vec::new();
        for (task, user) in (0..).zip(&users) {
            match *user {
                None => expected.push((WSP_FINDING_UNASSIGNED, task, WSP_NONE, WSP_NONE)),
                Some(user) if instance.authorized[task as usize].contains(&user) => {}
                Some(user) => expected.push((WSP_FINDING_UNAUTHORIZED, task, user, WSP_NONE)),
            }
        }
        for (id, rule) in (0..).zip(&instance.rules) {
            let is_due = instance.scope(rule).iter().all(|&task| users[task as usize].is_some());
            if is_due && !instance.holds(rule, &users) {
                expected.push((WSP_FINDING_BROKEN, WSP_NONE, WSP_NONE, id));
            }
        }
        expected.sort_unstable();

        let (flags, report) = schema_of(&instance).check(&plan).unwrap();
        let found = report.findings().iter().map(|f| (f.kind, f.task, f.user, f.constraint));
        assert_eq!(Vec::from_iter(found), expected, "seed {seed}");
        for (flag, kind) in [
            (WSP_PLAN_AUTHORIZED, WSP_FINDING_UNAUTHORIZED),
            (WSP_PLAN_ELIGIBLE, WSP_FINDING_BROKEN),
            (WSP_PLAN_COMPLETE, WSP_FINDING_UNASSIGNED),
        ] {
            assert_eq!(flags & flag == 0, expected.iter().any(|finding| finding.0 == kind));
        }
        seen[flags as usize] += 1;
    }
    assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
}

#[test]
fn a_schema_without_tasks_has_the_empty_plan() {
    let schema = open_builder(0, 0).build().unwrap();
    let solver = schema.solver().unwrap();
    assert_eq!(solver.solve(&[]).unwrap().0.verdict, WSP_SATISFIABLE);
    assert_eq!(schema.check(&[]).unwrap().0, VALID_AND_COMPLETE);
    assert_eq!(solver.enumerate(&no_case(), 5).unwrap().1.plans(0), [[0; 0]]);
}

/// Nine tasks in a ring, on which a callback that sees only whole patterns rejects them all.
fn long_refutation(on_call: impl Fn() + Send + Sync + 'static) -> Solver {
    let builder = open_builder(9, 4);
    for task in 0..9 {
        add(&builder, &Constraint::separation(task, (task + 1) % 9)).unwrap();
    }
    let reject = move |_: &[u8]| {
        on_call();
        WSP_REJECT
    };
    add_closure(&builder, &Vec::from_iter(0..9), 0, reject).unwrap();
    builder.build().unwrap().solver().unwrap()
}

fn verdict_and_reason(solver: &Solver) -> (u32, u32) {
    let (answer, _) = solver.solve(&[]).unwrap();
    (answer.verdict, answer.reason)
}

#[test]
fn each_limit_gives_unknown_until_it_is_lifted() {
    let solver = long_refutation(|| {});
    solver.set(WSP_OPTION_ENGINE, WSP_ENGINE_ITERATIVE).unwrap();
    for (option, reason) in [
        (WSP_OPTION_TIME_LIMIT_NS, WSP_REASON_TIME_LIMIT),
        (WSP_OPTION_WORK_LIMIT, WSP_REASON_WORK_LIMIT),
        (WSP_OPTION_MEMORY_LIMIT, WSP_REASON_MEMORY_LIMIT),
    ] {
        solver.set(option, 1).unwrap();
        assert_eq!(verdict_and_reason(&solver), (WSP_UNKNOWN, reason));
        solver.set(option, WSP_NO_LIMIT).unwrap();
        assert_eq!(verdict_and_reason(&solver), (WSP_UNSATISFIABLE, WSP_REASON_NONE));
    }
}

#[test]
fn statistics_are_those_of_the_rust_api() {
    let engines = [Engine::Auto, Engine::Search, Engine::Iterative, Engine::Naive];
    for seed in 0..200 {
        let instance = as_in_c(SMALL.instance(seed));
        let solver = schema_of(&instance).solver().unwrap();
        solver.set(WSP_OPTION_ENGINE, ENGINES[seed as usize % 4]).unwrap();
        solver.solve(&[]).unwrap();
        let mut twin = wsp::Solver::new(&instance.schema()).unwrap();
        twin.options_mut().engine = engines[seed as usize % 4];
        twin.solve().unwrap();

        let figures = twin.statistics();
        let engine = engines.iter().position(|&engine| engine == figures.engine).unwrap();
        for (statistic, expected) in [
            (WSP_STATISTIC_ENGINE, ENGINES[engine]),
            (WSP_STATISTIC_WORK, figures.work),
            (WSP_STATISTIC_USER_CLASSES, figures.user_classes.into()),
            (WSP_STATISTIC_DECISIONS, figures.decisions),
            (WSP_STATISTIC_CONFLICTS, figures.conflicts),
            (WSP_STATISTIC_RELATION, figures.relation.bits().into()),
            (WSP_STATISTIC_DIVERSITY, figures.diversity),
            (WSP_STATISTIC_PATTERNS, figures.patterns),
            (WSP_STATISTIC_USERS_VISITED, figures.users_visited.into()),
        ] {
            assert_eq!(solver.statistic(statistic), Ok(expected), "seed {seed}: {statistic}");
        }
        assert_ne!(solver.statistic(WSP_STATISTIC_ELAPSED_NS).unwrap(), 0);
    }
}

#[test]
fn more_threads_give_the_same_verdict() {
    let solver = long_refutation(|| {});
    solver.set(WSP_OPTION_THREADS, 2).unwrap();
    assert_eq!(verdict_and_reason(&solver), (WSP_UNSATISFIABLE, WSP_REASON_NONE));
}

#[test]
fn another_thread_can_cancel_a_running_solve_but_not_share_it() {
    let (meeting, first_call) = (Arc::new(Barrier::new(2)), Once::new());
    let inside = meeting.clone();
    let solver =
        long_refutation(move || first_call.call_once(|| _ = (inside.wait(), inside.wait())));
    std::thread::scope(|scope| {
        let running = scope.spawn(|| verdict_and_reason(&solver));
        meeting.wait();
        let overlapping = solver.solve(&[]);
        solver.set_cancelled(true);
        meeting.wait();
        assert_eq!(overlapping.unwrap_err().0, WSP_ERROR_BUSY);
        assert_eq!(running.join().unwrap(), (WSP_UNKNOWN, WSP_REASON_CANCELLED));
    });
    assert_eq!(verdict_and_reason(&solver), (WSP_UNKNOWN, WSP_REASON_CANCELLED));
    solver.set_cancelled(false);
    assert_eq!(verdict_and_reason(&solver), (WSP_UNSATISFIABLE, WSP_REASON_NONE));
}

#[test]
fn everything_runs_on_a_128_kib_stack() {
    let work = || {
        for (tasks, engine) in [
            (128, WSP_ENGINE_SEARCH),
            (64, WSP_ENGINE_AUTO),
            (10, WSP_ENGINE_ITERATIVE),
            (6, WSP_ENGINE_NAIVE),
        ] {
            let builder = open_builder(tasks, 3);
            for task in 1..tasks {
                add(&builder, &Constraint::separation(task - 1, task)).unwrap();
            }
            add_closure(&builder, &Vec::from_iter(0..tasks), 0, |_| WSP_ACCEPT).unwrap();
            let schema = builder.build().unwrap();
            let (solver, case) = (schema.solver().unwrap(), schema.case().unwrap());
            solver.set(WSP_OPTION_ENGINE, engine).unwrap();
            let (_, plan) = solver.solve(&[]).unwrap();
            assert_eq!(schema.check(&plan[..tasks as usize]).unwrap().0, VALID_AND_COMPLETE);
            assert_eq!(solver.claim(&case, 0, 0).unwrap().verdict, WSP_ALLOW);
            assert_eq!(solver.list(&case, (WSP_TASK, 1), &mut [0; 3]).unwrap().1, [1, 2]);
            assert_eq!(solver.enumerate(&case, 3).unwrap().0.verdict, WSP_MORE_EXIST);
            assert_eq!(solver.resiliency(&case, 1).unwrap().0.verdict, WSP_RESILIENT);
            case.apply(WSP_FACT_DONE, 1, 0).unwrap();
            assert_eq!(solver.explain(&case).unwrap().0.verdict, WSP_UNSATISFIABLE);
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

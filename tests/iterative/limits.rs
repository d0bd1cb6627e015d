//! Limits, errors and the edges of what the engines take.

use crate::{PAPER_ENGINES, hopeless, opaque, open_to_all, solver};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use wsp::{Callback, Constraint, Control, Engine, ErrorKind, Judgement, Limit, Options, Verdict};

#[test]
fn each_limit_gives_unknown_and_leaves_the_solver_usable() {
    for engine in PAPER_ENGINES {
        let mut solver = solver(&hopeless(9), engine);
        let unlimited = *solver.options();
        type Setting = fn(&mut Options);
        let limits: [(Limit, Setting); 3] = [
            (Limit::Time, |options| options.time_limit = Some(Duration::ZERO)),
            (Limit::Work, |options| options.work_limit = Some(5000)),
            (Limit::Memory, |options| options.memory_limit = Some(20_000)),
        ];
        for (limit, set) in limits {
            set(solver.options_mut());
            assert_eq!(solver.solve().unwrap(), Verdict::Unknown(limit), "{engine:?}");
            *solver.options_mut() = unlimited;
        }
        assert!(solver.statistics().patterns * 12 <= 20_000);
        assert_eq!(solver.solve().unwrap(), Verdict::Unsatisfiable);
    }
}

#[test]
fn no_work_limit_changes_an_answer() {
    let mut builder = open_to_all(7, 4);
    builder.add(Constraint::AtLeast { users: 3, scope: vec![0, 1, 2, 3, 4] }).unwrap();
    builder.add(Constraint::AtMost { users: 2, scope: vec![2, 3, 4, 5, 6] }).unwrap();
    let schema = builder.build().unwrap();
    let mut reused = solver(&schema, Engine::Iterative);
    let answer = solver(&schema, Engine::Iterative).solve().unwrap();
    for limit in 0.. {
        reused.options_mut().work_limit = Some(limit);
        match reused.solve().unwrap() {
            Verdict::Unknown(Limit::Work) => assert!(reused.statistics().work < limit + 20),
            verdict => return assert_eq!(verdict, answer),
        }
    }
}

#[test]
fn a_cancel_in_mid_solve_stops_it_before_the_next_callback() {
    for engine in PAPER_ENGINES {
        let shared = Arc::new((OnceLock::<Control>::new(), AtomicU32::new(0)));
        let inside = shared.clone();
        let callback = Callback::new(move |_| {
            if inside.1.fetch_add(1, Relaxed) == 99 {
                inside.0.get().unwrap().cancel();
            }
            false
        });
        let mut solver = solver(&opaque(12, callback), engine);
        shared.0.set(solver.control()).unwrap();
        assert_eq!(solver.solve().unwrap(), Verdict::Unknown(Limit::Cancelled));
        assert_eq!(shared.1.load(Relaxed), 100);
    }
}

#[test]
fn a_failing_callback_is_an_error() {
    for engine in PAPER_ENGINES {
        let error =
            solver(&opaque(9, Callback::new(|_| Judgement::Error)), engine).solve().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Callback);
    }
}

#[test]
fn more_than_32_tasks_are_refused_with_a_way_out() {
    let schema = open_to_all(33, 2).build().unwrap();
    for engine in PAPER_ENGINES {
        assert!(
            solver(&open_to_all(32, 2).build().unwrap(), engine).solve().unwrap().plan().is_some()
        );
        assert_eq!(solver(&schema, engine).solve().unwrap_err().kind(), ErrorKind::Unsupported);
    }
    insta::assert_snapshot!(
        solver(&schema, Engine::Iterative).solve().unwrap_err(),
        @"the iterative engine takes at most 32 tasks, and this schema has 33: choose the auto or the search engine"
    );
    assert!(solver(&schema, Engine::Auto).solve().unwrap().plan().is_some());
}

#[test]
fn schemas_without_tasks_or_users() {
    for engine in PAPER_ENGINES {
        for (tasks, users) in [(0, 0), (0, 3), (3, 0)] {
            let mut builder = open_to_all(tasks, users);
            builder.add(Constraint::MaxWorkload { tasks: 0 }).unwrap();
            let verdict = solver(&builder.build().unwrap(), engine).solve().unwrap();
            assert_eq!(verdict.plan().is_some(), tasks == 0, "{engine:?}");
        }
    }
}

#[test]
fn a_stack_of_128_kib_is_enough() {
    let run = || {
        for engine in PAPER_ENGINES {
            let mut solver = solver(&hopeless(32), engine);
            solver.options_mut().work_limit = Some(2_000_000);
            assert_eq!(solver.solve().unwrap(), Verdict::Unknown(Limit::Work));
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn auto_is_spared_a_search_through_every_order_of_the_users() {
    // Ten pairs of bound tasks, and nine users who each have room for only one pair.
    let mut builder = open_to_all(20, 9);
    for user in 0..9 {
        builder.add(Constraint::Capacity { user, tasks: 3 }).unwrap();
    }
    for pair in 0..10 {
        builder.add(Constraint::binding(2 * pair, 2 * pair + 1)).unwrap();
    }
    let mut solver = solver(&builder.build().unwrap(), Engine::Auto);
    solver.options_mut().work_limit = Some(20_000_000);
    assert_eq!(solver.solve().unwrap(), Verdict::Unsatisfiable);
}

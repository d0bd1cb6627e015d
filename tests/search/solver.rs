//! Limits, reuse, determinism and allocation.

use crate::support::random::{ALL_KINDS, Shape};
use fastrand::Rng;
use std::num::NonZeroU32;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::time::Duration;
use wsp::{
    Callback, Constraint, Engine, ErrorKind, Judgement, Limit, Options, Plan, SchemaBuilder,
    Solver, Verdict,
};

/// Unless the callback accepts, the search has to show it every partition of the tasks.
fn exhaustive<J: Into<Judgement>>(
    tasks: u32,
    judge: impl Fn(&[u8]) -> J + Send + Sync + 'static,
) -> Solver {
    let mut builder = SchemaBuilder::new(tasks, tasks).unwrap();
    let all = Vec::from_iter(0..tasks);
    all.iter().for_each(|&task| builder.authorize_users(task, &all).unwrap());
    builder.add(Constraint::Callback { scope: all, callback: Callback::new(judge) }).unwrap();
    let mut solver = Solver::new(&builder.build().unwrap()).unwrap();
    solver.options_mut().engine = Engine::Search;
    solver
}

#[test]
fn each_limit_gives_unknown_with_its_reason() {
    type Setting = fn(&mut Options);
    let settings: [(Limit, Setting); 3] = [
        (Limit::Time, |options| options.time_limit = Some(Duration::from_millis(20))),
        (Limit::Work, |options| options.work_limit = Some(20_000)),
        (Limit::Memory, |options| options.memory_limit = Some(4000)),
    ];
    for (limit, set) in settings {
        for threads in 1..=2 {
            let mut solver = exhaustive(30, |_| false);
            solver.options_mut().threads = NonZeroU32::new(threads).unwrap();
            set(solver.options_mut());
            assert_eq!(solver.solve(), Ok(Verdict::Unknown(limit)));
        }
    }
}

#[test]
fn a_cancel_from_another_thread_holds_until_reset() {
    let accepts = Arc::new(AtomicBool::new(false));
    let flag = accepts.clone();
    let mut solver = exhaustive(30, move |_| flag.load(SeqCst));
    let control = solver.control();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while control.work() < 1000 {
                std::thread::yield_now();
            }
            control.cancel();
        });
        assert_eq!(solver.solve(), Ok(Verdict::Unknown(Limit::Cancelled)));
    });
    accepts.store(true, SeqCst);
    assert_eq!(solver.solve(), Ok(Verdict::Unknown(Limit::Cancelled)));
    control.reset();
    assert!(solver.solve().unwrap().plan().is_some());
}

#[test]
fn a_failing_callback_is_an_error_and_leaves_the_solver_usable() {
    let calls = AtomicU32::new(0);
    let mut solver = exhaustive(9, move |_| match calls.fetch_add(1, SeqCst) {
        1000 => Judgement::Error,
        _ => Judgement::Reject,
    });
    assert_eq!(solver.solve().unwrap_err().kind(), ErrorKind::Callback);
    assert_eq!(solver.solve(), Ok(Verdict::Unsatisfiable));
}

#[test]
fn a_plan_that_the_checker_rejects_is_withheld() {
    let is_first = AtomicBool::new(true);
    let mut solver = exhaustive(9, move |_| is_first.swap(false, SeqCst));
    assert_eq!(solver.solve().unwrap_err().kind(), ErrorKind::Internal);
}

#[test]
fn threads_take_turns_at_a_callback_that_is_not_thread_safe() {
    let is_running = AtomicBool::new(false);
    let mut solver = exhaustive(9, move |_| {
        let overlaps = is_running.swap(true, SeqCst);
        std::hint::black_box((0..100).map(std::hint::black_box).sum::<u32>());
        is_running.store(false, SeqCst);
        if overlaps { Judgement::Error } else { Judgement::Reject }
    });
    solver.options_mut().threads = NonZeroU32::new(4).unwrap();
    assert_eq!(solver.solve(), Ok(Verdict::Unsatisfiable));
}

#[test]
fn a_panic_on_any_thread_reaches_the_caller() {
    let calls = AtomicU32::new(0);
    let mut solver = exhaustive(30, move |_| {
        assert!(calls.fetch_add(1, SeqCst) != 5000, "the callback panics");
        false
    });
    solver.options_mut().threads = NonZeroU32::new(3).unwrap();
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| solver.solve())).is_err());
}

#[test]
fn a_matching_that_moves_every_block_fits_a_small_stack() {
    let mut builder = SchemaBuilder::new(128, 128).unwrap();
    (0..127).for_each(|task| builder.authorize_users(task, &[task, task + 1]).unwrap());
    builder.authorize_users(127, &[0]).unwrap();
    let solve = move || Solver::new(&builder.build().unwrap()).unwrap().solve().unwrap();
    let verdict =
        std::thread::Builder::new().stack_size(128 << 10).spawn(solve).unwrap().join().unwrap();
    assert_eq!(verdict.plan().unwrap().user(0), Some(1));
}

#[test]
fn a_solve_allocates_nothing_and_does_not_depend_on_earlier_ones() {
    let shape = Shape { tasks: 9..=70, users: 4..=30, rules: 1..=5, kinds: ALL_KINDS };
    let (mut satisfiable, mut conflicts) = (0, 0);
    for seed in 0..1000 {
        let (schema, mut rng) = (shape.instance(seed).schema(), Rng::with_seed(seed));
        let mut pins = Plan::new();
        pins.assign(rng.u32(..schema.task_count()), rng.u32(..schema.user_count())).unwrap();
        let mut solver = Solver::new(&schema).unwrap();
        solver.options_mut().engine = Engine::Search;
        solver.options_mut().work_limit = Some(20_000);
        let allocations = allocation_counter::measure(|| {
            let first = (solver.solve().unwrap(), solver.statistics().work);
            solver.solve_pinned(&pins).unwrap();
            assert_eq!((solver.solve().unwrap(), solver.statistics().work), first, "seed {seed}");
            satisfiable += u32::from(first.0.plan().is_some());
            conflicts += solver.statistics().conflicts;
        });
        assert_eq!(allocations.count_total, 0, "seed {seed}");
    }
    assert!(satisfiable > 100 && conflicts > 500, "{satisfiable} plans, {conflicts} conflicts");
}

/// Long enough to restart, to thin its clauses, and to derive rules.
#[test]
fn a_search_that_learns_allocates_nothing_repeats_itself_and_fits_a_small_stack() {
    let learn = |seed: u64| {
        let (tasks, mut rng) = ([30, 60, 128][seed as usize % 3], Rng::with_seed(seed));
        let users = 300 / tasks + 3;
        let mut builder = SchemaBuilder::new(tasks, users).unwrap();
        let everyone = Vec::from_iter(0..users);
        (0..tasks).for_each(|task| {
            builder.authorize_users(task, &everyone[task as usize % 2..]).unwrap()
        });
        let equivalence =
            builder.add_equivalence("", (0..users).map(|user| user / 2).collect()).unwrap();
        builder.add(Constraint::MaxWorkload { tasks: tasks / users + 1 }).unwrap();
        for index in 0..if tasks == 30 { 330 } else { 830 } {
            let scope = rng.choose_multiple(0..tasks, 7);
            let (first, second) = (vec![scope[0]], vec![scope[1]]);
            let constraint = match index % 100 {
                0 => Constraint::AtMost { users: users - 1, scope },
                1 => Constraint::DifferentClass { equivalence, first, second },
                _ => {
                    let pair = rng.choose_multiple(0..tasks, 2);
                    Constraint::separation(pair[0], pair[1])
                }
            };
            builder.add(constraint).unwrap();
        }
        let mut solver = Solver::new(&builder.build().unwrap()).unwrap();
        solver.options_mut().work_limit = Some(1_500_000);
        let allocations = allocation_counter::measure(|| {
            let first = (solver.solve().unwrap(), solver.statistics().work);
            assert_eq!((solver.solve().unwrap(), solver.statistics().work), first, "seed {seed}");
        });
        assert_eq!(allocations.count_total, 0, "seed {seed}");
        solver.statistics().conflicts
    };
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    let conflicts = thread.spawn(move || (0..9).map(learn).max()).unwrap().join().unwrap();
    assert!(conflicts > Some(5000), "only {conflicts:?} conflicts");
}

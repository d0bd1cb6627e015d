//! Limits, allocation, the stack, and flows with too many ways to list.

use crate::monitor::seeds;
use crate::process::Process;
use allocation_counter::measure;
use fastrand::Rng;
use wsp::{Case, Constraint, Decision, Limit, Schema, SchemaBuilder, Solver, Step, Verdict};

pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_limit_never_changes_an_answer_then_or_later() {
    let mut stopped = 0;
    for seed in seeds(1500) {
        let (schema, mut rng) = (Process::random(seed).schema(), Rng::with_seed(seed));
        let [mut free, mut limited] = [(); 2].map(|()| Solver::new(&schema).unwrap());
        let mut case = Case::new(&schema).unwrap();
        for _ in 0..8 {
            let Some(task) = rng.choice(Vec::from_iter(case.next_tasks().iter())) else { break };
            let (user, mut before) = (rng.u32(..schema.user_count()), case.clone());
            let expected = free.claim(&mut case, task, user).unwrap();
            let decision = (0..).find_map(|step| {
                limited.options_mut().work_limit = Some(step * step);
                let decision = limited.decide(&mut before, task, user).unwrap();
                stopped += u32::from(decision == Decision::Unknown(Limit::Work));
                Some(decision).filter(|&it| it != Decision::Unknown(Limit::Work))
            });
            assert_eq!(decision, Some(expected), "seed {seed}");
        }
    }
    assert!(stopped > 5000, "{stopped}");
}

#[test]
fn the_monitor_allocates_nothing() {
    let mut allowed = 0;
    for seed in seeds(1000) {
        let (schema, mut rng) = (Process::random(seed).schema(), Rng::with_seed(seed));
        let (mut solver, mut case) = (Solver::new(&schema).unwrap(), Case::new(&schema).unwrap());
        let heap = measure(|| {
            solver.solve().unwrap();
            for _ in 0..5 {
                let (next, user) = (case.next_tasks(), rng.u32(..schema.user_count()));
                let task = next.iter().nth(rng.usize(..=next.len())).unwrap_or(0);
                let users = solver.work_list(&mut case, task).unwrap().len();
                let is_safe = solver.solve_case(&mut case).unwrap().plan().is_some();
                allowed += u32::from(
                    solver.claim(&mut case, task, user).unwrap().is_allowed()
                        && users > 0
                        && is_safe,
                );
            }
        });
        assert_eq!(heap.count_total, 0, "seed {seed}");
    }
    assert!(allowed > 300, "{allowed}");
}

/// So many choices of two tasks, each bound to the task that follows and granted to other users
/// than its rival. Separations link them all. If `is_late`, the last choice comes after its follower.
fn chain(choices: u32, is_late: bool) -> Schema {
    let mut builder = SchemaBuilder::new(3 * choices, 8).unwrap();
    let mut steps = Vec::new();
    for x in (0..3 * choices).step_by(3) {
        for (task, users) in
            (x..).zip([&[0, 1, 2, 3][..], &[4, 5, 6, 7], &[0, 1, 2, 3, 4, 5, 6, 7]])
        {
            builder.authorize_users(task, users).unwrap();
        }
        for branch in [x, x + 1] {
            builder.add(Constraint::binding(branch, x + 2)).unwrap();
            x.checked_sub(1)
                .map(|before| builder.add(Constraint::separation(before, branch)).unwrap());
        }
        steps.extend([Step::Choice(vec![Step::Task(x), Step::Task(x + 1)]), Step::Task(x + 2)]);
    }
    let last = steps.len() - 1;
    steps.swap(last, last - usize::from(is_late));
    builder.set_flow(&Step::Sequence(steps)).unwrap();
    builder.build().unwrap()
}

/// So many parallel tasks, separated in a ring and from a choice beside them.
fn fan(tasks: u32, is_late: bool) -> Schema {
    let mut builder = SchemaBuilder::new(tasks + 3, 8).unwrap();
    for (task, users) in (tasks..).zip([&[0, 1][..], &[2, 3], &[0, 1, 2, 3]]) {
        builder.authorize_users(task, users).unwrap();
    }
    for task in 0..tasks {
        builder.authorize_users(task, &[0, 2, 4, 5, 6, 7]).unwrap();
        builder.add(Constraint::separation(task, (task + 1) % tasks)).unwrap();
        builder.add(Constraint::separation(task, tasks + task % 3)).unwrap();
    }
    builder.add(Constraint::binding(tasks, tasks + 2)).unwrap();
    builder.add(Constraint::binding(tasks + 1, tasks + 2)).unwrap();
    let pair =
        vec![Step::Choice(vec![Step::Task(tasks), Step::Task(tasks + 1)]), Step::Task(tasks + 2)];
    let pair = if is_late { Step::Parallel(pair) } else { Step::Sequence(pair) };
    builder.set_flow(&Step::Parallel((0..tasks).map(Step::Task).chain([pair]).collect())).unwrap();
    builder.build().unwrap()
}

#[test]
fn a_trillion_ways_or_orders_take_little_work_and_a_small_stack() {
    on_small_stack(|| {
        for is_late in [false, true] {
            for schema in [chain(40, is_late), fan(40, is_late)] {
                let mut solver = Solver::new(&schema).unwrap();
                solver.options_mut().work_limit = Some(3_000_000);
                let verdict = solver.solve().unwrap();
                assert_eq!(
                    (verdict == Verdict::Unsatisfiable, verdict.plan().is_some()),
                    (is_late, !is_late)
                );
            }
        }
    });
}

#[test]
#[cfg(feature = "bpmn")]
fn a_model_with_many_states_takes_a_small_stack() {
    use wsp::format::{Loader, Source};
    let tasks = String::from_iter((0..12).map(|it| format!("<task id='t{it}'/>")));
    let model = format!(
        "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'><process>{tasks}<exclusiveGateway id='g'/>
         <task id='x'/><task id='y'/><sequenceFlow sourceRef='g' targetRef='x'/><sequenceFlow sourceRef='g' targetRef='y'/>
         </process></definitions>"
    );
    let policy = "version = 2\nusers = ['a', 'b']\nconstraints = [{ kind = 'binding', tasks = ['t0', 'x'] }, { kind = 'binding', tasks = ['t0', 'y'] }]";
    let loader = Loader::new(Source::from_bytes("", policy.as_bytes()));
    let mut builder =
        loader.process(Source::from_bytes("", model.as_bytes())).load_builder().unwrap();
    (0..12).for_each(|task| builder.authorize_users(task, &[0, 1]).unwrap());
    (0..2).for_each(|user| builder.authorize_users(12 + user, &[user]).unwrap());
    let schema = builder.build().unwrap();
    on_small_stack(move || {
        let (mut solver, mut case) = (Solver::new(&schema).unwrap(), Case::new(&schema).unwrap());
        assert!(solver.solve().unwrap().plan().is_none());
        case.skip(13).unwrap();
        assert!(solver.solve_case(&mut case).unwrap().plan().is_some());
    });
}

#[test]
fn the_memory_limit_and_a_cancel_hold_inside_the_game() {
    let mut solver = Solver::new(&chain(40, false)).unwrap();
    solver.options_mut().memory_limit = Some(64 << 10);
    assert_eq!(solver.solve().unwrap(), Verdict::Unknown(Limit::Memory));
    solver.control().cancel();
    assert_eq!(solver.solve().unwrap(), Verdict::Unknown(Limit::Cancelled));
}

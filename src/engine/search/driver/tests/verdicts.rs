//! Verdicts against brute force.

use super::conditions::{Conditions, searcher, unlimited};
use crate::engine::Statistics;
use crate::engine::search::driver::load::load;
use crate::engine::search::driver::searcher::Searcher;
use crate::engine::search::driver::tabu::tabu_search;
use crate::engine::search::driver::worker::Conclusion;
use crate::engine::search::kernel::Isa;
use crate::engine::search::propagation::{Run, compile};
use crate::model::{Constraint, Plan, Query};
use crate::support::instance::{Instance, Rule};
use crate::support::random::{ALL_KINDS, Kind, SMALL, Shape};
use fastrand::Rng;

fn solve(searcher: &mut Searcher<u32>, query: &Query, threads: usize) -> Option<Plan> {
    let plan = searcher.run(query, threads, &mut unlimited(), &mut Statistics::default()).unwrap();
    let schema = &searcher.program.encoding.schema;
    assert!(plan.iter().all(|plan| query.is_answered_by(schema, plan).unwrap()));
    plan
}

/// Runs `check` on each seed; it returns the verdict that it confirmed.
fn on_seeds(seeds: u64, check: impl Fn(u64) -> bool) {
    let percent = 100 * (0..seeds).filter(|&seed| check(seed)).count() as u64 / seeds;
    assert!((15..=85).contains(&percent), "{percent}% are satisfiable");
}

/// One searcher answers three queries, so that anything carried over would show.
fn agrees(instance: &Instance, seed: u64, rarity: u8, threads: usize) -> bool {
    let (mut searcher, mut rng) = (searcher(&instance.schema(), seed), Rng::with_seed(!seed));
    [(); 3].map(|()| {
        let conditions = Conditions::draw(instance, rarity, &mut rng);
        let (kept, options) = conditions.apply(instance);
        let (expected, query) = (kept.has_plan(&options), conditions.query());
        let found = solve(&mut searcher, &query, threads);
        assert_eq!(found.is_some(), expected, "seed {seed}: {query:?} {instance:?}");
        expected
    })[0]
}

#[test]
fn one_searcher_answers_queries_under_any_conditions() {
    on_seeds(6000, |seed| agrees(&SMALL.instance(seed), seed, 6, 1));
}

#[test]
fn counting_constraints_that_overlap() {
    let kinds = &[
        Kind::TasksPerUser,
        Kind::AtMost,
        Kind::AtLeast,
        Kind::MaxWorkload,
        Kind::Capacity,
        Kind::Binding,
    ];
    let shape = Shape { tasks: 7..=9, users: 3..=4, rules: 1..=4, kinds };
    on_seeds(1500, |seed| agrees(&shape.instance(seed), seed, 20, 1));
}

/// Near the threshold of satisfiability, with a tree deep enough to restart and to share.
fn colouring(seed: u64) -> Instance {
    let mut instance =
        Shape { tasks: 14..=18, users: 4..=4, rules: 0..=1, kinds: ALL_KINDS }.instance(seed);
    let (tasks, mut rng) = (instance.tasks(), Rng::with_seed(seed));
    instance.authorized.iter_mut().for_each(|list| *list = (0..4).collect());
    for task in 0..rng.usize(..4) {
        instance.authorized[task].remove(task);
    }
    instance.equivalences[0] = vec![0, 1, 2, 3];
    for _ in 0..7 * tasks / 2 {
        let (a, step) = (rng.u32(..tasks), rng.u32(1..tasks));
        let (first, second) = (vec![a], vec![(a + step) % tasks]);
        instance.rules.push(Rule::BuiltIn(match rng.u64(..4) < seed % 5 {
            true => Constraint::DifferentClass { equivalence: 0, first, second },
            false => Constraint::Separation { first, second },
        }));
    }
    for _ in 0..rng.u8(..6) {
        let scope = (0..5).map(|_| rng.u32(..tasks)).collect();
        instance.rules.push(Rule::BuiltIn(Constraint::AtMost { users: 3, scope }));
    }
    instance
}

#[test]
fn deep_searches_on_one_to_three_threads() {
    on_seeds(600, |seed| agrees(&colouring(seed), seed, 30, 1 + seed as usize % 3));
}

/// Lists and separations alone. Dense ones force merges.
fn list_colouring(seed: u64) -> Instance {
    let mut rng = Rng::with_seed(seed);
    let (tasks, users) = (rng.u32(9..=14), rng.u32(3..=5));
    let shape =
        Shape { tasks: tasks..=tasks, users: users..=users, rules: 0..=0, kinds: ALL_KINDS };
    let (mut instance, rarity) = (shape.instance(seed), rng.u8(4..40));
    for list in &mut instance.authorized {
        *list = (0..users).filter(|_| rng.u8(..rarity) > 0).collect();
    }
    for _ in 0..tasks * (2 * users - 3) * 2 / 3 {
        let (a, step) = (rng.u32(..tasks), rng.u32(1..tasks));
        instance.rules.push(Rule::BuiltIn(Constraint::separation(a, (a + step) % tasks)));
    }
    instance
}

/// The look ahead searches these by itself.
#[test]
fn list_colourings() {
    on_seeds(1500, |seed| agrees(&list_colouring(seed), seed, 60, 1));
}

#[test]
fn tabu_search_alone_finds_the_plans_of_list_colourings() {
    on_seeds(300, |seed| {
        let (instance, query) = (list_colouring(seed), &Query::PLAIN);
        let (schema, budget) = (instance.schema(), &mut unlimited());
        let Searcher { program, staffing, worker } =
            &mut *Searcher::<u32>::new(compile(&schema, None).unwrap()).unwrap();
        staffing.apply(&program.encoding, &program.limits, query);
        let run = &mut Run { program, staffing, query, active: schema.all_tasks() as u32, budget };
        let loaded = load(&mut worker.state, &mut worker.scratch, run);
        let is_solved = worker.survives(loaded, run).unwrap()
            && (1..20).any(|turn| tabu_search(worker, run, 100 * turn) == Ok(Conclusion::Solved));
        let plan = Plan::from_users(&worker.users[..instance.tasks() as usize]).unwrap();
        assert_eq!(is_solved, instance.is_satisfiable(), "seed {seed}");
        assert!(!is_solved || query.is_answered_by(&schema, &plan).unwrap(), "seed {seed}");
        is_solved
    });
}

/// Overlapping tables over users who can each do little, so that blocks are narrowed.
#[test]
fn tables_that_narrow_their_blocks() {
    let kinds = &[Kind::Separation, Kind::Separation, Kind::TasksPerUser, Kind::Binding];
    on_seeds(1500, |seed| {
        let mut instance = Shape { tasks: 8..=9, users: 7..=9, rules: 0..=4, kinds }.instance(seed);
        let (mut tasks, mut rng) = (Vec::from_iter(0..instance.tasks()), Rng::with_seed(seed));
        for list in &mut instance.authorized {
            *list = rng.choose_multiple(0..instance.users, 3);
            list.sort_unstable();
        }
        for _ in 0..rng.u8(3..8) {
            rng.shuffle(&mut tasks);
            let scope = tasks[..rng.usize(4..=5)].to_vec();
            instance.rules.push(Rule::BuiltIn(Constraint::AtMost { users: 3, scope }));
        }
        agrees(&instance, seed, 60, 1)
    });
}

/// Past 64 values, several share each list of watches.
#[test]
fn deep_searches_among_many_users() {
    on_seeds(200, |seed| {
        let instance = colouring(seed);
        let mut searcher = searcher(&instance.among_idle_users(150).schema(), seed);
        let is_satisfiable = solve(&mut searcher, &Query::PLAIN, 1).is_some();
        assert_eq!(is_satisfiable, instance.is_satisfiable(), "seed {seed}");
        is_satisfiable
    });
}

#[test]
fn every_instruction_set_gives_the_same_plan_on_sets_of_several_lines() {
    on_seeds(600, |seed| {
        let instance = SMALL.instance(seed);
        let schema = instance.among_idle_users(230).schema();
        assert!(schema.classes().len() > 230);
        let plans: Vec<Option<Plan>> = Isa::available()
            .map(|isa| {
                let mut program = compile(&schema, None).unwrap();
                program.encoding.isa = isa;
                solve(&mut Searcher::new(program).unwrap(), &Query::PLAIN, 1)
            })
            .collect();
        assert!(plans.iter().all(|plan| *plan == plans[0]));
        assert_eq!(plans[0].is_some(), instance.is_satisfiable(), "{instance:?}");
        plans[0].is_some()
    });
}

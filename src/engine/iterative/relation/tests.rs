//! The encodings, against the paper's examples and its definitions.

use super::user_independent::growth_string;
use super::*;
use crate::bits::Mask;
use crate::engine::iterative::partial::{PartialPlan, Tasks, Turn};
use crate::engine::iterative::tests::{open_to_all, prepared};
use crate::engine::iterative::{Block, Iterative, subsets};
use crate::model::Callback;
use crate::support::random::{ALL_KINDS, Kind as Drawn, Shape};
use std::collections::HashMap;
use std::ops::Range;

/// The set of the paper's tasks with these numbers, which start at 1.
fn tasks(numbers: &[u32]) -> Tasks {
    Tasks::of(numbers) >> 1
}

fn vec_of(blocks: &[Tasks], len: usize) -> Vec<u8> {
    let block_of = |task| *blocks.iter().find(|block| block.has(task)).unwrap();
    growth_string(blocks.iter().sum(), block_of)[..len].to_vec()
}

/// The plan that gives each list of tasks to the user of that number. Turns follow the numbers.
fn plan(blocks: &[(u32, &[u32])]) -> PartialPlan {
    blocks.iter().fold(PartialPlan::default(), |plan, &(user, numbers)| {
        plan.with(Block { tasks: tasks(numbers), user: user - 1, turn: user - 1 })
    })
}

fn pattern(engine: &Iterative, plan: &PartialPlan, turn: Turn) -> Vec<u32> {
    let encoding = &engine.relation;
    let mut words = vec![0; encoding.bits().div_ceil(32)];
    encoding.encode(plan, turn, &mut Packer::new(&mut words));
    words
}

#[test]
fn the_two_examples_of_vec() {
    let a = vec_of(&[tasks(&[2, 4]), tasks(&[3]), tasks(&[5, 7])], 8);
    let b = vec_of(&[tasks(&[2, 3, 4]), tasks(&[5, 7])], 8);
    assert_eq!(a, [0, 1, 2, 1, 3, 0, 3, 0]);
    assert_eq!(b, [0, 1, 1, 1, 2, 0, 2, 0]);
    assert!(a > b);
}

#[test]
fn the_example_of_the_user_independent_encoding() {
    let mut builder = open_to_all(6, 6, 6);
    let even = Callback::new(|pattern| pattern.iter().max().unwrap() % 2 == 0);
    let not_both = Callback::new(|pattern| pattern[0] != pattern[1] || pattern[2] != pattern[3]);
    builder.add(Constraint::Callback { scope: vec![1, 2, 3, 4], callback: even }).unwrap();
    builder.add(Constraint::Callback { scope: vec![0, 2, 3, 5], callback: not_both }).unwrap();
    let engine = prepared(&builder.build().unwrap());

    let (first, second) = (plan(&[(1, &[1, 3]), (2, &[2])]), plan(&[(3, &[1, 3]), (4, &[2])]));
    for plan in [&first, &second] {
        let blocks: Vec<Tasks> = plan.blocks().iter().map(|block| block.tasks).collect();
        assert_eq!(vec_of(&blocks, 6), [1, 2, 1, 0, 0, 0]);
        // Packed, the second task's label is the only bit set.
        assert_eq!(pattern(&engine, plan, 3), [tasks(&[1, 2, 3]), 1]);
    }
    assert_ne!(pattern(&engine, &plan(&[(1, &[1, 2]), (2, &[3])]), 3), pattern(&engine, &first, 3));
}

#[test]
fn the_example_of_the_equivalence_encoding() {
    let mut builder = open_to_all(6, 6, 8);
    let equivalence = builder.add_equivalence("", vec![0, 1, 2, 2, 2, 3, 3, 3]).unwrap();
    let different =
        |a, b| Constraint::DifferentClass { equivalence, first: vec![a], second: vec![b] };
    builder.add(different(0, 4)).unwrap();
    builder.add(Constraint::SameClass { equivalence, first: vec![1], second: vec![4] }).unwrap();
    builder.add(different(1, 5)).unwrap();
    let (first, second) =
        (plan(&[(1, &[1]), (3, &[2, 3])]), plan(&[(2, &[1]), (3, &[2]), (4, &[3])]));

    // No constraint looks at s3, so the engine forgets it, where the paper keeps {s2, s3}.
    let forgetful = prepared(&builder.build().unwrap());
    builder.add(different(2, 3)).unwrap();
    let mindful = prepared(&builder.build().unwrap());
    for plan in [&first, &second] {
        assert_eq!(pattern(&forgetful, plan, 3), [tasks(&[1, 2, 3]), tasks(&[2])]);
        assert_eq!(pattern(&mindful, plan, 3), [tasks(&[1, 2, 3]), tasks(&[2, 3])]);
        assert_eq!(pattern(&mindful, plan, 4), [tasks(&[1, 2, 3]), 0], "u5 closes the class");
    }
}

/// Every plan that gives some of `open` to the users of `turns`, authorized or not.
fn all_plans(engine: &Iterative, open: Tasks, turns: Range<Turn>) -> Vec<PartialPlan> {
    turns.fold(vec![PartialPlan::default()], |plans, turn| {
        let user = engine.order.get(turn).user;
        let extensions = |plan: PartialPlan| {
            subsets(open & !plan.tasks()).map(move |tasks| plan.with(Block { tasks, user, turn }))
        };
        plans.into_iter().flat_map(extensions).collect()
    })
}

/// Checks the definition of plan-indistinguishability on the plans that the engine could hold
/// after `turn`, and returns how many pairs of them shared a pattern.
fn check_definition(engine: &Iterative, turn: Turn) -> usize {
    let (rules, turns) = (&engine.rules, engine.order.len());
    let is_eligible =
        |plan: &PartialPlan| rules.schema.check(&plan.to_plan()).unwrap().is_eligible();
    let (mut representatives, mut pairs) = (HashMap::new(), 0);
    for plan in all_plans(engine, rules.all_tasks(), 0..turn + 1) {
        if !rules.admit(&plan, plan.tasks(), &mut Budget::new()).unwrap() {
            continue;
        }
        assert!(is_eligible(&plan));
        let Some(twin) = representatives.insert(pattern(engine, &plan, turn), plan.clone()) else {
            continue;
        };
        pairs += 1;
        for rest in all_plans(engine, rules.all_tasks() & !plan.tasks(), turn + 1..turns) {
            let union =
                |plan: &PartialPlan| rest.blocks().iter().fold(plan.clone(), |p, &b| p.with(b));
            let (one, other) = (union(&plan), union(&twin));
            assert_eq!(
                is_eligible(&one),
                is_eligible(&other),
                "{plan:?} and {twin:?} with {rest:?}"
            );
            let newest = rest.blocks().last().map_or(turn, |block| block.turn);
            for later in newest..turns {
                assert_eq!(pattern(engine, &one, later), pattern(engine, &other, later));
            }
        }
    }
    pairs
}

#[test]
fn plans_with_equal_patterns_have_the_same_eligible_extensions() {
    let alone = ALL_KINDS.iter().map(|&kind| (vec![kind], 40));
    let unions = [(vec![Drawn::SameClass, Drawn::DifferentClass], 150), (ALL_KINDS.to_vec(), 200)];
    for (kinds, seeds) in alone.chain(unions) {
        let shape = Shape { tasks: 3..=4, users: 3..=5, rules: 1..=3, kinds: &kinds };
        let mut pairs = 0;
        for seed in 0..seeds {
            let engine = prepared(&shape.instance(seed).schema());
            pairs +=
                (0..engine.order.len()).map(|turn| check_definition(&engine, turn)).sum::<usize>();
        }
        assert!(pairs > 100, "only {pairs} pairs for {kinds:?}");
    }
}

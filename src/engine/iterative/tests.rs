//! Algorithm 2 with pruning off, where the paper's counts must hold exactly.

use super::algorithm::{Offers, construct_plan};
use super::partial::{PartialPlan, Turn};
use super::relation::{Encoding, Scopes, UserIndependent};
use super::*;
use crate::bits::Mask;
use crate::support::random::{Kind, SMALL, Shape};
use crate::{Constraint, SchemaBuilder};

/// Offers every authorized set of tasks, as the paper does.
struct Everything<'a> {
    order: &'a UserOrder,
    blocks: Vec<Tasks>,
}

impl Offers for Everything<'_> {
    fn start(&mut self, plan: &PartialPlan, turn: Turn, _: &mut Budget) -> Result<(), Stop> {
        self.blocks = subsets(self.order.get(turn).tasks & !plan.tasks()).collect();
        Ok(())
    }

    fn next(&mut self, _: &mut Budget) -> Result<Option<Tasks>, Stop> {
        Ok(self.blocks.pop())
    }

    fn review(&mut self, _: &mut Store, _: &mut Budget) -> Result<(), Stop> {
        Ok(())
    }
}

/// An engine with its users in order and its relation ready to encode.
pub(super) fn prepared(schema: &Schema) -> Iterative {
    let budget = &mut Budget::new();
    let mut engine = Iterative::new(schema, budget).unwrap();
    engine.order.arrange(&engine.rules, &Plan::new(), budget).unwrap();
    engine.relation.follow(&mut engine.order, &engine.rules, budget).unwrap();
    engine
}

/// A builder in which every user may do the first `authorized` tasks.
pub(super) fn open_to_all(tasks: u32, authorized: u32, users: u32) -> SchemaBuilder {
    let mut builder = SchemaBuilder::new(tasks, users).unwrap();
    (0..users).for_each(|user| builder.grant(user, Mask::prefix(authorized as usize)));
    builder
}

fn unpruned(engine: &Iterative) -> (Option<Plan>, Statistics) {
    let Iterative { rules, order, relation, .. } = engine;
    let offers = &mut Everything { order, blocks: Vec::new() };
    let (store, budget, mut statistics) =
        (&mut Store::default(), &mut Budget::new(), Statistics::default());
    let plan = construct_plan(rules, order, relation, offers, store, budget, &mut statistics);
    (plan.unwrap(), statistics)
}

#[test]
fn without_constraints_the_patterns_are_counted_by_the_bell_numbers() {
    let bell = [1, 1, 2, 5, 15, 52, 203, 877, 4140, 21_147, 115_975];
    for tasks in 0..=9 {
        // One more task, which nobody may do, keeps the algorithm from stopping early.
        let mut engine = prepared(&open_to_all(tasks + 1, tasks, tasks).build().unwrap());
        let (_, statistics) = unpruned(&engine);
        assert_eq!((statistics.diversity, statistics.patterns), (1, 1 << tasks));

        let mut scopes = Scopes::default();
        scopes.add(engine.rules.all_tasks()).unwrap();
        engine.relation.blocks = UserIndependent(scopes);
        let (_, statistics) = unpruned(&engine);
        assert_eq!(statistics.diversity, bell[tasks as usize]);
        // The partitions of all subsets of k tasks are as many as those of k + 1 tasks.
        assert_eq!(statistics.patterns, bell[tasks as usize + 1]);
    }
}

#[test]
fn under_equivalence_constraints_the_diversity_is_within_two_to_the_k() {
    let mut closest = 0.0_f64;
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (tasks, users) = (rng.u32(2..=6), rng.u32(4..=16));
        let mut builder = open_to_all(tasks + 1, tasks, users);
        let equivalence =
            builder.add_equivalence("", (0..users).map(|_| rng.u32(..4)).collect()).unwrap();
        // The constraints on the last task, which nobody may do, are never settled.
        let unsettled = (0..tasks).map(|task| (task, tasks));
        let others = [(0, 1), (1, tasks - 1)].into_iter().take(rng.usize(..=2));
        for (first, second) in unsettled.chain(others.filter(|(a, b)| a != b)) {
            let (first, second) = (vec![first], vec![second]);
            let constraint = match rng.bool() {
                true => Constraint::SameClass { equivalence, first, second },
                false => Constraint::DifferentClass { equivalence, first, second },
            };
            builder.add(constraint).unwrap();
        }
        let engine = prepared(&builder.build().unwrap());
        let (_, statistics) = unpruned(&engine);
        closest = closest.max(statistics.diversity as f64 / f64::from(1 << tasks));
    }
    assert_eq!(closest, 1.0, "the bound holds, and is reached");
}

#[test]
fn the_unpruned_algorithm_agrees_with_brute_force() {
    let classes = Shape { kinds: &[Kind::SameClass, Kind::DifferentClass, Kind::AtMost], ..SMALL };
    for shape in [SMALL, classes] {
        let mut satisfiable = 0;
        for seed in 0..2000 {
            let instance = shape.instance(seed);
            let engine = prepared(&instance.schema());
            let (plan, _) = unpruned(&engine);
            assert_eq!(plan.is_some(), instance.is_satisfiable(), "seed {seed}: {instance:?}");
            satisfiable += u32::from(plan.is_some());
        }
        assert!((300..1700).contains(&satisfiable), "{satisfiable}");
    }
}

#[test]
fn a_user_independent_pattern_of_32_tasks_takes_40_bytes_with_its_link() {
    let mut builder = open_to_all(32, 32, 5);
    builder.add(Constraint::AtMost { users: 3, scope: (0..32).collect() }).unwrap();
    let mut records = records::Records::default();
    records.restart(prepared(&builder.build().unwrap()).relation.bits().div_ceil(32));
    assert_eq!(records.record_bytes() + size_of::<Link>(), 40);
}

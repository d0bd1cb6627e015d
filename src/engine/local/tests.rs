//! Local search and the sweep against brute force.

use crate::bits::{Mask, TaskSet};
use crate::engine::{Backend, Further, Repaired, Sweep};
use crate::model::{Exclusion, Plan, Query};
use crate::support::instance::Instance;
use crate::support::random::SMALL;
use fastrand::Rng;

/// The users who may have each task, with none for a skipped one.
fn options(instance: &Instance, query: &Query) -> Vec<Vec<Option<u32>>> {
    let of = |(task, users): (usize, &Vec<u32>)| match query.skipped.has(task) {
        true => vec![None],
        false => {
            let is_pinned = |user| query.pins.user(task as u32).is_none_or(|pin| pin == user);
            let may = |&user: &u32| is_pinned(user) && !query.excluded(user).has(task);
            users.iter().copied().filter(may).map(Some).collect()
        }
    };
    instance.authorized.iter().enumerate().map(of).collect()
}

/// Runs `check` on random queries, each with a random plan.
fn on_queries(seeds: u64, mut check: impl FnMut(&Instance, &mut Backend, &Query, Plan)) {
    for seed in 0..seeds {
        let (instance, mut rng) = (SMALL.instance(seed), Rng::with_seed(seed));
        let (schema, users) = (instance.schema(), instance.users);
        let mut few = |one_in| schema.all_tasks().filtered(|_| rng.u8(..one_in) == 0);
        let (skipped, pinned, vacant, excluded) = (few(8), few(8), few(4), few(3));
        let Some(user) = rng.choice(0..users) else { continue };
        let (mut plan, mut pins) = (Plan::new(), Plan::new());
        (schema.all_tasks() & !vacant).members().for_each(|task| plan.set(task, rng.u32(..users)));
        pins.copy(&plan, pinned & !skipped);
        let query = Query {
            skipped,
            exclusions: &[Exclusion { user, tasks: excluded }],
            ..Query::pinned(&pins)
        };
        let mut backend = Backend::new(&schema).unwrap();
        backend.metered(|backend| check(&instance, backend, &query, plan));
    }
}

#[test]
fn a_repair_is_a_plan_and_a_proof_is_right() {
    let mut outcomes = [0; 3];
    on_queries(6000, |instance, backend, query, mut plan| {
        backend.local.load(query);
        match backend.repair(query, Further::NONE, 0, &mut plan).unwrap() {
            Repaired::Done => {
                assert!(query.is_answered_by(&backend.schema, &plan).unwrap(), "{instance:?}");
                outcomes[0] += 1;
            }
            Repaired::Impossible(_) => {
                assert!(!instance.has_plan(&options(instance, query)), "{query:?} {instance:?}");
                outcomes[1] += 1;
            }
            Repaired::Unknown => outcomes[2] += 1,
        }
    });
    assert!(outcomes[0] > 1500 && outcomes[1] > 1500, "{outcomes:?}");
}

#[test]
fn a_sweep_finds_just_the_classes_that_have_a_plan() {
    let mut verdicts = [0; 2];
    on_queries(6000, |instance, backend, query, _| {
        let schema = backend.schema.clone();
        let open: TaskSet = schema.all_tasks() & !query.skipped & !query.pins.tasks();
        let (Some(task), Some(plan)) = (open.members().last(), backend.search(query).unwrap())
        else {
            return;
        };
        let classes = 0..schema.classes().len() as u32;
        let pending = &mut Vec::from_iter(classes.map(|it| schema.classes().tasks(it).has(task)));
        let mut listed = Vec::new();
        let found = &mut |class| listed.push(class);
        Sweep { query, further: Further::NONE, task, pending, found }.run(backend, plan).unwrap();
        for &user in instance.authorized[task].iter().filter(|&&user| !query.names(user)) {
            let mut options = options(instance, query);
            options[task] = vec![Some(user)];
            let expected = instance.has_plan(&options);
            assert_eq!(
                listed.contains(&schema.classes().of(user)),
                expected,
                "{query:?} {instance:?}"
            );
            verdicts[usize::from(expected)] += 1;
        }
    });
    assert!(verdicts.iter().all(|&count| count > 200), "{verdicts:?}");
}

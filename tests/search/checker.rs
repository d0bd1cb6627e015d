//! The plan checker against the oracle.

use crate::support::random::SMALL;
use fastrand::Rng;
use wsp::{ErrorKind, Plan};

#[test]
fn reports_match_the_definitions_on_whole_and_partial_plans() {
    let mut eligible = 0;
    for seed in 0..10_000 {
        let (instance, mut rng) = (SMALL.instance(seed), Rng::with_seed(!seed));
        let tasks = || 0..instance.tasks();
        let mut plan = Plan::new();
        for task in tasks() {
            if seed % 2 == 0 || rng.u8(..4) != 0 {
                plan.assign(task, rng.u32(..instance.users)).unwrap();
            }
        }
        let users: Vec<_> = tasks().map(|task| plan.user(task)).collect();
        let is_broken = |id: &u32| {
            let rule = &instance.rules[*id as usize];
            instance.scope(rule).iter().all(|&task| plan.user(task).is_some())
                && !instance.holds(rule, &users)
        };
        let is_unauthorized = |task: &u32| {
            plan.user(*task)
                .is_some_and(|user| !instance.authorized[*task as usize].contains(&user))
        };

        let report = instance.schema().check(&plan).unwrap();
        assert_eq!(
            report.broken,
            Vec::from_iter((0..instance.rules.len() as u32).filter(is_broken))
        );
        assert_eq!(report.unauthorized, Vec::from_iter(tasks().filter(is_unauthorized)));
        assert_eq!(report.is_complete(), users.iter().all(Option::is_some));
        eligible += u32::from(report.is_eligible());
    }
    assert!((2000..8000).contains(&eligible), "{eligible} plans are eligible");
}

#[test]
fn a_plan_for_another_schema_is_an_error() {
    let schema = SMALL.instance(0).schema();
    for (task, user) in [(schema.task_count(), 0), (0, schema.user_count())] {
        let mut plan = Plan::new();
        plan.assign(task, user).unwrap();
        assert_eq!(schema.check(&plan).unwrap_err().kind(), ErrorKind::OutOfRange);
    }
}

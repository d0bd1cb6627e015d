//! What queries allocate, and what a case takes.

use crate::model::Model;
use allocation_counter::measure;
use fastrand::Rng;
use wsp::{Case, SchemaBuilder, Solver};

#[test]
fn not_even_the_first_query_allocates() {
    let mut allowed = 0;
    for seed in 0..2000 {
        let model = Model::random(seed, 3);
        let schema = model.instance.schema();
        let (mut solver, mut case) = (Solver::new(&schema).unwrap(), model.case(&schema));
        let mut rng = Rng::with_seed(seed);
        let heap = measure(|| {
            for _ in 0..6 {
                let (task, user) = model.random_request(&mut rng);
                let decision = solver.decide(&mut case, task, user).unwrap();
                let users = solver.work_list(&mut case, task).unwrap().iter().count();
                let tasks = solver.task_list(&mut case, user).unwrap().iter().count();
                let verdict = solver.solve_case(&mut case).unwrap();
                assert_eq!(solver.claim(&mut case, task, user).unwrap(), decision);
                if decision.is_allowed() {
                    assert!(users > 0 && tasks > 0 && verdict.plan().is_some());
                    allowed += 1;
                }
            }
        });
        assert_eq!(heap.count_total, 0, "seed {seed}");
    }
    assert!(allowed > 1000);
}

#[test]
fn a_case_of_32_tasks_takes_under_a_kibibyte() {
    let schema = SchemaBuilder::new(32, 100_000).unwrap().build().unwrap();
    let mut kept = None;
    let heap = measure(|| {
        let case = kept.insert(Box::new(Case::new(&schema).unwrap()));
        (0..32).for_each(|task| case.record(task, 3000 * task).unwrap());
        for user in 0..4 {
            case.exclude(user, user).unwrap();
            case.mark_absent(10 + user).unwrap();
        }
    });
    assert!((128..1024).contains(&heap.bytes_current), "{heap:?}");
}

//! Enumeration against brute force.

use crate::model::Model;
use wsp::{SchemaBuilder, Solver};

#[test]
fn the_plans_are_exactly_those_of_brute_force() {
    let mut tally = [0; 3];
    for seed in 0..3000 {
        let model = Model::random(seed, 3);
        let schema = model.instance.schema();
        let case = (!model.facts.is_empty()).then(|| model.case(&schema));
        let mut solver = Solver::new(&schema).unwrap();
        let mut all = model.plans();
        all.sort();
        tally[all.len().min(2)] += 1;

        let near = all.len().min(1000);
        for most in [0, 1, near.saturating_sub(1), near, near + 1] {
            let found = solver.enumerate(case.as_ref(), most).unwrap();
            assert_eq!(
                (found.is_exhaustive, found.limit),
                (all.len() <= most, None),
                "seed {seed}"
            );
            let mut plans: Vec<_> = found.plans.iter().map(|plan| model.assignment(plan)).collect();
            plans.sort();
            assert!(plans.is_sorted_by(|one, next| one < next), "seed {seed}: a plan came twice");
            assert_eq!(plans.len(), all.len().min(most), "seed {seed}");
            assert!(plans.iter().all(|plan| all.binary_search(plan).is_ok()), "seed {seed}");
        }
    }
    assert!(tally.iter().all(|&count| count > 100), "{tally:?}");
}

#[test]
fn a_schema_without_tasks_has_one_plan() {
    let schema = SchemaBuilder::new(0, 0).unwrap().build().unwrap();
    let found = Solver::new(&schema).unwrap().enumerate(None, usize::MAX).unwrap();
    assert_eq!((found.plans.len(), found.is_exhaustive), (1, true));
}

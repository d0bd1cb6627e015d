//! The engine picks the coarsest relation that is sound for the constraints.

use crate::{open_to_all, solver};
use wsp::{Callback, Constraint, Engine, Indistinguishability};

fn relation_for(constraints: &[Constraint]) -> String {
    let mut builder = open_to_all(6, 6);
    builder.add_equivalence("department", vec![0, 0, 1, 1, 2, 2]).unwrap();
    for constraint in constraints {
        builder.add(constraint.clone()).unwrap();
    }
    let mut solver = solver(&builder.build().unwrap(), Engine::Iterative);
    assert!(solver.solve().unwrap().plan().is_some());
    let statistics = solver.statistics();
    assert_eq!(statistics.engine, Engine::Iterative);
    assert!(statistics.relation.contains(Indistinguishability::TASK_SET));
    assert!(1 <= statistics.diversity && statistics.diversity <= statistics.patterns);
    assert!((1..=6).contains(&statistics.users_visited));
    statistics.relation.to_string()
}

#[test]
fn constraints_that_a_block_can_check_need_only_the_task_set() {
    let constraints = [
        Constraint::Separation { first: vec![0, 1], second: vec![2, 3] },
        Constraint::Binding { first: vec![0], second: vec![1, 2] },
        Constraint::TasksPerUser { min: 2, max: 3, scope: vec![0, 1, 2, 3] },
        Constraint::AtMost { users: 1, scope: vec![4, 5] },
        Constraint::AtLeast { users: 2, scope: vec![0, 1, 4] },
        Constraint::MaxWorkload { tasks: 3 },
        Constraint::Capacity { user: 0, tasks: 1 },
    ];
    assert_eq!(relation_for(&[]), "task-set");
    assert_eq!(relation_for(&constraints), "task-set");
}

#[test]
fn each_other_language_adds_its_own_part() {
    let counting = Constraint::AtMost { users: 2, scope: vec![0, 1, 2] };
    let sets = Constraint::Binding { first: vec![0, 1], second: vec![2, 3] };
    let callback = Constraint::Callback { scope: vec![0, 1], callback: Callback::new(|_| true) };
    let class = Constraint::SameClass { equivalence: 0, first: vec![0], second: vec![3] };
    let team = Constraint::OneTeam { scope: vec![4, 5], teams: vec![vec![0, 1], vec![5]] };
    for constraint in [counting.clone(), sets, callback] {
        assert_eq!(relation_for(&[constraint]), "user-independent");
    }
    let all = [counting, class, team];
    assert_eq!(relation_for(&all[1..2]), "equivalence");
    assert_eq!(relation_for(&all[2..]), "identity");
    assert_eq!(relation_for(&all[..2]), "user-independent+equivalence");
    assert_eq!(relation_for(&all), "user-independent+equivalence+identity");
}

#[test]
fn the_search_reports_no_relation() {
    let mut solver = solver(&open_to_all(2, 2).build().unwrap(), Engine::Search);
    solver.solve().unwrap();
    assert_eq!(solver.statistics().relation.to_string(), "none");
}

//! Small cases of what people need from workflow engines.

use crate::policy::{candidates, policy, start, why};
use insta::assert_snapshot;
use wsp::Decision::{Allow, Deny};
use wsp::{Case, Constraint, CriticalUsers, Denial, Plan, Relation, Solver, Verdict};

fn apart() -> [Constraint; 1] {
    [Constraint::separation(0, 1)]
}

fn plans(solver: &mut Solver) -> Vec<String> {
    let found = solver.enumerate(None, 100).unwrap();
    let name = |(_, user)| solver.schema().user_name(user).unwrap();
    let mut plans: Vec<String> = found.plans.iter().map(|p| p.iter().map(name).collect()).collect();
    plans.sort();
    plans
}

#[test]
fn one_user_cannot_do_two_separated_tasks() {
    let (mut solver, _) = start(&policy("AB", &[("a", "A"), ("d", "A")], &apart()));
    assert_snapshot!(why(&mut solver, None), @r"
    cause: a and d must be done by different users (rule 1)
    cause: only A may do a
    cause: only A may do d
    repair: drop the rule that a and d must be done by different users (rule 1)
    repair: let B do a
    repair: let B do d
    ");
}

#[test]
fn a_user_is_refused_who_would_leave_a_later_task_with_nobody() {
    let (mut solver, mut case) = start(&policy("OD", &[("owner", "OD"), ("dba", "D")], &apart()));
    assert_eq!(solver.claim(&mut case, 0, 1), Ok(Deny(Denial::CannotComplete)));
    assert_eq!(case.facts().count(), 0);
    assert_eq!(solver.claim(&mut case, 0, 0), Ok(Allow));
}

#[test]
fn a_stuck_history_loads_and_rework_frees_it() {
    let (mut solver, mut case) =
        start(&policy("CM", &[("push", "CM"), ("approve", "M")], &apart()));
    case.record(0, 1).unwrap();
    assert_eq!(solver.solve_case(&mut case), Ok(Verdict::Unsatisfiable));
    assert_snapshot!(why(&mut solver, Some(&case)), @r"
    cause: push and approve must be done by different users (rule 1)
    cause: only M may do approve
    cause: M did push
    repair: drop the rule that push and approve must be done by different users (rule 1)
    repair: let C do approve
    repair: release push, which M did, and have it redone
    ");
    case.release(0).unwrap();
    assert_eq!(solver.claim(&mut case, 0, 0), Ok(Allow));
    assert_eq!(solver.claim(&mut case, 1, 1), Ok(Allow));
}

#[test]
fn a_task_that_comes_round_again_stays_with_its_user() {
    let (mut solver, mut case) = start(&policy("AB", &[("t", "AB")], &[]));
    assert_eq!(solver.claim(&mut case, 0, 0), Ok(Allow));
    assert_eq!(candidates(&mut solver, &mut case, 0), "A");
    assert_eq!(solver.claim(&mut case, 0, 1), Ok(Deny(Denial::DoneBy(0))));
    assert_eq!(solver.claim(&mut case, 0, 0), Ok(Allow));
}

#[test]
fn exclusions_empty_a_work_list_until_they_are_cleared() {
    let (mut solver, mut case) = start(&policy("AB", &[("review", "AB")], &[]));
    case.exclude(0, 0).unwrap();
    assert_eq!(candidates(&mut solver, &mut case, 0), "B");
    case.exclude(0, 1).unwrap();
    assert_eq!(candidates(&mut solver, &mut case, 0), "");
    case.clear_exclusions(0).unwrap();
    assert_eq!(candidates(&mut solver, &mut case, 0), "AB");
}

#[test]
fn a_separation_from_a_skipped_task_vanishes() {
    let (mut solver, mut case) = start(&policy("A", &[("x", "A"), ("y", "A")], &apart()));
    assert_eq!(solver.decide(&mut case, 0, 0), Ok(Deny(Denial::CannotComplete)));
    case.skip(1).unwrap();
    assert_eq!(solver.decide(&mut case, 0, 0), Ok(Allow));
    assert_eq!(solver.decide(&mut case, 1, 0), Ok(Deny(Denial::Skipped)));
}

#[test]
fn different_departments_need_the_lone_member_of_the_other() {
    let mut builder = policy("ABC", &[("p", "ABC"), ("q", "ABC")], &[]);
    let equivalence = builder.add_equivalence("department", vec![0, 0, 1]).unwrap();
    builder
        .add(Constraint::DifferentClass { equivalence, first: vec![0], second: vec![1] })
        .unwrap();
    let (mut solver, mut case) = start(&builder);
    assert!(!case.schema().check(&Plan::from_users(&[0, 1]).unwrap()).unwrap().is_valid());
    assert_eq!(plans(&mut solver), ["AC", "BC", "CA", "CB"]);
    assert_eq!(solver.critical_users(None), Ok(CriticalUsers::Found(vec![2])));
    case.record(0, 0).unwrap();
    assert_eq!(solver.decide(&mut case, 1, 1), Ok(Deny(Denial::Breaks(0))));
}

#[test]
fn the_top_of_a_hierarchy_has_nobody_to_approve() {
    let managers = vec![Some(1), Some(2), None];
    for (hierarchy, expected) in [
        (Relation::DirectManager(managers.clone()), ["EH", "HS"].as_slice()),
        (Relation::AnySuperior(managers), &["EH", "ES", "HS"]),
    ] {
        let mut builder = policy("EHS", &[("request", "EHS"), ("approve", "EHS")], &[]);
        let relation = builder.add_relation("", hierarchy).unwrap();
        builder.add(Constraint::Related { relation, first: vec![0], second: vec![1] }).unwrap();
        let (mut solver, mut case) = start(&builder);
        assert_eq!(plans(&mut solver), expected);
        assert_eq!(solver.decide(&mut case, 0, 2), Ok(Deny(Denial::CannotComplete)));
    }
}

#[test]
fn history_outlives_the_rights_of_its_user_and_still_counts() {
    let (mut solver, mut case) = start(&policy("AB", &[("a", "A"), ("b", "B")], &apart()));
    assert_eq!(solver.claim(&mut case, 0, 0), Ok(Allow));

    // A right to `b` shows that what A did still counts.
    for may_do_b in ["B", "AB"] {
        let (mut solver, _) = start(&policy("AB", &[("a", ""), ("b", may_do_b)], &apart()));
        let mut case = Case::replay(solver.schema(), case.facts()).unwrap();
        assert_eq!(candidates(&mut solver, &mut case, 1), "B");
        assert_eq!(solver.decide(&mut case, 0, 0), Ok(Deny(Denial::NotAuthorized)));
        assert_eq!(solver.claim(&mut case, 1, 1), Ok(Allow));
    }
}

#[test]
fn the_absence_of_a_critical_user_stalls_a_case() {
    let (mut solver, mut case) = start(&policy("AB", &[("ask", "AB"), ("approve", "A")], &[]));
    assert_eq!(solver.critical_users(None), Ok(CriticalUsers::Found(vec![0])));
    assert_eq!(solver.claim(&mut case, 0, 0), Ok(Allow));
    case.mark_absent(0).unwrap();
    assert_snapshot!(why(&mut solver, Some(&case)), @r"
    cause: only A may do approve
    cause: A is absent
    repair: let B do approve
    repair: bring A back
    ");
    case.mark_present(0).unwrap();
    assert!(solver.solve_case(&mut case).unwrap().plan().is_some());
}

#[test]
fn an_upper_bound_is_named_as_soon_as_it_is_passed() {
    let scope = vec![0, 1, 2];
    for (rule, second_user) in [
        (Constraint::AtMost { users: 1, scope: scope.clone() }, 1),
        (Constraint::OneTeam { scope: scope.clone(), teams: vec![vec![0], vec![1, 2]] }, 1),
        (Constraint::Table { scope: scope.clone(), rows: vec![0, 0, 0, 1, 1, 1] }, 1),
        (Constraint::TasksPerUser { min: 1, max: 1, scope }, 0),
        (Constraint::MaxWorkload { tasks: 1 }, 0),
        (Constraint::Capacity { user: 0, tasks: 1 }, 0),
    ] {
        let tasks = [("a", "ABC"), ("b", "ABC"), ("c", "ABC")];
        let (mut solver, mut case) = start(&policy("ABC", &tasks, &[rule]));
        assert_eq!(solver.claim(&mut case, 0, 0), Ok(Allow));
        assert_eq!(solver.claim(&mut case, 1, second_user), Ok(Deny(Denial::Breaks(0))));
    }
}

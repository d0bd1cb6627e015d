//! A case's state, and calls that must fail and change nothing.

use crate::policy::{policy, start};
use wsp::{Case, Decision, Denial, ErrorKind, Fact, Result};

fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

fn two_tasks() -> wsp::SchemaBuilder {
    policy("AB", &[("a", "AB"), ("b", "AB")], &[])
}

#[test]
fn numbers_out_of_range_are_refused() {
    let (mut solver, mut case) = start(&two_tasks());
    for bad in [2, 128, u32::MAX] {
        let mut kinds = vec![
            kind(solver.work_list(&mut case, bad)),
            kind(solver.task_list(&mut case, bad)),
            kind(case.release(bad)),
            kind(case.clear_exclusions(bad)),
        ];
        let mut facts = vec![Fact::Skipped { task: bad }, Fact::Absent { user: bad }];
        for (task, user) in [(bad, 0), (0, bad)] {
            kinds.push(kind(solver.claim(&mut case, task, user)));
            facts.extend([Fact::Done { task, user }, Fact::Excluded { task, user }]);
        }
        kinds.extend(facts.iter().flat_map(|&it| [kind(case.apply(it)), kind(case.retract(it))]));
        assert!(kinds.iter().all(|&kind| kind == Some(ErrorKind::OutOfRange)), "{kinds:?}");
    }
    assert_eq!(case.facts().count(), 0);
}

#[test]
fn a_case_of_another_schema_is_refused() {
    let builder = two_tasks();
    let ((mut solver, _), (_, mut case)) = (start(&builder), start(&builder));
    let kinds = [
        kind(solver.claim(&mut case, 0, 0)),
        kind(solver.work_list(&mut case, 0)),
        kind(solver.task_list(&mut case, 0)),
        kind(solver.solve_case(&mut case)),
        kind(solver.explain(Some(&case))),
        kind(solver.resiliency(Some(&case), 1)),
        kind(solver.critical_users(Some(&case))),
        kind(solver.enumerate(Some(&case), 1)),
    ];
    assert_eq!(kinds, [Some(ErrorKind::InvalidArgument); 8]);
}

#[test]
fn history_is_never_overwritten() {
    let facts = [Fact::Done { task: 0, user: 0 }, Fact::Skipped { task: 1 }];
    let mut case = Case::replay(&two_tasks().build().unwrap(), facts).unwrap();
    let errors = [case.record(0, 1), case.skip(0), case.record(1, 0)];
    let messages = errors.map(|result| result.unwrap_err().to_string());
    assert_eq!(messages[..2], ["A has done a: release it first"; 2]);
    assert_eq!(messages[2], "b is skipped: unskip it first");
    assert!(case.facts().eq(facts) && case.history().iter().eq([(0, 0)]));
}

#[test]
fn an_exclusion_and_an_absence_end_separately() {
    let (mut solver, mut case) = start(&two_tasks());
    case.exclude(0, 0).unwrap();
    case.mark_absent(0).unwrap();
    case.mark_present(0).unwrap();
    assert!(solver.task_list(&mut case, 0).unwrap().iter().eq([1]));
    case.mark_absent(0).unwrap();
    case.clear_exclusions(0).unwrap();
    assert_eq!(solver.decide(&mut case, 0, 0), Ok(Decision::Deny(Denial::Absent)));
}

//! A limit leaves findings undecided, and never makes a report clean or wrong.

use crate::organisations::{branching, organisation};
use crate::{critical, grants};
use wsp::FindingKind::*;
use wsp::{Callback, Constraint, ErrorKind, Judgement, Limit, SchemaBuilder, Severity, Solver};

#[test]
fn what_a_limit_cuts_off_is_undecided() {
    let (mut cut_short, flow) = (0, branching());
    for seed in 0..24 {
        let schema = organisation(seed, Some(&flow).filter(|_| seed % 3 == 0));
        let mut solver = Solver::new(&schema).unwrap();
        let (whole, work) = (solver.audit().unwrap(), solver.statistics().work);
        for sixteenths in 0..16 {
            solver.options_mut().work_limit = Some(work * sixteenths / 16);
            let part = solver.audit().unwrap();
            cut_short += usize::from(part.limit == Some(Limit::Work));
            for finding in &whole.findings {
                let own = Vec::from_iter(part.findings.iter().filter(|it| it.kind == finding.kind));
                let is_named = |user| own.iter().any(|it| it.users.contains(user));
                let is_found = !own.is_empty() && finding.users.iter().all(is_named);
                assert!(
                    is_found || own.iter().any(|it| it.limit.is_some()),
                    "seed {seed}: {finding:?}"
                );
            }
            for kind in [NeverServed, UnusableGrant] {
                assert!(grants(&part, kind).is_subset(&grants(&whole, kind)), "seed {seed}");
            }
            assert!(critical(&part).is_subset(&critical(&whole)), "seed {seed}");
            for severity in [Severity::Error, Severity::Warning, Severity::Note] {
                assert!(part.has(severity).is_none_or(|has| Some(has) == whole.has(severity)));
                assert!(part.limit.is_none() || part.has(severity) != Some(false), "seed {seed}");
            }
            for user in 0..schema.user_count() {
                assert!(part.can_do(1, user).is_none_or(|can| Some(can) == whole.can_do(1, user)));
            }
        }
    }
    assert!(cut_short > 300, "{cut_short}");
}

#[test]
fn a_cancel_leaves_every_check_undecided() {
    let mut solver = Solver::new(&organisation(1, None)).unwrap();
    solver.control().cancel();
    let audit = solver.audit().unwrap();
    assert_eq!((audit.limit, audit.findings.len()), (Some(Limit::Cancelled), 7));
    assert!(
        audit
            .findings
            .iter()
            .all(|it| it.limit == audit.limit && it.sentence.contains("undecided"))
    );
}

#[test]
fn a_note_that_is_too_hard_is_left_without_a_limit_being_set() {
    let mut builder = SchemaBuilder::new(24, 24).unwrap();
    (0..24).for_each(|task| builder.authorize_users(task, &Vec::from_iter(0..24)).unwrap());
    let callback = Callback::new(|_| true);
    builder.add(Constraint::Callback { scope: (0..24).collect(), callback }).unwrap();
    let audit = Solver::new(&builder.build().unwrap()).unwrap().audit().unwrap();
    let [finding] = &audit.findings[..] else { panic!("{:?}", audit.findings) };
    assert_eq!(
        (finding.kind, finding.limit, audit.limit),
        (ImpliedConstraint, Some(Limit::Work), None)
    );
    assert_eq!([Severity::Warning, Severity::Note].map(|it| audit.has(it)), [Some(false), None]);
}

#[test]
fn a_callback_that_fails_is_an_error() {
    let mut builder = SchemaBuilder::new(9, 9).unwrap();
    (0..9).for_each(|task| builder.authorize_users(task, &Vec::from_iter(0..9)).unwrap());
    let callback = Callback::new(|_| Judgement::Error);
    builder.add(Constraint::Callback { scope: (0..9).collect(), callback }).unwrap();
    let outcome = Solver::new(&builder.build().unwrap()).unwrap().audit();
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Callback);
}

#[test]
fn a_small_stack_is_enough() {
    let audit = || Solver::new(&organisation(4, Some(&branching()))).unwrap().audit().unwrap();
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(audit).unwrap();
    assert_eq!(thread.join().unwrap().findings, audit().findings);
}

//! The audit, against the Rust API.

use crate::call::{Failure, Owned, answer, text};
use crate::support::random::SMALL;
use crate::translate::{as_in_c, builder_of, open_builder};
use std::ptr::{null, null_mut};
use wsp::ffi::*;

fn numbers(audit: &Owned<wsp_audit>, finding: usize, part: u32) -> Result<Vec<u32>, Failure> {
    let (mut room, mut count) = ([0; 64], 0);
    call!(wsp_audit_numbers, audit.0, finding, part, room.as_mut_ptr(), room.len(), &mut count)?;
    Ok(room[..count].to_vec())
}

fn line(audit: &Owned<wsp_audit>, finding: usize, part: u32, line: u32) -> Result<String, Failure> {
    text(|text, room, length| {
        call!(wsp_audit_text, audit.0, finding, part, line, text, room, length)
    })
}

fn audit_of(solver: *mut wsp_solver) -> Result<Owned<wsp_audit>, Failure> {
    Owned::make(wsp_audit_free, |audit| {
        let found = answer(|answer| call!(wsp_solver_audit, solver, answer, audit))?;
        assert_eq!(found.verdict, WSP_ALL_LISTED);
        Ok(())
    })
}

#[test]
fn findings_are_those_of_rust() {
    let mut findings = 0;
    for seed in 0..200 {
        let instance = as_in_c(SMALL.instance(seed));
        let (builder, mut twin) = (builder_of(&instance), instance.builder());
        call!(wsp_builder_mark_starting, builder.0, 0).unwrap();
        twin.mark_starting(0).unwrap();
        let expected = wsp::Solver::new(&twin.build().unwrap()).unwrap().audit().unwrap().findings;
        let (audit, mut count) =
            (audit_of(builder.build().unwrap().solver().unwrap().0).unwrap(), 0);
        // SAFETY: the audit is live.
        let first = unsafe { wsp_audit_findings(audit.0, &mut count) };
        assert_eq!(count, expected.len());
        findings += count;
        for (place, finding) in expected.into_iter().enumerate() {
            // SAFETY: it is one of `count` findings of the live audit.
            let summary = unsafe { *first.add(place) };
            assert_eq!(
                (summary.severity, summary.limit),
                (finding.kind.severity() as u32 + 1, WSP_REASON_NONE)
            );
            let texts = [
                (WSP_AUDIT_CODE, 1),
                (WSP_AUDIT_SENTENCE, 1),
                (WSP_AUDIT_REASON, summary.reasons),
                (WSP_AUDIT_REPAIR, summary.repairs),
            ];
            let texts = texts.map(|(part, count)| {
                Vec::from_iter((0..count).map(|it| line(&audit, place, part, it).unwrap()))
            });
            assert_eq!(
                texts,
                [
                    vec![finding.kind.code().into()],
                    vec![finding.sentence],
                    finding.reasons,
                    finding.repairs
                ]
            );
            let lists =
                [WSP_AUDIT_TASKS, WSP_AUDIT_USERS, WSP_AUDIT_STARTERS, WSP_AUDIT_CONSTRAINTS];
            assert_eq!(
                lists.map(|part| numbers(&audit, place, part).unwrap()),
                [finding.tasks, finding.users, finding.starters, finding.constraints]
            );
        }
    }
    assert!(findings > 200);
}

#[test]
fn misuse_is_refused() {
    let builder = open_builder(1, 1);
    let solver = builder.build().unwrap().solver().unwrap();
    let (audit, mut count) = (audit_of(solver.0).unwrap(), 1);
    let failures = [
        call!(wsp_builder_mark_starting, builder.0, 1).unwrap_err(),
        audit_of(null_mut()).err().unwrap(),
        answer(|answer| call!(wsp_solver_audit, solver.0, answer, null_mut())).unwrap_err(),
        line(&audit, 1, WSP_AUDIT_CODE, 0).unwrap_err(),
        line(&audit, 0, WSP_AUDIT_CODE, 1).unwrap_err(),
        line(&audit, 0, WSP_AUDIT_USERS, 0).unwrap_err(),
        numbers(&audit, 0, WSP_AUDIT_CODE).unwrap_err(),
        numbers(&Owned::null(wsp_audit_free), 0, WSP_AUDIT_USERS).unwrap_err(),
        call!(wsp_audit_numbers, audit.0, 0, WSP_AUDIT_USERS, null_mut(), 0, &mut count)
            .unwrap_err(),
    ];
    insta::assert_snapshot!(
        failures.map(|(status, message)| format!("{status}: {message}")).join("\n")
    );
    // SAFETY: NULL is allowed.
    assert_eq!((unsafe { wsp_audit_findings(null(), &mut count) }, count), (null(), 0));
}

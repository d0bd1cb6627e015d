//! Cases as text, their copies and replays, and the names of answers.

use crate::call::{Failure, Owned, analysis, text};
use crate::handles::Schema;
use std::ffi::CStr;
use std::ptr::null_mut;
use wsp::ffi::*;
use wsp::{Decision, Denial, Fact, Limit, Plan, Verdict};

fn open(path: &str) -> Result<Schema, Failure> {
    Schema::make(wsp_schema_free, |out| call!(wsp_schema_open, [path], out))
}

fn save(case: &Owned<wsp_case>) -> String {
    text(|text, room, length| call!(wsp_case_save, case.0, text, room, length)).unwrap()
}

fn replay(schema: &Schema, facts: &[Fact]) -> Result<Owned<wsp_case>, Failure> {
    let facts = Vec::from_iter(facts.iter().copied().map(wsp_fact::from));
    Owned::make(wsp_case_free, |out| call!(wsp_case_replay, schema.0, [facts], out))
}

#[test]
fn a_case_is_replayed_copied_saved_and_loaded() {
    let schema = open("tests/formats/stored/policy-v2-flow.toml").unwrap();
    let load =
        |text: &str| Owned::make(wsp_case_free, |out| call!(wsp_case_load, schema.0, [text], out));
    let case = replay(&schema, &[Fact::Done { task: 0, user: 0 }]).unwrap();
    let copy = Owned::make(wsp_case_free, |out| call!(wsp_case_copy, case.0, out)).unwrap();
    call!(wsp_case_apply, case.0, WSP_FACT_ABSENT, WSP_NONE, 2).unwrap();
    let done = "{\"version\": 1, \"facts\": [\n  {\"kind\": \"done\", \"task\": \"request\", \"user\": \"ann\"}";
    assert_eq!(save(&copy), format!("{done}\n]}}\n"));
    assert_eq!(
        save(&case),
        format!("{done},\n  {{\"kind\": \"absent\", \"user\": \"cy\"}}\n]}}\n")
    );
    assert_eq!(save(&load(&save(&case)).unwrap()), save(&case));

    assert_eq!(load("").err().unwrap().0, WSP_ERROR_MALFORMED);
    let stranger = [Fact::Absent { user: 0 }, Fact::Absent { user: 3 }];
    let message = "fact 1, counted from 0: user 3 is out of range: there are 3, counted from 0";
    assert_eq!(replay(&schema, &stranger).err(), Some((WSP_ERROR_OUT_OF_RANGE, message.into())));
}

#[test]
fn a_policy_is_opened_with_its_staff_list() {
    let schema = open("examples/purchase-to-pay.toml").unwrap();
    assert!(schema.find(WSP_USER, "amara").is_ok());
    assert_eq!(open("examples/none.toml").err().unwrap().0, WSP_ERROR_UNREADABLE);
}

#[test]
fn why_not_reports_only_on_a_case_that_could_not_be_completed() {
    let schema = open("examples/contract-review.toml").unwrap();
    let (solver, case) = (schema.solver().unwrap(), replay(&schema, &[]).unwrap());
    let why_not = |case, user| {
        let user = schema.find(WSP_USER, user).unwrap();
        analysis(|answer, report| {
            call!(wsp_solver_why_not, solver.0, case, 0, user, answer, report)
        })
    };
    let (answer, report) = why_not(case.0, "bjorn").unwrap();
    assert_eq!(answer, Denial::CannotComplete.into());
    assert_eq!(report.text(2).unwrap(), "only bjorn and farah may do approve-large");
    for (user, verdict) in [("amara", WSP_ALLOW), ("chen", WSP_DENY)] {
        let (answer, report) = why_not(case.0, user).unwrap();
        assert_eq!((answer.verdict, report.findings()), (verdict, &[][..]));
    }
    assert_eq!(why_not(null_mut(), "amara").err().unwrap().0, WSP_ERROR_INVALID_ARGUMENT);
}

#[test]
fn answers_have_the_names_that_rust_and_the_command_give_them() {
    use {Denial::*, Limit::*};
    // SAFETY: a name ends with a NUL and is never freed.
    let name = |text| unsafe { CStr::from_ptr(text) }.to_str().unwrap();
    let names =
        |it: wsp_answer| [wsp_verdict_name(it.verdict), wsp_reason_name(it.reason)].map(name);
    let denials = [
        NotAuthorized,
        Excluded,
        Absent,
        Skipped,
        NotReady,
        DoneBy(0),
        Breaks(0),
        CannotComplete,
        OffFlow,
        ClaimedBy(0),
    ];
    let decisions = (denials.map(|it| (Decision::Deny(it), it.name())).into_iter())
        .chain([Time, Work, Memory, Cancelled].map(|it| (Decision::Unknown(it), it.name())))
        .chain([(Decision::Allow, "none")]);
    for (decision, reason) in decisions {
        assert_eq!(names(decision.into()), [decision.name(), reason]);
    }
    for verdict in [Verdict::Satisfiable(Plan::new()), Verdict::Unsatisfiable] {
        assert_eq!(names((&verdict).into()), [verdict.name(), "none"]);
    }
    let all = (0..16).map(|it| names(wsp_answer { verdict: it, reason: it, ..Default::default() }));
    insta::assert_snapshot!(String::from_iter(all.map(|it| it.join(" ") + "\n")));
}

//! The analyses' reports, against brute force.

use crate::handles::{Case, Solver};
use crate::monitor_model::Model;
use crate::translate::{no_case, open_builder, schema_of};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use wsp::ffi::*;

/// Runs `check` on seeded cases of up to three facts, where a case of none is NULL, and requires
/// each of `verdicts` to be common.
fn on_random_cases(verdicts: [u32; 2], check: impl Fn(&Model, &Solver, &Case) -> u32) {
    let one = |seed| {
        let (mut model, mut rng) = (Model::new(seed), Rng::with_seed(!seed));
        let schema = schema_of(&model.instance);
        let case = if seed % 4 == 0 { no_case() } else { schema.case().unwrap() };
        (0..seed % 4).for_each(|_| model.apply(&case, model.random_fact(&mut rng)));
        check(&model, &schema.solver().unwrap(), &case)
    };
    let seen = Vec::from_iter((0..1000).map(one));
    let counts = verdicts.map(|verdict| seen.iter().filter(|&&other| other == verdict).count());
    assert!(counts[0].min(counts[1]) > 100 && counts[0] + counts[1] == seen.len(), "{counts:?}");
}

fn fact_of(finding: &wsp_finding) -> wsp_fact {
    wsp_fact { kind: finding.fact, task: finding.task, user: finding.user }
}

/// Whether a plan exists when only these causes, and the skips, bind.
fn admits_a_plan<'a>(model: &Model, causes: impl Iterator<Item = &'a wsp_finding>) -> bool {
    let mut part = model.clone();
    part.instance.rules.clear();
    part.instance.authorized.fill(Vec::from_iter(0..model.instance.users));
    part.facts.retain(|fact| fact.kind == WSP_FACT_SKIPPED);
    for cause in causes {
        let (task, constraint) = (cause.task as usize, cause.constraint as usize);
        match cause.kind {
            WSP_FINDING_CAUSE_CONSTRAINT => {
                part.instance.rules.push(model.instance.rules[constraint].clone())
            }
            WSP_FINDING_CAUSE_AUTHORIZATION => {
                part.instance.authorized[task].clone_from(&model.instance.authorized[task])
            }
            _ => _ = part.facts.insert(*model.facts.get(&fact_of(cause)).unwrap()),
        }
    }
    part.is_completable()
}

fn is_mended_by(model: &Model, repair: &wsp_finding) -> bool {
    let mut model = model.clone();
    match repair.kind {
        WSP_FINDING_REPAIR_DROP => _ = model.instance.rules.remove(repair.constraint as usize),
        WSP_FINDING_REPAIR_AUTHORIZE => {
            model.instance.authorized[repair.task as usize].push(repair.user)
        }
        WSP_FINDING_REPAIR_RETRACT => assert!(model.facts.remove(&fact_of(repair))),
        other => panic!("finding {other} is not a repair"),
    }
    model.is_completable()
}

fn survives(model: &Model, absent: impl IntoIterator<Item = u32>) -> bool {
    let mut model = model.clone();
    let absence = |user| wsp_fact { kind: WSP_FACT_ABSENT, task: WSP_NONE, user };
    model.facts.extend(absent.into_iter().map(absence));
    model.is_completable()
}

fn users(findings: &[wsp_finding], kind: u32) -> Vec<u32> {
    assert!(findings.iter().all(|finding| finding.kind == kind));
    findings.iter().map(|finding| finding.user).collect()
}

#[test]
fn explanations_are_minimal_conflicts_and_their_repairs_work() {
    on_random_cases([WSP_SATISFIABLE, WSP_UNSATISFIABLE], |model, solver, case| {
        let (answer, report) = solver.explain(case).unwrap();
        if answer.verdict == WSP_SATISFIABLE {
            assert!(model.is_completed_by(&report.plans(model.instance.tasks() as usize)[0]));
            return answer.verdict;
        }
        let findings = report.findings();
        let (causes, repairs) =
            findings.split_at(findings.partition_point(|f| f.kind <= WSP_FINDING_CAUSE_FACT));
        assert!(!admits_a_plan(model, causes.iter()), "{causes:?} {model:?}");
        for lifted in causes {
            let rest = causes.iter().filter(|&cause| cause != lifted);
            let mut model = model.clone();
            model.facts.remove(&fact_of(lifted));
            assert!(admits_a_plan(&model, rest), "{causes:?} {model:?}");
        }
        assert!(repairs.iter().all(|repair| is_mended_by(model, repair)), "{repairs:?} {model:?}");
        assert!((0..findings.len()).all(|place| !report.text(place).unwrap().is_empty()));
        answer.verdict
    });
}

#[test]
fn critical_users_are_those_whom_no_plan_does_without() {
    on_random_cases([WSP_SATISFIABLE, WSP_UNSATISFIABLE], |model, solver, case| {
        let (answer, report) = solver.critical_users(case).unwrap();
        let completable = model.is_completable();
        assert_eq!(answer.verdict == WSP_SATISFIABLE, completable);
        let critical = (0..model.instance.users).filter(|&u| completable && !survives(model, [u]));
        assert_eq!(users(report.findings(), WSP_FINDING_CRITICAL_USER), Vec::from_iter(critical));
        answer.verdict
    });
}

#[test]
fn resiliency_equals_trying_every_pair() {
    on_random_cases([WSP_RESILIENT, WSP_BLOCKED], |model, solver, case| {
        let (answer, report) = solver.resiliency(case, 2).unwrap();
        let resilient = (0..model.instance.users).all(|u| (0..u).all(|v| survives(model, [u, v])));
        assert_eq!(answer.verdict == WSP_RESILIENT, resilient, "{model:?}");
        let blocking = users(report.findings(), WSP_FINDING_BLOCKING_USER);
        assert!(blocking.len() <= 2 && survives(model, blocking) == resilient, "{model:?}");
        answer.verdict
    });
}

#[test]
fn enumeration_lists_distinct_plans_and_knows_when_it_has_them_all() {
    on_random_cases([WSP_ALL_LISTED, WSP_MORE_EXIST], |model, solver, case| {
        let (most, mut total) = (10, 0);
        _ = model.instance.visit_plans(&model.options(), &mut |_| {
            total += 1;
            ControlFlow::Continue(())
        });
        let (answer, report) = solver.enumerate(case, most).unwrap();
        let plans = BTreeSet::from_iter(report.plans(model.instance.tasks() as usize));
        assert_eq!(
            (plans.len(), answer.verdict == WSP_MORE_EXIST),
            (total.min(most), total > most)
        );
        assert!(plans.iter().all(|plan| model.is_completed_by(plan)));
        answer.verdict
    });
}

#[test]
fn a_limit_shows_in_the_answer_and_in_a_conflict_that_may_not_be_minimal() {
    let builder = open_builder(6, 2);
    for (first, second) in [(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (4, 0)] {
        crate::translate::add(&builder, &wsp::Constraint::separation(first, second)).unwrap();
    }
    let solver = builder.build().unwrap().solver().unwrap();
    let outcome = |work| {
        solver.set(WSP_OPTION_WORK_LIMIT, work).unwrap();
        let (answer, report) = solver.explain(&no_case()).unwrap();
        let doubted = report.findings().iter().any(|f| f.kind == WSP_FINDING_MAY_NOT_BE_MINIMAL);
        (answer.verdict, answer.reason, doubted)
    };
    let seen = BTreeSet::from_iter((0..3000).chain([WSP_NO_LIMIT]).map(outcome));
    assert!(seen.contains(&(WSP_UNSATISFIABLE, WSP_REASON_WORK_LIMIT, true)), "{seen:?}");
    assert!(seen.contains(&(WSP_UNSATISFIABLE, WSP_REASON_NONE, false)), "{seen:?}");
    assert!(!seen.contains(&(WSP_UNSATISFIABLE, WSP_REASON_NONE, true)), "{seen:?}");
}

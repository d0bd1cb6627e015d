//! Each finding against every history and every plan of a small schema.

use crate::game::Game;
use crate::language::Language;
use crate::process::{Process, seeds_of_both};
use crate::support::instance::{Instance, Rule};
use crate::support::random::{ALL_KINDS, Shape};
use crate::{assert_dependences, critical, grants, of_kind, seeds};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::ControlFlow;
use wsp::FindingKind::*;
use wsp::{Audit, Constraint, Fact, FindingKind, Schema, Solver, Step, Task, User};

fn all_grants(instance: &Instance) -> BTreeSet<(Task, User)> {
    let lists = (0..).zip(&instance.authorized);
    lists.flat_map(|(task, users)| users.iter().map(move |&user| (task, user))).collect()
}

/// Every request that the monitor is to allow in some case.
fn usable_grants(game: &mut Game, instance: &Instance) -> BTreeSet<(Task, User)> {
    let (mut waiting, mut seen, mut usable) =
        (vec![game.now.clone()], HashSet::new(), BTreeSet::new());
    while let Some(history) = waiting.pop() {
        for (task, user) in all_grants(instance) {
            if let Some(next) = game.allowed(&history, task, user) {
                usable.insert((task, user));
                waiting.extend(seen.insert(next.clone()).then_some(next));
            }
        }
    }
    usable
}

/// The sets of tasks with which a case may end.
fn endings(process: &Process) -> BTreeSet<BTreeSet<Task>> {
    let (mut language, mut seen) = (Language::new(process), BTreeSet::new());
    let mut waiting = vec![(0, BTreeSet::new())];
    while let Some((state, done)) = waiting.pop() {
        if language.can_avoid(state, &[]) && seen.insert((state, done.clone())) {
            for task in 0..process.instance.tasks() {
                waiting.push((language.after(state, task), &done | &[task].into()));
            }
        }
    }
    seen.into_iter().filter(|it| language.may_end(it.0)).map(|it| it.1).collect()
}

fn keeps_apart(instance: &Instance, rule: &Rule, pair: [Task; 2]) -> bool {
    let is_plain = match rule {
        Rule::BuiltIn(Constraint::Separation { first, second }) => first.len() + second.len() == 2,
        Rule::BuiltIn(Constraint::TasksPerUser { max, .. }) => *max == 1,
        _ => false,
    };
    is_plain && pair[0] != pair[1] && pair.iter().all(|task| instance.scope(rule).contains(task))
}

/// Whether a case can break rule `id` and none of the `kept` ones, at its end or across rounds.
fn can_fail(
    process: &Process,
    endings: &BTreeSet<BTreeSet<Task>>,
    id: usize,
    kept: &[usize],
) -> bool {
    let (instance, rule) = (&process.instance, &process.instance.rules[id]);
    let rest = Instance {
        rules: kept.iter().map(|&it| instance.rules[it].clone()).collect(),
        ..instance.clone()
    };
    let mut pairs = process
        .looping()
        .into_iter()
        .flat_map(|one| (0..instance.tasks()).map(move |other| [one, other]));
    let is_across_rounds = pairs.any(|pair| {
        let [one, other] = pair.map(|task| &instance.authorized[task as usize]);
        keeps_apart(instance, rule, pair)
            && one.iter().any(|user| other.contains(user))
            && endings.iter().any(|done| pair.iter().all(|task| done.contains(task)))
            && !rest.rules.iter().any(|rule| keeps_apart(instance, rule, pair))
    });
    is_across_rounds
        || endings.iter().any(|done| {
            let mut options = instance.options();
            (0..)
                .zip(&mut options)
                .filter(|it| !done.contains(&it.0))
                .for_each(|it| *it.1 = vec![None]);
            let judge = &mut |plan: &[_]| match instance.holds(rule, plan) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            };
            rest.visit_plans(&options, judge).is_break()
        })
}

fn assert_constraints(process: &Process, audit: &Audit, seed: u64) {
    let (endings, ids) = (endings(process), 0..process.instance.rules.len());
    let all_but =
        |dropped: &[usize]| Vec::from_iter(ids.clone().filter(|it| !dropped.contains(it)));
    let expected = ids.clone().filter(|&id| !can_fail(process, &endings, id, &all_but(&[id])));
    let expected = expected.map(|id| (id, can_fail(process, &endings, id, &[])));
    // While an error stands, no rule is called implied, and none is to be dropped.
    let has_error = audit.has(wsp::Severity::Error) == Some(true);
    let expected = expected.filter(|&(_, is_implied)| !(is_implied && has_error));
    let findings =
        Vec::from_iter(of_kind(audit, NeverFails).chain(of_kind(audit, ImpliedConstraint)));
    let found =
        findings.iter().map(|it| (it.constraints[0] as usize, it.kind == ImpliedConstraint));
    assert_eq!(
        BTreeSet::from_iter(found),
        BTreeSet::from_iter(expected),
        "seed {seed}: {process:?}"
    );

    let dropped = findings.iter().filter(|it| it.repairs[0].ends_with("drop it"));
    let dropped = Vec::from_iter(dropped.map(|it| it.constraints[0] as usize));
    if has_error {
        return assert_eq!(dropped, [0; 0], "seed {seed}");
    }
    for finding in findings {
        let (id, from) = finding.constraints.split_first().unwrap();
        let (id, from) = (*id as usize, Vec::from_iter(from.iter().map(|&it| it as usize)));
        assert!(!can_fail(process, &endings, id, &from), "seed {seed}: {finding:?}");
        assert_eq!(
            can_fail(process, &endings, id, &all_but(&[&dropped[..], &[id]].concat())),
            !dropped.contains(&id),
            "seed {seed}"
        );
    }
}

/// None if there are too many histories.
fn assert_agreement(process: &Process, schema: &Schema, seed: u64) -> Option<Audit> {
    let (mut game, instance) = (Game::new(process, [])?, &process.instance);
    let mut audit =
        Solver::new(schema).unwrap().audit().unwrap_or_else(|why| panic!("seed {seed}: {why}"));
    audit.findings.retain(|it| it.kind != LoadWarning);
    let undecided = audit.findings.iter().find(|it| it.limit.is_some());
    assert_eq!(undecided, None, "seed {seed}: {process:?}");
    assert_eq!(of_kind(&audit, UnstaffableWay).next().is_none(), game.is_safe(), "seed {seed}");
    if !game.is_safe() {
        assert!(
            audit.findings.iter().all(|it| it.kind == UnstaffableWay && !it.reasons.is_empty())
        );
        return Some(audit);
    }

    let (start, usable) = (game.now.clone(), usable_grants(&mut game, instance));
    for (task, user) in all_grants(instance) {
        let expected = Some(usable.contains(&(task, user)));
        assert_eq!(
            audit.can_do(task, user),
            expected,
            "seed {seed}, {task} by {user}: {process:?}"
        );
    }
    if schema.has_flow() {
        assert_eq!(audit.starting_tasks, game.ready(&start), "seed {seed}");
    }
    let starts = all_grants(instance).into_iter().filter(|it| audit.starting_tasks.contains(&it.0));
    let (served, unserved): (BTreeSet<_>, BTreeSet<_>) =
        starts.partition(|&(task, user)| game.allowed(&start, task, user).is_some());
    assert_eq!(grants(&audit, NeverServed), unserved, "seed {seed}: {process:?}");
    assert_eq!(
        grants(&audit, UnusableGrant),
        &(&all_grants(instance) - &usable) - &unserved,
        "seed {seed}"
    );

    let (mut needed, mut dependences) = (BTreeSet::new(), BTreeSet::new());
    for absent in 0..instance.users {
        if !Game::new(process, [Fact::Absent { user: absent }])?.is_safe() {
            needed.insert(absent);
            continue;
        }
        for &(task, user) in served.iter().filter(|it| it.1 != absent) {
            if !Game::new(process, [Fact::Done { task, user }, Fact::Absent { user: absent }])?
                .is_safe()
            {
                dependences.insert((task, user, absent));
            }
        }
    }
    assert_eq!(critical(&audit), needed, "seed {seed}");
    assert_dependences(&audit, &dependences, seed);
    assert_constraints(process, &audit, seed);
    Some(audit)
}

/// Each kind has to be found in many audits, and to be missing from many.
fn assert_variety(audits: impl Iterator<Item = Audit>) {
    let (mut counts, mut total) = (BTreeMap::<FindingKind, usize>::new(), 0);
    for audit in audits {
        total += 1;
        for kind in BTreeSet::from_iter(audit.findings.iter().map(|it| it.kind)) {
            *counts.entry(kind).or_default() += 1;
        }
    }
    assert_eq!(counts.len(), 7, "{counts:?}");
    assert!(
        counts.values().all(|count| (total / 50..total * 2 / 3).contains(count)),
        "{counts:?} of {total}"
    );
}

#[test]
fn with_a_flow() {
    assert_variety(seeds_of_both(seeds(2000).end).filter_map(|seed| {
        let mut process = Process::random(seed);
        process.instance = process.instance.with_near_superiors(1 + seed as u32 % 4);
        assert_agreement(&process, &process.schema(), seed)
    }));
}

#[test]
fn without_a_flow() {
    assert_variety(seeds(2000).filter_map(|seed| {
        let instance =
            Shape { tasks: 2..=4, users: 2..=5, rules: 0..=4, kinds: ALL_KINDS }.instance(seed);
        let starting = Vec::from_iter(0..1 + seed as Task % 2);
        let mut builder = instance.builder();
        starting.iter().for_each(|&task| builder.mark_starting(task).unwrap());
        let flow = Step::Parallel((0..instance.tasks()).map(Step::Task).collect());
        let audit = assert_agreement(
            &Process { instance, flow, graph: None },
            &builder.build().unwrap(),
            seed,
        )?;
        assert_eq!(audit.starting_tasks, starting);
        Some(audit)
    }));
}

#[test]
fn repairing_each_conflict_lets_cases_start() {
    let mut with_several = 0;
    for seed in seeds(1500) {
        let mut instance =
            Shape { tasks: 4..=7, users: 2..=4, rules: 3..=7, kinds: ALL_KINDS }.instance(seed);
        let audit = Solver::new(&instance.schema()).unwrap().audit().unwrap();
        let conflicts = Vec::from_iter(of_kind(&audit, UnstaffableWay));
        with_several += usize::from(conflicts.len() > 1);
        let mut cited = BTreeSet::new();
        for conflict in conflicts {
            let rules = conflict.constraints.iter().map(|&id| instance.rules[id as usize].clone());
            let alone = Instance { rules: rules.collect(), ..instance.clone() };
            assert!(!alone.has_plan(&alone.options()), "seed {seed}: {conflict:?}");
            assert!(conflict.constraints.iter().all(|&id| cited.insert(id)), "seed {seed}");
        }
        cited.iter().rev().for_each(|&id| _ = instance.rules.remove(id as usize));
        assert!(instance.has_plan(&instance.options()), "seed {seed}");
    }
    assert!(with_several > 100, "{with_several}");
}

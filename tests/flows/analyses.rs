//! Solving, checking and the analyses against the brute-force game.

use crate::game::{Game, History};
use crate::monitor::{disturb, seeds};
use crate::process::{Process, steps, tasks};
use crate::support::oracle::Assignment;
use fastrand::Rng;
use std::collections::BTreeSet;
use wsp::{
    Case, Cause, CriticalUsers, Diagnosis, Fact, Plan, Repair, Resiliency, Solver, Step, Task, User,
};

/// A process and a case of it with a few random facts, if brute force can judge it.
fn random_case(seed: u64) -> Option<(Process, Case)> {
    let (process, mut rng) = (Process::random(seed), Rng::with_seed(seed));
    let mut case = Case::new(&process.schema()).unwrap();
    for _ in 0..rng.u8(..5) {
        let mut game = Game::new(&process, case.facts())?;
        disturb(&mut case, &mut rng, &mut game);
    }
    Game::new(&process, case.facts())?;
    Some((process, case))
}

fn is_safe(process: &Process, facts: impl IntoIterator<Item = Fact>) -> Option<bool> {
    Game::new(process, facts).map(|game| game.is_safe())
}

/// Whether the history, the skips and just these causes are safe.
fn can_be_met(process: &Process, case: &Case, causes: &[Cause], further: &[Fact]) -> Option<bool> {
    let (mut reduced, mut ids) = (process.clone(), 0..);
    reduced.instance.rules.retain(|_| causes.contains(&Cause::Constraint(ids.next().unwrap())));
    for (task, list) in (0..).zip(&mut reduced.instance.authorized) {
        if !causes.contains(&Cause::Authorization(task)) {
            *list = (0..process.instance.users).collect();
        }
    }
    let is_lifted = |fact: Fact| {
        matches!(fact, Fact::Absent { .. } | Fact::Excluded { .. })
            && !causes.contains(&Cause::Fact(fact))
    };
    is_safe(&reduced, case.facts().filter(|&fact| !is_lifted(fact)).chain(further.iter().copied()))
}

fn is_repaired(process: &Process, case: &Case, repair: Repair) -> Option<bool> {
    let (mut process, mut case) = (process.clone(), case.clone());
    match repair {
        Repair::DropConstraint(id) => _ = process.instance.rules.remove(id as usize),
        Repair::Authorize { task, user } => process.instance.authorized[task as usize].push(user),
        Repair::Retract(fact) => case.retract(fact).unwrap(),
        other => panic!("the tests do not know {other:?}"),
    }
    is_safe(&process, case.facts())
}

#[test]
fn explanations_conflict_are_minimal_and_name_ways_that_fail() {
    let (mut stuck, mut between_ways, mut repairs) = (0, 0, 0);
    for (seed, (process, case)) in seeds(2000).filter_map(|seed| Some((seed, random_case(seed)?))) {
        let diagnosis = Solver::new(case.schema()).unwrap().explain(Some(&case)).unwrap();
        let note = format!("seed {seed}: {diagnosis:?}: {case:?} of {process:?}");
        assert_eq!(
            Some(matches!(diagnosis, Diagnosis::Satisfiable(_))),
            is_safe(&process, case.facts()),
            "{note}"
        );
        let Diagnosis::Stuck(why) = diagnosis else { continue };
        assert!(why.is_minimal && !why.ways.is_empty(), "{note}");
        assert_ne!(can_be_met(&process, &case, &why.causes, &[]), Some(true), "{note}");
        for (place, cause) in why.causes.iter().enumerate() {
            if !matches!(cause, Cause::Fact(Fact::Done { .. } | Fact::Skipped { .. })) {
                let others = [&why.causes[..place], &why.causes[place + 1..]].concat();
                assert_ne!(
                    can_be_met(&process, &case, &others, &[]),
                    Some(false),
                    "{cause:?}: {note}"
                );
            }
        }
        let alternatives = steps(&process.flow)
            .into_iter()
            .filter(|it| matches!(it, Step::AnyOf(_)))
            .flat_map(tasks);
        let named =
            Vec::from_iter(why.ways.iter().flat_map(|way| way.tasks.clone()).chain(alternatives));
        let others = (0..process.instance.tasks()).filter(|task| !named.contains(task));
        let skips = Vec::from_iter(others.map(|task| Fact::Skipped { task }));
        assert_ne!(can_be_met(&process, &case, &why.causes, &skips), Some(true), "{note}");
        assert!(
            why.repairs.iter().all(|&it| is_repaired(&process, &case, it) != Some(false)),
            "{note}"
        );
        (stuck, between_ways, repairs) =
            (stuck + 1, between_ways + u32::from(why.ways.len() > 1), repairs + why.repairs.len());
    }
    assert!(stuck > 600 && between_ways > 20 && repairs > 600, "{stuck} {between_ways} {repairs}");
}

#[test]
fn resiliency_agrees_with_trying_every_absence() {
    let (mut resilient, mut blocked) = (0, 0);
    for (seed, (process, case)) in seeds(2000).filter_map(|seed| Some((seed, random_case(seed)?))) {
        let survives = |users: &[User]| {
            is_safe(&process, case.facts().chain(users.iter().map(|&user| Fact::Absent { user })))
                .unwrap()
        };
        let (mut solver, users) = (Solver::new(case.schema()).unwrap(), 0..process.instance.users);
        let critical = users.clone().filter(|&user| !survives(&[user]));
        let expected = if survives(&[]) {
            CriticalUsers::Found(critical.collect())
        } else {
            CriticalUsers::Unsatisfiable
        };
        assert_eq!(solver.critical_users(Some(&case)).unwrap(), expected, "seed {seed}");
        match solver.resiliency(Some(&case), 2).unwrap() {
            Resiliency::Blocked(absent) => {
                assert!(absent.len() <= 2 && !survives(&absent), "seed {seed}");
                blocked += u32::from(!absent.is_empty());
            }
            _ => {
                assert!(
                    users.into_iter().all(|one| (0..=one).all(|other| survives(&[one, other]))),
                    "seed {seed}"
                );
                resilient += 1;
            }
        }
    }
    assert!(resilient > 100 && blocked > 300, "{resilient} {blocked}");
}

/// The endings of the cases that do some of `tasks`, in that order, under the monitor.
fn endings(
    game: &mut Game,
    history: &History,
    tasks: &[Task],
    users: User,
    found: &mut BTreeSet<Assignment>,
) {
    if game.may_end(history) {
        found.insert(history.latest.clone());
    }
    for (place, &task) in
        tasks.iter().enumerate().filter(|(place, it)| !tasks[..*place].contains(it))
    {
        for user in 0..users {
            if let Some(next) = game.allowed(history, task, user) {
                endings(game, &next, &tasks[place + 1..], users, found);
            }
        }
    }
}

#[test]
fn the_listed_plans_are_those_that_a_case_can_end_with() {
    let mut compared = 0;
    for seed in seeds(1500) {
        let process = Process::random(seed);
        let (schema, Some(mut game)) = (process.schema(), Game::new(&process, [])) else {
            continue;
        };
        let found = Solver::new(&schema).unwrap().enumerate(None, 100_000).unwrap();
        let assignment =
            |plan: &Plan| Vec::from_iter((0..schema.task_count()).map(|task| plan.user(task)));
        let plans = BTreeSet::from_iter(found.plans.iter().map(assignment));
        assert!(found.is_exhaustive && plans.len() == found.plans.len(), "seed {seed}");
        assert_eq!(plans.is_empty(), !game.is_safe(), "seed {seed}");
        let mut reports = found.plans.iter().map(|plan| schema.check(plan).unwrap());
        assert!(reports.all(|it| it.is_valid() && it.is_complete()), "seed {seed}");
        if game.is_safe()
            && process.looping().is_empty()
            && !steps(&process.flow).iter().any(|it| matches!(it, Step::AnyOf(_)))
        {
            let (mut expected, now) = (BTreeSet::new(), game.now.clone());
            let order = match process.graph {
                Some(_) => {
                    Vec::from_iter(0..schema.task_count()).repeat(schema.task_count() as usize)
                }
                None => tasks(&process.flow),
            };
            endings(&mut game, &now, &order, schema.user_count(), &mut expected);
            assert_eq!(plans, expected, "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 150, "{compared}");
}

#[test]
fn a_pin_leaves_its_task_one_user() {
    let mut verdicts = [0, 0];
    for seed in seeds(2000) {
        let (mut process, mut rng, mut pins) =
            (Process::random(seed), Rng::with_seed(seed), Plan::new());
        let (task, user) = (rng.u32(..process.instance.tasks()), rng.u32(..process.instance.users));
        pins.assign(task, user).unwrap();
        if process.graph.as_ref().is_some_and(|graph| graph.ahead(0).all(|it| it.0 != task)) {
            continue;
        }
        let verdict = Solver::new(&process.schema()).unwrap().solve_pinned(&pins).unwrap();
        process.instance.authorized[task as usize].retain(|&other| other == user);
        let Some(expected) = is_safe(&process, []) else { continue };
        assert_eq!(verdict.plan().is_some(), expected, "seed {seed}");
        assert!(
            verdict.plan().and_then(|plan| plan.user(task)).is_none_or(|it| it == user),
            "seed {seed}"
        );
        verdicts[usize::from(expected)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 400), "{verdicts:?}");
}

#[test]
fn a_plan_is_complete_if_a_case_can_end_with_just_its_tasks() {
    let mut complete = 0;
    for seed in seeds(600) {
        let mut process = Process::random(seed);
        process.instance.rules.clear();
        (process.instance.users, process.instance.equivalences, process.instance.relations) =
            (1, vec![], vec![]);
        process.instance.authorized.fill(vec![0]);
        let (schema, Some(mut game)) = (process.schema(), Game::new(&process, [])) else {
            continue;
        };
        let (mut histories, mut next) = (vec![game.now.clone()], 0);
        while let Some(history) = histories.get(next).cloned() {
            let reached = Vec::from_iter(
                (0..schema.task_count()).filter_map(|task| game.allowed(&history, task, 0)),
            );
            reached.into_iter().for_each(|it| {
                if !histories.contains(&it) {
                    histories.push(it)
                }
            });
            next += 1;
        }
        for tasks in 0..1_u32 << schema.task_count() {
            let (mut plan, has) = (Plan::new(), |task: Task| tasks >> task & 1 == 1);
            (0..schema.task_count())
                .filter(|&task| has(task))
                .for_each(|task| plan.assign(task, 0).unwrap());
            let is_ending = |it: &History| {
                game.may_end(it)
                    && (0..).zip(&it.latest).all(|(task, user)| user.is_some() == has(task))
            };
            let report = schema.check(&plan).unwrap();
            assert_eq!(
                report.is_valid() && report.is_complete(),
                histories.iter().any(is_ending),
                "seed {seed}: {plan:?}"
            );
            complete += u32::from(report.is_valid() && report.is_complete());
        }
    }
    assert!(complete > 1500, "{complete}");
}

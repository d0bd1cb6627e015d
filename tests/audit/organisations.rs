//! Organisations too large for brute force, where the audit's short cuts run out of candidates. The
//! monitor and the resiliency analysis, asked user by user, are the judges.

use crate::{assert_dependences, critical, grants, seeds};
use fastrand::Rng;
use std::collections::BTreeSet;
use wsp::FindingKind::NeverServed;
use wsp::{
    Case, Constraint, CriticalUsers, Plan, Relation, Schema, SchemaBuilder, Solver, Step, Task,
    User,
};

pub fn organisation(seed: u64, flow: Option<&Step>) -> Schema {
    use Constraint::*;
    let mut rng = Rng::with_seed(seed);
    let (tasks, users) = (7, rng.u32(20..=90));
    let mut builder = SchemaBuilder::new(tasks, users).unwrap();
    for task in 0..tasks {
        let share = if task == 0 { 9 } else { rng.u8(1..=8) };
        let list = Vec::from_iter((0..users).filter(|_| rng.u8(..10) < share));
        builder.authorize_users(task, &list).unwrap();
    }
    let (departments, span) = (rng.u32(2..=12), [1, 3, 25][rng.usize(..3)]);
    let equivalence =
        builder.add_equivalence("", (0..users).map(|_| rng.u32(..departments)).collect()).unwrap();
    let managers = Vec::from_iter((0..users).map(|user| Some(user.checked_sub(1)? / span)));
    let pairs = Vec::from_iter((0..8 * users).map(|_| (rng.u32(..users), rng.u32(..users))));
    let lines =
        Vec::from_iter((1..users).flat_map(|user| [(user, (user - 1) / span), (user, user / 2)]));
    let levels = [1..=1, 2..=2, 1..=3, 1..=u32::MAX][seed as usize / 2 % 4].clone();
    let others = [Relation::Superiors { lines, levels }, Relation::Unrelated(pairs.clone())];
    let (all, near) =
        (Relation::AnySuperior(managers.clone()), Relation::SuperiorWithin(managers.clone(), 2));
    for relation in [Relation::Pairs(pairs), Relation::DirectManager(managers), all, near]
        .into_iter()
        .chain(others)
    {
        builder.add_relation("", relation).unwrap();
    }
    builder.set_count(tasks - 1, rng.u32(1..=2)).unwrap();
    for _ in 0..rng.u32(2..=8) {
        let mut scope = Vec::from_iter(0..tasks);
        rng.shuffle(&mut scope[usize::from(seed.is_multiple_of(2))..]);
        scope.truncate(rng.usize(3..=5));
        let (first, second) = (vec![scope[rng.usize(..2)]], vec![scope[2]]);
        // Some have no clear meaning on the task with a count.
        _ = builder.add(match rng.u8(..12) {
            0 | 1 => Separation { first, second },
            2 => Binding { first, second },
            3 | 4 => SameClass { equivalence, first, second },
            5 => DifferentClass { equivalence, first, second },
            6..=8 => Related { relation: rng.u32(..6), first, second },
            9 => AtMost { users: 2, scope },
            10 => AtLeast { users: 3, scope },
            _ => TasksPerUser { min: 1, max: 1, scope },
        });
    }
    builder.mark_starting(0).unwrap();
    flow.into_iter().for_each(|flow| builder.set_flow(flow).unwrap());
    builder.build().unwrap()
}

pub fn branching() -> Step {
    let task = Step::Task;
    let choice = Step::Choice(vec![task(2), Step::Sequence(vec![task(3), task(6)])]);
    Step::Sequence(vec![task(0), task(1), choice, task(4), Step::Optional(Box::new(task(5)))])
}

fn critical_in(solver: &mut Solver, case: &Case) -> Option<BTreeSet<User>> {
    match solver.critical_users(Some(case)).unwrap() {
        CriticalUsers::Found(users) => Some(users.into_iter().collect()),
        _ => None,
    }
}

fn agree(flow: Option<&Step>, seeds: std::ops::Range<u64>) {
    let mut seen = [0; 4];
    for seed in seeds {
        let schema = organisation(seed, flow);
        let (mut solver, mut new) = (Solver::new(&schema).unwrap(), Case::new(&schema).unwrap());
        let audit = solver.audit().unwrap();
        let Some(needed) = critical_in(&mut solver, &new) else { continue };
        assert_eq!(critical(&audit), needed, "seed {seed}");

        let (mut unserved, mut dependences) = (BTreeSet::new(), BTreeSet::new());
        for user in (0..schema.user_count()).filter(|&user| schema.is_authorized(0, user)) {
            let mut case = new.clone();
            if solver.claim(&mut case, 0, user).unwrap().is_allowed() {
                let own = &critical_in(&mut solver, &case).unwrap() - &needed;
                dependences
                    .extend(own.into_iter().filter(|&it| it != user).map(|it| (0, user, it)));
            } else {
                unserved.insert((0, user));
            }
        }
        assert_eq!(grants(&audit, NeverServed), unserved, "seed {seed}");
        assert_dependences(&audit, &dependences, seed);
        seen[usize::from(unserved.is_empty())] += 1;
        seen[2 + usize::from(dependences.is_empty())] += 1;

        for (task, user) in
            (1..7 as Task).flat_map(|task| (0..schema.user_count()).map(move |user| (task, user)))
        {
            let (verdict, mut pins) = (audit.can_do(task, user), Plan::new());
            pins.assign(task, user).unwrap();
            if flow.is_none() {
                assert_eq!(
                    verdict,
                    Some(solver.decide(&mut new, task, user).unwrap().is_allowed()),
                    "seed {seed}"
                );
            } else if verdict == Some(false) {
                assert_eq!(solver.solve_pinned(&pins).unwrap().plan(), None, "seed {seed}");
            }
        }
    }
    assert!(seen.iter().all(|&count| count >= 10), "{seen:?}");
}

/// Eight report to each manager. A request needs the manager, and then a superior who is another.
fn hierarchy(users: u32, has_flow: bool) -> Solver {
    let task = Step::Task;
    let mut builder = SchemaBuilder::new(5, users).unwrap();
    builder.authorize_users(0, &Vec::from_iter(0..users)).unwrap();
    (1..5).for_each(|task| builder.authorize_users(task, &Vec::from_iter(0..users / 8)).unwrap());
    let managers = Vec::from_iter((0..users).map(|user| Some(user.checked_sub(1)? / 8)));
    let lines = [Relation::DirectManager(managers.clone()), Relation::SuperiorWithin(managers, 3)];
    for (second, line) in (1..).zip(lines) {
        let relation = builder.add_relation("", line).unwrap();
        builder
            .add(Constraint::Related { relation, first: vec![0], second: vec![second] })
            .unwrap();
    }
    builder.add(Constraint::AtLeast { users: 3, scope: vec![1, 2, 3, 4] }).unwrap();
    let flow = vec![task(0), task(1), task(2), Step::Choice(vec![task(3), task(4)])];
    if has_flow {
        builder.set_flow(&Step::Sequence(flow)).unwrap();
    }
    let mut solver = Solver::new(&builder.build().unwrap()).unwrap();
    solver.options_mut().work_limit = Some(300 * u64::from(users));
    solver
}

#[test]
fn a_work_list_under_a_hierarchy_takes_few_steps_for_each_user() {
    // With the flow, those who report to the head lack a second superior.
    for (has_flow, first) in [(false, 1), (true, 9)] {
        let mut solver = hierarchy(20_000, has_flow);
        let mut case = Case::new(solver.schema()).unwrap();
        let list = solver.work_list(&mut case, 0).unwrap();
        assert!(list.iter().eq(first..20_000), "{has_flow}: {}", list.len());
    }
}

#[test]
fn a_large_hierarchy_takes_few_steps_for_each_user() {
    let audit = hierarchy(20_000, true).audit().unwrap();
    assert_eq!(audit.findings.iter().find(|it| it.limit.is_some()), None);
    assert!(grants(&audit, NeverServed).into_iter().eq((0..9).map(|user| (0, user))));
}

#[test]
fn without_a_flow() {
    agree(None, seeds(150));
}

#[test]
fn with_a_flow() {
    agree(Some(&branching()), seeds(100));
}

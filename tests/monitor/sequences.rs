//! Random sequences of monitor calls against brute force. Several cases share one solver, so that
//! whatever it remembers from one is put to the test on the others.

use crate::model::Model;
use fastrand::Rng;
use std::collections::{HashMap, HashSet};
use std::mem::discriminant;
use wsp::{Case, Decision, Denial, Fact, Schema, Solver, Task, User, Verdict};

impl Model {
    fn refusal(&self, task: Task, user: User) -> Option<Denial> {
        let reasons = [
            (!self.instance.authorized[task as usize].contains(&user), Denial::NotAuthorized),
            (self.has(Fact::Excluded { task, user }), Denial::Excluded),
            (self.has(Fact::Absent { user }), Denial::Absent),
            (self.has(Fact::Skipped { task }), Denial::Skipped),
        ];
        let reason = reasons.into_iter().find(|reason| reason.0).map(|reason| reason.1);
        reason.or(self.doer(task).filter(|&doer| doer != user).map(Denial::DoneBy))
    }

    pub fn allows(&self, task: Task, user: User) -> bool {
        self.refusal(task, user).is_none() && self.with([Fact::Done { task, user }]).can_complete()
    }

    fn justifies(&self, decision: Decision, task: Task, user: User) -> bool {
        if let Some(denial) = self.refusal(task, user) {
            return decision == Decision::Deny(denial);
        }
        let mut after = self.with([Fact::Done { task, user }]);
        match decision {
            Decision::Allow => after.can_complete(),
            Decision::Deny(Denial::CannotComplete) => {
                !after.can_complete() && !after.breaks_a_rule()
            }
            Decision::Deny(Denial::Breaks(id)) => {
                after.instance.rules = vec![after.instance.rules[id as usize].clone()];
                after.instance.authorized.fill((0..after.instance.users).collect());
                after.facts.retain(|fact| matches!(fact, Fact::Done { .. } | Fact::Skipped { .. }));
                !after.can_complete()
            }
            _ => false,
        }
    }

    fn breaks_a_rule(&self) -> bool {
        let history: Vec<_> = (0..self.instance.tasks()).map(|task| self.doer(task)).collect();
        let is_settled = |task| self.doer(task).is_some() || self.has(Fact::Skipped { task });
        self.instance.rules.iter().any(|rule| {
            self.instance.scope(rule).into_iter().all(is_settled)
                && !self.instance.holds(rule, &history)
        })
    }
}

fn change(model: &mut Model, case: &mut Case, rng: &mut Rng) {
    let (fact, (task, _)) = (model.random_fact(rng), model.random_request(rng));
    match rng.u8(..8) {
        0..3 => assert_eq!(case.apply(fact).is_ok(), model.apply(fact)),
        3..6 => {
            let fact = rng.choice(model.facts.iter().copied().chain([fact]).collect::<Vec<_>>());
            case.retract(fact.unwrap()).unwrap();
            model.facts.retain(|&other| Some(other) != fact);
        }
        6 => {
            case.release(task).unwrap();
            model.facts.retain(|it| !matches!(it, Fact::Done { task: t, .. } if *t == task));
        }
        _ => {
            case.clear_exclusions(task).unwrap();
            model.facts.retain(|it| !matches!(it, Fact::Excluded { task: t, .. } if *t == task));
        }
    }
}

/// Makes one random query and checks it. Returns the decision, if it asked for one.
fn query(
    model: &mut Model,
    case: &mut Case,
    solver: &mut Solver,
    rng: &mut Rng,
) -> Option<Decision> {
    let (task, user) = model.random_request(rng);
    match rng.u8(..10) {
        kind @ 0..6 => {
            let is_claim = kind < 2;
            let ask = if is_claim { Solver::claim } else { Solver::decide };
            let decision = ask(solver, case, task, user).unwrap();
            assert!(model.justifies(decision, task, user), "{decision:?} {task} {user}: {model:?}");
            if is_claim && decision.is_allowed() {
                model.apply(Fact::Done { task, user });
            }
            return Some(decision);
        }
        6 | 7 => {
            let list = solver.work_list(case, task).unwrap();
            let users: Vec<_> =
                (0..model.instance.users).filter(|&u| model.allows(task, u)).collect();
            assert_eq!(list.iter().collect::<Vec<_>>(), users, "task {task}: {model:?}");
            assert_eq!((list.len(), list.is_empty()), (users.len(), users.is_empty()));
            assert_eq!((list.contains(user), list.limit()), (users.contains(&user), None));
        }
        8 => {
            let list = solver.task_list(case, user).unwrap();
            let tasks: Vec<_> =
                (0..model.instance.tasks()).filter(|&t| model.allows(t, user)).collect();
            assert_eq!(list.iter().collect::<Vec<_>>(), tasks, "user {user}: {model:?}");
            assert_eq!((list.len(), list.is_empty()), (tasks.len(), tasks.is_empty()));
            assert_eq!((list.contains(task), list.limit()), (tasks.contains(&task), None));
        }
        _ => match solver.solve_case(case).unwrap() {
            Verdict::Satisfiable(plan) => assert!(model.is_completed_by(&plan), "{model:?}"),
            verdict => {
                assert!(verdict == Verdict::Unsatisfiable && !model.can_complete(), "{model:?}")
            }
        },
    }
    None
}

fn run(start: &Model, schema: &Schema, seed: u64) -> Vec<Decision> {
    let mut rng = Rng::with_seed(seed);
    let mut solver = Solver::new(schema).unwrap();
    let mut cases = vec![(start.clone(), start.case(schema)); 3];
    let mut decisions = Vec::new();
    for _ in 0..100 {
        let (model, case) = &mut cases[rng.usize(..3)];
        match rng.u8(..30) {
            0 => *case = Case::replay(schema, case.facts()).unwrap(),
            1..9 => change(model, case, &mut rng),
            _ => decisions.extend(query(model, case, &mut solver, &mut rng)),
        }
        assert_eq!(case.facts().count(), model.facts.len());
        assert_eq!(case.facts().collect::<HashSet<_>>(), model.facts.iter().copied().collect());
    }
    decisions
}

#[test]
fn every_answer_equals_brute_force() {
    let mut tally = HashMap::new();
    for seed in 0..3000 {
        let model = Model::random(seed, 0);
        for decision in run(&model, &model.instance.schema(), seed) {
            let reason = match decision {
                Decision::Deny(denial) => Some(discriminant(&denial)),
                _ => None,
            };
            *tally.entry(reason).or_insert(0) += 1;
        }
    }
    assert_eq!(tally.len(), 8, "an allow and seven kinds of denial");
    assert!(tally.values().all(|&count| count > 1000) && tally[&None] > 20_000, "{tally:?}");
}

#[test]
fn eight_threads_on_one_schema_answer_as_one_does() {
    for seed in 0..40 {
        let model = Model::random(seed, 0);
        let schema = model.instance.schema();
        let work = |thread: u64| run(&model, &schema, 8 * seed + thread);
        let alone: Vec<_> = (0..8).map(work).collect();
        let together: Vec<_> = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..8).map(|thread| scope.spawn(move || work(thread))).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        });
        assert_eq!(together, alone, "seed {seed}");
    }
}

#[test]
fn tasks_spread_over_wide_masks_get_the_same_answers() {
    for seed in 0..400 {
        let mut model = Model::random(seed, 0);
        let mut rng = Rng::with_seed(seed);
        let width = if rng.bool() { 64 } else { 128 };
        let places = rng.choose_multiple(0..width, model.instance.tasks() as usize);
        let schema = model.instance.spread_over(width, &places);
        let (mut solver, mut case) = (Solver::new(&schema).unwrap(), Case::new(&schema).unwrap());
        for _ in 0..8 {
            let (task, user) = model.random_request(&mut rng);
            let (place, expected) = (places[task as usize], model.allows(task, user));
            assert_eq!(solver.work_list(&mut case, place).unwrap().contains(user), expected);
            assert_eq!(solver.claim(&mut case, place, user).unwrap().is_allowed(), expected);
            if expected {
                model.apply(Fact::Done { task, user });
            }
        }
    }
}

//! Random sequences of monitor calls, against a set of facts and brute force.

use crate::handles::{Case, Schema, Solver};
use crate::support::instance::Instance;
use crate::support::random::{SMALL, Shape};
use crate::translate::{assignment, schema_of};
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};
use wsp::User;
use wsp::ffi::*;

pub const SHAPE: Shape = Shape { tasks: 2..=6, users: 2..=5, rules: 0..=4, ..SMALL };

/// What a case should be.
#[derive(Clone, Debug)]
pub struct Model {
    pub instance: Instance,
    pub facts: BTreeSet<wsp_fact>,
}

impl Model {
    pub fn new(seed: u64) -> Self {
        Self { instance: SHAPE.instance(seed), facts: BTreeSet::new() }
    }

    pub fn random_fact(&self, rng: &mut Rng) -> wsp_fact {
        let (task, user) = (rng.u32(..self.instance.tasks()), rng.u32(..self.instance.users));
        match rng.u32(WSP_FACT_DONE..=WSP_FACT_ABSENT) {
            kind @ WSP_FACT_SKIPPED => wsp_fact { kind, task, user: WSP_NONE },
            kind @ WSP_FACT_ABSENT => wsp_fact { kind, task: WSP_NONE, user },
            kind => wsp_fact { kind, task, user },
        }
    }

    /// Applies the fact to the model and the case, which must agree on whether it fits.
    pub fn apply(&mut self, case: &Case, fact: wsp_fact) {
        let settles = |fact: &wsp_fact| matches!(fact.kind, WSP_FACT_DONE | WSP_FACT_SKIPPED);
        let mut rivals = self.facts.iter().filter(|old| old.task == fact.task && **old != fact);
        let fits = !(settles(&fact) && rivals.any(settles));
        assert_eq!(case.apply(fact.kind, fact.task, fact.user).is_ok(), fits, "{fact:?} {self:?}");
        self.facts.extend(fits.then_some(fact));
    }

    fn has(&self, kind: u32, task: u32, user: u32) -> bool {
        self.facts.contains(&wsp_fact { kind, task, user })
    }

    fn doer(&self, task: u32) -> Option<User> {
        (0..self.instance.users).find(|&user| self.has(WSP_FACT_DONE, task, user))
    }

    /// Each task's options in a plan that completes the case.
    pub fn options(&self) -> Vec<Vec<Option<User>>> {
        let of = |task| match self.doer(task) {
            None if !self.has(WSP_FACT_SKIPPED, task, WSP_NONE) => (0..self.instance.users)
                .filter(|&user| self.refusal(task, user).is_none())
                .map(Some)
                .collect(),
            settled => vec![settled],
        };
        (0..self.instance.tasks()).map(of).collect()
    }

    pub fn is_completable(&self) -> bool {
        self.instance.has_plan(&self.options())
    }

    pub fn is_completed_by(&self, plan: &[u32]) -> bool {
        let only = |(mut options, user): (Vec<_>, _)| {
            options.retain(|&option| option == user);
            options
        };
        let chosen = self.options().into_iter().zip(assignment(&self.instance, plan)).map(only);
        self.instance.has_plan(&Vec::from_iter(chosen))
    }

    fn refusal(&self, task: u32, user: u32) -> Option<u32> {
        let reasons = [
            (!self.instance.authorized[task as usize].contains(&user), WSP_REASON_NOT_AUTHORIZED),
            (self.has(WSP_FACT_EXCLUDED, task, user), WSP_REASON_EXCLUDED),
            (self.has(WSP_FACT_ABSENT, WSP_NONE, user), WSP_REASON_ABSENT),
            (self.has(WSP_FACT_SKIPPED, task, WSP_NONE), WSP_REASON_SKIPPED),
            (self.doer(task).is_some_and(|doer| doer != user), WSP_REASON_DONE_BY_ANOTHER),
        ];
        reasons.into_iter().find_map(|(applies, reason)| applies.then_some(reason))
    }

    fn after(&self, task: u32, user: u32) -> Self {
        let mut after = self.clone();
        after.facts.insert(wsp_fact { kind: WSP_FACT_DONE, task, user });
        after
    }

    fn allows(&self, task: u32, user: u32) -> bool {
        self.refusal(task, user).is_none() && self.after(task, user).is_completable()
    }

    /// Whether the history breaks this rule, whoever does the other tasks.
    fn breaks(mut self, constraint: u32) -> bool {
        self.instance.rules = vec![self.instance.rules.swap_remove(constraint as usize)];
        self.instance.authorized.fill(Vec::from_iter(0..self.instance.users));
        self.facts.retain(|fact| matches!(fact.kind, WSP_FACT_DONE | WSP_FACT_SKIPPED));
        !self.is_completable()
    }

    fn check_decision(&self, task: u32, user: u32, answer: wsp_answer) {
        let verdict = if self.allows(task, user) { WSP_ALLOW } else { WSP_DENY };
        let mut expected =
            wsp_answer { verdict, reason: WSP_REASON_NONE, constraint: WSP_NONE, user: WSP_NONE };
        match self.refusal(task, user) {
            Some(reason @ WSP_REASON_DONE_BY_ANOTHER) => {
                (expected.reason, expected.user) = (reason, self.doer(task).unwrap());
            }
            Some(reason) => expected.reason = reason,
            None if verdict == WSP_ALLOW => {}
            None if answer.reason == WSP_REASON_BREAKS_CONSTRAINT => {
                assert!(self.after(task, user).breaks(answer.constraint), "{answer:?} {self:?}");
                (expected.reason, expected.constraint) = (answer.reason, answer.constraint);
            }
            None => {
                assert!(!self.after(task, user).breaks_a_settled_rule_of(task), "{self:?}");
                expected.reason = WSP_REASON_CANNOT_COMPLETE;
            }
        }
        assert_eq!(answer, expected, "task {task}, user {user}: {self:?}");
    }

    /// A denial must name a constraint at least in this event.
    fn breaks_a_settled_rule_of(&self, task: u32) -> bool {
        let history = Vec::from_iter((0..self.instance.tasks()).map(|task| self.doer(task)));
        let is_settled =
            |&task: &u32| self.doer(task).is_some() || self.has(WSP_FACT_SKIPPED, task, WSP_NONE);
        self.instance.rules.iter().any(|rule| {
            let scope = self.instance.scope(rule);
            scope.contains(&task)
                && scope.iter().all(is_settled)
                && !self.instance.holds(rule, &history)
        })
    }
}

/// Two cases share the schema and two solvers, so that nothing may leak from one to the other.
struct Run {
    rng: Rng,
    schema: Schema,
    solvers: [Solver; 2],
    cases: [(Model, Case); 2],
}

impl Run {
    fn new(seed: u64) -> Self {
        let model = Model::new(seed);
        let schema = schema_of(&model.instance);
        Self {
            rng: Rng::with_seed(!seed),
            solvers: [(); 2].map(|()| schema.solver().unwrap()),
            cases: [(); 2].map(|()| (model.clone(), schema.case().unwrap())),
            schema,
        }
    }

    /// Makes one call, and returns the answer if it was a decision.
    fn step(&mut self) -> Option<wsp_answer> {
        let rng = &mut self.rng;
        let (solver, (model, case)) =
            (&self.solvers[rng.usize(..2)], &mut self.cases[rng.usize(..2)]);
        let (tasks, users) = (model.instance.tasks(), model.instance.users);
        let (task, user) = (rng.u32(..tasks), rng.u32(..users));
        let (mut room, mut decision) = ([0; 8], None);
        match rng.u8(..20) {
            action @ 0..=8 => {
                let ask = if action < 4 { Solver::claim } else { Solver::decide };
                let answer = ask(solver, case, task, user).unwrap();
                model.check_decision(task, user, answer);
                let text = self.schema.denial_text(task, user, &answer);
                assert_eq!(text.is_ok(), answer.verdict == WSP_DENY);
                if action < 4 && answer.verdict == WSP_ALLOW {
                    *model = model.after(task, user);
                }
                decision = Some(answer);
            }
            9 | 10 => {
                let (subject, expected): (_, Vec<_>) = match rng.bool() {
                    true => {
                        ((WSP_TASK, task), (0..users).filter(|&u| model.allows(task, u)).collect())
                    }
                    false => {
                        ((WSP_USER, user), (0..tasks).filter(|&t| model.allows(t, user)).collect())
                    }
                };
                let (answer, list) = solver.list(case, subject, &mut room).unwrap();
                assert_eq!((answer.verdict, list), (WSP_ALL_LISTED, &*expected), "{model:?}");
            }
            11 => match solver.solve_case(case).unwrap() {
                (wsp_answer { verdict: WSP_SATISFIABLE, .. }, plan) => {
                    assert!(model.is_completed_by(&plan), "{model:?}");
                }
                (answer, _) => {
                    assert!(answer.verdict == WSP_UNSATISFIABLE && !model.is_completable())
                }
            },
            12..=14 => model.apply(case, model.random_fact(rng)),
            15 | 16 => {
                let fact = rng.choice(&model.facts).copied().filter(|_| rng.u8(..4) > 0);
                let fact = fact.unwrap_or_else(|| model.random_fact(rng));
                case.retract(fact.kind, fact.task, fact.user).unwrap();
                model.facts.remove(&fact);
            }
            17 => {
                let kind = if rng.bool() { WSP_FACT_DONE } else { WSP_FACT_EXCLUDED };
                case.retract(kind, task, WSP_ANY_USER).unwrap();
                model.facts.retain(|fact| (fact.kind, fact.task) != (kind, task));
            }
            18 => {
                // A cancelled decision may still be known, but is never wrong.
                solver.set_cancelled(true);
                let answer = solver.decide(case, task, user).unwrap();
                solver.set_cancelled(false);
                if (answer.verdict, answer.reason) != (WSP_UNKNOWN, WSP_REASON_CANCELLED) {
                    model.check_decision(task, user, answer);
                }
            }
            _ => {
                let mut facts = case.facts().unwrap();
                rng.shuffle(&mut facts);
                *case = self.schema.case().unwrap();
                facts.iter().for_each(|fact| case.apply(fact.kind, fact.task, fact.user).unwrap());
            }
        }
        assert_eq!(BTreeSet::from_iter(case.facts().unwrap()), model.facts);
        decision
    }

    /// Takes away one authorization, and replays both cases into the new schema.
    fn change_policy(&mut self) {
        let mut instance = self.cases[0].0.instance.clone();
        self.rng.choice(&mut instance.authorized).unwrap().pop();
        self.schema = schema_of(&instance);
        self.solvers = [(); 2].map(|()| self.schema.solver().unwrap());
        for (model, case) in &mut self.cases {
            let facts = std::mem::replace(case, self.schema.case().unwrap()).facts().unwrap();
            model.instance = instance.clone();
            facts.into_iter().for_each(|fact| model.apply(case, fact));
        }
    }
}

#[test]
fn random_sequences_of_calls_agree_with_brute_force() {
    let mut reasons = BTreeMap::new();
    for seed in 0..3000 {
        let mut run = Run::new(seed);
        for step in 0..80 {
            if step == 50 {
                run.change_policy();
            }
            if let Some(answer) = run.step() {
                *reasons.entry(answer.reason).or_insert(0) += 1;
            }
        }
    }
    // An allow, and each of the seven denials.
    assert!(reasons.len() == 8 && reasons.values().all(|&count| count > 2000), "{reasons:?}");
    assert!(reasons[&WSP_REASON_NONE] > 15_000, "{reasons:?}");
}

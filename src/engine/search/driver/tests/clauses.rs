//! Each learnt clause against every valid plan.
//!
//! Any clause holds where there is no plan, and a good search meets few conflicts where there is
//! one. So these tests steer it at random, again and again, through satisfiable queries.

use super::conditions::{Conditions, searcher, unlimited};
use crate::bits::Mask;
use crate::engine::search::driver::implied::add_implied_rules;
use crate::engine::search::driver::learning::learn;
use crate::engine::search::driver::load::load;
use crate::engine::search::driver::searcher::Searcher;
use crate::engine::search::driver::worker::{Conclusion, Worker};
use crate::engine::search::encoding::{Encoding, USERS, Value, Variable};
use crate::engine::search::propagation::{Run, Scratch};
use crate::engine::search::state::{Atom, Literal};
use crate::model::{Constraint, User};
use crate::support::instance::{Instance, Rule};
use crate::support::oracle::Assignment;
use crate::support::random::{ALL_KINDS, Kind, Shape};
use fastrand::Rng;
use std::cell::RefCell;
use std::ops::ControlFlow;

/// What the variables of a search stand for, from the definitions.
struct Meaning<'a> {
    instance: &'a Instance,
    encoding: &'a Encoding<u32>,
    /// For each layer but the first, the value of each user.
    layers: Vec<Vec<Value>>,
    /// For each choice and option, a rule that holds in just the plans that may take it.
    choices: Vec<Vec<Rule>>,
}

impl<'a> Meaning<'a> {
    fn new(instance: &'a Instance, encoding: &'a Encoding<u32>) -> Self {
        let constraints = || encoding.schema.constraints().map(|(_, constraint)| constraint);
        let is_used = |id: u32| {
            constraints().any(|it| {
                matches!(it, Constraint::SameClass { equivalence, .. } | Constraint::DifferentClass { equivalence, .. } if *equivalence == id)
            })
        };
        let ranks = |classes: &Vec<u32>| {
            let sorted = Vec::from_iter(std::collections::BTreeSet::from_iter(classes));
            classes.iter().map(|class| sorted.binary_search(&class).unwrap() as Value).collect()
        };
        let used = (0..).zip(&instance.equivalences).filter(|&(id, _)| is_used(id));
        let choices =
            constraints().map(|it| options(it, instance.users)).filter(|it| !it.is_empty());
        Self {
            instance,
            encoding,
            layers: used.map(|(_, it)| ranks(it)).collect(),
            choices: choices.collect(),
        }
    }

    fn value(&self, variable: Variable, plan: &Assignment) -> Value {
        let user = plan[variable.task()].unwrap();
        match variable.layer() {
            USERS => self.encoding.value_of(user),
            layer => self.layers[layer - 1][user as usize],
        }
    }

    /// Whether the plan, with some choice of options, makes every literal false.
    fn violates(&self, plan: &Assignment, clause: &[Literal]) -> bool {
        let may_be_false = |literal: &Literal| match literal.atom() {
            Atom::Same { layer: USERS, a, b } => (plan[a] == plan[b]) == literal.is_negated(),
            Atom::Same { layer, a, b } => {
                let [a, b] = [a, b].map(|task| self.value(Variable::new(layer, task), plan));
                (a == b) == literal.is_negated()
            }
            Atom::Is { variable, value } if variable.layer() <= self.layers.len() => {
                (self.value(variable, plan) == value) == literal.is_negated()
            }
            Atom::Is { variable, .. } => {
                let options = &self.choices[variable.index() - self.encoding.choice(0).index()];
                (0..).zip(options).any(|(option, rule)| {
                    let mut own = clause.iter().filter(|other| other.variable() == variable);
                    own.all(|other| {
                        (other.positive() == Literal::is(variable, option)) == other.is_negated()
                    }) && self.instance.holds(rule, plan)
                        && !is_related_to_a_skip(rule, plan)
                })
            }
        };
        clause.iter().all(may_be_false)
    }

    /// The search drops a succession once the root enforces it, so its own list will not do.
    fn keeps_precedence(&self, plan: &Assignment, scratch: &Scratch<u32>, run: &Run<u32>) -> bool {
        let order = || {
            scratch
                .precedence
                .iter()
                .map(|&task| self.value(Variable::new(USERS, task.into()), plan))
        };
        let is_anonymous = |&value: &Value| {
            run.staffing.excluded(value) == 0
                && run.query.pins.iter().all(|(_, user)| self.encoding.value_of(user) != value)
        };
        self.encoding.values.split.iter().all(|&class| {
            let users = self.encoding.values.of_class(class).filter(is_anonymous);
            let mut successions = users.clone().zip(users.skip(1));
            successions
                .all(|(user, next)| order().take_while(|&it| it != user).all(|it| it != next))
        })
    }
}

fn options(constraint: &Constraint, users: User) -> Vec<Rule> {
    let options = match constraint.clone() {
        Constraint::Table { scope, rows } => Vec::from_iter(
            rows.chunks(scope.len())
                .map(|row| Constraint::Table { scope: scope.clone(), rows: row.to_vec() }),
        ),
        Constraint::OneTeam { scope, teams } => Vec::from_iter(
            teams
                .into_iter()
                .map(|team| Constraint::OneTeam { scope: scope.clone(), teams: vec![team] }),
        ),
        Constraint::AssignmentDependent { if_task, if_users, .. } => {
            let others = (0..users).filter(|user| !if_users.contains(user)).collect();
            Vec::from(
                [others, if_users]
                    .map(|team| Constraint::OneTeam { scope: vec![if_task], teams: vec![team] }),
            )
        }
        Constraint::Related { relation, first, second } if first.len() * second.len() > 1 => {
            let pair = |a, b| Constraint::Related { relation, first: vec![a], second: vec![b] };
            first.iter().flat_map(|&a| second.iter().map(move |&b| pair(a, b))).collect()
        }
        _ => Vec::new(),
    };
    options.into_iter().map(Rule::BuiltIn).collect()
}

/// Such a pair holds by default, but is no option.
fn is_related_to_a_skip(rule: &Rule, plan: &Assignment) -> bool {
    matches!(rule, Rule::BuiltIn(Constraint::Related { first, second, .. })
        if plan[first[0] as usize].is_none() || plan[second[0] as usize].is_none())
}

fn steer_at_random(worker: &mut Worker<u32>, rng: &mut Rng) {
    let Worker { state, activity, .. } = worker;
    state.backtrack(0);
    activity.clear();
    activity.prepare(state);
    activity.scramble(rng);
    let (pairs, values) = (rng.u8(..40), rng.u8(..8));
    for round in 0..pairs + values {
        let layer = rng.usize(..state.layers.len());
        let tasks = Vec::from_iter(state.layers[layer].tasks.members());
        let (Some(&a), Some(&b)) = (rng.choice(&tasks), rng.choice(&tasks)) else { continue };
        let variable = Variable::new(layer, a);
        let literal = match round < pairs && a != b {
            true => Literal::same(layer, a, b),
            false => Literal::is(variable, state.least(variable)),
        };
        (0..rng.u8(1..4)).for_each(|_| activity.bump(literal, state));
    }
}

/// Returns how many clauses it checked against at least one plan.
fn check_clauses(instance: &Instance, seed: u64) -> usize {
    let mut rng = Rng::with_seed(!seed);
    let conditions = Conditions::draw(instance, 16, &mut rng);
    let ((kept, options), mut plans) = (conditions.apply(instance), Vec::new());
    _ = kept.visit_plans(&options, &mut |plan| {
        plans.push(plan.to_vec());
        ControlFlow::Continue(())
    });
    if plans.is_empty() {
        return 0;
    }

    let Searcher { program, staffing, worker } = &mut *searcher(&instance.schema(), seed);
    let (query, budget) = (&conditions.query(), &mut unlimited());
    let active = u32::narrow(program.encoding.schema.all_tasks() & !query.skipped);
    program.fit_tables(query, active, budget).unwrap();
    staffing.apply(&program.encoding, &program.limits, query);
    let (run, meaning) = (
        &mut Run { program, staffing, query, active, budget },
        Meaning::new(instance, &program.encoding),
    );
    let loaded = load(&mut worker.state, &mut worker.scratch, run);
    assert!(worker.survives(loaded, run).unwrap(), "seed {seed}");
    let clauses = RefCell::new(Vec::new());
    for round in 0..12 {
        steer_at_random(worker, &mut rng);
        assert!(round % 4 != 3 || add_implied_rules(worker, run).unwrap(), "seed {seed}");
        let start = clauses.borrow().len();
        let conclusion = learn(worker, run, &|worker, _| {
            clauses.borrow_mut().push(worker.analysis.clause.clone());
            clauses.borrow().len() >= start + 40
        });
        plans.retain(|plan| meaning.keeps_precedence(plan, &worker.scratch, run));
        for clause in &clauses.borrow()[start..] {
            let atoms = Vec::from_iter(
                clause.iter().map(|literal| (literal.atom(), !literal.is_negated())),
            );
            assert!(
                clause.iter().all(|&literal| !clause.contains(&!literal)),
                "seed {seed}: {atoms:?}"
            );
            let plan = plans.iter().find(|plan| meaning.violates(plan, clause));
            assert_eq!(plan, None, "seed {seed}: {atoms:?} in {query:?} of {instance:?}");
        }
        assert!(conclusion.unwrap() != Conclusion::Refuted && !plans.is_empty(), "seed {seed}");
    }
    clauses.into_inner().len()
}

#[test]
fn learnt_clauses_hold_with_every_kind_mixed() {
    let shape = Shape { tasks: 5..=8, users: 3..=5, rules: 3..=9, kinds: ALL_KINDS };
    let checked: usize = (0..5000).map(|seed| check_clauses(&shape.instance(seed), seed)).sum();
    assert!(checked > 3000, "only {checked} clauses");
}

#[test]
fn learnt_clauses_hold_for_each_kind() {
    for &kind in ALL_KINDS {
        let kinds = &[kind, kind, Kind::Separation, Kind::Separation, Kind::AtMost];
        let shape = Shape { tasks: 7..=9, users: 3..=4, rules: 3..=10, kinds };
        let checked: usize = (0..500).map(|seed| check_clauses(&shape.instance(seed), seed)).sum();
        assert!(checked > 200, "only {checked} clauses for {kind:?}");
    }
}

#[test]
fn learnt_clauses_hold_where_blocks_are_counted_against_loads() {
    let kinds =
        &[Kind::MaxWorkload, Kind::Capacity, Kind::TasksPerUser, Kind::Binding, Kind::AtMost];
    let shape = Shape { tasks: 8..=9, users: 3..=4, rules: 2..=6, kinds };
    let checked: usize = (0..1500).map(|seed| check_clauses(&shape.instance(seed), seed)).sum();
    assert!(checked > 1000, "only {checked} clauses");
}

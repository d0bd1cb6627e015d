//! A case as a plain list of facts, judged by brute force.

use crate::support::instance::Instance;
use crate::support::oracle::Assignment;
use crate::support::random::{ALL_KINDS, Kind, Shape};
use fastrand::Rng;
use std::ops::ControlFlow;
use wsp::{Case, Fact, Plan, Schema, Task, User};

/// Every kind mixed, and loose enough that most cases get some way.
pub const MIXED: Shape = Shape { tasks: 1..=6, users: 2..=6, rules: 0..=4, kinds: ALL_KINDS };

/// Kinds that name no users, which leave the most users alike.
pub const USER_INDEPENDENT: Shape = {
    use Kind::*;
    let kinds = &[Separation, Separation, Binding, TasksPerUser, AtMost, AtLeast, Callback];
    Shape { tasks: 2..=5, users: 3..=8, rules: 1..=4, kinds }
};

#[derive(Clone, Debug)]
pub struct Model {
    pub instance: Instance,
    pub facts: Vec<Fact>,
}

impl Model {
    /// An instance of either shape, with up to `facts` random facts.
    pub fn random(seed: u64, facts: usize) -> Self {
        let shape = if seed.is_multiple_of(3) { USER_INDEPENDENT } else { MIXED };
        let mut model = Self { instance: shape.instance(seed), facts: Vec::new() };
        let mut rng = Rng::with_seed(!seed);
        for _ in 0..rng.usize(..=facts) {
            model.apply(model.random_fact(&mut rng));
        }
        model
    }

    pub fn random_request(&self, rng: &mut Rng) -> (Task, User) {
        (rng.u32(..self.instance.tasks()), rng.u32(..self.instance.users))
    }

    pub fn random_fact(&self, rng: &mut Rng) -> Fact {
        let (task, user) = self.random_request(rng);
        let (done, excluded) = (Fact::Done { task, user }, Fact::Excluded { task, user });
        [done, excluded, Fact::Skipped { task }, Fact::Absent { user }][rng.usize(..4)]
    }

    /// False, and no change, if the fact contradicts another.
    pub fn apply(&mut self, fact: Fact) -> bool {
        if self.has(fact) {
            return true;
        }
        if let Fact::Done { task, .. } | Fact::Skipped { task } = fact
            && (self.doer(task).is_some() || self.has(Fact::Skipped { task }))
        {
            return false;
        }
        self.facts.push(fact);
        true
    }

    pub fn with(&self, facts: impl IntoIterator<Item = Fact>) -> Self {
        let mut model = self.clone();
        facts.into_iter().for_each(|fact| assert!(model.apply(fact)));
        model
    }

    pub fn has(&self, fact: Fact) -> bool {
        self.facts.contains(&fact)
    }

    pub fn doer(&self, task: Task) -> Option<User> {
        (0..self.instance.users).find(|&user| self.has(Fact::Done { task, user }))
    }

    pub fn case(&self, schema: &Schema) -> Case {
        Case::replay(schema, self.facts.iter().copied()).unwrap()
    }

    pub fn options(&self) -> Vec<Vec<Option<User>>> {
        let options = |(task, list): (Task, &Vec<User>)| match self.doer(task) {
            Some(user) => vec![Some(user)],
            None if self.has(Fact::Skipped { task }) => vec![None],
            None => (list.iter().copied())
                .filter(|&user| !self.has(Fact::Excluded { task, user }))
                .filter(|&user| !self.has(Fact::Absent { user }))
                .map(Some)
                .collect(),
        };
        (0..).zip(&self.instance.authorized).map(options).collect()
    }

    pub fn can_complete(&self) -> bool {
        self.instance.has_plan(&self.options())
    }

    pub fn plans(&self) -> Vec<Assignment> {
        let mut plans = Vec::new();
        let _ = self.instance.visit_plans(&self.options(), &mut |plan| {
            plans.push(plan.to_vec());
            ControlFlow::Continue(())
        });
        plans
    }

    pub fn assignment(&self, plan: &Plan) -> Assignment {
        (0..self.instance.tasks()).map(|task| plan.user(task)).collect()
    }

    pub fn is_completed_by(&self, plan: &Plan) -> bool {
        let plan = self.assignment(plan);
        self.options().iter().zip(&plan).all(|(options, user)| options.contains(user))
            && self.instance.rules.iter().all(|rule| self.instance.holds(rule, &plan))
    }
}

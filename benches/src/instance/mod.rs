//! Instances as plain data, which every generator makes and every solver is given.

mod case;
mod check;
mod policy;
mod predicate;

pub use policy::{task_name, user_name};
pub use predicate::Predicate;

use anyhow::{Result, ensure};
use std::iter::successors;
use std::path::Path;
use wsp::format::{self, Source};
use wsp::{
    Callback, CallbackFlags, Constraint, Fact, Relation, Schema, SchemaBuilder, Step, Task, User,
};

/// A bit for each task.
pub type TaskSet = u128;

/// The user of each task, if it has one.
pub type Plan = Vec<Option<User>>;

#[derive(Clone, Debug)]
pub enum Rule {
    /// Any constraint but a callback. Its sets have no repeats.
    Plain(Constraint),
    /// A callback whose meaning is open to the peers.
    Callback { scope: Vec<Task>, predicate: Predicate, flags: CallbackFlags },
}

#[derive(Clone, Debug, Default)]
pub struct Instance {
    pub tasks: u32,
    /// The tasks of each user.
    pub authorized: Vec<TaskSet>,
    pub equivalences: Vec<Vec<u32>>,
    pub relations: Vec<Relation>,
    pub rules: Vec<Rule>,
    /// With any facts, the question is whether this case can be completed.
    pub facts: Vec<Fact>,
    /// The peers know nothing of it.
    pub flow: Option<Step>,
}

impl Instance {
    /// Reads a file in one of the public instance formats.
    pub fn read(path: &Path) -> Result<Self> {
        let schema = format::load(Source::from_path(path)?)?;
        let tasks = schema.task_count();
        let tasks_of = |user| task_set((0..tasks).filter(|&task| schema.is_authorized(task, user)));
        let mut rules = Vec::new();
        for (_, constraint) in schema.constraints() {
            use Constraint::{DifferentClass, Related, SameClass};
            ensure!(
                !matches!(constraint, SameClass { .. } | DifferentClass { .. } | Related { .. }),
                "a loaded schema does not show its attributes and relations"
            );
            rules.push(Rule::Plain(constraint.clone()));
        }
        let authorized = (0..schema.user_count()).map(tasks_of).collect();
        Ok(Self { tasks, authorized, rules, ..Self::default() })
    }

    pub fn users(&self) -> u32 {
        self.authorized.len() as u32
    }

    pub fn candidates(&self, task: Task) -> Vec<User> {
        (0..self.users()).filter(|&user| self.may_do(task, user)).collect()
    }

    pub fn related_pairs(&self, relation: u32) -> Vec<(User, User)> {
        let (managers, levels) = match &self.relations[relation as usize] {
            Relation::Pairs(pairs) => return pairs.clone(),
            Relation::DirectManager(managers) => (managers, 1),
            Relation::AnySuperior(managers) => (managers, usize::MAX),
            other => unimplemented!("{other:?}"),
        };
        let manager = |&user: &User| managers[user as usize];
        let above = |user| successors(manager(&user), manager).take(levels);
        (0..self.users()).flat_map(|user| above(user).map(move |boss| (user, boss))).collect()
    }

    pub fn schema(&self) -> wsp::Result<Schema> {
        let mut builder = SchemaBuilder::new(self.tasks, self.users())?;
        for (user, tasks) in (0..).zip(&self.authorized) {
            let listed: Vec<_> = (0..self.tasks).filter(|task| tasks >> task & 1 == 1).collect();
            builder.authorize_tasks(user, &listed)?;
        }
        for classes in &self.equivalences {
            builder.add_equivalence("", classes.clone())?;
        }
        for relation in &self.relations {
            builder.add_relation("", relation.clone())?;
        }
        for rule in &self.rules {
            builder.add(match rule.clone() {
                Rule::Plain(constraint) => constraint,
                Rule::Callback { scope, predicate, flags } => {
                    let callback = Callback::new(move |pattern| predicate.accepts(pattern));
                    Constraint::Callback { scope, callback: callback.with_flags(flags) }
                }
            })?;
        }
        builder.mark_starting(0)?;
        self.flow.iter().try_for_each(|flow| builder.set_flow(flow))?;
        builder.build()
    }
}

pub fn task_set(tasks: impl IntoIterator<Item = Task>) -> TaskSet {
    tasks.into_iter().fold(0, |set, task| set | 1 << task)
}

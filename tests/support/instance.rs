//! A schema as plain data, which both the oracle and the library can read.

use wsp::{Callback, CallbackFlags, Constraint, Relation, Schema, SchemaBuilder, Task, User};

/// A family of user-independent checks, as data.
#[derive(Clone, Copy, Debug)]
pub enum Check {
    /// Accepts an arbitrary share of the patterns, out of 8.
    Arbitrary { salt: u64, share: u64 },
    /// At most this many blocks, and at most three tasks in the first. Opts in to partial patterns.
    Bounded { blocks: u8 },
}

impl Check {
    pub fn accepts(self, pattern: &[u8]) -> bool {
        match self {
            Self::Arbitrary { salt, share } => {
                let mix = |hash: u64, &label: &u8| {
                    (hash ^ u64::from(label)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23)
                };
                pattern.iter().fold(salt, mix) % 8 < share
            }
            Self::Bounded { blocks } => {
                let first_block =
                    pattern.iter().filter(|&&label| label != 0 && label == pattern[0]);
                pattern.iter().all(|&label| label <= blocks) && first_block.count() <= 3
            }
        }
    }

    pub fn callback(self) -> Callback {
        let callback = Callback::new(move |pattern| self.accepts(pattern));
        match self {
            Self::Arbitrary { .. } => callback,
            Self::Bounded { .. } => {
                callback.with_flags(CallbackFlags::PARTIAL | CallbackFlags::THREAD_SAFE)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum Rule {
    /// Any kind but a callback.
    BuiltIn(Constraint),
    Callback {
        scope: Vec<Task>,
        check: Check,
    },
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub users: u32,
    /// The authorization list of each task.
    pub authorized: Vec<Vec<User>>,
    pub equivalences: Vec<Vec<u32>>,
    pub relations: Vec<Relation>,
    pub rules: Vec<Rule>,
}

impl Instance {
    pub fn tasks(&self) -> u32 {
        self.authorized.len() as u32
    }

    pub fn schema(&self) -> Schema {
        self.builder().build().unwrap()
    }

    pub fn builder(&self) -> SchemaBuilder {
        self.builder_over(self.tasks(), &Vec::from_iter(0..self.tasks()))
    }

    /// The instance in which a superior counts only within some levels.
    pub fn with_near_superiors(mut self, levels: u32) -> Self {
        for relation in &mut self.relations {
            if let Relation::AnySuperior(managers) = relation {
                *relation = Relation::SuperiorWithin(std::mem::take(managers), levels);
            }
        }
        self
    }

    /// An equivalent instance in which user `u` is `u * stride`, and those between may do nothing.
    /// No two users are alike.
    pub fn among_idle_users(&self, stride: u32) -> Self {
        let mut wide = self.clone();
        wide.users *= stride;
        let mut users: Vec<&mut User> = wide.authorized.iter_mut().flatten().collect();
        for rule in &mut wide.rules {
            if let Rule::BuiltIn(constraint) = rule {
                users.extend(users_mut(constraint));
            }
        }
        for relation in &mut wide.relations {
            match relation {
                Relation::Pairs(pairs)
                | Relation::Unrelated(pairs)
                | Relation::Superiors { lines: pairs, .. } => {
                    users.extend(pairs.iter_mut().flat_map(|(u, v)| [u, v]))
                }
                Relation::DirectManager(managers)
                | Relation::AnySuperior(managers)
                | Relation::SuperiorWithin(managers, _) => {
                    *managers = stretched(managers, stride);
                    users.extend(managers.iter_mut().flatten());
                }
                other => panic!("the tests do not know {other:?}"),
            }
        }
        users.into_iter().for_each(|user| *user *= stride);
        wide.equivalences.iter_mut().for_each(|classes| *classes = stretched(classes, stride));
        let equivalence = wide.equivalences.len() as u32;
        wide.equivalences.push((0..wide.users).collect());
        wide.rules.push(Rule::BuiltIn(Constraint::SameClass {
            equivalence,
            first: vec![0],
            second: vec![0],
        }));
        wide
    }

    /// An equivalent schema of `tasks` tasks, in which task `i` stands at `places[i]` and every
    /// other task has a user of its own.
    pub fn spread_over(&self, tasks: u32, places: &[Task]) -> Schema {
        self.builder_over(tasks, places).build().unwrap()
    }

    fn builder_over(&self, tasks: u32, places: &[Task]) -> SchemaBuilder {
        let users = self.users + tasks - self.tasks();
        self.fill(SchemaBuilder::new(tasks, users).unwrap(), tasks, places)
    }

    /// Adds the instance to a builder of so many `tasks`, with its own at `places`.
    pub fn fill(&self, mut builder: SchemaBuilder, tasks: u32, places: &[Task]) -> SchemaBuilder {
        let users = self.users + tasks - self.tasks();
        for (list, &place) in self.authorized.iter().zip(places) {
            builder.authorize_users(place, list).unwrap();
        }
        for (task, user) in (0..tasks).filter(|task| !places.contains(task)).zip(self.users..) {
            builder.authorize_users(task, &[user]).unwrap();
        }
        for mut classes in self.equivalences.iter().cloned() {
            classes.resize(users as usize, 0);
            builder.add_equivalence("", classes).unwrap();
        }
        for mut relation in self.relations.iter().cloned() {
            if let Relation::DirectManager(managers)
            | Relation::AnySuperior(managers)
            | Relation::SuperiorWithin(managers, _) = &mut relation
            {
                managers.resize(users as usize, None);
            }
            builder.add_relation("", relation).unwrap();
        }
        for rule in &self.rules {
            let mut constraint = match rule.clone() {
                Rule::BuiltIn(constraint) => constraint,
                Rule::Callback { scope, check } => {
                    Constraint::Callback { scope, callback: check.callback() }
                }
            };
            tasks_mut(&mut constraint).into_iter().for_each(|task| *task = places[*task as usize]);
            builder.add(constraint).unwrap();
        }
        builder
    }
}

fn stretched<T: Copy>(items: &[T], stride: u32) -> Vec<T> {
    items.iter().flat_map(|&item| std::iter::repeat_n(item, stride as usize)).collect()
}

fn users_mut(constraint: &mut Constraint) -> Vec<&mut User> {
    use Constraint::*;
    match constraint {
        Table { rows: users, .. } | SuperUser { super_users: users, .. } => {
            users.iter_mut().collect()
        }
        OneTeam { teams, .. } => teams.iter_mut().flatten().collect(),
        AssignmentDependent { if_users, then_users, .. } => {
            if_users.iter_mut().chain(then_users).collect()
        }
        Capacity { user, .. } => vec![user],
        _ => vec![],
    }
}

/// The tasks that a constraint lists; none for a kind that spans the schema.
pub fn tasks_mut(constraint: &mut Constraint) -> Vec<&mut Task> {
    use Constraint::*;
    match constraint {
        Separation { first, second }
        | Binding { first, second }
        | SameClass { first, second, .. }
        | DifferentClass { first, second, .. }
        | Related { first, second, .. } => first.iter_mut().chain(second).collect(),
        TasksPerUser { scope, .. }
        | AtMost { scope, .. }
        | AtLeast { scope, .. }
        | Callback { scope, .. }
        | Table { scope, .. }
        | OneTeam { scope, .. }
        | SuperUser { scope, .. } => scope.iter_mut().collect(),
        AssignmentDependent { if_task, then_task, .. } => vec![if_task, then_task],
        MaxWorkload { .. } | Capacity { .. } => vec![],
        other => panic!("the tests do not know {other:?}"),
    }
}

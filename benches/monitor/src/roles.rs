//! The `roles` family: a large organisation whose users each hold one or two of 40 roles.

use fastrand::Rng;
use wsp::{Constraint, Schema, SchemaBuilder, Task, User};

pub const TASKS: u32 = 24;
const ROLES: usize = 40;
/// Each of the counting rules lets at most this many users do five tasks.
pub const MOST_USERS: usize = 3;

pub struct Roles {
    /// The authorization list of each task, sorted.
    pub authorized: Vec<Vec<User>>,
    pub users: u32,
    pub separations: Vec<(Task, Task)>,
    pub counted: Vec<Vec<Task>>,
}

impl Roles {
    /// One seed gives the same roles and rules for any number of users.
    pub fn new(seed: u64, users: u32) -> Self {
        let mut rng = Rng::with_seed(seed);
        let grants: Vec<Vec<Task>> = (0..ROLES)
            .map(|_| {
                let count = rng.usize(2..=6);
                rng.choose_multiple(0..TASKS, count)
            })
            .collect();
        let pairs = (0..TASKS).flat_map(|second| (0..second).map(move |first| (first, second)));
        let count = rng.usize(30..=60);
        let separations = rng.choose_multiple(pairs, count);
        let counted = (0..20).map(|_| rng.choose_multiple(0..TASKS, 5)).collect();

        let mut authorized = vec![Vec::new(); TASKS as usize];
        for user in 0..users {
            let count = rng.usize(1..=2);
            for &task in rng.choose_multiple(&grants, count).into_iter().flatten() {
                authorized[task as usize].push(user);
            }
        }
        authorized.iter_mut().for_each(Vec::dedup);
        Self { authorized, users, separations, counted }
    }

    pub fn schema(&self) -> wsp::Result<Schema> {
        let mut builder = SchemaBuilder::new(TASKS, self.users)?;
        for (task, users) in (0..).zip(&self.authorized) {
            builder.authorize_users(task, users)?;
        }
        for &(first, second) in &self.separations {
            builder.add(Constraint::separation(first, second))?;
        }
        for scope in &self.counted {
            builder.add(Constraint::AtMost { users: MOST_USERS as u32, scope: scope.clone() })?;
        }
        builder.build()
    }
}

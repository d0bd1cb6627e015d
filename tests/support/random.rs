//! Seeded random instances, small enough for brute force.

use super::instance::{Check, Instance, Rule};
use fastrand::Rng;
use std::ops::RangeInclusive;
use wsp::{Constraint, Relation, Task, User};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Separation,
    Binding,
    TasksPerUser,
    AtMost,
    AtLeast,
    MaxWorkload,
    Callback,
    SameClass,
    DifferentClass,
    Related,
    Superiors,
    Unrelated,
    Table,
    OneTeam,
    SuperUser,
    AssignmentDependent,
    Capacity,
}

pub const ALL_KINDS: &[Kind] = {
    use Kind::*;
    &[
        Separation,
        Binding,
        TasksPerUser,
        AtMost,
        AtLeast,
        MaxWorkload,
        Callback,
        SameClass,
        DifferentClass,
        Related,
        Superiors,
        Unrelated,
        Table,
        OneTeam,
        SuperUser,
        AssignmentDependent,
        Capacity,
    ]
};

#[derive(Clone, Debug)]
pub struct Shape<'a> {
    /// At least 1.
    pub tasks: RangeInclusive<u32>,
    /// At least 1.
    pub users: RangeInclusive<u32>,
    pub rules: RangeInclusive<u32>,
    pub kinds: &'a [Kind],
}

/// Every kind mixed; about half of these instances are satisfiable.
pub const SMALL: Shape = Shape { tasks: 1..=7, users: 2..=6, rules: 0..=6, kinds: ALL_KINDS };

impl Shape<'_> {
    pub fn instance(&self, seed: u64) -> Instance {
        let mut rng = Rng::with_seed(seed);
        let (tasks, users) = (rng.u32(self.tasks.clone()), rng.u32(self.users.clone()));
        let mut dice = Dice { rng, tasks, users };
        let mut instance = Instance {
            users,
            authorized: dice.authorizations(),
            equivalences: (0..2).map(|_| dice.equivalence()).collect(),
            relations: vec![
                dice.pairs(),
                Relation::DirectManager(dice.managers()),
                Relation::AnySuperior(dice.managers()),
            ],
            rules: (0..dice.rng.u32(self.rules.clone())).map(|_| dice.rule(self.kinds)).collect(),
        };
        instance.relations.extend([dice.superiors(), dice.unrelated()]);
        instance
    }
}

struct Dice {
    rng: Rng,
    tasks: u32,
    users: u32,
}

impl Dice {
    /// Users draw from a few roles, so that some are alike.
    fn authorizations(&mut self) -> Vec<Vec<User>> {
        let roles = self.rng.u32(1..=2 * self.users);
        let role_of: Vec<u32> = (0..self.users).map(|_| self.rng.u32(..roles)).collect();
        let share = self.rng.u8(5..=10);
        let mut list = || {
            let sure = role_of[self.rng.usize(..role_of.len())];
            let granted: Vec<bool> =
                (0..roles).map(|role| role == sure || self.rng.u8(..10) < share).collect();
            (0..self.users).filter(|&user| granted[role_of[user as usize] as usize]).collect()
        };
        (0..self.tasks).map(|_| list()).collect()
    }

    fn equivalence(&mut self) -> Vec<u32> {
        let classes = self.rng.u32(2..=4);
        (0..self.users).map(|_| 7 * self.rng.u32(..classes)).collect()
    }

    fn pairs(&mut self) -> Relation {
        let rank = self.equivalence();
        let by_rank = self.rng.bool();
        let all = (0..self.users).flat_map(|u| (0..rank.len() as User).map(move |v| (u, v)));
        let related = |&(u, v): &(User, User)| match by_rank {
            true => rank[u as usize] <= rank[v as usize],
            false => self.rng.u8(..3) == 0,
        };
        Relation::Pairs(all.filter(related).collect())
    }

    fn managers(&mut self) -> Vec<Option<User>> {
        let order = self.sample(self.users, self.users);
        let mut managers = vec![None; order.len()];
        for (place, &user) in order.iter().enumerate().skip(1) {
            managers[user as usize] =
                (self.rng.u8(..8) != 0).then(|| order[self.rng.usize(..place)]);
        }
        managers
    }

    fn superiors(&mut self) -> Relation {
        let (order, mut lines) = (self.sample(self.users, self.users), Vec::new());
        // Those past this place manage nobody, so that some are alike.
        let managers = self.rng.usize(order.len().div_ceil(2)..=order.len());
        for (place, &user) in order.iter().enumerate().skip(1) {
            let above = &order[..place.min(managers)];
            let near = &above[above.len().saturating_sub(3)..];
            lines.extend(
                (0..self.rng.u8(1..=3)).map(|_| (user, near[self.rng.usize(..near.len())])),
            );
        }
        let (nearest, more) = ([1, 1, 1, 2, 2, 3][self.rng.usize(..6)], self.rng.usize(..4));
        Relation::Superiors {
            lines,
            levels: nearest..=[nearest, nearest, nearest + 1, u32::MAX][more],
        }
    }

    /// A few pairs, or all between two groups, in which users stay alike.
    fn unrelated(&mut self) -> Relation {
        let (one, other, share) = (self.group(), self.group(), self.rng.u8(1..=4));
        let all = one.iter().flat_map(|&u| other.iter().map(move |&v| (u, v)));
        Relation::Unrelated(all.filter(|_| self.rng.u8(..3) < share).collect())
    }

    fn sample(&mut self, from: u32, count: u32) -> Vec<u32> {
        let mut all: Vec<u32> = (0..from).collect();
        self.rng.shuffle(&mut all);
        all.truncate(count as usize);
        all
    }

    fn scope(&mut self) -> Vec<Task> {
        let size = self.rng.u32(self.tasks.min(2)..=self.tasks);
        self.sample(self.tasks, size)
    }

    /// Mostly two distinct tasks; sometimes two sets, which may overlap.
    fn sides(&mut self) -> (Vec<Task>, Vec<Task>) {
        let mut first = self.scope();
        match self.rng.u8(..8) {
            _ if first.len() == 1 => (first.clone(), first),
            0 => (first.split_off(first.len() / 2), self.scope()),
            1 | 2 => (first.split_off(self.rng.usize(1..first.len())), first),
            _ => (vec![first[0]], vec![first[1]]),
        }
    }

    fn group(&mut self) -> Vec<User> {
        (0..self.users).filter(|_| self.rng.bool()).collect()
    }

    fn rule(&mut self, kinds: &[Kind]) -> Rule {
        let (mut scope, (first, second)) = (self.scope(), self.sides());
        let size = scope.len() as u32;
        let equivalence = self.rng.u32(..2);
        Rule::BuiltIn(match kinds[self.rng.usize(..kinds.len())] {
            Kind::Separation => Constraint::Separation { first, second },
            Kind::Binding => Constraint::Binding { first, second },
            Kind::TasksPerUser => {
                let min = self.rng.u32(1..=3).min(self.rng.u32(1..=3));
                Constraint::TasksPerUser { min, max: min + self.rng.u32(..3), scope }
            }
            Kind::AtMost => Constraint::AtMost { users: self.rng.u32(1..=size.min(4)), scope },
            Kind::AtLeast => {
                Constraint::AtLeast { users: self.rng.u32(1..=size.min(4) + 1), scope }
            }
            Kind::MaxWorkload => Constraint::MaxWorkload { tasks: self.rng.u32(1..=4) },
            Kind::Callback => {
                let check = match self.rng.bool() {
                    true => Check::Arbitrary { salt: self.rng.u64(..), share: self.rng.u64(1..=6) },
                    false => Check::Bounded { blocks: self.rng.u8(1..=4) },
                };
                return Rule::Callback { scope, check };
            }
            Kind::SameClass => Constraint::SameClass { equivalence, first, second },
            Kind::DifferentClass => Constraint::DifferentClass { equivalence, first, second },
            Kind::Related => Constraint::Related { relation: self.rng.u32(..3), first, second },
            Kind::Superiors => Constraint::Related { relation: 3, first, second },
            Kind::Unrelated => Constraint::Related { relation: 4, first, second },
            Kind::Table => {
                scope.truncate(self.rng.usize(1..=3));
                let cells = scope.len() * self.rng.usize(..12);
                Constraint::Table {
                    scope,
                    rows: (0..cells).map(|_| self.rng.u32(..self.users)).collect(),
                }
            }
            Kind::OneTeam => Constraint::OneTeam {
                scope,
                teams: (0..self.rng.u8(1..=3)).map(|_| self.group()).collect(),
            },
            Kind::SuperUser => Constraint::SuperUser {
                limit: self.rng.u32(..=3),
                scope,
                super_users: self.group(),
            },
            Kind::AssignmentDependent => Constraint::AssignmentDependent {
                if_task: first[0],
                if_users: self.group(),
                then_task: second[0],
                then_users: self.group(),
            },
            Kind::Capacity => {
                Constraint::Capacity { user: self.rng.u32(..self.users), tasks: self.rng.u32(..3) }
            }
        })
    }
}

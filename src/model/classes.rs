//! Classes of users who are alike in every respect. Swapping two members of a class turns any
//! valid plan into another, so solving a large organisation costs only what its classes cost.
//!
//! Users start out grouped by their authorizations, and each constraint that names users splits
//! the groups further, in time linear in its size.

use super::schema::Definition;
use super::{Constraint, Relation, User};
use crate::bits::{Lists, TaskSet};
use crate::error::Result;
use crate::memory;
use std::collections::HashMap;
use std::hash::Hash;

/// A class of alike users, numbered from 0 in the order of their first members.
pub(crate) type Class = u32;

#[derive(Debug)]
pub(crate) struct Classes {
    class_of: Vec<Class>,
    members: Lists<User>,
    tasks: Vec<TaskSet>,
}

impl Classes {
    pub(super) fn new(definition: &Definition) -> Result<Self> {
        let mut partition = Partition::whole(definition.users as usize)?;
        partition.split_by_key(|user| definition.authorizations.get(user))?;
        partition.split_by_constraints(definition)?;
        partition.renumber();

        let Partition { class_of, fate, .. } = partition;
        let entries = class_of.iter().zip(0..).map(|(&class, user)| (class as usize, user));
        let members = Lists::group(fate.len(), entries)?;
        let tasks_of = |class| definition.authorizations.get(members.get(class)[0]);
        let tasks = memory::collected((0..members.len()).map(tasks_of))?;
        Ok(Self { class_of, members, tasks })
    }

    pub fn len(&self) -> usize {
        self.tasks.len()
    }

    #[inline]
    pub fn of(&self, user: User) -> Class {
        self.class_of[user as usize]
    }

    /// The class of which `user` is the first member.
    pub fn led_by(&self, user: User) -> Option<Class> {
        Some(self.of(user)).filter(|&class| self.members(class)[0] == user)
    }

    /// The users of a class, in rising order; never empty.
    #[inline]
    pub fn members(&self, class: Class) -> &[User] {
        self.members.get(class as usize)
    }

    /// The tasks for which a class is authorized.
    #[inline]
    pub fn tasks(&self, class: Class) -> TaskSet {
        self.tasks[class as usize]
    }
}

const UNMOVED: Class = Class::MAX;

struct Partition {
    class_of: Vec<Class>,
    /// For each class, where the split in progress sends its members.
    fate: Vec<Class>,
    split_classes: Vec<Class>,
}

impl Partition {
    fn whole(users: usize) -> Result<Self> {
        let class_of = memory::filled(0, users)?;
        Ok(Self { class_of, fate: vec![UNMOVED], split_classes: Vec::new() })
    }

    fn split_by_constraints(&mut self, definition: &Definition) -> Result<()> {
        let mut seen_equivalences = memory::filled(false, definition.equivalences.len())?;
        let mut seen_relations = memory::filled(false, definition.relations.len())?;
        let mut capacities = Vec::new();
        for constraint in &definition.constraints {
            match &*constraint.value {
                Constraint::SameClass { equivalence, .. }
                | Constraint::DifferentClass { equivalence, .. } => {
                    if !std::mem::replace(&mut seen_equivalences[*equivalence as usize], true) {
                        let classes = &definition.equivalences[*equivalence as usize].value;
                        self.split_by_key(|user| classes[user as usize])?;
                    }
                }
                Constraint::Related { relation, .. } => {
                    if !std::mem::replace(&mut seen_relations[*relation as usize], true) {
                        self.split_by_relation(&definition.relations[*relation as usize].value)?;
                    }
                }
                Constraint::Table { rows, .. } => self.isolate(rows.iter().copied())?,
                Constraint::OneTeam { teams, .. } => {
                    teams.iter().try_for_each(|team| self.split_off(team))?;
                }
                Constraint::SuperUser { super_users, .. } => self.split_off(super_users)?,
                Constraint::AssignmentDependent { if_users, then_users, .. } => {
                    self.split_off(if_users)?;
                    self.split_off(then_users)?;
                }
                Constraint::Capacity { user, .. } => memory::push(&mut capacities, *user)?,
                Constraint::Separation { .. }
                | Constraint::Binding { .. }
                | Constraint::TasksPerUser { .. }
                | Constraint::AtMost { .. }
                | Constraint::AtLeast { .. }
                | Constraint::MaxWorkload { .. }
                | Constraint::Callback { .. } => {}
            }
        }
        // An analysis may drop one user's capacity and keep another's, so equal ones are not alike.
        self.isolate(capacities.into_iter())
    }

    /// Users stay together only if they relate to the same users, in both directions.
    fn split_by_relation(&mut self, relation: &Relation) -> Result<()> {
        let users = self.class_of.len();
        match relation {
            Relation::Pairs(pairs) => {
                let forward = Lists::group(users, pairs.iter().map(|&(u, v)| (u as usize, v)))?;
                let backward = Lists::group(users, pairs.iter().map(|&(u, v)| (v as usize, u)))?;
                (0..users).try_for_each(|user| {
                    self.split_off(forward.get(user))?;
                    self.split_off(backward.get(user))
                })
            }
            Relation::DirectManager(managers) | Relation::AnySuperior(managers) => {
                let entries = managers.iter().zip(0..);
                let entries =
                    entries.filter_map(|(manager, user)| Some(((*manager)? as usize, user)));
                let reports = Lists::group(users, entries)?;
                (0..users).try_for_each(|manager| self.split_off(reports.get(manager)))?;
                self.isolate(managers.iter().flatten().copied())
            }
        }
    }

    fn split_by_key<K: Hash + Eq>(&mut self, key: impl Fn(User) -> K) -> Result<()> {
        let mut numbers = HashMap::with_hasher(foldhash::fast::RandomState::default());
        for (user, class) in (0..).zip(&mut self.class_of) {
            numbers.try_reserve(1)?;
            let next = numbers.len() as Class;
            *class = *numbers.entry((*class, key(user))).or_insert(next);
        }
        self.fate = memory::filled(UNMOVED, numbers.len())?;
        Ok(())
    }

    fn isolate(&mut self, mut users: impl Iterator<Item = User>) -> Result<()> {
        users.try_for_each(|user| self.split_off(&[user]))
    }

    /// Parts these distinct users from everybody else.
    fn split_off(&mut self, users: &[User]) -> Result<()> {
        // Splits leave empty classes behind; sweeping them keeps memory linear in the users.
        if self.fate.len() > 2 * self.class_of.len() {
            self.renumber();
        }
        for &user in users {
            let old = self.class_of[user as usize];
            if self.fate[old as usize] == UNMOVED {
                self.fate[old as usize] = self.fate.len() as Class;
                memory::push(&mut self.fate, UNMOVED)?;
                memory::push(&mut self.split_classes, old)?;
            }
            self.class_of[user as usize] = self.fate[old as usize];
        }
        for old in self.split_classes.drain(..) {
            self.fate[old as usize] = UNMOVED;
        }
        Ok(())
    }

    fn renumber(&mut self) {
        let mut count = 0;
        for class in &mut self.class_of {
            let number = &mut self.fate[*class as usize];
            if *number == UNMOVED {
                *number = count;
                count += 1;
            }
            *class = *number;
        }
        self.fate.truncate(count as usize);
        self.fate.fill(UNMOVED);
    }
}

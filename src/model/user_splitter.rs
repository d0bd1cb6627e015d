//! Partition refinement on the users. Each split takes time linear in its size.

use super::universe::Universe;
use super::{Class, EquivalenceId, Relation, RelationId, User};
use crate::bits::Lists;
use crate::error::Result;
use crate::memory;
use std::collections::HashMap;
use std::hash::Hash;

const UNMOVED: Class = Class::MAX;

pub(super) struct UserSplitter<'a> {
    universe: &'a Universe,
    /// The equivalences and relations that have already been split by.
    seen_equivalences: Vec<bool>,
    seen_relations: Vec<bool>,
    class_of: Vec<Class>,
    /// For each class, where the split in progress sends its members.
    fate: Vec<Class>,
    split_classes: Vec<Class>,
}

impl<'a> UserSplitter<'a> {
    pub fn whole(universe: &'a Universe) -> Result<Self> {
        Ok(Self {
            universe,
            seen_equivalences: memory::filled(false, universe.equivalences.len())?,
            seen_relations: memory::filled(false, universe.relations.len())?,
            class_of: memory::filled(0, universe.users as usize)?,
            fate: vec![UNMOVED],
            split_classes: Vec::new(),
        })
    }

    /// The number of classes, and the class of each user.
    pub fn finish(mut self) -> (usize, Vec<Class>) {
        self.renumber();
        (self.fate.len(), self.class_of)
    }

    pub fn split_by_equivalence(&mut self, id: EquivalenceId) -> Result<()> {
        let classes = &self.universe.equivalences[id as usize].value;
        let is_seen = std::mem::replace(&mut self.seen_equivalences[id as usize], true);
        if is_seen { Ok(()) } else { self.split_by_key(|user| classes[user as usize]) }
    }

    /// Users stay together only if they relate to the same users, in both directions.
    pub fn split_by_relation(&mut self, id: RelationId) -> Result<()> {
        let users = self.class_of.len();
        match &*self.universe.relations[id as usize].value {
            _ if std::mem::replace(&mut self.seen_relations[id as usize], true) => Ok(()),
            Relation::Pairs(pairs) | Relation::Unrelated(pairs) => {
                let forward = Lists::group(users, pairs.iter().map(|&(u, v)| (u as usize, v)))?;
                let backward = Lists::group(users, pairs.iter().map(|&(u, v)| (v as usize, u)))?;
                (0..users).try_for_each(|user| {
                    self.split_off(forward.get(user))?;
                    self.split_off(backward.get(user))
                })
            }
            Relation::DirectManager(managers)
            | Relation::AnySuperior(managers)
            | Relation::SuperiorWithin(managers, _) => {
                let entries = managers.iter().zip(0..);
                self.split_by_lines(entries.filter_map(|(manager, user)| Some((user, (*manager)?))))
            }
            Relation::Superiors { lines, .. } => self.split_by_lines(lines.iter().copied()),
        }
    }

    /// Each manager stands alone, and others stay together if they have the same managers.
    fn split_by_lines(&mut self, lines: impl Iterator<Item = (User, User)> + Clone) -> Result<()> {
        let entries = lines.clone().map(|(user, manager)| (manager as usize, user));
        let reports = Lists::group(self.class_of.len(), entries)?;
        (0..reports.len()).try_for_each(|manager| self.split_off(reports.get(manager)))?;
        self.isolate(lines.map(|(_, manager)| manager))
    }

    pub fn split_by_key<K: Hash + Eq>(&mut self, key: impl Fn(User) -> K) -> Result<()> {
        let mut numbers = HashMap::with_hasher(foldhash::fast::RandomState::default());
        for (user, class) in (0..).zip(&mut self.class_of) {
            numbers.try_reserve(1)?;
            let next = numbers.len() as Class;
            *class = *numbers.entry((*class, key(user))).or_insert(next);
        }
        self.fate = memory::filled(UNMOVED, numbers.len())?;
        Ok(())
    }

    pub fn isolate(&mut self, mut users: impl Iterator<Item = User>) -> Result<()> {
        users.try_for_each(|user| self.split_off(&[user]))
    }

    /// Parts these distinct users from everybody else.
    pub fn split_off(&mut self, users: &[User]) -> Result<()> {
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

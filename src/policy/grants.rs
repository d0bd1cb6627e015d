//! Why a user is authorized for a task.

use crate::model::{NameIndex, Staff, Task, User};
use std::collections::{HashSet, VecDeque};
use std::fmt;

/// What in a policy lets a user do a task.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Grant {
    /// Where it stands in the policy or its model, as `name:line`.
    pub entry: String,
    /// The role to which it gives the task. None if it names the user, or takes in everyone who
    /// meets its conditions.
    pub role: Option<String>,
    /// The role that the user holds, if they have the other one by inheritance.
    pub through: Option<String>,
}

impl fmt::Display for Grant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.role, &self.through) {
            (Some(role), Some(held)) => write!(f, "the role {role}, through {held}")?,
            (Some(role), None) => write!(f, "the role {role}")?,
            (None, _) => f.write_str("the entry")?,
        }
        write!(f, " at {}", self.entry)
    }
}

/// The grant of one task as it was written.
#[derive(Default)]
pub(crate) struct Entry {
    pub place: String,
    pub roles: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Grants {
    /// One for each declared task.
    pub entries: Vec<Entry>,
    pub role_names: Option<Box<dyn NameIndex>>,
    /// Each role with one that it inherits. Sorted.
    pub inheritances: Vec<(u32, u32)>,
}

impl Grants {
    pub fn of(&self, staff: &Staff, task: Task, user: User) -> Option<Grant> {
        let (entry, names) = (&self.entries[task as usize], self.role_names.as_ref()?.spellings());
        let name = |role: u32| names[role as usize].clone();
        let found = self.nearest(staff.roles_of(user), &entry.roles);
        Some(Grant {
            entry: entry.place.clone(),
            role: found.map(|(role, _)| name(role)),
            through: found.filter(|(role, held)| role != held).map(|(_, held)| name(held)),
        })
    }

    /// The `wanted` role that the `held` ones reach in the fewest steps, with the one that does.
    fn nearest(&self, held: impl Iterator<Item = u32>, wanted: &[u32]) -> Option<(u32, u32)> {
        let mut waiting = VecDeque::from_iter(held.map(|role| (role, role)));
        let mut seen = HashSet::new();
        while let Some((role, held)) = waiting.pop_front() {
            if wanted.contains(&role) {
                return Some((role, held));
            }
            let from = self.inheritances.partition_point(|it| it.0 < role);
            let parents = self.inheritances[from..].iter().take_while(|it| it.0 == role);
            waiting.extend(parents.filter(|it| seen.insert(it.1)).map(|it| (it.1, held)));
        }
        None
    }
}

//! Relations between users.

use super::User;
use crate::error::{Error, Result};
use crate::memory;

/// A binary relation on users, for [`Constraint::Related`](super::Constraint::Related).
///
/// The hierarchies list each user's manager, and take memory linear in the users.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Relation {
    /// Exactly these ordered pairs.
    Pairs(Vec<(User, User)>),
    /// The pairs `(u, v)` where `v` is the manager of `u`.
    DirectManager(Vec<Option<User>>),
    /// The pairs `(u, v)` where `v` is anywhere above `u`.
    AnySuperior(Vec<Option<User>>),
    /// The pairs `(u, v)` where `v` is above `u` by at most so many levels, which must be 1 or more.
    SuperiorWithin(Vec<Option<User>>, u32),
}

impl Relation {
    /// Checks the relation against a schema's users, and sorts its pairs.
    pub(super) fn normalize(&mut self, users: usize) -> Result<()> {
        match self {
            Self::Pairs(pairs) => {
                for &(first, second) in pairs.iter() {
                    Error::check_range("user", first.max(second), users)?;
                }
                pairs.sort_unstable();
                pairs.dedup();
                Ok(())
            }
            Self::SuperiorWithin(_, 0) => {
                Err(Error::invalid("a superior is at least 1 level above, so none is within 0"))
            }
            Self::DirectManager(managers)
            | Self::AnySuperior(managers)
            | Self::SuperiorWithin(managers, _) => {
                check_one_per_user("managers", managers.len(), users)?;
                for &manager in managers.iter().flatten() {
                    Error::check_range("user", manager, users)?;
                }
                match find_cycle(managers)? {
                    Some(user) => Err(Error::invalid(format!(
                        "the managers form a cycle: user {user} is their own superior"
                    ))),
                    None => Ok(()),
                }
            }
        }
    }

    pub(crate) fn contains(&self, first: User, second: User) -> bool {
        match self {
            Self::Pairs(pairs) => pairs.binary_search(&(first, second)).is_ok(),
            _ => self.superiors(first).any(|superior| superior == second),
        }
    }

    /// In a hierarchy, those to whom `user` is related, from the nearest up.
    pub(crate) fn superiors(&self, user: User) -> impl Iterator<Item = User> + Clone {
        let (managers, levels): (&[_], _) = match self {
            Self::Pairs(_) => (&[], 0),
            Self::DirectManager(managers) => (managers, 1),
            Self::AnySuperior(managers) => (managers, u32::MAX),
            Self::SuperiorWithin(managers, levels) => (managers, *levels),
        };
        (0..levels).scan(user, move |below, _| managers[*below as usize].inspect(|it| *below = *it))
    }
}

pub(super) fn check_one_per_user(what: &str, given: usize, users: usize) -> Result<()> {
    if given == users {
        return Ok(());
    }
    Err(Error::invalid(format!("{given} {what} were given for {users} users: give one for each")))
}

/// A user who is their own superior, found in linear time.
pub(crate) fn find_cycle(managers: &[Option<User>]) -> Result<Option<User>> {
    let mut reached_from = memory::filled(User::MAX, managers.len())?;
    for start in 0..managers.len() as User {
        let mut next = Some(start);
        while let Some(user) = next {
            match reached_from[user as usize] {
                User::MAX => reached_from[user as usize] = start,
                walk if walk == start => return Ok(Some(user)),
                _ => break,
            }
            next = managers[user as usize];
        }
    }
    Ok(None)
}

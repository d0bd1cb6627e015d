//! Relations between users.

use super::User;
use super::hierarchy::{self, MAX_SUPERIORS};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use std::ops::RangeInclusive;

/// A binary relation on users, for [`Constraint::Related`](super::Constraint::Related).
///
/// The hierarchies list each user's managers, and take memory linear in that list.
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
    /// The pairs `(u, v)` where `v` is above `u` along any line of management. A user may have several
    /// managers, and at most 1,000 superiors up to the last of the `levels`.
    Superiors {
        /// Pairs of a user and one of their managers.
        lines: Vec<(User, User)>,
        /// How far above: `1..=1` for the managers, and `1..=u32::MAX` for all superiors.
        levels: RangeInclusive<u32>,
    },
    /// The pairs of two different users who are none of these pairs, in either order.
    Unrelated(Vec<(User, User)>),
}

impl Relation {
    /// Checks the relation against a schema's users, and sorts its pairs.
    pub(super) fn normalize(&mut self, users: usize) -> Result<()> {
        match self {
            Self::Pairs(pairs) => sort_pairs(pairs, users),
            Self::Unrelated(pairs) => {
                sort_pairs(pairs, users)?;
                let both_ways = pairs.iter().flat_map(|&(u, v)| [(u, v), (v, u)]);
                *pairs = memory::collected(both_ways.filter(|(u, v)| u != v))?;
                sort_pairs(pairs, users)
            }
            Self::Superiors { levels, .. }
                if *levels.start() == 0 || RangeInclusive::is_empty(levels) =>
            {
                Err(Error::invalid(format!("the levels {levels:?} are not a range from 1 up")))
            }
            Self::Superiors { lines, levels } => {
                sort_pairs(lines, users)?;
                refuse_cycle(hierarchy::find_cycle(users, lines)?)?;
                hierarchy::find_excess(users, lines, *levels.end())?.map_or(Ok(()), |user| {
                    Err(Error::new(
                        ErrorKind::TooLarge,
                        format!("user {user} has more superiors than the limit of {MAX_SUPERIORS}"),
                    ))
                })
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
                refuse_cycle(hierarchy::visit_top_down(users, |it| managers[it].as_slice(), drop)?)
            }
        }
    }

    /// The same relation with further users at the end, who have no manager and are in no listed pair.
    #[cfg(feature = "formats")]
    pub(crate) fn with_more_users(&self, more: usize) -> Result<Self> {
        let longer = |managers: &[Option<User>]| {
            memory::collected(managers.iter().copied().chain(std::iter::repeat_n(None, more)))
        };
        Ok(match self {
            Self::Pairs(pairs) => Self::Pairs(memory::copied(pairs)?),
            Self::DirectManager(managers) => Self::DirectManager(longer(managers)?),
            Self::AnySuperior(managers) => Self::AnySuperior(longer(managers)?),
            Self::SuperiorWithin(managers, levels) => {
                Self::SuperiorWithin(longer(managers)?, *levels)
            }
            Self::Superiors { lines, levels } => {
                Self::Superiors { lines: memory::copied(lines)?, levels: levels.clone() }
            }
            Self::Unrelated(pairs) => Self::Unrelated(memory::copied(pairs)?),
        })
    }

    pub(crate) fn contains(&self, first: User, second: User) -> bool {
        match self {
            Self::Pairs(pairs) => pairs.binary_search(&(first, second)).is_ok(),
            Self::Unrelated(pairs) => {
                first != second && pairs.binary_search(&(first, second)).is_err()
            }
            _ => self.any_superior(first, |superior| superior == second),
        }
    }

    /// In a hierarchy, whether one of those to whom `user` is related passes a test, which stops at
    /// the first. In `AnySuperior` they come from the nearest up.
    pub(crate) fn any_superior(&self, user: User, test: impl FnMut(User) -> bool) -> bool {
        let (managers, levels) = match self {
            Self::Pairs(_) | Self::Unrelated(_) => return false,
            Self::Superiors { lines, levels } => {
                return hierarchy::any_superior(lines, levels, user, test);
            }
            Self::DirectManager(managers) => (managers, 1),
            Self::AnySuperior(managers) => (managers, u32::MAX),
            Self::SuperiorWithin(managers, levels) => (managers, *levels),
        };
        (0..levels)
            .scan(user, move |below, _| managers[*below as usize].inspect(|it| *below = *it))
            .any(test)
    }
}

fn sort_pairs(pairs: &mut Vec<(User, User)>, users: usize) -> Result<()> {
    for &(first, second) in pairs.iter() {
        Error::check_range("user", first.max(second), users)?;
    }
    pairs.sort_unstable();
    pairs.dedup();
    Ok(())
}

fn refuse_cycle(cycle: Option<Vec<User>>) -> Result<()> {
    cycle.map_or(Ok(()), |cycle| {
        let user = cycle[0];
        Err(Error::invalid(format!("the managers form a cycle: user {user} is their own superior")))
    })
}

pub(super) fn check_one_per_user(what: &str, given: usize, users: usize) -> Result<()> {
    if given == users {
        return Ok(());
    }
    Err(Error::invalid(format!("{given} {what} were given for {users} users: give one for each")))
}

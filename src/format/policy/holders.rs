//! Who holds a role, itself or through one that inherits it.

use super::inheritance::Role;
use super::roles::{Holding, Roles};
use crate::bits::Lists;
use crate::format::Result;
use crate::format::text::Place;
use crate::memory;
use crate::model::User;

/// A constraint holds its users one by one, so a short file could ask for the product of its
/// constraints and its users. This bounds the roles and users visited for all of them.
const MAX_EXPANSION: usize = 10_000_000;

pub(super) struct Holders<'a> {
    roles: &'a Roles<'a>,
    holdings: &'a [Holding],
    /// Made on first use.
    index: Option<Index>,
    /// The roles and users that may yet be visited.
    allowance: usize,
}

struct Index {
    heirs: Lists<Role>,
    holders: Lists<User>,
    is_reached: Vec<bool>,
}

impl Index {
    fn new(roles: &Roles, holdings: &[Holding]) -> Result<Self> {
        let count = roles.names.len() as usize;
        let heirs = roles.inheritances.iter().map(|link| (link.parent as usize, link.heir));
        let holders = holdings.iter().map(|held| (held.role as usize, held.user));
        Ok(Self {
            heirs: Lists::group(count, heirs)?,
            holders: Lists::group(count, holders)?,
            is_reached: memory::filled(false, count)?,
        })
    }
}

impl<'a> Holders<'a> {
    pub fn new(roles: &'a Roles, holdings: &'a [Holding]) -> Self {
        Self { roles, holdings, index: None, allowance: MAX_EXPANSION }
    }

    /// Runs `work` without the limit. That is for the groups of tasks, which are few.
    pub fn unlimited<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let allowance = std::mem::replace(&mut self.allowance, usize::MAX);
        let outcome = work(self);
        self.allowance = allowance;
        outcome
    }

    /// Counts what the text at `place` makes the reader visit.
    pub fn spend(&mut self, visits: usize, place: Place) -> Result<()> {
        self.allowance = self.allowance.checked_sub(visits).ok_or_else(|| {
            let cause = format!(
                "the groups named in constraints have more members and roles in all than the limit \
                 of {MAX_EXPANSION}"
            );
            place.error(cause).too_large()
        })?;
        Ok(())
    }

    /// The holdings of these roles, which are named at `place`, and of all that inherit them.
    pub fn of(&mut self, roles: &[Role], place: Place) -> Result<Vec<Holding>> {
        let (mut waiting, mut reached, mut found) =
            (memory::copied(roles)?, Vec::new(), Vec::new());
        if waiting.is_empty() {
            return Ok(found);
        }
        let index = match &mut self.index {
            Some(index) => index,
            unmade => unmade.insert(Index::new(self.roles, self.holdings)?),
        };
        let mut visits = 0;
        while let Some(role) = waiting.pop() {
            if std::mem::replace(&mut index.is_reached[role as usize], true) {
                continue;
            }
            memory::push(&mut reached, role)?;
            let [heirs, holders] = [&index.heirs, &index.holders].map(|it| it.get(role as usize));
            visits += heirs.len() + holders.len();
            memory::reserve(&mut waiting, heirs.len())?;
            waiting.extend(heirs);
            memory::reserve(&mut found, holders.len())?;
            found.extend(holders.iter().map(|&user| Holding { user, role }));
        }
        reached.into_iter().for_each(|role| index.is_reached[role as usize] = false);
        self.spend(visits, place).and(Ok(found))
    }
}

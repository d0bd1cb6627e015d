//! Draws the consequences of a forecast, from the rules and from what the later users may do.

use super::forecast::Forecast;
use super::network::{Network, Propagator};
use super::supply::Supply;
use super::table::{ALL_APART, PAIRS, Rows, Table};
use crate::bits::Mask;
use crate::engine::iterative::partial::{Tasks, Turn};
use crate::engine::iterative::rules::{Restriction, RestrictionKind};
use crate::engine::{Budget, Stop};

/// Why propagation ended early.
pub(super) enum Cutoff {
    /// No completion fits the forecast.
    Contradiction,
    Stop(Stop),
}

impl From<Stop> for Cutoff {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub(super) type Propagated<T = ()> = Result<T, Cutoff>;

fn require(condition: bool) -> Propagated {
    if condition { Ok(()) } else { Err(Cutoff::Contradiction) }
}

pub(super) struct Propagation<'a> {
    pub forecast: &'a mut Forecast,
    pub network: &'a Network,
    pub supply: &'a mut Supply,
    pub budget: &'a mut Budget,
    /// The first turn that is still to come.
    pub from: Turn,
    /// The buckets of the network that are due for revision.
    pub due: u64,
}

impl Propagation<'_> {
    /// Puts two tasks in one block.
    pub fn join(&mut self, task: usize, other: usize) -> Propagated {
        if self.forecast.group(task).has(other) {
            return Ok(());
        }
        require(!self.forecast.apart(task).has(other))?;
        self.forecast.join(task, other);
        self.due |= self.network.watching(self.forecast.group(task));
        self.find_users(task)
    }

    /// Keeps `others` out of the block of `task`.
    pub fn part(&mut self, task: usize, others: Tasks) -> Propagated {
        let (group, others) = (self.forecast.group(task), others & !self.forecast.apart(task));
        if !others.is_empty() {
            require(!group.meets(others))?;
            let others = self.forecast.groups(others);
            self.forecast.part(task, others);
            self.due |= self.network.watching(group) & self.network.watching(others);
        }
        Ok(())
    }

    /// An open group needs a later user, and joins only groups with which it has one in common.
    fn find_users(&mut self, task: usize) -> Propagated {
        if !self.forecast.open.has(task) {
            return Ok(());
        }
        let group = self.forecast.group(task);
        require(self.has_user(group)?)?;
        let mut strangers = 0;
        for other in self.forecast.leaders(self.forecast.undecided(task)).members() {
            if !self.has_user(group | self.forecast.group(other))? {
                strangers |= Tasks::single(other);
            }
        }
        self.part(task, strangers)
    }

    /// Looks again at every open group and every rule on an open task, as when users have gone by.
    pub fn review(&mut self) -> Propagated {
        let (open, users) = (self.forecast.open, self.supply.users_left(self.from));
        self.due |= self.network.watching(open);
        self.forecast.leaders(open).members().try_for_each(|task| self.find_users(task))?;
        let leaders = self.forecast.leaders(open);
        if leaders.len() > users { self.limit_blocks(leaders, users) } else { Ok(()) }
    }

    /// Revises until nothing more follows.
    pub fn settle(&mut self) -> Propagated {
        let network = self.network;
        while self.due != 0 {
            let bucket = self.due.first();
            self.due = self.due.without_first();
            for propagator in network.bucket(bucket) {
                self.budget.spend(1)?;
                match propagator {
                    Propagator::Table(table) => self.revise(table, table.rows)?,
                    Propagator::Counting(rule) => self.count(rule)?,
                }
            }
        }
        Ok(())
    }

    /// Decides each pair on which all the live ones of `rows` agree.
    pub fn revise(&mut self, table: &Table, rows: Rows) -> Propagated {
        let patterns = &self.network.patterns;
        let (mut live, undecided) = table.compare(self.forecast, patterns, rows);
        // The blocks of a lone row become groups, and the row with all apart has no large block.
        if live.without_first() != 0 && !live.meets(ALL_APART) {
            live = self.staffed_rows(table, live)?;
        }
        require(live != 0)?;
        for (place, other) in undecided.members().map(|pair| PAIRS[pair]) {
            let together = patterns.pair(place, other);
            if live.is_within(together) {
                self.join(table.task(place), table.task(other))?;
            } else if !live.meets(together) {
                self.part(table.task(place), Tasks::single(table.task(other)))?;
            }
        }
        Ok(())
    }

    /// Leaves out the rows with a block of three or more places that no later user may do.
    /// [`Self::find_users`] sees to the smaller blocks.
    fn staffed_rows(&mut self, table: &Table, mut rows: Rows) -> Result<Rows, Stop> {
        let patterns = &self.network.patterns;
        let in_use =
            |places: u32| u32::from(places.len() >= 3 && rows.meets(patterns.together(places)));
        let large = (0..32).fold(0, |large, places| large | in_use(places) << places);
        for places in large.members().map(|places| places as u32) {
            let groups = places.members().map(|place| self.forecast.group(table.task(place)));
            let block = groups.fold(0, |union, group| union | group);
            if block.meets(self.forecast.open) && !self.has_user(block)? {
                rows &= !patterns.together(places);
            }
        }
        Ok(rows)
    }

    /// Bounds the blocks of a scope that is too wide for a table.
    fn count(&mut self, &Restriction { scope, kind }: &Restriction) -> Propagated {
        let leaders = self.forecast.leaders(scope);
        match kind {
            RestrictionKind::Ceiling(most) => {
                leaders.members().try_for_each(|task| self.cap(task, scope, most))
            }
            RestrictionKind::Floor(least) => leaders.members().try_for_each(|task| {
                let possible = scope & !self.forecast.apart(task);
                require(possible.len() >= least)?;
                let needed = if possible.len() == least { possible } else { 0 };
                needed.members().try_for_each(|other| self.join(task, other))
            }),
            RestrictionKind::Binding { first } => require(
                first.members().any(|task| scope.meets(!first & !self.forecast.apart(task))),
            ),
            RestrictionKind::AtLeast(least) if leaders.len() == least => leaders
                .members()
                .try_for_each(|task| self.part(task, leaders & !Tasks::single(task))),
            RestrictionKind::AtLeast(least) => require(leaders.len() > least),
            RestrictionKind::AtMost(most) => self.limit_blocks(leaders, most),
            _ => Ok(()),
        }
    }

    /// Keeps the block of `task` to at most `most` tasks of `scope`.
    fn cap(&mut self, task: usize, scope: Tasks, most: u32) -> Propagated {
        let load = |task| (self.forecast.group(task) & scope).len();
        require(load(task) <= most)?;
        let others = (self.forecast.undecided(task) & scope).members();
        let too_large = others.filter(|&other| load(task) + load(other) > most);
        self.part(task, too_large.map(Tasks::single).sum())
    }

    /// Fits groups into `most` blocks. Once that many are apart from each other, every other
    /// group must join one of them.
    fn limit_blocks(&mut self, leaders: Tasks, most: u32) -> Propagated {
        let (mut clique, mut candidates): (Tasks, Tasks) = (0, leaders);
        let degree = |task: &usize, among: Tasks| (self.forecast.apart(*task) & among).len();
        while let Some(task) = candidates.members().max_by_key(|task| degree(task, candidates)) {
            clique |= Tasks::single(task);
            candidates &= self.forecast.apart(task);
        }
        require(clique.len() <= most)?;
        if clique.len() == most {
            for task in (leaders & !clique).members() {
                let hosts = clique & !self.forecast.apart(task);
                require(!hosts.is_empty())?;
                if hosts.len() == 1 {
                    self.join(task, hosts.first())?;
                }
            }
        }
        Ok(())
    }

    fn has_user(&mut self, tasks: Tasks) -> Result<bool, Stop> {
        self.supply.remains(tasks, self.from, self.budget)
    }
}

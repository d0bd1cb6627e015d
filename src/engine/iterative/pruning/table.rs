//! A user-independent rule of small scope, as the set of its allowed patterns.

use super::forecast::Forecast;
use crate::bits::{Mask, rgs};
use crate::engine::iterative::partial::{Block, PartialPlan, Tasks};
use crate::engine::iterative::rules::Restriction;
use crate::engine::{Budget, Stop};
use crate::model::Schema;

/// The widest scope whose patterns, 52 of them, fit in a word.
pub(super) const WIDTH: usize = 5;

/// A set of rows. A row is a pattern of five places; a narrower scope leaves the rest on their own.
pub(super) type Rows = u64;

/// The row in which no two places share a block.
pub(super) const ALL_APART: Rows = 1 << 51;

/// Every two places. Those of a narrower scope come first.
pub(super) const PAIRS: [(usize, usize); 10] =
    [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (2, 4), (3, 4)];

/// What all tables have in common.
#[derive(Debug)]
pub(super) struct Patterns {
    /// For each set of places, the rows that have it within one block.
    together: [Rows; 1 << WIDTH],
    /// For each subset of five pairs, the rows that join them all and the rows that part them all.
    /// The first five of [`PAIRS`] and the last five have a list each.
    halves: [[(Rows, Rows); 32]; 2],
}

impl Patterns {
    pub fn new() -> Self {
        let mut together = [0; 1 << WIDTH];
        for (row, pattern) in rgs::complete_patterns(WIDTH).enumerate() {
            for (places, rows) in (0_u32..).zip(&mut together) {
                if places.members().all(|place| pattern[place] == pattern[places.first()]) {
                    *rows |= Rows::single(row);
                }
            }
        }
        let mut patterns = Self { together, halves: [[(Rows::MAX, Rows::MAX); 32]; 2] };
        for (pair, (place, other)) in PAIRS.into_iter().enumerate() {
            let rows = patterns.pair(place, other);
            for (subset, (joining, parting)) in (0_u32..).zip(&mut patterns.halves[pair / 5]) {
                if subset.has(pair % 5) {
                    (*joining, *parting) = (*joining & rows, *parting & !rows);
                }
            }
        }
        patterns
    }

    /// The rows that join one set of [`PAIRS`] and part another.
    fn agreeing(&self, joined: u32, parted: u32) -> Rows {
        let of_half = |half: usize| {
            let subset = |pairs: u32| (pairs >> (5 * half)) as usize % 32;
            self.halves[half][subset(joined)].0 & self.halves[half][subset(parted)].1
        };
        of_half(0) & of_half(1)
    }

    pub fn together(&self, places: u32) -> Rows {
        self.together[places as usize % self.together.len()]
    }

    /// The rows that have two places in one block.
    pub fn pair(&self, place: usize, other: usize) -> Rows {
        self.together(u32::single(place) | u32::single(other))
    }

    /// The places that share a block with `place` in a row.
    fn block(&self, row: usize, place: usize) -> u32 {
        let mates = (0..WIDTH).filter(|&other| self.pair(place, other).has(row));
        mates.fold(0, |places, other| places | u32::single(other))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Table {
    tasks: [u8; WIDTH],
    /// Which of [`PAIRS`] lie within the scope.
    pairs: u32,
    /// The rows that the rule allows.
    pub allowed: Rows,
    /// Those that this solve has not ruled out.
    pub rows: Rows,
}

impl Table {
    /// Tabulates a user-independent rule, if its scope is narrow enough.
    pub fn new(
        rule: &Restriction,
        schema: &Schema,
        patterns: &Patterns,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        if rule.scope.len() as usize > WIDTH {
            return Ok(None);
        }
        let (len, mut tasks) = (rule.scope.len() as usize, [0; WIDTH]);
        tasks.iter_mut().zip(rule.scope.members()).for_each(|(place, task)| *place = task as u8);
        let mut candidates = patterns.together(0);
        for spare in len..WIDTH {
            (0..spare).for_each(|place| candidates &= !patterns.pair(place, spare));
        }
        let mut allowed = 0;
        for row in candidates.members() {
            budget.spend(1)?;
            let mut plan = PartialPlan::default();
            for place in 0..len {
                let block = patterns.block(row, place);
                if block.first() == place {
                    let block = block.members().map(|place| Tasks::single(tasks[place].into()));
                    plan.add(Block { tasks: block.sum(), user: 0, turn: 0 });
                }
            }
            if rule.admits(schema, &plan, budget)? {
                allowed |= Rows::single(row);
            }
        }
        let pairs = u32::prefix(PAIRS.iter().filter(|&&(_, other)| other < len).count());
        Ok(Some(Self { tasks, pairs, allowed, rows: allowed }))
    }

    pub fn task(&self, place: usize) -> usize {
        self.tasks[place].into()
    }

    /// Those of `rows` that agree with a forecast, and which of [`PAIRS`] it leaves undecided.
    #[inline(always)]
    pub fn compare(&self, forecast: &Forecast, patterns: &Patterns, mut rows: Rows) -> (Rows, u32) {
        let (mut joined, mut parted) = (0, 0);
        for (pair, (place, other)) in PAIRS.into_iter().enumerate() {
            joined |= u32::from(forecast.group(self.task(place)).has(self.task(other))) << pair;
            parted |= u32::from(forecast.apart(self.task(place)).has(self.task(other))) << pair;
        }
        rows &= patterns.agreeing(joined & self.pairs, parted & self.pairs);
        (rows, self.pairs & !joined & !parted)
    }
}

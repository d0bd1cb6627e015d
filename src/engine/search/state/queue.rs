//! Which propagators are in force, which are to run, and what each last asked for.
//!
//! Tables and rules are both *propagators*, numbered together, tables first. Sets of them are runs
//! of words. Each task has a set of watchers, the propagators that a change to it wakes.

use super::literal::Literal;
use super::stack;
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::TASK_SLOTS;
use crate::error::Result;
use crate::memory;
use std::hint::select_unpredictable;

/// A decision that a rule needs, which is one of about this many options.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Request {
    pub options: u32,
    pub literal: Literal,
}

bitflags::bitflags! {
    /// Which changes to its tasks wake a propagator, beside a merge of two of them.
    #[derive(Clone, Copy)]
    pub(crate) struct Interest: u8 {
        /// One of them loses values.
        const DOMAINS = 1;
        /// Two of them come to differ.
        const SEPARATIONS = 2;
    }
}

/// Sets of 64 propagators.
#[derive(Clone, Copy, Default)]
struct Group {
    /// Those that can still fail.
    open: u64,
    awake: u64,
    /// The tables with the fewest options, and those with few.
    urgent: [u64; 2],
    mind_domains: u64,
    mind_separations: u64,
    /// Numbered by rule: those that have a request.
    requesting: u64,
}

/// For each task, the propagators of two groups that watch it.
#[derive(Clone, Copy)]
struct Watchers([[u64; 2]; TASK_SLOTS]);

impl Watchers {
    #[inline(always)]
    fn of<M: Mask>(&self, tasks: M) -> [u64; 2] {
        tasks
            .members()
            .fold([0; 2], |[low, high], task| [low | self.0[task][0], high | self.0[task][1]])
    }

    /// Wakes those of `candidates` that mind a separation from some of these tasks.
    #[inline(always)]
    fn wake_for_separation<M: Mask>(
        &self,
        groups: &mut [Group; 2],
        candidates: [u64; 2],
        tasks: M,
    ) {
        let asleep = |index: usize| {
            let Group { open, awake, mind_separations, .. } = groups[index];
            candidates[index] & mind_separations & open & !awake
        };
        let asleep = [asleep(0), asleep(1)];
        if asleep != [0; 2] {
            let [low, high] = self.of(tasks);
            groups[0].awake |= asleep[0] & low;
            groups[1].awake |= asleep[1] & high;
        }
    }
}

/// What a merge does to one of its two blocks.
#[derive(Clone, Copy)]
pub(super) struct Side<M> {
    pub tasks: M,
    pub newly_apart: M,
    pub loses_values: bool,
}

pub(crate) struct PropagatorQueue {
    /// Two at a time, since few schemas need more, and so one pass over some tasks wakes them all.
    groups: Vec<[Group; 2]>,
    watchers: Vec<Watchers>,
    table_words: Vec<u64>,
    requests: Vec<Option<Request>>,
    saved_groups: Vec<[Group; 2]>,
    saved_table_words: Vec<u64>,
    saved_requests: Vec<(u32, Option<Request>)>,
}

impl PropagatorQueue {
    pub fn new(tables: usize, rules: usize, levels: usize) -> Result<Self> {
        let pairs = (tables + rules).div_ceil(128).max(1);
        Ok(Self {
            groups: memory::filled(Default::default(), pairs)?,
            watchers: memory::filled(Watchers([[0; 2]; TASK_SLOTS]), pairs)?,
            table_words: memory::filled(0, tables)?,
            requests: memory::filled(None, rules)?,
            saved_groups: stack::reserved(levels * pairs)?,
            saved_table_words: stack::reserved(levels * tables)?,
            saved_requests: stack::reserved(4 * levels * rules)?,
        })
    }

    /// Takes over the queue of another search, which is at its root.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.groups.copy_from_slice(&other.groups);
        self.watchers.copy_from_slice(&other.watchers);
        self.table_words.copy_from_slice(&other.table_words);
        self.requests.copy_from_slice(&other.requests);
    }

    #[inline(always)]
    fn group(&mut self, propagator: usize) -> &mut Group {
        &mut self.groups.as_flattened_mut()[propagator / 64]
    }

    /// Makes changes to exactly these tasks wake a propagator.
    pub fn watch<M: Mask>(&mut self, propagator: usize, tasks: M, interest: Interest) {
        let watchers = &mut self.watchers[propagator / 128].0[..M::WIDTH];
        for (task, words) in watchers.iter_mut().enumerate() {
            put(&mut words[propagator / 64 % 2], propagator, tasks.has(task));
        }
        let group = self.group(propagator);
        put(&mut group.mind_domains, propagator, interest.contains(Interest::DOMAINS));
        put(&mut group.mind_separations, propagator, interest.contains(Interest::SEPARATIONS));
    }

    pub(super) fn reset(&mut self) {
        for group in self.groups.as_flattened_mut() {
            (group.open, group.awake, group.urgent, group.requesting) = (0, 0, [0; 2], 0);
        }
        self.table_words.fill(0);
        self.requests.fill(None);
    }

    /// Puts a propagator in force.
    pub fn open(&mut self, propagator: usize) {
        put(&mut self.group(propagator).open, propagator, true);
        self.wake(propagator);
    }

    /// Retires a propagator whose constraint can no longer fail.
    #[inline(always)]
    pub fn close(&mut self, propagator: usize) {
        put(&mut self.group(propagator).open, propagator, false);
    }

    #[inline(always)]
    fn members(&self, set: fn(&Group) -> u64, end: usize) -> Members<'_> {
        let groups = self.groups.as_flattened();
        Members { groups, set, base: 0, rest: set(&groups[0]), end }
    }

    #[inline(always)]
    pub fn open_tables(&self) -> impl Iterator<Item = usize> {
        self.members(|group| group.open, self.table_words.len())
    }

    pub fn all_open(&self) -> impl Iterator<Item = usize> {
        self.members(|group| group.open, 64 * self.words())
    }

    /// The rules that need a decision.
    #[inline(always)]
    pub fn requests(&self) -> impl Iterator<Item = (usize, Request)> {
        let rules = self.members(|group| group.requesting, self.requests.len());
        rules.filter_map(|rule| Some((rule, self.requests[rule]?)))
    }

    /// What a rule asked for when it last ran on this branch.
    pub fn request(&self, rule: usize) -> Option<Request> {
        self.requests[rule]
    }

    pub fn set_request(&mut self, rule: usize, request: Option<Request>) -> Result<(), Stop> {
        if self.requests[rule] != request {
            if !self.saved_groups.is_empty() {
                stack::push(&mut self.saved_requests, (rule as u32, self.requests[rule]))?;
            }
            self.requests[rule] = request;
            put(&mut self.group(rule).requesting, rule, request.is_some());
        }
        Ok(())
    }

    #[inline(always)]
    pub fn wake(&mut self, propagator: usize) {
        put(&mut self.group(propagator).awake, propagator, true);
    }

    #[inline(always)]
    pub fn wake_rule(&mut self, rule: usize) {
        self.wake(self.table_words.len() + rule);
    }

    #[inline(always)]
    pub fn sleep(&mut self, propagator: usize) {
        put(&mut self.group(propagator).awake, propagator, false);
    }

    /// These tasks have lost values.
    #[inline(always)]
    pub fn wake_watchers<M: Mask>(&mut self, tasks: M) {
        for (groups, watchers) in self.groups.iter_mut().zip(&self.watchers) {
            for (group, woken) in groups.iter_mut().zip(watchers.of(tasks)) {
                group.awake |= woken & group.mind_domains;
            }
        }
    }

    #[inline(always)]
    pub(super) fn wake_for_merge<M: Mask>(&mut self, sides: [Side<M>; 2]) {
        for (groups, watchers) in self.groups.iter_mut().zip(&self.watchers) {
            let (these, those) = (watchers.of(sides[0].tasks), watchers.of(sides[1].tasks));
            for (side, own, other) in [(sides[0], these, those), (sides[1], those, these)] {
                for (index, group) in groups.iter_mut().enumerate() {
                    let for_values = if side.loses_values { group.mind_domains } else { 0 };
                    group.awake |= own[index] & (other[index] | for_values);
                }
                watchers.wake_for_separation(groups, own, side.newly_apart);
            }
        }
    }

    #[inline(always)]
    pub(super) fn wake_for_separation<M: Mask>(&mut self, these: M, those: M) {
        for (groups, watchers) in self.groups.iter_mut().zip(&self.watchers) {
            watchers.wake_for_separation(groups, watchers.of(these), those);
        }
    }

    /// An open propagator that is awake: a table, if there is one, and of those an urgent one.
    #[inline(always)]
    pub fn next_awake(&self) -> Option<usize> {
        for (index, group) in self.groups.as_flattened().iter().enumerate() {
            let due = group.awake & group.open;
            if due != 0 {
                let prefer = |due: u64, urgent: u64| {
                    select_unpredictable(due & urgent == 0, due, due & urgent)
                };
                return Some(
                    64 * index + prefer(prefer(due, group.urgent[1]), group.urgent[0]).first(),
                );
            }
        }
        None
    }

    #[inline(always)]
    pub fn table_word(&self, table: usize) -> u64 {
        self.table_words[table]
    }

    /// An urgent table runs before the others.
    #[inline(always)]
    pub fn set_table_word(&mut self, table: usize, word: u64, urgency: [bool; 2]) {
        self.table_words[table] = word;
        for (urgent, is_urgent) in self.group(table).urgent.iter_mut().zip(urgency) {
            put(urgent, table, is_urgent);
        }
    }

    /// The words in a set of propagators.
    #[inline(always)]
    pub fn words(&self) -> usize {
        2 * self.groups.len()
    }

    /// Returns what [`PropagatorQueue::undo`] needs. Every propagator has run.
    pub(super) fn save(&mut self) -> Result<usize, Stop> {
        stack::append(&mut self.saved_groups, &self.groups)?;
        stack::append(&mut self.saved_table_words, &self.table_words)?;
        Ok(self.saved_requests.len())
    }

    /// Returns to the start of the level after `level`.
    pub(super) fn undo(&mut self, level: usize, requests: usize) {
        self.saved_groups.truncate((level + 1) * self.groups.len());
        stack::restore(&mut self.saved_groups, &mut self.groups);
        self.saved_table_words.truncate((level + 1) * self.table_words.len());
        stack::restore(&mut self.saved_table_words, &mut self.table_words);
        for (rule, request) in self.saved_requests.drain(requests..).rev() {
            self.requests[rule as usize] = request;
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.saved_groups[..])
            + size_of_val(&self.saved_table_words[..])
            + size_of_val(&self.saved_requests[..])
    }
}

#[inline(always)]
fn put(word: &mut u64, member: usize, is_in: bool) {
    *word = *word & !u64::single(member % 64) | u64::single_if(is_in, member % 64);
}

/// The members of one set of each group, up to `end`.
struct Members<'a> {
    groups: &'a [Group],
    set: fn(&Group) -> u64,
    base: usize,
    rest: u64,
    end: usize,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.rest == 0 {
            self.base += 64;
            if self.base >= self.end {
                return None;
            }
            self.rest = (self.set)(&self.groups[self.base / 64]);
        }
        let member = self.base + self.rest.first();
        self.rest = self.rest.without_first();
        (member < self.end).then_some(member)
    }
}

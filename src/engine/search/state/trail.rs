//! What was asserted, in order, and why.
//!
//! A reason is only a few words that say where to look; it is spelt out if a conflict reaches it.
//! Pairs that follow from others by transitivity are not on the trail: each bears the position of
//! the event that decided it. Nothing is recorded at the root, or while the search does not learn.

use super::literal::{Atoms, Literal};
use super::stack;
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Chunk, Encoding, Variable};
use crate::error::Result;
use crate::memory;

/// A place on the trail.
pub(crate) type TrailIndex = u32;

/// The position of all that holds before any decision.
pub(super) const ROOT: TrailIndex = 0;

/// What a rule needs to know, to explain one of its inferences later.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag<M> {
    pub code: u32,
    pub tasks: M,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Reason<M> {
    /// A decision, or a fact that is never asked for its reason.
    Given,
    Clause(u32),
    /// This task has the value, and differs.
    Taken(u8),
    /// The variable has no other value left.
    LastValue,
    /// The two tasks have one individual value.
    SameValue,
    /// The two tasks have no value in common.
    Disjoint,
    /// The variable has no value left.
    Empty(Variable),
    /// These tasks all differ, and have too few users between them.
    HallSet(M),
    /// A table, with the pairs and triples of its tasks that had a common user.
    Table {
        index: u32,
        common: u32,
    },
    Rule {
        index: u32,
        tag: Tag<M>,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Event<M> {
    pub literal: Literal,
    pub reason: Reason<M>,
    pub level: u32,
    /// For a loss of values, the variable's loss before it.
    pub(super) previous_loss: TrailIndex,
    /// Where the values lost by this and all earlier narrowings end.
    chunks_end: u32,
}

/// How far the trail reached when a level began.
#[derive(Clone, Copy)]
pub(super) struct Height {
    pub events: TrailIndex,
    falsified: u32,
}

impl Height {
    pub const EMPTY: Self = Self { events: ROOT + 1, falsified: 0 };
}

pub(crate) struct Trail<M> {
    pub atoms: Atoms,
    pub is_recording: bool,
    events: Vec<Event<M>>,
    pub(super) chunks: Vec<Chunk>,
    /// For each decided pair, when it was decided.
    stamps: Vec<TrailIndex>,
    /// For each list that one literal has to itself, whether that has become false on this trail.
    is_false: Vec<bool>,
    /// Those lists in order, and how many the clauses have visited.
    falsified: Vec<u32>,
    visited: usize,
    /// Lists that several values share, for the clauses to visit.
    suspect: Vec<u32>,
    /// For each variable with such lists, the values that a clause names, modulo 64.
    pub named_values: Vec<u64>,
}

impl<M: Mask> Trail<M> {
    pub(super) fn new(encoding: &Encoding<M>) -> Result<Self> {
        let atoms = Atoms::new(encoding)?;
        let values: usize = encoding.sizes().map(|size| size as usize).sum();
        let mut events = stack::reserved(1 + atoms.pairs + values)?;
        let (literal, reason) = (Literal::narrowing(Variable(0)), Reason::Given);
        events.push(Event { literal, reason, level: 0, previous_loss: ROOT, chunks_end: 0 });
        Ok(Self {
            is_recording: false,
            events,
            chunks: stack::reserved(values)?,
            stamps: memory::reserved(atoms.pairs)?,
            is_false: memory::reserved(2 * atoms.count)?,
            falsified: memory::reserved(2 * atoms.count)?,
            visited: 0,
            suspect: stack::reserved(2 * atoms.count)?,
            named_values: memory::filled(0, encoding.sizes().count())?,
            atoms,
        })
    }

    /// Takes all that is decided so far to hold at the root.
    pub(super) fn forget_stamps(&mut self) {
        self.stamps.clear();
        self.stamps.resize(self.atoms.pairs, ROOT);
        self.is_false.resize(2 * self.atoms.count, false);
    }

    #[inline(always)]
    pub fn len(&self) -> TrailIndex {
        self.events.len() as TrailIndex
    }

    /// The most events that fit without allocating.
    pub fn capacity(&self) -> usize {
        self.events.capacity()
    }

    #[inline(always)]
    pub fn event(&self, position: TrailIndex) -> &Event<M> {
        &self.events[position as usize]
    }

    /// The values that a narrowing took.
    pub fn lost(&self, position: TrailIndex) -> &[Chunk] {
        let end = |position| self.event(position).chunks_end as usize;
        &self.chunks[end(position - 1)..end(position)]
    }

    #[inline(always)]
    pub(super) fn stamp(&self, layer: usize, a: usize, b: usize) -> TrailIndex {
        self.stamps[self.atoms.of_pair(layer, a, b)]
    }

    /// Adds an event, whose lost values are the chunks since the last.
    #[inline(always)]
    pub(super) fn record(
        &mut self,
        literal: Literal,
        reason: Reason<M>,
        level: u32,
        previous_loss: TrailIndex,
    ) -> Result<TrailIndex, Stop> {
        if !self.is_recording || level == 0 {
            return Ok(ROOT);
        }
        let chunks_end = u32::try_from(self.chunks.len()).or(Err(stack::OUT_OF_MEMORY))?;
        stack::push(&mut self.events, Event { literal, reason, level, previous_loss, chunks_end })?;
        Ok(self.len() - 1)
    }

    /// Notes that the event at `position` has decided each pair of one of `these` and one of `those`.
    #[inline(always)]
    pub(super) fn decide_pairs(
        &mut self,
        layer: usize,
        [these, those]: [M; 2],
        are_same: bool,
        position: TrailIndex,
    ) {
        for a in these.members() {
            for b in those.members() {
                let atom = self.atoms.of_pair(layer, a, b);
                self.stamps[atom] = position;
                self.falsify(2 * atom + usize::from(are_same), false);
            }
        }
    }

    /// Notes that a variable has lost these values, or if they share lists that it may have.
    #[inline(always)]
    pub(super) fn lose_values(&mut self, variable: Variable, values: u64) {
        if self.is_recording {
            let is_shared = self.atoms.are_shared(variable);
            let values =
                if is_shared { values & self.named_values[variable.index()] } else { values };
            for value in values.members() {
                self.falsify(2 * self.atoms.of_value(variable, value as u32), is_shared);
            }
        }
    }

    #[inline(always)]
    pub(super) fn falsify(&mut self, list: usize, is_shared: bool) {
        if is_shared {
            // Learnt clauses are redundant, so a full queue costs only an inference.
            if self.suspect.len() < self.suspect.capacity() {
                self.suspect.push(list as u32);
            }
        } else if !std::mem::replace(&mut self.is_false[list], true) {
            self.falsified.push(list as u32);
        }
    }

    /// Whether the literal that has a list to itself is false. Those of the root may be missed.
    #[inline(always)]
    pub fn is_known_false(&self, list: usize) -> bool {
        self.is_false[list]
    }

    #[inline(always)]
    pub fn has_falsified(&self) -> bool {
        self.visited < self.falsified.len() || !self.suspect.is_empty()
    }

    /// A watch list that is yet to be visited.
    #[inline(always)]
    pub fn next_falsified(&mut self) -> Option<usize> {
        let list = self.falsified.get(self.visited).copied().inspect(|_| self.visited += 1);
        list.or_else(|| self.suspect.pop()).map(|list| list as usize)
    }

    /// Drops the chunks that belong to no event.
    #[inline(always)]
    pub(super) fn drop_loose_chunks(&mut self) {
        self.chunks.truncate(self.event(self.len() - 1).chunks_end as usize);
    }

    pub(super) fn height(&self) -> Height {
        Height { events: self.len(), falsified: self.falsified.len() as u32 }
    }

    pub(super) fn undo(&mut self, height: Height) {
        self.events.truncate(height.events as usize);
        self.drop_loose_chunks();
        for list in self.falsified.drain(height.falsified as usize..) {
            self.is_false[list as usize] = false;
        }
        self.visited = self.falsified.len();
        self.suspect.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.events[..]) + size_of_val(&self.chunks[..])
    }
}

//! The continuations that were last asked for. A search asks for the same ones again and again.

use super::compiled::Flow;
use super::continuations::Continuations;
use super::node::{Marking, View};
use crate::bits::TaskSet;
use crate::error::Result;
use crate::memory;
use std::cell::Cell;
use std::hash::BuildHasher;

const SLOTS: usize = 1024;

type Key = [TaskSet; 3];

/// It serves one flow.
pub(crate) struct ContinuationsCache(Vec<Cell<(Key, Option<Continuations>)>>);

impl ContinuationsCache {
    pub fn new() -> Result<Self> {
        // A marking that has every task, with all of them avoided, is never asked for.
        memory::filled(Cell::new(([TaskSet::MAX; 3], None)), SLOTS).map(Self)
    }

    /// As [`Flow::continuations`].
    pub fn get(&self, flow: &Flow, markings: &[Marking], view: View) -> Option<Continuations> {
        let &[marking] = markings else { return flow.continuations(markings, view) };
        let key = [marking, view.avoided, view.hidden];
        let hash = foldhash::fast::FixedState::default().hash_one((key[0], key[1], key[2]));
        let slot = &self.0[hash as usize % SLOTS];
        if slot.get().0 != key {
            slot.set((key, flow.continuations(markings, view)));
        }
        slot.get().1
    }
}

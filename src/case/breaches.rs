//! Finds the pairs of turns that break a keep-apart constraint, so that rework cannot hide them.

use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::memory;
use crate::model::{ConstraintId, Plan, Schema, Task, User};

/// Each new turn is compared with all of these.
const MOST_TURNS: u32 = 4096;

/// The first two turns on two instances that break one constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Breach {
    pub id: ConstraintId,
    pub turns: [(usize, User); 2],
}

impl Breach {
    pub fn instances(&self) -> TaskSet {
        TaskSet::single(self.turns[0].0) | TaskSet::single(self.turns[1].0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Turn {
    pub instance: usize,
    pub user: User,
    pub is_settled: bool,
}

/// The distinct turns on the tasks of the constraints that remember.
#[derive(Clone, Default)]
pub(super) struct Turns {
    watched: TaskSet,
    turns: Vec<Turn>,
}

impl Turns {
    pub fn new(schema: &Schema) -> Result<Self> {
        let remembered = if schema.keeps_breaches() { schema.remembered() } else { &[] };
        let watched = remembered.iter().fold(0, |all: TaskSet, &id| all | schema.scope(id));
        Ok(Self { watched, turns: memory::reserved(4 * watched.len() as usize)? })
    }

    /// Adds a turn, and to `found` what it breaks together with an earlier one.
    pub fn add(&mut self, schema: &Schema, turn: Turn, found: &mut Vec<Breach>) -> Result<()> {
        if !self.watched.has(turn.instance) || self.turns.contains(&turn) {
            return Ok(());
        }
        Error::check_limit("different turns to keep apart", self.turns.len() + 1, MOST_TURNS)?;
        for &id in schema.remembered().iter().filter(|&&id| schema.scope(id).has(turn.instance)) {
            let others = schema.scope(id) & !TaskSet::single(turn.instance);
            for earlier in self.turns.iter().filter(|it| others.has(it.instance)) {
                let turns = [(earlier.instance, earlier.user), (turn.instance, turn.user)];
                if !(earlier.is_settled && turn.is_settled) && schema.is_breached_by(id, turns) {
                    note(found, Breach { id, turns })?;
                }
            }
        }
        memory::push(&mut self.turns, turn)
    }

    pub fn release(&mut self, instances: TaskSet) {
        self.turns.retain(|turn| !instances.has(turn.instance));
    }
}

/// Adds to `found` a user who now has two instances of one task in the present round.
pub(super) fn check_count(
    schema: &Schema,
    (latest, settled): (&Plan, TaskSet),
    turn: Turn,
    found: &mut Vec<Breach>,
) -> Result<()> {
    let instances = latest.block(turn.user, schema.counts().of(turn.instance as Task));
    let other = (instances & !TaskSet::single(turn.instance)).members().next();
    match other.filter(|_| schema.keeps_breaches() && !instances.is_within(settled)) {
        Some(other) => {
            let id = schema.counts().own_constraint(turn.instance as Task);
            note(found, Breach { id, turns: [(other, turn.user), (turn.instance, turn.user)] })
        }
        None => Ok(()),
    }
}

fn note(found: &mut Vec<Breach>, breach: Breach) -> Result<()> {
    match found.iter().any(|it| it.id == breach.id && it.instances() == breach.instances()) {
        true => Ok(()),
        false => memory::push(found, breach),
    }
}

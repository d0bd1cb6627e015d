//! What one thread needs to search, and the decisions that it takes.

use super::ballot::Ballot;
use super::class_sets::{Chunk, SetId};
use super::load::Roster;
use super::program::Program;
use super::rules::Scratch;
use super::state::{Conflict, State, Step, TASK_SLOTS};
use super::weights::Weights;
use crate::bits::Mask;
use crate::engine::{Budget, Query, Stop};
use crate::error::Result;
use crate::memory;
use crate::model::{CallbackFailure, Class, User};

/// One query in progress, as one thread sees it.
pub(super) struct Run<'a, M> {
    pub program: &'a Program<M>,
    pub roster: &'a Roster,
    pub query: &'a Query<'a>,
    /// The tasks that are not skipped.
    pub active: M,
    pub budget: &'a mut Budget,
}

/// Why propagation ended early.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    Conflict,
    Stop(Stop),
}

impl From<Conflict> for Halt {
    fn from(_: Conflict) -> Self {
        Self::Conflict
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<CallbackFailure> for Halt {
    fn from(failure: CallbackFailure) -> Self {
        Self::Stop(failure.into())
    }
}

/// Whether a step left the state without a conflict.
pub(super) fn survived(step: Result<(), Halt>) -> Result<bool, Stop> {
    match step {
        Ok(()) => Ok(true),
        Err(Halt::Conflict) => Ok(false),
        Err(Halt::Stop(stop)) => Err(stop),
    }
}

/// A claim that the search first assumes and then denies.
#[derive(Clone, Copy, Debug)]
pub(super) enum Decision {
    /// Two tasks have the same user.
    Merge(u8, u8),
    /// The task goes to this class of users.
    Class(u8, Class),
    /// The task goes to one of this set.
    Inside(u8, SetId),
    /// The task goes to none of this set.
    Outside(u8, SetId),
    /// A rule is satisfied by this one of its alternatives; the earlier ones have failed.
    Alternative { rule: u32, option: u32 },
}

impl Decision {
    pub fn merge(a: usize, b: usize) -> Self {
        Self::Merge(a as u8, b as u8)
    }

    #[inline(always)]
    pub fn apply<M: Mask>(self, assumed: bool, state: &mut State<M>, program: &Program<M>) -> Step {
        let mut place = |task: u8, set: &[Chunk], inside: bool| match inside {
            true => state.confine(task.into(), set),
            false => state.exclude(task.into(), set),
        };
        match self {
            Self::Class(task, class) => place(task, &[Chunk::of(class)], assumed),
            Self::Inside(task, set) => place(task, program.sets.get(set), assumed),
            Self::Outside(task, set) => place(task, program.sets.get(set), !assumed),
            Self::Merge(a, b) if assumed => state.merge(a.into(), b.into()),
            Self::Merge(a, b) => state.separate(a.into(), b.into()),
            Self::Alternative { rule, option } => {
                state.memos[rule as usize].settle(option, assumed);
                state.agenda.wake(program.tables.len() + rule as usize);
                Ok(())
            }
        }
    }
}

pub(super) struct Worker<M> {
    pub state: State<M>,
    /// The decision assumed at each level.
    pub path: Vec<Decision>,
    /// How many decisions each level has denied.
    pub denials: Vec<u32>,
    pub weights: Weights,
    pub ballot: Ballot,
    /// Tasks that have been short of users. Only these pay for reasoning about single users.
    pub contended: M,
    /// Set once bars or pins have failed a matching that the classes alone would allow.
    pub matches_early: bool,
    /// The last matching, by leader.
    pub users: [User; TASK_SLOTS],
    pub scratch: Scratch,
    pub decisions: u64,
    pub conflicts: u64,
}

impl<M: Mask> Worker<M> {
    pub fn new(program: &Program<M>) -> Result<Box<Self>> {
        Ok(Box::new(Self {
            state: State::new(program)?,
            path: memory::reserved(program.max_depth())?,
            denials: memory::filled(0, program.max_depth() + 1)?,
            weights: Weights::new(program)?,
            ballot: Ballot::new(program.tables.len())?,
            contended: M::EMPTY,
            matches_early: false,
            users: [0; TASK_SLOTS],
            scratch: Scratch::new(program)?,
            decisions: 0,
            conflicts: 0,
        }))
    }

    /// Takes over another worker's place in the search, but not its counts.
    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.weights.copy_from(&other.weights);
        (self.contended, self.matches_early, self.users) =
            (other.contended, other.matches_early, other.users);
        self.scratch.hints.copy_from_slice(&other.scratch.hints);
        self.denials.copy_from_slice(&other.denials);
        memory::assign(&mut self.path, &other.path)?;
        self.state.copy_from(&other.state)
    }

    pub fn depth(&self) -> usize {
        self.path.len()
    }

    pub fn backtrack_to(&mut self, depth: usize) {
        while self.depth() > depth {
            self.path.pop();
            self.state.pop();
        }
    }
}

//! What one thread needs to search, and the steps that both modes share.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::branching::{
    Colouring, Next, Votes, bump_weights, choose, plan_or_branch,
};
use crate::engine::search::encoding::TASK_SLOTS;
use crate::engine::search::learning::{Activity, Analysis};
use crate::engine::search::propagation::{Clauses, Program, Run, Scratch, propagate};
use crate::engine::search::state::{
    Interest, Interrupt, Literal, NARROW, Propagated, State, survived,
};
use crate::engine::search::tuning::COLOURING_DEPTH;
use crate::error::Result;
use crate::memory;
use crate::model::User;

/// How a spell of search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Conclusion {
    /// `Worker::users` holds the plan.
    Solved,
    Refuted,
    /// Its allowance ran out. The search is back at the root.
    Paused,
}

/// A literal on the path of the backtracking mode.
#[derive(Clone, Copy)]
pub(super) enum Move {
    Assumed(Literal),
    /// The opposite of an assumption that has failed under those before it.
    Proved(Literal),
}

impl Move {
    pub fn assumption(self) -> Option<Literal> {
        if let Self::Assumed(literal) = self { Some(literal) } else { None }
    }
}

/// The decisions in force at the conflicts that were analysed, and those that their clauses needed.
#[derive(Clone, Copy, Default)]
pub(super) struct Locality {
    pub levels: u64,
    pub glue: u64,
}

pub(crate) struct Worker<M> {
    pub state: State<M>,
    pub scratch: Scratch<M>,
    pub clauses: Clauses,
    pub analysis: Analysis,
    pub activity: Activity<M>,
    /// How many conflicts each propagator has met.
    pub weights: Vec<f32>,
    votes: Votes,
    /// It has room for a move on every atom.
    pub(super) path: Vec<Move>,
    /// One for each depth of a look ahead. Empty until there is one.
    pub(super) colourings: Vec<Colouring<M>>,
    /// Room for a tabu search.
    pub(super) tabu: Vec<[u32; NARROW]>,
    /// The last matching.
    pub users: [User; TASK_SLOTS],
    pub(super) locality: Locality,
    pub decisions: u64,
    pub conflicts: u64,
}

impl<M: Mask> Worker<M> {
    pub fn new(program: &Program<M>) -> Result<Box<Self>> {
        let (encoding, tables) = (&program.encoding, program.tables.len());
        let mut state = State::new(encoding, tables, program.rules.len())?;
        for (index, table) in program.tables.iter().enumerate() {
            state.queue.watch(index, M::narrow(encoding.schema.scope(table.id)), Interest::all());
        }
        for (index, compiled) in program.rules.iter().enumerate() {
            state.queue.watch(tables + index, compiled.scope, compiled.rule.interest());
        }
        Ok(Box::new(Self {
            scratch: Scratch::new(encoding, program.rules.len(), program.callbacks)?,
            clauses: Clauses::new(&state)?,
            analysis: Analysis::new(encoding, &state)?,
            activity: Activity::new(&state)?,
            weights: memory::filled(1.0, program.propagators())?,
            votes: Votes::new::<M>(tables)?,
            path: memory::reserved(state.trail.capacity())?,
            colourings: memory::reserved(COLOURING_DEPTH)?,
            tabu: memory::reserved(M::WIDTH)?,
            users: [0; TASK_SLOTS],
            locality: Locality::default(),
            decisions: 0,
            conflicts: 0,
            state,
        }))
    }

    /// Starts afresh from the root of another worker, which is there.
    pub(super) fn copy_root(&mut self, other: &Self) {
        self.forget();
        self.state.copy_from(&other.state);
        self.scratch.copy_from(&other.scratch);
        self.weights.copy_from_slice(&other.weights);
    }

    /// Forgets all that was learnt about the last root.
    pub(super) fn forget(&mut self) {
        self.clauses.clear();
        self.activity.clear();
        self.path.clear();
        self.locality = Locality::default();
    }

    /// Draws the consequences of a change, and says whether it left no conflict.
    pub(super) fn survives(&mut self, change: Propagated, run: &mut Run<M>) -> Result<bool, Stop> {
        let Self { state, clauses, scratch, .. } = self;
        let mut culprit = None;
        let step = change.and_then(|()| propagate(state, clauses, scratch, &mut culprit, run));
        if let Err(Interrupt::Conflict) = step {
            self.conflicts += 1;
            bump_weights(
                state,
                culprit,
                &mut self.weights,
                &mut scratch.task_weights,
                self.conflicts,
            );
        }
        survived(step)
    }

    /// What the constraints still need.
    pub(super) fn next(&mut self, run: &mut Run<M>) -> Propagated<Next> {
        run.budget.spend(1 + run.program.propagators() as u64 / 16)?;
        match choose(&self.state, &self.scratch, &self.weights, &mut self.votes, run.program) {
            Some(literal) => Ok(Next::Decide(literal)),
            None => plan_or_branch(
                &mut self.state,
                &mut self.scratch.task_weights,
                &mut self.users,
                run,
            ),
        }
    }

    pub(super) fn decide(&mut self, literal: Literal, run: &mut Run<M>) -> Propagated {
        self.decisions += 1;
        run.budget.allow_memory(self.state.bytes())?;
        self.state.decide(literal)
    }
}

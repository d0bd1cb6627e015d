//! What the propagator of a constraint that is not a table can see and do.

use super::staffing::Staffing;
use crate::bits::Mask;
use crate::engine::search::encoding::{
    Chunk, Dense, Encoding, SetId, TASK_SLOTS, USERS, Value, Variable,
};
use crate::engine::search::kernel::Line;
use crate::engine::search::state::{
    Antecedents, Interest, Literal, Propagated, Reason, Request, State, Tag,
};
use crate::engine::{Budget, Stop};
use crate::error::Result;
use crate::memory;
use crate::model::Query;
use arrayvec::ArrayVec;

pub(crate) trait Rule<M>: Send + Sync {
    /// Narrows the state, and says what the constraint still needs. A rule runs again after any
    /// change to its tasks, its own included, so only its last word counts.
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need>;

    /// Says what an inference relied on, or with no literal a failure.
    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop>;

    fn interest(&self) -> Interest {
        Interest::DOMAINS
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Need {
    /// It holds whatever is decided later.
    Entailed,
    /// It holds for any values from the domains, if no more blocks merge.
    Quiet,
    Open(Request),
}

/// What a search keeps for each rule during a query. Backtracking leaves it alone.
#[derive(Clone, Copy)]
pub(crate) struct Memo<M> {
    /// The rule's tasks that are not skipped.
    pub scope: M,
    /// Tasks that served the rule well last time.
    pub anchors: M,
    /// For a rule that the search has derived, its bound.
    pub bound: u32,
}

/// The group of each task in a pattern, from 1, or 0 if it is not shown.
pub(super) type Labels = [u8; TASK_SLOTS];

/// A pattern that a callback has accepted, and what it may cost to find the next.
#[derive(Clone, Copy, Default)]
pub(crate) struct Witness {
    pub(super) groups: Option<Labels>,
    /// After a search has run out of calls, the next has twice as many, once they are earned.
    pub(super) calls: u32,
    pub(super) debt: u32,
}

pub(crate) struct Scratch<M> {
    pub memos: Vec<Memo<M>>,
    pub witnesses: Vec<Witness>,
    pub set: Vec<Line>,
    /// For each layer and task, how often it has been left without a value or a block.
    pub task_weights: Vec<f32>,
    /// For each layer, the last value that a matching gave each task.
    pub matched: Vec<[Value; TASK_SLOTS]>,
    /// The tasks along which alike users first appear in the order of their numbers.
    pub precedence: ArrayVec<u8, TASK_SLOTS>,
    /// Each of those users, and the next.
    pub successions: Vec<[Value; 2]>,
}

impl<M: Mask> Scratch<M> {
    pub fn new(encoding: &Encoding<M>, rules: usize, callbacks: usize) -> Result<Self> {
        let extra_values = encoding.values.len() as usize - encoding.schema.classes().len();
        Ok(Self {
            memos: memory::filled(Memo { scope: M::EMPTY, anchors: M::EMPTY, bound: 0 }, rules)?,
            witnesses: memory::filled(Witness::default(), callbacks)?,
            set: memory::filled(Line::default(), encoding.widest())?,
            task_weights: memory::filled(1.0, encoding.layers.len() * TASK_SLOTS)?,
            matched: memory::filled([0; TASK_SLOTS], encoding.layers.len())?,
            precedence: ArrayVec::new(),
            successions: memory::reserved(extra_values)?,
        })
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.memos.copy_from_slice(&other.memos);
        self.task_weights.copy_from_slice(&other.task_weights);
        self.precedence.clone_from(&other.precedence);
        self.successions.clear();
        self.successions.extend_from_slice(&other.successions);
    }
}

pub(crate) struct Context<'a, M> {
    pub state: &'a mut State<M>,
    pub scratch: &'a mut Scratch<M>,
    pub encoding: &'a Encoding<M>,
    pub staffing: &'a Staffing,
    pub query: &'a Query<'a>,
    pub budget: &'a mut Budget,
    /// The rule's number.
    pub index: usize,
    /// The rule's tasks that are not skipped; never empty.
    pub scope: M,
    pub lost_tasks: bool,
}

impl<M: Mask> Context<'_, M> {
    /// This rule as a reason, with what it needs to explain itself.
    pub(super) fn because(&self, code: u32, tasks: M) -> Reason<M> {
        Reason::Rule { index: self.index as u32, tag: Tag { code, tasks } }
    }

    pub(super) fn fail<T>(&mut self, code: u32, tasks: M) -> Propagated<T> {
        self.state.fail(self.because(code, tasks), None)
    }

    /// A lower bound, capped by the tasks that are left after a skip.
    pub(super) fn capped(&self, bound: u32) -> u32 {
        if self.lost_tasks { bound.min(self.scope.len()) } else { bound }
    }

    /// Asks for a value of a variable that has a choice, and else says that it has none.
    pub(super) fn choose_value(&mut self, variable: Variable) -> Propagated<Need> {
        let (options, value) = (self.state.count(variable), self.state.least(variable));
        if options > 1 {
            return Ok(Need::Open(Request { options, literal: Literal::is(variable, value) }));
        }
        self.state.fix(variable, value, Reason::LastValue)?;
        Ok(Need::Entailed)
    }

    /// Keeps a task to a set of users.
    pub(super) fn confine(&mut self, task: usize, users: SetId, reason: Reason<M>) -> Propagated {
        let variable = Variable::new(USERS, task);
        let kept = &mut self.scratch.set[..self.state.domain(variable).len()];
        kept.clear();
        kept.add_all(self.encoding.sets.get(users));
        self.state.restrict(variable, kept, reason)
    }

    /// Charges for a pass over this many items.
    pub(super) fn charge(&mut self, items: usize) -> Result<(), Stop> {
        self.budget.spend(items as u64 / 32)
    }
}

/// Asks for two blocks to be merged.
pub(super) fn request_merge(layer: usize, [a, b]: [usize; 2], options: u32) -> Need {
    Need::Open(Request { options, literal: Literal::same(layer, a, b) })
}

/// Something that a rule did, to be explained.
pub(crate) struct Inference<'a, M> {
    pub literal: Option<Literal>,
    /// The values that it took from the literal's variable, if any.
    pub lost: &'a [Chunk],
    pub tag: Tag<M>,
    /// The rule's tasks that are not skipped.
    pub scope: M,
    pub encoding: &'a Encoding<M>,
    pub budget: &'a mut Budget,
}

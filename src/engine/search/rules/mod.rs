//! Propagators for the constraints that are not tables, one kind to a file.

mod at_least;
mod at_most;
mod binding;
mod callback;
mod capacities;
mod compile;
mod dependent;
mod equivalence;
mod load;
mod one_team;
mod outsider;
mod relation;
mod some_pair;
mod super_user;
mod user_table;

pub(super) use capacities::Capacities;
pub(super) use compile::RuleCompiler;
pub(super) use equivalence::Groups;

use super::class_sets::Dense;
use super::departments::Hints;
use super::domains::Domains;
use super::kernel::Line;
use super::program::Program;
use super::state::{State, TASK_SLOTS};
use super::worker::{Decision, Halt};
use crate::bits::Mask;
use crate::engine::{Budget, Query};
use crate::error::Result;
use crate::memory;
use crate::model::ConstraintId;

pub(super) trait Rule<M>: Send + Sync {
    /// Narrows the state, and says what the constraint still needs. A rule runs again after any
    /// change to its blocks, its own included, so only its last word counts.
    fn propagate(&self, context: &mut Context<M>) -> Result<Status, Halt>;

    /// The tasks of its scope whose changes it must hear of.
    fn watched(&self, scope: M) -> M {
        scope
    }

    /// Whether it may need blocks to merge, and so must hear when two cannot.
    fn asks_for_merges(&self) -> bool {
        false
    }

    /// Whether it ever asks for a decision.
    fn branches(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Status {
    /// It holds whatever is decided later.
    Entailed,
    /// It holds for any users from the domains, if no more blocks merge.
    Quiet,
    /// It needs a decision, which is one of about this many options.
    Open { options: u32, decision: Decision },
}

pub(super) struct Compiled<M> {
    /// None for a rule that stands for several constraints.
    pub id: Option<ConstraintId>,
    pub scope: M,
    pub rule: Box<dyn Rule<M>>,
}

/// What a rule remembers; it is undone on backtracking.
#[derive(Clone, Copy, Debug)]
pub(super) struct Memo {
    pub status: Status,
    /// The first alternative that has not failed, and whether it has been chosen.
    first_option: u32,
    is_chosen: bool,
}

impl Memo {
    pub const FRESH: Self = Self { status: Status::Quiet, first_option: 0, is_chosen: false };

    pub fn settle(&mut self, option: u32, assumed: bool) {
        (self.first_option, self.is_chosen) = (option + u32::from(!assumed), assumed);
    }
}

pub(super) struct Scratch {
    /// Two sets of classes.
    pub sets: [Vec<Line>; 2],
    /// A flag for each row of an explicit table.
    rows: Vec<bool>,
    /// By equivalence.
    pub hints: Vec<Hints>,
}

impl Scratch {
    pub fn new<M: Mask>(program: &Program<M>) -> Result<Self> {
        let set = || memory::filled(Line::default(), Domains::width_for(&program.schema));
        Ok(Self {
            sets: [set()?, set()?],
            rows: memory::filled(false, program.longest_table)?,
            hints: memory::filled([0; TASK_SLOTS], program.groups.len())?,
        })
    }

    pub fn clear_sets(&mut self) {
        self.sets.iter_mut().for_each(|set| set.fill(Line::default()));
    }
}

pub(super) struct Context<'a, M> {
    pub state: &'a mut State<M>,
    pub scratch: &'a mut Scratch,
    pub program: &'a Program<M>,
    pub query: &'a Query<'a>,
    pub budget: &'a mut Budget,
    /// The rule's number.
    pub index: usize,
    /// The rule's tasks that are not skipped; never empty.
    pub scope: M,
    pub lost_tasks: bool,
}

impl<M: Mask> Context<'_, M> {
    fn blocks(&self) -> M {
        self.state.leaders_of(self.scope)
    }

    /// A lower bound, capped by the tasks that are left after a skip.
    fn capped(&self, bound: u32) -> u32 {
        if self.lost_tasks { bound.min(self.scope.len()) } else { bound }
    }

    /// Those of `count` alternatives that are still to be considered.
    fn alternatives(&self, count: u32) -> std::ops::Range<u32> {
        let Memo { first_option, is_chosen, .. } = self.state.memos[self.index];
        first_option..if is_chosen { first_option + 1 } else { count }
    }

    fn choose_alternative(&self, option: u32, options: u32) -> Status {
        Status::Open {
            options,
            decision: Decision::Alternative { rule: self.index as u32, option },
        }
    }

    /// Asks for the class of whichever of these tasks has the fewest, if any has a choice.
    fn choose_class(&self, tasks: M) -> Option<Status> {
        let classes = |task: usize| self.state.block(task).classes;
        let task =
            tasks.members().filter(|&task| classes(task) > 1).min_by_key(|&task| classes(task))?;
        let decision = Decision::Class(task as u8, self.state.domain(task).first_class());
        Some(Status::Open { options: classes(task), decision })
    }

    /// Merges two blocks if that is the only option, and else asks for it to be tried.
    fn choose_merge(&mut self, [a, b]: [usize; 2], options: u32) -> Result<Status, Halt> {
        if options == 1 {
            self.state.merge(a, b)?;
        }
        Ok(Status::Open { options, decision: Decision::merge(a, b) })
    }

    /// Charges for a pass over this many items.
    fn charge(&mut self, items: usize) -> Result<(), Halt> {
        Ok(self.budget.spend(items as u64 / 32)?)
    }
}

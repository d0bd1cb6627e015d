//! The state of the search, and the stack that undoes changes to it. The state is small, so a level
//! saves it by copying.

mod narrow;
mod read;

use super::agenda::{Agenda, WatcherRow};
use super::domains::{DomainId, Domains};
use super::kernel::Line;
use super::program::Program;
use super::rules::Memo;
use crate::bits::Mask;
use crate::engine::{Budget, Limit, Stop};
use crate::error::Result;
use crate::memory;
use crate::model::MAX_TASKS;

pub(super) const TASK_SLOTS: usize = MAX_TASKS as usize;

/// The most that one stack reserves ahead. Only a search over about a million classes of users or
/// as many constraints can outgrow it.
const RESERVE_BYTES: usize = 64 << 20;

/// The state has no valid plan.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict;

pub(super) type Step = Result<(), Conflict>;

/// Tasks that one user does. It is stored at one of them, its leader.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block<M> {
    pub members: M,
    /// At least one task of every block that this one must not join.
    pub apart: M,
    domain: DomainId,
    /// The number of classes in the domain.
    pub classes: u32,
    watchers: WatcherRow,
}

/// The fixed-size part of the state.
#[derive(Clone, Copy)]
struct Frame<M> {
    leader_of: [u8; TASK_SLOTS],
    leaders: M,
    /// The tasks whose blocks are down to one class.
    fixed: M,
    merges: usize,
    frozen_domains: usize,
}

pub(super) struct State<M> {
    frame: Frame<M>,
    blocks: [Block<M>; TASK_SLOTS],
    pub agenda: Agenda,
    pub memos: Vec<Memo>,
    domains: Domains,
    /// Tasks whose blocks have grown or lost classes since `propagate` last took note.
    pub narrowed: M,
    /// The same, and tasks whose blocks were separated from another.
    pub touched: M,
    tasks: usize,
    saved_frames: Vec<Frame<M>>,
    saved_blocks: Vec<Block<M>>,
    saved_cells: Vec<u64>,
    saved_memos: Vec<Memo>,
}

impl<M: Mask> State<M> {
    pub fn new(program: &Program<M>) -> Result<Self> {
        let tasks = program.schema.task_count() as usize;
        let agenda = Agenda::new(program)?;
        let (cells, levels) = (agenda.cells.len(), program.max_depth() + 1);
        let room = |bytes: usize, per_level: usize| (levels * per_level).min(RESERVE_BYTES / bytes);
        let level_lines = tasks * Domains::width_for(&program.schema);
        let block =
            Block { members: M::EMPTY, apart: M::EMPTY, domain: 0, classes: 0, watchers: 0 };
        Ok(Self {
            frame: Frame {
                leader_of: [0; TASK_SLOTS],
                leaders: M::EMPTY,
                fixed: M::EMPTY,
                merges: 0,
                frozen_domains: 0,
            },
            blocks: [block; TASK_SLOTS],
            agenda,
            memos: memory::filled(Memo::FRESH, program.rules.len())?,
            domains: Domains::new(
                &program.schema,
                room(size_of::<Line>(), level_lines).max(level_lines),
            )?,
            narrowed: M::EMPTY,
            touched: M::EMPTY,
            tasks,
            saved_frames: memory::reserved(room(size_of::<Frame<M>>(), 1))?,
            saved_blocks: memory::reserved(room(size_of::<Block<M>>(), tasks))?,
            saved_cells: memory::reserved(room(size_of::<u64>(), cells))?,
            saved_memos: memory::reserved(room(size_of::<Memo>(), program.rules.len()))?,
        })
    }

    /// Takes over another state of the same program, with its stack.
    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.frame, self.blocks) = (other.frame, other.blocks);
        self.agenda.copy_from(&other.agenda);
        self.memos.copy_from_slice(&other.memos);
        self.domains.copy_from(&other.domains)?;
        memory::assign(&mut self.saved_frames, &other.saved_frames)?;
        memory::assign(&mut self.saved_blocks, &other.saved_blocks)?;
        memory::assign(&mut self.saved_cells, &other.saved_cells)?;
        memory::assign(&mut self.saved_memos, &other.saved_memos)
    }

    /// Makes each `active` task a block of its own, with no propagator in force.
    pub fn reset(&mut self, active: M, unrestricted: M) -> Step {
        self.saved_frames.clear();
        self.saved_blocks.clear();
        self.saved_cells.clear();
        self.saved_memos.clear();
        self.domains.clear();
        self.agenda.cells.fill(0);
        self.agenda.set_all_awake(false);
        self.memos.fill(Memo::FRESH);
        (self.frame.leaders, self.frame.fixed, self.frame.merges) = (active, M::EMPTY, 0);
        (self.narrowed, self.touched) = (active, active);
        for task in active.members() {
            let (domain, classes) =
                self.domains.permanent((!unrestricted.has(task)).then_some(task));
            let (members, apart) = (M::single(task), M::EMPTY);
            self.blocks[task] = Block { members, apart, domain, classes, watchers: task as u32 };
            self.frame.leader_of[task] = task as u8;
            self.frame.fixed |= M::single_if(classes == 1, task);
            if classes == 0 {
                return Err(Conflict);
            }
        }
        Ok(())
    }

    /// Saves the state, and reserves all that the new level can need.
    pub fn push(&mut self, budget: &Budget) -> Result<(), Stop> {
        const REFUSED: Stop = Stop::Limit(Limit::Memory);
        memory::append(&mut self.saved_blocks, &self.blocks[..self.tasks]).or(Err(REFUSED))?;
        memory::append(&mut self.saved_cells, &self.agenda.cells).or(Err(REFUSED))?;
        memory::append(&mut self.saved_memos, &self.memos).or(Err(REFUSED))?;
        self.frame.frozen_domains = self.domains.freeze(self.tasks).ok_or(REFUSED)?;
        memory::push(&mut self.saved_frames, self.frame).or(Err(REFUSED))?;
        let stacks = size_of_val(&self.saved_blocks[..])
            + size_of_val(&self.saved_cells[..])
            + size_of_val(&self.saved_memos[..]);
        budget.allow_memory(stacks + self.domains.bytes())
    }

    /// Returns to the state last saved, in which every propagator had run.
    pub fn pop(&mut self) {
        fn restore<T: Copy>(saved: &mut Vec<T>, current: &mut [T]) {
            let start = saved.len() - current.len();
            current.copy_from_slice(&saved[start..]);
            saved.truncate(start);
        }
        restore(&mut self.saved_frames, std::slice::from_mut(&mut self.frame));
        restore(&mut self.saved_blocks, &mut self.blocks[..self.tasks]);
        restore(&mut self.saved_cells, &mut self.agenda.cells);
        restore(&mut self.saved_memos, &mut self.memos);
        self.domains.thaw(self.frame.frozen_domains);
        self.agenda.set_all_awake(false);
        (self.narrowed, self.touched) = (M::EMPTY, M::EMPTY);
    }
}

//! Plans under construction. They grow a block at a time, and are kept as chains of back-links.

use super::grow;
use crate::bits::Mask;
use crate::engine::Stop;
use crate::limit::Limit;
use crate::model::{Plan, User};
use arrayvec::ArrayVec;

/// A set of tasks.
pub(in crate::engine) type Tasks = u32;
/// A place in the order of users, counted from 0.
pub(in crate::engine) type Turn = u32;

pub(in crate::engine) const MAX_TASKS: usize = Tasks::BITS as usize;

/// The paper's `(T → u)`: all the tasks of one user.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Block {
    pub tasks: Tasks,
    pub user: User,
    pub turn: Turn,
}

/// A union of disjoint blocks, none of them empty.
#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct PartialPlan {
    tasks: Tasks,
    blocks: ArrayVec<Block, MAX_TASKS>,
}

impl PartialPlan {
    /// The paper's `Task(π)`.
    pub fn tasks(&self) -> Tasks {
        self.tasks
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The blocks that hold some of `tasks`.
    pub fn blocks_meeting(&self, tasks: Tasks) -> impl Iterator<Item = &Block> + Clone {
        self.blocks.iter().filter(move |block| block.tasks.meets(tasks))
    }

    pub fn block_of(&self, task: usize) -> Option<&Block> {
        self.blocks_meeting(Tasks::single(task)).next()
    }

    /// The union of this plan and `block`, which may be empty.
    pub fn with(&self, block: Block) -> Self {
        let mut union = self.clone();
        union.add(block);
        union
    }

    pub fn add(&mut self, block: Block) {
        if !block.tasks.is_empty() {
            self.tasks |= block.tasks;
            self.blocks.push(block);
        }
    }

    pub fn to_plan(&self) -> Plan {
        let mut plan = Plan::new();
        for block in &self.blocks {
            block.tasks.members().for_each(|task| plan.set(task, block.user));
        }
        plan
    }
}

/// The name of a plan in [`Links`].
pub(in crate::engine) type LinkId = u32;

/// A plan, as the plan that it extends and what it adds.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Link {
    pub parent: LinkId,
    /// All the tasks of the plan, its parent's included.
    pub tasks: Tasks,
    pub turn: Turn,
}

/// A tree of plans, with the empty plan at its root.
#[derive(Debug, Default)]
pub(in crate::engine) struct Links(Vec<Link>);

impl Links {
    pub const EMPTY_PLAN: LinkId = 0;

    pub fn restart(&mut self) -> Result<(), Stop> {
        self.0.clear();
        self.add(Link { parent: Self::EMPTY_PLAN, tasks: 0, turn: 0 }).map(drop)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, id: LinkId) -> Link {
        self.0[id as usize]
    }

    pub fn add(&mut self, link: Link) -> Result<LinkId, Stop> {
        let id = self.0.len();
        if id == LinkId::MAX as usize {
            return Err(Stop::Limit(Limit::Memory));
        }
        grow(&mut self.0, 1)?.push(link);
        Ok(id as LinkId)
    }

    /// The links of a plan, newest first.
    pub fn chain(&self, id: LinkId) -> impl Iterator<Item = Link> {
        std::iter::successors(Some(self.get(id)), |link| Some(self.get(link.parent)))
            .take_while(|link| !link.tasks.is_empty())
    }

    pub fn plan(&self, id: LinkId, user_of: impl Fn(Turn) -> User) -> PartialPlan {
        let mut plan = PartialPlan::default();
        for Link { parent, tasks, turn } in self.chain(id) {
            plan.add(Block { tasks: tasks & !self.get(parent).tasks, user: user_of(turn), turn });
        }
        plan
    }
}

/// Every subset of `tasks`, from the whole set down to the empty one.
pub(in crate::engine) fn subsets(tasks: Tasks) -> impl Iterator<Item = Tasks> {
    std::iter::successors(Some(tasks), move |subset| Some(subset.checked_sub(1)? & tasks))
}

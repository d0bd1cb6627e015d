//! The memory that the game keeps between questions, and its share that one search borrows.

use super::conditions::{Conditions, Constraints};
use super::memo::Memo;
use super::node::Node;
use super::relaxation::{Buffers, Relaxation};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Backend, Budget, Engine};
use crate::error::Result;
use crate::memory;
use crate::model::{Plan, Query, Schema, User};

bitflags::bitflags! {
    /// The shortcuts that are in use. Only tests switch any off.
    #[derive(Clone, Copy, Debug, PartialEq)]
    pub(super) struct Shortcuts: u16 {
        const SAME_USERS = 1;
        const LAST_PLAN = 1 << 1;
        const COMPONENTS = 1 << 2;
        const REPAIRED_PLAN = 1 << 3;
        const COMMITTED = 1 << 4;
        const NEW_PLAN = 1 << 5;
        const FAILING_PATH = 1 << 6;
        const CORES = 1 << 7;
        /// In `required`: parallel tasks are tried in one order.
        const ONE_ORDER = 1 << 8;
        /// In `candidates`: one user stands for all who are alike.
        const ALIKE_USERS = 1 << 9;
        /// In `work_list`: classes are settled together.
        const SWEEP = 1 << 10;
    }
}

/// Boxed, so that a node moves between the pool, the stack and a caller without a copy.
type Nodes = Vec<Box<Node>>;

/// A solver's memory for the games of a schema with a flow.
pub(crate) struct Game {
    schema: Schema,
    constraints: Constraints,
    memo: Memo,
    buffers: Buffers,
    support: Vec<(User, TaskSet)>,
    stack: Nodes,
    pool: Nodes,
    pub(super) shortcuts: Shortcuts,
    /// Users to try first. It makes no answer right or wrong.
    pub guess: Plan,
    /// The last query changed the schema, so nothing that was found under it holds any more.
    was_altered: bool,
}

impl Game {
    /// None if the schema has no flow.
    pub fn new(schema: &Schema) -> Result<Option<Box<Self>>> {
        let Some(flow) = schema.flow() else { return Ok(None) };
        let tasks = schema.task_count() as usize;
        let nodes = (0..2 * tasks + 12).map(|_| Node::new(flow).map(Box::new));
        Ok(Some(Box::new(Self {
            schema: schema.clone(),
            constraints: Constraints::new(schema)?,
            memo: Memo::new(tasks)?,
            buffers: Buffers::new(schema)?,
            support: memory::reserved(8 * tasks)?,
            stack: memory::reserved(nodes.len())?,
            pool: memory::try_collected(nodes)?,
            shortcuts: Shortcuts::all(),
            guess: Plan::new(),
            was_altered: false,
        })))
    }

    /// Forgets all that earlier questions have found.
    pub fn forget(&mut self) {
        self.memo.clear();
        self.guess = Plan::new();
    }

    /// Judges under the conditions of `query`. Its pins say who alone may do a task, if it comes.
    pub fn search<'a>(
        &'a mut self,
        backend: &'a mut Backend,
        query: &'a Query<'a>,
    ) -> GameSearch<'a> {
        let is_altered = query.unrestricted | query.pins.tasks() != 0 || !query.dropped.is_empty();
        let Self {
            schema,
            constraints,
            memo,
            buffers,
            support,
            stack,
            pool,
            guess,
            was_altered,
            ..
        } = self;
        if std::mem::replace(was_altered, is_altered) || is_altered {
            memo.clear();
            constraints.fit(query);
        }
        memo.keep_names(false);
        // A search that was stopped has left its nodes behind.
        stack.drain(..).take(pool.capacity() - pool.len()).for_each(|node| pool.push(node));
        backend.statistics.engine = Engine::Search;
        let Some(flow) = schema.flow() else {
            unreachable!("only a schema with a flow has a game")
        };
        GameSearch {
            conditions: Conditions { schema, flow, constraints, query, ignored: 0 },
            relaxation: Relaxation { backend, buffers },
            shortcuts: self.shortcuts,
            memo,
            guess,
            support,
            stack,
            pool,
            nesting: 0,
        }
    }
}

/// The game under the conditions of one query.
pub(crate) struct GameSearch<'a> {
    pub(super) conditions: Conditions<'a>,
    pub(super) relaxation: Relaxation<'a>,
    pub(super) shortcuts: Shortcuts,
    pub(super) memo: &'a mut Memo,
    /// The users with whom each task last worked out.
    pub(super) guess: &'a mut Plan,
    /// If wanted, all the users on whom the answer "safe" rests, with their tasks. Sorted.
    pub(super) support: &'a mut Vec<(User, TaskSet)>,
    /// The positions whose moves are being searched, but for the deepest.
    pub(super) stack: &'a mut Nodes,
    pool: &'a mut Nodes,
    /// How many subgames lie one within another.
    pub(super) nesting: u32,
}

impl<'a> GameSearch<'a> {
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.relaxation.backend.budget
    }

    /// Whether the conditions let `user` do `task` at all.
    pub fn permits(&self, position: &Position, task: usize, user: User) -> bool {
        self.conditions.permits(position, task, user)
    }

    pub(super) fn conditions_at(&self, node: &Node) -> Conditions<'a> {
        Conditions { ignored: node.ignored, ..self.conditions }
    }

    /// A node for the real game from a position.
    pub(super) fn root(&mut self, position: &Position) -> Result<Box<Node>> {
        let mut node = match self.pool.pop() {
            Some(node) => node,
            None => Box::new(Node::new(self.conditions.flow)?),
        };
        node.reset(position)?;
        Ok(node)
    }

    /// A node for the same position and game, with these tasks open.
    pub(super) fn copy(&mut self, node: &Node, open: TaskSet) -> Result<Box<Node>> {
        let mut copy = self.root(&node.position)?;
        (copy.open, copy.may_reassign, copy.ignored) = (open, node.may_reassign, node.ignored);
        copy.hints.failure = node.hints.failure;
        Ok(copy)
    }

    pub(super) fn recycle(&mut self, node: Box<Node>) -> Result<()> {
        memory::reserve(self.pool, 1).map(|()| self.pool.push(node))
    }

    /// Has the next question fill `support`. It then starts from an empty memo.
    pub(super) fn collect_support(&mut self) {
        self.support.clear();
        self.memo.keep_names(true);
    }

    pub(super) fn has_support(&self) -> bool {
        self.memo.writer.keeps_names
    }

    /// Notes that "safe" rests on this user being permitted this task. A work list asks for that.
    pub(super) fn rely_on(&mut self, task: usize, user: User) -> Result<()> {
        if self.has_support() {
            let found = self.support.binary_search_by_key(&user, |it| it.0);
            if let Err(index) = found {
                memory::reserve(self.support, 1)?;
                self.support.insert(index, (user, 0));
            }
            self.support[found.unwrap_or_else(|index| index)].1 |= TaskSet::single(task);
        }
        Ok(())
    }
}

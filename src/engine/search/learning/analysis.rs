//! Turns a conflict into a clause, at the first unique implication point.
//!
//! Literals of the conflict's level are replaced by their reasons, latest first, until one is left.
//! Narrowings, which no clause can name, are replaced at every level.

use super::activity::Activity;
use super::graph::{Graph, Mark, Marks};
use super::minimization::shorten;
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::Encoding;
use crate::engine::search::propagation::{Clauses, Run, Scratch};
use crate::engine::search::state::{Literal, Node, OUT_OF_MEMORY, State, TrailIndex, Workspace};
use crate::error::Result;
use crate::memory;

pub(crate) struct Analysis {
    /// The last clause. Its first literal is to be asserted, and its second has the highest level
    /// of the rest.
    pub clause: Vec<Literal>,
    /// The level at which it asserts.
    pub level: u32,
    /// The number of levels among its literals.
    pub glue: u32,
    workspace: Workspace,
    marks: Marks,
    /// The nodes of the clause below the conflict's level.
    earlier: Vec<Node>,
}

impl Analysis {
    pub fn new<M: Mask>(encoding: &Encoding<M>, state: &State<M>) -> Result<Self> {
        let nodes = state.trail.atoms.pairs + state.trail.capacity();
        Ok(Self {
            clause: memory::reserved(nodes)?,
            level: 0,
            glue: 0,
            workspace: Workspace::new(encoding, state)?,
            marks: Marks::new(nodes)?,
            earlier: memory::reserved(nodes)?,
        })
    }

    /// Learns from the state's conflict. The clause is empty if no decision has a part in it.
    pub fn analyse<M: Mask>(
        &mut self,
        state: &State<M>,
        clauses: &mut Clauses,
        activity: &mut Activity<M>,
        scratch: &Scratch<M>,
        run: &mut Run<M>,
    ) -> Result<(), Stop> {
        self.start(state.trail.atoms.pairs + state.trail.len() as usize)?;
        let Self { workspace, marks, earlier, .. } = self;
        clauses.note_use(state.conflict.reason);
        let graph = &mut Graph { state, clauses, scratch, run, workspace, marks };
        graph.expand_conflict()?;
        let Some(point) = resolve(earlier, graph, activity)? else { return Ok(()) };
        shorten(earlier, graph)?;
        bump_reasons(earlier, graph, activity)?;

        self.clause.extend([point].iter().chain(&*earlier).map(|node| !node.literal));
        self.level = earlier.first().map_or(0, |&node| graph.level(node));
        self.glue = 1 + earlier.chunk_by(|&a, &b| graph.level(a) == graph.level(b)).count() as u32;
        Ok(())
    }

    fn start(&mut self, nodes: usize) -> Result<()> {
        self.clause.clear();
        self.earlier.clear();
        self.workspace.nodes.clear();
        self.clause.try_reserve(nodes)?;
        self.earlier.try_reserve(nodes)?;
        self.marks.reset(nodes)
    }
}

/// Returns the implication point, and leaves the literals of lower levels in `earlier`.
fn resolve<M: Mask>(
    earlier: &mut Vec<Node>,
    graph: &mut Graph<M>,
    activity: &mut Activity<M>,
) -> Result<Option<Node>, Stop> {
    let trail = &graph.state.trail;
    let mut level = graph.state.level();
    let mut open = absorb(level, earlier, graph, activity)?;
    // A conflict may be noticed later than it arose.
    while open == 0 {
        let Some(highest) = earlier.iter().map(|&node| graph.level(node)).max() else {
            return Ok(None);
        };
        level = highest;
        graph.marks.reset(0)?;
        graph.workspace.nodes.try_reserve(earlier.len()).or(Err(OUT_OF_MEMORY))?;
        graph.workspace.nodes.append(earlier);
        open = absorb(level, earlier, graph, activity)?;
    }
    let mut position: TrailIndex = trail.len();
    loop {
        position -= 1;
        let event = trail.event(position);
        let node = Node { literal: event.literal, position };
        if graph.mark(node) == Mark::Unseen || node.literal.is_narrowing() {
            continue;
        }
        if open == 1 {
            return Ok(Some(node));
        }
        graph.clauses.note_use(event.reason);
        graph.expand(node)?;
        open = open - 1 + absorb(level, earlier, graph, activity)?;
    }
}

/// Takes in the nodes on the stack, and counts the new events of `level` among them.
fn absorb<M: Mask>(
    level: u32,
    earlier: &mut Vec<Node>,
    graph: &mut Graph<M>,
    activity: &mut Activity<M>,
) -> Result<u32, Stop> {
    let mut open = 0;
    while let Some(node) = graph.workspace.nodes.pop() {
        if graph.mark(node) != Mark::Unseen {
            continue;
        }
        graph.set_mark(node, Mark::Implied);
        if node.literal.is_narrowing() {
            graph.expand(node)?;
            continue;
        }
        activity.bump(node.literal, graph.state);
        if graph.level(node) < level {
            earlier.push(node);
        } else if graph.is_asserted(node) {
            open += 1;
        } else {
            graph.expand(node)?;
        }
    }
    Ok(open)
}

/// What led to the literals of a clause is as good a decision as they are.
fn bump_reasons<M: Mask>(
    nodes: &[Node],
    graph: &mut Graph<M>,
    activity: &mut Activity<M>,
) -> Result<(), Stop> {
    for &node in nodes {
        graph.expand(node)?;
        while let Some(cause) = graph.workspace.nodes.pop() {
            if graph.mark(cause) != Mark::Implied && !cause.literal.is_narrowing() {
                graph.set_mark(cause, Mark::Implied);
                activity.bump(cause.literal, graph.state);
            }
        }
    }
    Ok(())
}

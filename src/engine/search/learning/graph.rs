//! The implication graph of one conflict. Its edges are spelt out only when they are followed.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::propagation::{Clauses, Run, Scratch, explain};
use crate::engine::search::state::{Antecedents, Atom, Node, Reason, State, Workspace};
use crate::error::Result;
use crate::memory;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Unseen,
    /// It is in the clause, or follows from what is.
    Implied,
    NotImplied,
}

/// For each pair, then for each position.
pub(super) struct Marks {
    marks: Vec<Mark>,
    marked: Vec<usize>,
}

impl Marks {
    pub fn new(nodes: usize) -> Result<Self> {
        Ok(Self { marks: memory::reserved(nodes)?, marked: memory::reserved(nodes)? })
    }

    /// Leaves at least so many nodes, all unseen.
    pub fn reset(&mut self, nodes: usize) -> Result<()> {
        self.marked.drain(..).for_each(|index| self.marks[index] = Mark::Unseen);
        self.marked.try_reserve(nodes)?;
        self.marks.try_reserve(nodes.saturating_sub(self.marks.len()))?;
        self.marks.resize(nodes.max(self.marks.len()), Mark::Unseen);
        Ok(())
    }
}

pub(super) struct Graph<'a, 'run, M> {
    pub state: &'a State<M>,
    pub clauses: &'a mut Clauses,
    pub scratch: &'a Scratch<M>,
    pub run: &'a mut Run<'run, M>,
    pub workspace: &'a mut Workspace,
    pub marks: &'a mut Marks,
}

impl<M: Mask> Graph<'_, '_, M> {
    pub fn level(&self, node: Node) -> u32 {
        self.state.trail.event(node.position).level
    }

    /// Whether a node has an event of its own, or only follows from one by transitivity.
    pub fn is_asserted(&self, node: Node) -> bool {
        self.state.trail.event(node.position).literal == node.literal
    }

    pub fn is_decision(&self, node: Node) -> bool {
        matches!(self.state.trail.event(node.position).reason, Reason::Given)
            && self.is_asserted(node)
    }

    fn index(&self, node: Node) -> usize {
        match node.literal.atom() {
            Atom::Same { .. } => self.state.trail.atoms.of(node.literal),
            Atom::Is { .. } => self.state.trail.atoms.pairs + node.position as usize,
        }
    }

    pub fn mark(&self, node: Node) -> Mark {
        self.marks.marks[self.index(node)]
    }

    pub fn set_mark(&mut self, node: Node, mark: Mark) {
        let index = self.index(node);
        if std::mem::replace(&mut self.marks.marks[index], mark) == Mark::Unseen {
            self.marks.marked.push(index);
        }
    }

    /// Pushes what the conflict follows from.
    pub fn expand_conflict(&mut self) -> Result<(), Stop> {
        let conflict = self.state.conflict;
        let mut why = Antecedents::new(self.state, self.state.trail.len(), self.workspace);
        let failed = (conflict.literal, &[][..]);
        explain(failed, conflict.reason, &mut why, self.clauses, self.scratch, self.run)?;
        conflict.literal.into_iter().for_each(|literal| why.literal(!literal));
        why.finish()
    }

    /// Pushes what a node follows from.
    pub fn expand(&mut self, node: Node) -> Result<(), Stop> {
        let (trail, start) = (&self.state.trail, self.workspace.nodes.len());
        let is_asserted = self.is_asserted(node);
        let mut why = Antecedents::new(self.state, node.position, self.workspace);
        if is_asserted {
            let inferred = (Some(node.literal), trail.lost(node.position));
            let reason = trail.event(node.position).reason;
            explain(inferred, reason, &mut why, self.clauses, self.scratch, self.run)?;
        } else {
            why.transitivity(node.literal);
        }
        why.finish()?;
        let width = self.run.program.encoding.width();
        self.run.budget.spend((width + (self.workspace.nodes.len() - start) / 16) as u64)
    }
}

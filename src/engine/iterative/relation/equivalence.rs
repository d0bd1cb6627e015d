//! The paper's `≈e`: plans are alike if they give the same tasks to each open class, which is one
//! with some users seen and some to come.
//!
//! The paper keeps a set of task sets, which is enough while one class is open. The users can come
//! class by class for only one equivalence, so a pattern here says which class has each task.

use super::encoding::width;
use super::{Encoding, Packer, Scopes, UserIndependent};
use crate::bits::Mask;
use crate::engine::iterative::partial::{Block, PartialPlan, Tasks, Turn};
use crate::engine::iterative::rules::{Restriction, RestrictionKind};
use crate::engine::iterative::user_order::UserOrder;
use crate::engine::{Budget, Stop};
use crate::model::{EquivalenceId, Schema};

#[derive(Debug)]
pub(super) struct Equivalence {
    id: EquivalenceId,
    scopes: Scopes,
    /// `(S', S'', ~)` may have been satisfied within a class that has since closed. So for its
    /// tasks the pattern also says which share a class.
    shared: UserIndependent,
    /// For each turn, the last turn of its user's class. That serves as the name of the class.
    closing: Vec<Turn>,
    /// The bits that tell the open classes from each other and from the closed ones.
    label_width: u32,
}

impl Equivalence {
    pub fn new(id: EquivalenceId) -> Self {
        let (scopes, shared) = Default::default();
        Self { id, scopes, shared, closing: Vec::new(), label_width: 1 }
    }

    pub fn add(&mut self, rule: &Restriction) -> Result<(), Stop> {
        if matches!(rule.kind, RestrictionKind::SameClass { .. }) && rule.scope.len() > 2 {
            self.shared.0.add(rule.scope)?;
        }
        self.scopes.add(rule.scope)
    }

    pub fn follow(
        &mut self,
        order: &mut UserOrder,
        schema: &Schema,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        order.last_turns_of(schema.equivalence(self.id), &mut self.closing, budget)?;
        let is_class_by_class = self.closing.is_sorted();
        self.label_width = if is_class_by_class { 1 } else { width(self.closing.len()) };
        Ok(())
    }

    fn class(&self, block: &Block) -> Turn {
        self.closing[block.turn as usize]
    }
}

impl Encoding for Equivalence {
    fn bits(&self) -> usize {
        (self.scopes.union.len() * self.label_width) as usize + self.shared.bits()
    }

    fn encode(&self, plan: &PartialPlan, turn: Turn, pattern: &mut Packer) {
        let class_of = |task| plan.block_of(task).map(|block| self.class(block));
        let remembered = self.scopes.remembered(plan.tasks());
        for task in self.scopes.union.members() {
            let open = class_of(task).filter(|&closing| closing > turn && remembered.has(task));
            let label = if self.label_width == 1 { open.map(|_| 1) } else { open };
            pattern.put(label.unwrap_or(0), self.label_width);
        }
        let classmates = |task| -> Tasks {
            let class = class_of(task);
            let blocks = plan.blocks().iter().filter(|block| Some(self.class(block)) == class);
            blocks.fold(0, |tasks, block| tasks | block.tasks)
        };
        self.shared.encode_partition(plan.tasks(), classmates, pattern);
    }

    fn changes_in(&self, turn: Turn) -> bool {
        self.closing[turn as usize] == turn
    }
}

//! Two counting constraints together: one allows its scope few blocks, and the other allows each
//! block few of the tasks that they share. Clauses alone would try every way to deal them out.

use super::at_most::Most;
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::USERS;
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule};
use crate::engine::search::state::{Antecedents, Interest, Propagated};
use crate::model::ConstraintId;

pub(crate) struct Packing<M> {
    pub most: Most,
    /// The second constraint, its scope, and the most of its tasks in a block.
    pub other: ConstraintId,
    pub shared: M,
    pub load: u32,
}

impl<M: Mask> Rule<M> for Packing<M> {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        if !context.query.keeps(self.other) {
            return Ok(Need::Entailed);
        }
        let (scope, partition) = (context.scope, &context.state.layers[USERS]);
        let closed =
            partition.blocks(scope).filtered(|block| partition.partners(block, scope).is_empty());
        let left = scope & self.shared & !partition.whole_blocks(closed);
        match closed.len() + left.len().div_ceil(self.load) > self.most.blocks(context) {
            true => context.fail(0, closed),
            false => Ok(Need::Quiet),
        }
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        let closed = inference.tag.tasks;
        for block in closed.members() {
            let others =
                (inference.scope & self.shared | closed) & !why.state.layers[USERS].same(block);
            why.apart(USERS, block, others);
        }
        Ok(())
    }

    fn interest(&self) -> Interest {
        Interest::SEPARATIONS
    }
}

//! A scope has more than so many users, or only super-users.

use super::at_least::keep_blocks;
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Dense, SetId, USERS, Variable};
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule};
use crate::engine::search::state::{Antecedents, Propagated};

/// The scope had too few blocks. Any other code is a task that can have no super-user.
const FEW_BLOCKS: u32 = u32::MAX;

pub(crate) struct SuperUser {
    pub limit: u32,
    pub super_users: SetId,
}

impl<M: Mask> Rule<M> for SuperUser {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        let blocks = context.state.layers[USERS].blocks(context.scope);
        let least = context.capped(self.limit.saturating_add(1));
        let super_users = context.encoding.sets.get(self.super_users);
        context.charge(blocks.len() as usize * super_users.len())?;
        let is_ordinary =
            |&block: &usize| !context.state.domain(Variable::new(USERS, block)).meets(super_users);
        if let Some(block) = blocks.members().find(is_ordinary) {
            return keep_blocks(USERS, least, block as u32, context);
        }
        if blocks.len() >= least {
            return Ok(Need::Quiet);
        }
        for block in blocks.members() {
            context.confine(block, self.super_users, context.because(FEW_BLOCKS, M::EMPTY))?;
        }
        Ok(Need::Entailed)
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        why.joined(USERS, inference.scope);
        if inference.tag.code != FEW_BLOCKS {
            let super_users = inference.encoding.sets.get(self.super_users);
            why.lacks(Variable::new(USERS, inference.tag.code as usize), |_, wanted| {
                wanted.add_all(super_users)
            });
        }
        Ok(())
    }
}

//! At least so many blocks over a scope. Separation of two sets is the case of two blocks.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule};
use crate::engine::search::state::{Antecedents, Interest, Propagated};

pub(crate) struct AtLeast<M> {
    pub layer: usize,
    pub least: u32,
    /// The constraint lapses when all of one of these is skipped.
    pub sides: [M; 2],
}

impl<M: Mask> Rule<M> for AtLeast<M> {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        match self.sides.map(|side| side & context.scope) {
            [first, second] if first.is_empty() || second.is_empty() => Ok(Need::Entailed),
            _ if self.sides == [!M::EMPTY; 2] => {
                keep_blocks(self.layer, context.capped(self.least), 0, context)
            }
            _ => keep_blocks(self.layer, self.least, 0, context),
        }
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        why.joined(self.layer, inference.scope);
        Ok(())
    }

    fn interest(&self) -> Interest {
        Interest::empty()
    }
}

/// Stops merges when the scope is down to `least` blocks. Its inferences are tagged with `code`.
pub(super) fn keep_blocks<M: Mask>(
    layer: usize,
    least: u32,
    code: u32,
    context: &mut Context<M>,
) -> Propagated<Need> {
    let mut blocks = context.state.layers[layer].blocks(context.scope);
    match blocks.len().cmp(&least) {
        std::cmp::Ordering::Less => return context.fail(code, M::EMPTY),
        std::cmp::Ordering::Greater => return Ok(Need::Quiet),
        std::cmp::Ordering::Equal => {}
    }
    let reason = context.because(code, M::EMPTY);
    for block in blocks.members() {
        blocks = blocks.without_first();
        for other in context.state.layers[layer].partners(block, blocks).members() {
            context.state.separate(layer, block, other, reason)?;
        }
    }
    Ok(Need::Entailed)
}

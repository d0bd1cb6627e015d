//! Some task of one set and some task of another have the same value.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule, request_merge};
use crate::engine::search::state::{Antecedents, Interest, Propagated};

pub(crate) struct Binding<M> {
    pub layer: usize,
    pub sides: [M; 2],
}

impl<M: Mask> Rule<M> for Binding<M> {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        let partition = &context.state.layers[self.layer];
        let [first, second] = self.sides.map(|side| partition.blocks(side & context.scope));
        if first.is_empty() || second.is_empty() || partition.whole_blocks(first).meets(second) {
            return Ok(Need::Entailed);
        }
        let partners = |block| partition.partners(block, second);
        let options = first.members().map(|block| partners(block).len()).sum();
        let pair =
            first.members().find_map(|block| Some([block, partners(block).members().next()?]));
        context.charge(4 * first.len() as usize)?;
        let Some([a, b]) = pair else { return context.fail(0, M::EMPTY) };
        if options == 1 {
            context.state.merge(self.layer, a, b, context.because(0, M::EMPTY))?;
        }
        Ok(request_merge(self.layer, [a, b], options))
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        let [first, second] = self.sides.map(|side| side & inference.scope);
        let (mut open_first, mut open_second) = (M::EMPTY, M::EMPTY);
        for task in first.members() {
            let apart = second.filtered(|other| why.were_apart(self.layer, task, other));
            why.apart(self.layer, task, apart);
            open_first |= M::single_if(apart != second, task);
            open_second |= second & !apart;
        }
        why.joined(self.layer, open_first);
        why.joined(self.layer, open_second);
        Ok(())
    }

    fn interest(&self) -> Interest {
        Interest::SEPARATIONS
    }
}

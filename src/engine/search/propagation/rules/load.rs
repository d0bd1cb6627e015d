//! How many of a scope's tasks a block may have. Flows count the tasks of blocks that share a user.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{USERS, Variable};
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule, request_merge};
use crate::engine::search::state::{Antecedents, Interest, Propagated};

/// The tagged tasks, in their blocks, are too many.
const TOO_MANY: u32 = u32::MAX;

/// Each user does none of a scope's tasks, or between `min` and `max` of them.
pub(crate) struct Load {
    pub min: u32,
    pub max: u32,
}

impl Load {
    #[inline(always)]
    fn revise<M: Mask>(&self, context: &mut Context<M>) -> Propagated<Need> {
        let (scope, min) = (context.scope, context.capped(self.min));
        // Some number of blocks has to fit both bounds.
        if scope.len().div_ceil(self.max) > scope.len() / min {
            return context.fail(TOO_MANY, M::EMPTY);
        }
        keep_below(self.max, context)?;
        if min == 1 {
            return Ok(Need::Quiet);
        }
        let partition = &context.state.layers[USERS];
        let load = |block: usize| (partition.same(block) & scope).len();
        let reach = |block: usize| (scope & !partition.apart(block)).len();
        let blocks = partition.blocks(scope);
        // Plain loops, which stay within the processor's bit instructions.
        let mut neediest = None;
        for block in blocks.members() {
            if load(block) < min {
                let need = (reach(block) > min, min - load(block), reach(block), block);
                neediest = Some(neediest.map_or(need, |other| need.min(other)));
            }
        }
        let Some((.., block)) = neediest else { return Ok(Need::Quiet) };
        let (strangers, partners) =
            (scope & partition.apart(block), partition.partners(block, blocks));
        let mut nearest = None;
        for other in partners.members() {
            let distance = (load(other), context.encoding.unlikeness(block, other), other);
            nearest = Some(nearest.map_or(distance, |least| distance.min(least)));
        }
        match nearest.map(|(.., other)| other) {
            Some(other) if reach(block) > min => {
                Ok(request_merge(USERS, [block, other], partners.len().max(2)))
            }
            Some(other) if reach(block) == min => {
                context.state.merge(
                    USERS,
                    block,
                    other,
                    context.because(block as u32, strangers),
                )?;
                Ok(Need::Quiet)
            }
            _ => context.fail(block as u32, strangers),
        }
    }
}

impl<M: Mask> Rule<M> for Load {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        context.state.isa.count_bits_fast(
            #[inline(always)]
            || self.revise(context),
        )
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        match inference.tag.code {
            TOO_MANY => _ = why.joined(USERS, inference.tag.tasks),
            block => why.apart(USERS, block as usize, inference.tag.tasks),
        }
        Ok(())
    }

    fn interest(&self) -> Interest {
        if self.min > 1 { Interest::SEPARATIONS } else { Interest::empty() }
    }
}

/// All workloads and capacities: a block loses the users for whom it is too large.
pub(crate) struct Workload;

impl<M: Mask> Rule<M> for Workload {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        let staffing = context.staffing;
        if staffing.least_capacity >= context.scope.len() {
            return Ok(Need::Entailed);
        }
        keep_below(staffing.workload, context)?;
        for block in context.state.layers[USERS].marks.leaders.members() {
            let tasks = context.state.layers[USERS].same(block);
            if tasks.len() > staffing.least_capacity {
                context.charge(staffing.exceptional().len())?;
                let reason = context.because(TOO_MANY, tasks);
                for &value in staffing.exceptional() {
                    if staffing.most_tasks(value) < tasks.len() {
                        context.state.remove(Variable::new(USERS, block), value, reason)?;
                    }
                }
            }
        }
        Ok(Need::Quiet)
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        why.joined(USERS, inference.tag.tasks);
        Ok(())
    }

    fn interest(&self) -> Interest {
        Interest::empty()
    }
}

/// Keeps each block to at most `max` tasks of the scope.
#[inline(always)]
fn keep_below<M: Mask>(max: u32, context: &mut Context<M>) -> Propagated {
    let (scope, partition) = (context.scope, &context.state.layers[USERS]);
    let blocks = partition.blocks(scope);
    // Of two blocks that are too much together, one has more than half.
    let suspects = if max < 2 { blocks } else { blocks & partition.whole_blocks(scope & !blocks) };
    context.charge(4 * scope.len() as usize)?;
    for block in suspects.members() {
        let own = context.state.layers[USERS].same(block) & scope;
        if own.len() > max {
            return context.fail(TOO_MANY, own);
        }
        if 2 * own.len() > max {
            context.charge(4 * blocks.len() as usize)?;
            for other in context.state.layers[USERS].partners(block, blocks).members() {
                let both = own | context.state.layers[USERS].same(other) & scope;
                if both.len() > max {
                    context.state.separate(USERS, block, other, context.because(TOO_MANY, both))?;
                }
            }
        }
    }
    Ok(())
}

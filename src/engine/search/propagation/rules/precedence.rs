//! Alike users can change places in any plan. So along a fixed order of tasks, they may as well
//! first appear in the order of their numbers, which spares the search their other orders.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{USERS, Variable};
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule};
use crate::engine::search::state::{Antecedents, Literal, Propagated};

pub(crate) struct Precedence;

impl<M: Mask> Rule<M> for Precedence {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        let mut is_entailed = true;
        for index in 0..context.scratch.successions.len() {
            let [user, next] = context.scratch.successions[index];
            let (mut earlier, mut has_appeared) = (M::EMPTY, false);
            for &task in &context.scratch.precedence {
                let variable = Variable::new(USERS, task.into());
                context.state.remove(variable, next, context.because(user, earlier))?;
                if context.state.has(variable, user) {
                    has_appeared = context.state.count(variable) == 1;
                    break;
                }
                earlier |= M::single(task.into());
            }
            is_entailed &= has_appeared;
            context.charge(8 + 4 * earlier.len() as usize)?;
        }
        if context.state.level() == 0 {
            let (state, scope) = (&*context.state, context.scope);
            context
                .scratch
                .successions
                .retain(|&[_, next]| !state.open_to(USERS, next, scope).is_empty());
        }
        Ok(if is_entailed { Need::Entailed } else { Need::Quiet })
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        for task in inference.tag.tasks.members() {
            why.literal(!Literal::is(Variable::new(USERS, task), inference.tag.code));
        }
        Ok(())
    }
}

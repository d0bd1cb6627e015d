//! What ties the layer of an equivalence to that of the users.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{USERS, Variable};
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule};
use crate::engine::search::propagation::supports::{End, Supports};
use crate::engine::search::state::{Antecedents, Atom, Interest, Propagated};

/// Tasks of one user are in one class of the equivalence.
pub(crate) struct Refinement {
    pub layer: usize,
}

impl<M: Mask> Rule<M> for Refinement {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        let (scope, reason) = (context.scope, context.because(0, M::EMPTY));
        context
            .charge(32 + 2 * (scope & context.state.layers[USERS].marks.leaders).len() as usize)?;
        let state = &mut *context.state;
        for task in state.layers[USERS].blocks(scope).members() {
            for other in
                (state.layers[USERS].same(task) & scope & !state.layers[self.layer].same(task))
                    .members()
            {
                state.merge(self.layer, task, other, reason)?;
            }
            for other in
                (state.layers[self.layer].apart(task) & !state.layers[USERS].apart(task)).members()
            {
                state.separate(USERS, task, other, reason)?;
            }
        }
        Ok(Need::Quiet)
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        match inference.literal.map(|literal| literal.atom()) {
            Some(Atom::Same { layer: USERS, a, b }) => why.pair(self.layer, a, b, false),
            Some(Atom::Same { a, b, .. }) => why.pair(USERS, a, b, true),
            _ => unreachable!("it infers only pairs"),
        }
        Ok(())
    }

    fn interest(&self) -> Interest {
        Interest::SEPARATIONS
    }
}

/// A task's user is a member of the task's class of the equivalence.
pub(crate) struct Membership {
    pub layer: usize,
    pub members: Supports,
}

impl Membership {
    fn ends<M: Mask>(&self, scope: M) -> [Variable; 2] {
        [self.layer, USERS].map(|layer| Variable::new(layer, scope.first()))
    }
}

impl<M: Mask> Rule<M> for Membership {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        let ends = self.ends(context.scope);
        for end in [End::Source, End::Target] {
            self.members.revise(ends, end, context.because(0, M::EMPTY), context)?;
        }
        Ok(if context.state.count(ends[0]) == 1 { Need::Entailed } else { Need::Quiet })
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        let ends = self.ends(inference.scope);
        let is_class = inference.literal.is_some_and(|literal| literal.variable() == ends[0]);
        self.members.explain(ends, if is_class { End::Source } else { End::Target }, inference, why)
    }
}

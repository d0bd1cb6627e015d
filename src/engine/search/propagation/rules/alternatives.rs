//! A choice among options, each of which keeps some tasks to some users: the teams of a one-team
//! constraint, the rows of a table of users, or the two cases of an assignment-dependent one.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Dense, USERS, Variable};
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule};
use crate::engine::search::propagation::supports::{End, Supports};
use crate::engine::search::state::{Antecedents, Propagated};

pub(crate) struct Alternatives {
    pub choice: Variable,
    /// Each task, with the users that each option allows it.
    pub links: Vec<(usize, Supports)>,
    /// The links lead from users to options instead, which is quicker where options are many.
    pub is_reversed: bool,
}

impl Alternatives {
    /// The ends of a task's link, and at which of them the options are, or else the users.
    fn ends(&self, task: usize, are_options_meant: bool) -> ([Variable; 2], End) {
        let user = Variable::new(USERS, task);
        let ends = if self.is_reversed { [user, self.choice] } else { [self.choice, user] };
        (ends, if are_options_meant == self.is_reversed { End::Target } else { End::Source })
    }

    /// Narrows the options, or else the users.
    fn revise<M: Mask>(&self, are_options_meant: bool, context: &mut Context<M>) -> Propagated {
        for (place, (task, link)) in (0..).zip(&self.links) {
            if context.scope.has(*task) {
                let (ends, end) = self.ends(*task, are_options_meant);
                link.revise(ends, end, context.because(place, M::EMPTY), context)?;
            }
        }
        Ok(())
    }
}

impl<M: Mask> Rule<M> for Alternatives {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        if let [.., (consequent, Supports::Switch { set, .. })] = self.links[..] {
            let users = context.encoding.sets.get(set);
            if context.lost_tasks
                || context.state.domain(Variable::new(USERS, consequent)).is_within(users)
            {
                return Ok(Need::Entailed);
            }
        }
        self.revise(true, context)?;
        // A user loses the last option only when an option goes.
        let options = context.state.count(self.choice);
        if context.state.queue.request(context.index).is_none_or(|last| last.options != options) {
            self.revise(false, context)?;
        }
        context.choose_value(self.choice)
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        let (task, link) = &self.links[inference.tag.code as usize];
        let is_option = inference.literal.is_some_and(|literal| literal.variable() == self.choice);
        let (ends, end) = self.ends(*task, is_option);
        link.explain(ends, end, inference, why)
    }
}

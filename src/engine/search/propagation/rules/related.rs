//! The paper's `(S', S'', ρ)` for any binary relation on users. Alike users relate to the same
//! users, so it is a relation on values. Where there are several pairs of tasks, one is chosen.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Dense, SetId, USERS, Value, Variable};
use crate::engine::search::kernel::CountCommon;
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule};
use crate::engine::search::propagation::supports::{End, Supports};
use crate::engine::search::state::{Antecedents, Literal, Propagated};
use std::sync::Arc;

/// What an inference about a pair of tasks was. A tag's code has the pair's number above it.
const LOWER: u32 = 0;
const UPPER: u32 = 1;
const SEPARATED: u32 = 2;
const LOOPED: u32 = 3;
const IMPOSSIBLE: u32 = 4;
const KINDS: u32 = 8;

pub(crate) struct ValueRelation {
    pub link: Supports,
    /// The values whose users each relate to themselves, if there are any.
    pub loops: Option<SetId>,
}

pub(crate) struct Related {
    pub relation: Arc<ValueRelation>,
    pub sides: [Vec<u8>; 2],
    /// The pair that is related, unless there is only one.
    pub choice: Option<Variable>,
}

impl Related {
    fn pair(&self, option: Value) -> [usize; 2] {
        let ([first, second], option) = (&self.sides, option as usize);
        [first[option / second.len()].into(), second[option % second.len()].into()]
    }

    fn is_possible<M: Mask>(
        &self,
        [a, b]: [usize; 2],
        context: &mut Context<M>,
    ) -> Propagated<bool> {
        let Context { state, scratch, encoding, budget, scope, .. } = context;
        if !scope.has(a)
            || !scope.has(b)
            || self.relation.loops.is_none() && state.layers[USERS].same(a).has(b)
        {
            return Ok(false);
        }
        let [lower, upper] = [a, b].map(|task| state.domain(Variable::new(USERS, task)));
        let image = &mut scratch.set[..upper.len()];
        image.clear();
        budget.spend(upper.len() as u64)?;
        self.relation.link.image(lower, image, &encoding.sets, budget)?;
        Ok(state.isa.run(CountCommon(image, upper)) > 0)
    }

    fn enforce<M: Mask>(&self, option: Value, context: &mut Context<M>) -> Propagated<Need> {
        let [a, b] = self.pair(option);
        let ends = [a, b].map(|task| Variable::new(USERS, task));
        let because =
            |kind: u32, context: &Context<M>| context.because(option * KINDS + kind, M::EMPTY);
        match self.relation.loops {
            None => context.state.separate(USERS, a, b, because(SEPARATED, context))?,
            Some(loops) if context.state.layers[USERS].same(a).has(b) => {
                context.confine(a, loops, because(LOOPED, context))?;
                return Ok(Need::Entailed);
            }
            Some(_) => {}
        }
        self.relation.link.revise(ends, End::Source, because(LOWER, context), context)?;
        self.relation.link.revise(ends, End::Target, because(UPPER, context), context)?;
        let fewest = std::cmp::min_by_key(ends[0], ends[1], |&end| context.state.count(end));
        if context.state.count(fewest) == 1 {
            Ok(Need::Entailed)
        } else {
            context.choose_value(fewest)
        }
    }
}

impl<M: Mask> Rule<M> for Related {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        if self.sides.iter().any(|side| side.iter().all(|&task| !context.scope.has(task.into()))) {
            return Ok(Need::Entailed);
        }
        let Some(choice) = self.choice else { return self.enforce(0, context) };
        for option in 0..(self.sides[0].len() * self.sides[1].len()) as Value {
            if context.state.has(choice, option) && !self.is_possible(self.pair(option), context)? {
                context.state.remove(
                    choice,
                    option,
                    context.because(option * KINDS + IMPOSSIBLE, M::EMPTY),
                )?;
            }
        }
        match context.choose_value(choice)? {
            Need::Entailed => self.enforce(context.state.least(choice), context),
            status => Ok(status),
        }
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        let (option, kind) = (inference.tag.code / KINDS, inference.tag.code % KINDS);
        let [a, b] = self.pair(option);
        let ends = [a, b].map(|task| Variable::new(USERS, task));
        if let Some(choice) = self.choice.filter(|_| kind != IMPOSSIBLE) {
            why.literal(Literal::is(choice, option));
        }
        match kind {
            LOWER => self.relation.link.explain(ends, End::Source, inference, why)?,
            UPPER => self.relation.link.explain(ends, End::Target, inference, why)?,
            SEPARATED => {}
            LOOPED => why.pair(USERS, a, b, true),
            _ if self.relation.loops.is_none() && why.were_same(USERS, a, b) => {
                why.pair(USERS, a, b, true)
            }
            _ => ends.into_iter().for_each(|end| why.domain(end)),
        }
        Ok(())
    }
}

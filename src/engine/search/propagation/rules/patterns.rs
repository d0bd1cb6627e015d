//! A callback over six to eight tasks, by a scan of the patterns that it accepts.

use super::callback::WideCallback;
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::USERS;
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule, request_merge};
use crate::engine::search::state::{Antecedents, Interest, Literal, Propagated};
use crate::error::Result;
use crate::memory;

pub(crate) struct Patterns {
    /// Stands in after a skip, which the table does not cover.
    wide: WideCallback,
    /// For each accepted pattern, a bit for each pair of places that it joins.
    rows: Vec<u32>,
}

fn pairs(len: usize) -> impl Iterator<Item = (usize, [usize; 2])> {
    (1..len).flat_map(|j| (0..j).map(move |i| [i, j])).enumerate()
}

impl Patterns {
    /// From the accepted patterns, packed.
    pub fn new(wide: WideCallback, accepted: &[u32]) -> Result<Self> {
        let len = wide.scope.len();
        let label = |packed: u32, place: usize| packed >> (4 * (len - 1 - place)) & 0xf;
        let joined = |&packed: &u32| {
            pairs(len)
                .map(|(bit, [i, j])| u32::single_if(label(packed, i) == label(packed, j), bit))
                .sum()
        };
        Ok(Self { wide, rows: memory::collected(accepted.iter().map(joined))? })
    }

    fn task_pairs(&self) -> impl Iterator<Item = (usize, [usize; 2])> {
        let scope = &self.wide.scope;
        pairs(scope.len()).map(|(bit, places)| (bit, places.map(|place| scope[place] as usize)))
    }
}

impl<M: Mask> Rule<M> for Patterns {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        if context.lost_tasks {
            return self.wide.propagate(context);
        }
        context.charge(32 + self.rows.len() / 4)?;
        let (partition, mut together, mut decided) = (&context.state.layers[USERS], 0, 0);
        for (bit, [a, b]) in self.task_pairs() {
            together |= u32::single_if(partition.same(a).has(b), bit);
            decided |= u32::single_if((partition.same(a) | partition.apart(a)).has(b), bit);
        }
        let (mut live, mut in_some, mut in_all, mut holds_apart) = (0, 0, u32::MAX, false);
        for &row in &self.rows {
            let mask = u32::from(row & decided == together).wrapping_neg();
            live += mask & 1;
            in_some |= row & mask;
            in_all &= row | !mask;
            holds_apart |= row == together;
        }
        if live == 0 {
            return context.fail(0, M::EMPTY);
        }
        let (mut open, reason) = (None, context.because(0, M::EMPTY));
        for (bit, [a, b]) in self.task_pairs().filter(|&(bit, _)| !decided.has(bit)) {
            match (in_some.has(bit), in_all.has(bit)) {
                (true, false) => open = open.or(Some([a, b])),
                (_, are_same) => {
                    context.state.assert(Literal::same(USERS, a, b).signed(are_same), reason)?
                }
            }
        }
        Ok(open
            .filter(|_| !holds_apart)
            .map_or(Need::Quiet, |pair| request_merge(USERS, pair, live)))
    }

    /// For each row that goes against the inference, takes the oldest pair that rules it out.
    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        if inference.scope.len() as usize != self.wide.scope.len() {
            return self.wide.explain(inference, why);
        }
        inference.budget.spend(self.rows.len() as u64 / 32)?;
        let (mut together, mut decided, mut chosen, mut positions) = (0, 0, 0, [0; 32]);
        for (bit, [a, b]) in self.task_pairs() {
            let since = |are_same| Some((why.since(USERS, a, b, are_same)?, are_same));
            if let Some(literal) =
                inference.literal.filter(|it| it.positive() == Literal::same(USERS, a, b))
            {
                together |= u32::single_if(literal.is_negated(), bit);
                chosen |= u32::single(bit);
            } else if let Some((position, are_same)) = since(true).or(since(false)) {
                together |= u32::single_if(are_same, bit);
                decided |= u32::single(bit);
                positions[bit] = position;
            }
        }
        for row in &self.rows {
            if (row ^ together) & chosen == 0 {
                let oldest =
                    ((row ^ together) & decided).members().min_by_key(|&bit| positions[bit]);
                chosen |= u32::single(oldest.expect("a decided pair rules the row out"));
            }
        }
        for (bit, [a, b]) in self.task_pairs().filter(|&(bit, _)| (chosen & decided).has(bit)) {
            why.pair(USERS, a, b, together.has(bit));
        }
        Ok(())
    }

    fn interest(&self) -> Interest {
        Interest::SEPARATIONS
    }
}

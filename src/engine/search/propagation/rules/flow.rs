//! Counting as a flow from tasks to values. Branching refutes "twelve tasks, eleven users" only by
//! trying every order of the users; one matching does it at once, and its Hall set is the reason.
//!
//! Only contended tasks are counted, so a flow costs nothing where users are plentiful.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Chunk, Dense, TASK_SLOTS, USERS, Value, Variable};
use crate::engine::search::propagation::matching::{Holding, Matching};
use crate::engine::search::propagation::rule::{Context, Inference, Need, Rule};
use crate::engine::search::state::{Antecedents, Propagated};

/// The tagged tasks were counted one by one, or in their blocks.
const BY_TASK: u32 = 0;
const BY_BLOCK: u32 = 1;

#[derive(Clone, Copy)]
pub(crate) enum Quota {
    /// The tasks have at least this many different values.
    Distinct(u32),
    /// Nobody does more than this many of the tasks.
    Load(u32),
    /// Nobody does more than the workload, or than their capacity.
    Workload,
}

pub(crate) struct Flow {
    pub layer: usize,
    pub quota: Quota,
}

impl<M: Mask> Rule<M> for Flow {
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        let (scope, partition) = (context.scope, &context.state.layers[self.layer]);
        let tasks = scope & partition.contended;
        if tasks.is_empty() {
            return Ok(Need::Quiet);
        }
        let slack = match self.quota {
            Quota::Distinct(least) => scope.len().saturating_sub(least),
            Quota::Workload if context.staffing.least_capacity >= scope.len() => {
                return Ok(Need::Entailed);
            }
            Quota::Load(_) | Quota::Workload => 0,
        };
        self.fit(tasks, 1, slack, context)?;
        if !matches!(self.quota, Quota::Distinct(_)) {
            self.fit_large_blocks(tasks, context)?;
        }
        Ok(Need::Quiet)
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        let hall_set = inference.tag.tasks;
        let variables = || hall_set.members().map(|task| Variable::new(self.layer, task));
        let width = variables().next().map_or(0, |variable| why.state.domain(variable).len());
        inference.budget.spend(u64::from(hall_set.len()) * width as u64)?;
        why.spare[..width].clear();
        variables().for_each(|variable| why.recall_domain(variable));
        why.spare[..width].invert();
        for variable in variables() {
            why.lacks(variable, |outside, wanted| wanted.copy_from_slice(&outside[..width]));
        }
        if inference.tag.code == BY_BLOCK {
            let loser = inference.literal.map(|literal| literal.variable().task());
            for task in hall_set.members().chain(loser) {
                why.joined(self.layer, why.block(self.layer, task, inference.scope));
            }
        }
        Ok(())
    }
}

impl Flow {
    /// A block is not split between users, so one who may do five tasks takes two blocks of two.
    fn fit_large_blocks<M: Mask>(&self, tasks: M, context: &mut Context<M>) -> Propagated {
        let (mut large, mut size) = (context.state.layers[USERS].blocks(tasks), 1);
        loop {
            let load = |block| (context.state.layers[USERS].same(block) & context.scope).len();
            large = large.filtered(|block| load(block) > size);
            match large.members().map(load).min() {
                Some(least) if large.len() > 1 => size = least,
                _ => return Ok(()),
            }
            self.fit(large, size, 0, context)?;
        }
    }

    /// Places all but `slack` of the items, each of which counts for `size` tasks.
    fn fit<M: Mask>(
        &self,
        items: M,
        size: u32,
        slack: u32,
        context: &mut Context<M>,
    ) -> Propagated {
        let (encoding, staffing, layer) = (context.encoding, context.staffing, self.layer);
        let mut matching = Matching::new(|value: Value| {
            let users = if layer == USERS { staffing.users(encoding, value) } else { 1 };
            users.saturating_mul(match self.quota {
                Quota::Distinct(_) => 1,
                Quota::Load(most) => most / size,
                Quota::Workload => staffing.most_tasks(value) / size,
            })
        });
        let (state, mut spare) = (&*context.state, [0; TASK_SLOTS]);
        let matched = &mut context.scratch.matched[layer];
        let places = if size == 1 {
            matched
        } else {
            spare.copy_from_slice(matched);
            &mut spare
        };
        let moving = items.filtered(|task| {
            !(state.has(Variable::new(layer, task), places[task])
                && matching.try_place(task, places[task]))
        });
        let options = |task| state.domain(Variable::new(layer, task)).values();
        let shortfall = matching.place_all(moving, options, places, context.budget)?;
        let width = state.domain(Variable::new(layer, items.first())).len();
        context.charge(items.len() as usize * 8 + moving.len() as usize * 4 * width)?;
        let code = if size == 1 { BY_TASK } else { BY_BLOCK };
        match shortfall {
            Some(shortfall) if shortfall.unplaced > slack => context.fail(code, shortfall.hall_set),
            None if slack == 0 => self.filter(items, matching.holdings(), code, context),
            _ => Ok(()),
        }
    }

    /// Takes the values of each Hall set from the items outside it. Sets whose values span several
    /// words are passed over.
    fn filter<M: Mask>(
        &self,
        items: M,
        holdings: &[Holding<M>],
        code: u32,
        context: &mut Context<M>,
    ) -> Propagated {
        let variable = |task| Variable::new(self.layer, task);
        let is_full = |holding: &&Holding<M>| holding.room == 0;
        let (mut holders, mut reach) = ([M::EMPTY; 64], [0_u64; 64]);
        let mut next_word = holdings.iter().filter(is_full).map(|holding| holding.place / 64).min();
        while let Some(word) = next_word {
            let (state, mut full) = (&*context.state, 0_u64);
            next_word = None;
            for holding in holdings.iter().filter(is_full) {
                if holding.place / 64 > word {
                    next_word = Some(next_word.unwrap_or(u32::MAX).min(holding.place / 64));
                } else if holding.place / 64 == word {
                    let (bit, own) = (holding.place as usize % 64, |task| {
                        state.domain(variable(task)).word(word)
                    });
                    holders[bit] = holding.tasks;
                    reach[bit] = holding.tasks.members().fold(0, |reach, task| reach | own(task));
                    let is_confined = |task| state.count(variable(task)) == own(task).len();
                    let is_narrow = context.encoding.layers[self.layer].size <= 64;
                    full |=
                        u64::single_if(is_narrow || holding.tasks.members().all(is_confined), bit);
                }
            }
            // A value is in a Hall set if no chain of moves leads from it to one with room.
            loop {
                let closed = full.filtered(|bit| reach[bit].is_within(full));
                if std::mem::replace(&mut full, closed) == closed {
                    break;
                }
            }
            context.charge(holdings.len() + (full.len() * (full.len() + items.len())) as usize)?;
            for via in full.members() {
                for bit in full.members() {
                    reach[bit] |= if reach[bit].has(via) { reach[via] } else { 0 };
                }
            }
            let mut rest = full;
            while !rest.is_empty() {
                let values = reach[rest.first()];
                let own = rest.filtered(|bit| reach[bit] == values);
                let hall_set = values.members().fold(M::EMPTY, |tasks, bit| tasks | holders[bit]);
                let reason = context.because(code, hall_set);
                for task in (items & !hall_set).members() {
                    if context.state.domain(variable(task)).word(word) & own != 0 {
                        context.state.exclude(
                            variable(task),
                            &[Chunk { word, bits: own }],
                            reason,
                        )?;
                    }
                }
                rest &= !own;
            }
        }
        Ok(())
    }
}

//! A callback that is asked within the search: one over more than eight tasks, or after a skip.
//! It needs no help to explain itself, since the pairs of its scope are its reason.
//!
//! A call costs far less than a decision. So the rule looks on its own for a *witness*, an accepted
//! pattern that is still within reach, and asks for the merges that lead there.

use crate::bits::{Mask, rgs};
use crate::engine::search::encoding::{TASK_SLOTS, USERS};
use crate::engine::search::propagation::rule::{
    Context, Inference, Labels, Need, Rule, request_merge,
};
use crate::engine::search::state::{Antecedents, Interest, Partition, Propagated};
use crate::engine::search::tuning::{CALLS_A_RUN, FIRST_CALLS};
use crate::engine::{Budget, Stop};
use crate::model::{Callback, CallbackFlags, ConstraintId, Schema, Task};
use arrayvec::ArrayVec;
use std::cmp::Reverse;

pub(crate) struct WideCallback {
    pub id: ConstraintId,
    pub scope: Vec<Task>,
    pub callback: Callback,
    /// The number of its witness.
    pub slot: usize,
}

/// The tagged tasks had a pattern that the callback rejects, or no way to complete theirs.
const REJECTED: u32 = 0;
const DOOMED: u32 = 1;

enum Completion {
    Found(Labels),
    Impossible,
    Unknown,
}

impl WideCallback {
    fn takes_partial_patterns(&self) -> bool {
        self.callback.flags().contains(CallbackFlags::PARTIAL)
    }

    fn accepts(&self, groups: &Labels, schema: &Schema, budget: &mut Budget) -> Result<bool, Stop> {
        let (mut labels, mut count) = ([0; TASK_SLOTS + 1], 0);
        let label = |&task: &Task| {
            let group = usize::from(groups[task as usize]);
            if group != 0 && labels[group] == 0 {
                count += 1;
                labels[group] = count;
            }
            labels[group]
        };
        let accepted = schema.ask(
            self.id,
            &self.callback,
            &self.scope.iter().map(label).collect::<rgs::Pattern>(),
        )?;
        budget.spend(1 + self.scope.len() as u64 / 16)?;
        budget.poll()?;
        Ok(accepted)
    }

    /// Tries the ways in which the blocks can be grouped, those with the most merges first.
    fn complete<M: Mask>(
        &self,
        mut calls: u32,
        context: &mut Context<M>,
    ) -> Result<Completion, Stop> {
        let (partition, schema) = (&context.state.layers[USERS], &context.encoding.schema);
        let blocks = in_order_of_opposition(context.scope, partition);
        let (mut groups, mut members) = ([0; TASK_SLOTS], ArrayVec::<M, TASK_SLOTS>::new());
        let (mut depth, mut first_untried) = (0, 0);
        loop {
            let block = partition.same(blocks[depth].into()) & context.scope;
            let is_home = |&group: &usize| {
                members.get(group).is_none_or(|&tasks| !tasks.meets(partition.apart(block.first())))
            };
            let homes = first_untried..(members.len() + 1).min(schema.user_count() as usize);
            if let Some(group) = homes.into_iter().find(is_home) {
                members.extend((group == members.len()).then_some(M::EMPTY));
                members[group] |= block;
                block.members().for_each(|task| groups[task] = group as u8 + 1);
                let is_whole = depth + 1 == blocks.len();
                let Some(left) = calls.checked_sub(1) else { return Ok(Completion::Unknown) };
                calls = left;
                if !is_whole && !self.takes_partial_patterns()
                    || self.accepts(&groups, schema, context.budget)?
                {
                    if is_whole {
                        return Ok(Completion::Found(groups));
                    }
                    (depth, first_untried) = (depth + 1, 0);
                    continue;
                }
            } else if let Some(above) = depth.checked_sub(1) {
                depth = above;
            } else {
                return Ok(Completion::Impossible);
            }
            let block = partition.same(blocks[depth].into()) & context.scope;
            first_untried = groups[block.first()].into();
            block.members().for_each(|task| groups[task] = 0);
            members[first_untried - 1] &= !block;
            members.retain(|tasks| !tasks.is_empty());
        }
    }

    /// Follows a witness, if there is one or one can be afforded.
    fn follow_witness<M: Mask>(&self, context: &mut Context<M>) -> Propagated<Option<[usize; 2]>> {
        let mut witness = context.scratch.witnesses[self.slot];
        let toward = |groups: &Labels, context: &Context<M>| {
            next_merge(groups, context.scope, &context.state.layers[USERS])
        };
        if let Some(pair) = witness.groups.and_then(|groups| toward(&groups, context)) {
            return Ok(Some(pair));
        }
        witness.debt = witness.debt.saturating_sub(CALLS_A_RUN);
        let (is_due, mut pair) = (witness.debt == 0, None);
        match self
            .complete(if is_due { witness.calls.max(FIRST_CALLS) } else { CALLS_A_RUN }, context)?
        {
            Completion::Found(groups) => {
                (witness.groups, pair) = (Some(groups), toward(&groups, context))
            }
            Completion::Impossible => return context.fail(DOOMED, context.scope),
            Completion::Unknown if is_due => {
                (witness.debt, witness.calls) = (
                    witness.calls.max(FIRST_CALLS),
                    witness.calls.max(FIRST_CALLS).saturating_mul(2),
                )
            }
            Completion::Unknown => {}
        }
        context.scratch.witnesses[self.slot] = witness;
        Ok(pair)
    }
}

/// The blocks of these tasks as distinct users.
fn as_they_are<M: Mask>(shown: M, partition: &Partition<M>) -> Labels {
    let mut groups = [0; TASK_SLOTS];
    shown.members().for_each(|task| groups[task] = partition.same(task).first() as u8 + 1);
    groups
}

/// One task of each block, each next the one that differs from most of those before it.
fn in_order_of_opposition<M: Mask>(scope: M, partition: &Partition<M>) -> ArrayVec<u8, TASK_SLOTS> {
    let (blocks, mut placed, mut order) = (partition.blocks(scope), M::EMPTY, ArrayVec::new());
    let opposition = |task: usize, placed: M| {
        [placed, blocks].map(|others| (partition.apart(task) & others).len())
    };
    while let Some(task) =
        (blocks & !placed).members().min_by_key(|&task| Reverse(opposition(task, placed)))
    {
        order.push(task as u8);
        placed |= M::single(task);
    }
    order
}

/// A merge on the way to a pattern; none if it is out of reach.
fn next_merge<M: Mask>(groups: &Labels, scope: M, partition: &Partition<M>) -> Option<[usize; 2]> {
    let mut pair = None;
    for task in scope.members() {
        let group = scope.filtered(|other| groups[other] == groups[task]);
        if group.meets(partition.apart(task)) || !(partition.same(task) & scope).is_within(group) {
            return None;
        }
        pair = pair.or(partition.partners(task, group).members().next().map(|other| [task, other]));
    }
    pair
}

impl<M: Mask> Rule<M> for WideCallback {
    /// Without a witness it decides the blocks in order, so that a partial pattern can be shown.
    fn propagate(&self, context: &mut Context<M>) -> Propagated<Need> {
        let (scope, partition, schema) =
            (context.scope, &context.state.layers[USERS], &context.encoding.schema);
        let is_accepted = self.accepts(&as_they_are(scope, partition), schema, context.budget)?;
        if is_accepted && partition.blocks(scope).len() <= schema.user_count() {
            return Ok(Need::Quiet);
        }
        let (mut decided, mut open) = (M::EMPTY, None);
        for task in self.scope.iter().map(|&task| task as usize).filter(|&task| scope.has(task)) {
            match partition.partners(task, decided) {
                partners if partners.is_empty() => decided |= partition.same(task) & scope,
                partners => open = open.or(Some([partners.first(), task])),
            }
        }
        let [known, unknown] =
            [decided, scope & !decided].map(|tasks| partition.blocks(tasks).len());
        let Some(open) = open else {
            return context.fail(if is_accepted { DOOMED } else { REJECTED }, scope);
        };
        if self.takes_partial_patterns()
            && !self.accepts(&as_they_are(decided, partition), schema, context.budget)?
        {
            return context.fail(REJECTED, decided);
        }
        context.charge((scope.len() * scope.len()) as usize)?;
        Ok(request_merge(
            USERS,
            self.follow_witness(context)?.unwrap_or(open),
            (known + 1) * unknown,
        ))
    }

    fn explain(&self, inference: &mut Inference<M>, why: &mut Antecedents<M>) -> Result<(), Stop> {
        let (mut shown, partition) = (inference.tag.tasks, &why.state.layers[USERS]);
        if self.takes_partial_patterns() && inference.tag.code == REJECTED {
            for task in shown.members() {
                let fewer = shown & !M::single(task);
                if !fewer.is_empty()
                    && !self.accepts(
                        &as_they_are(fewer, partition),
                        &inference.encoding.schema,
                        inference.budget,
                    )?
                {
                    shown = fewer;
                }
            }
        }
        why.pattern(USERS, shown);
        Ok(())
    }

    fn interest(&self) -> Interest {
        Interest::SEPARATIONS
    }
}

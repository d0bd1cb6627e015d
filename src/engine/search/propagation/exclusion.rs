//! What values and pairs say of each other, in every layer.

use crate::bits::Mask;
use crate::engine::Budget;
use crate::engine::search::encoding::{Dense, Encoding, Variable};
use crate::engine::search::kernel::Vector;
use crate::engine::search::state::{Partition, Propagated, Reason, State};

/// The contended tasks that are down to one value, and have yet to take it from some others.
#[inline(always)]
pub(super) fn unsettled<M: Mask>(partition: &Partition<M>) -> M {
    partition.marks.single & partition.contended & (!partition.marks.settled | partition.separated)
}

/// Takes the last value of a task from all that differ from it, as in graph colouring, and merges
/// it with those that have the same.
#[inline(always)]
pub(super) fn settle<M: Mask>(
    layer: usize,
    task: usize,
    state: &mut State<M>,
    encoding: &Encoding<M>,
) -> Propagated {
    let variable = Variable::new(layer, task);
    let (value, partition) = (state.least(variable), &mut state.layers[layer]);
    let (settled, block) = (partition.marks.settled, partition.same(task));
    let neighbours = match (partition.separated.has(task), settled.meets(block)) {
        (true, _) => partition.apart(task),
        (false, true) => M::EMPTY,
        (false, false) => partition.apart(task) & !settled,
    };
    partition.marks.settled |= M::single(task);
    partition.separated &= !block;
    // All tasks of a user are counted and compared, so a block is settled whole.
    partition.contended |= block;
    if !settled.has(task) {
        state.queue.wake_watchers(M::single(task));
        state.fix(variable, value, Reason::LastValue)?;
    }
    if !encoding.is_individual(layer, value) {
        return Ok(());
    }
    for neighbour in state.open_to(layer, value, neighbours).members() {
        state.remove_inline(Variable::new(layer, neighbour), value, Reason::Taken(task as u8))?;
    }
    for twin in state
        .open_to(layer, value, encoding.layers[layer].compared[task] & settled & !block)
        .members()
    {
        state.merge(layer, task, twin, Reason::SameValue)?;
    }
    Ok(())
}

/// Separates blocks without a common value, where a rule would otherwise count on merging them.
#[inline(always)]
pub(super) fn separate_disjoint<M: Mask, V: Vector>(
    layer: usize,
    state: &mut State<M>,
    encoding: &Encoding<M>,
    budget: &mut Budget,
    vector: V,
) -> Propagated {
    let mut narrowed = std::mem::replace(&mut state.layers[layer].narrowed, M::EMPTY)
        & encoding.layers[layer].merging;
    while !narrowed.is_empty() {
        let (task, partition) = (narrowed.first(), &state.layers[layer]);
        let (variable, block) = (Variable::new(layer, task), partition.same(task));
        narrowed &= !block;
        let mut partners = partition.partners(task, partition.tasks);
        if !partition.takers().is_empty() {
            state
                .domain(variable)
                .word(0)
                .members()
                .for_each(|value| partners &= !partition.takers()[value]);
            if partners.is_empty() {
                continue;
            }
        }
        let mergeable = |others: M, mate: usize| others | encoding.layers[layer].mergeable[mate];
        let partners = partition.blocks(partners & block.members().fold(M::EMPTY, mergeable));
        budget.spend(u64::from(partners.len()) * state.domain(variable).len() as u64 / 16)?;
        for other in partners.members() {
            if !vector.sets_meet(state.domain(variable), state.domain(Variable::new(layer, other)))
            {
                state.separate(layer, task, other, Reason::Disjoint)?;
            }
        }
    }
    Ok(())
}

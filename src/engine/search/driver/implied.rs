//! Rules that a hard query gets at its root, for what clauses cannot learn in reasonable time:
//! counting, merges that cliques force, and the symmetry of alike users.

use super::worker::Worker;
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Dense, TASK_SLOTS, USERS, Value, Variable};
use crate::engine::search::propagation::{Matching, Memo, Run, Scratch, greedy_clique};
use crate::engine::search::state::{Partition, Propagated, Reason, State};
use crate::engine::search::tuning::LEAST_CLIQUE;
use arrayvec::ArrayVec;
use std::cmp::Reverse;

/// Adds the rules that the root calls for by now, and says whether it is without a conflict.
pub(super) fn add_implied_rules<M: Mask>(
    worker: &mut Worker<M>,
    run: &mut Run<M>,
) -> Result<bool, Stop> {
    let Worker { state, scratch, .. } = worker;
    for (layer, spares) in run.program.spares.iter().enumerate() {
        let (short, supply) = find_shortage(layer, state.layers[layer].marks.leaders, state, run)?;
        state.contend(layer, state.layers[layer].whole_blocks(short));
        if scratch.memos[spares.at_most].scope.is_empty() {
            let scope = core(&state.layers[layer], short, supply.saturating_sub(1));
            if are_values_alike(layer, scope, supply, state, run) {
                open(spares.at_most, scope, supply, state, scratch, run);
            }
        }
        if scratch.memos[spares.cliques.start].scope.is_empty() {
            count_cliques(layer, state, scratch, run)?;
        }
    }
    break_symmetry(state, scratch, run)?;
    worker.survives(Ok(()), run)
}

fn open<M: Mask>(
    rule: usize,
    scope: M,
    bound: u32,
    state: &mut State<M>,
    scratch: &mut Scratch<M>,
    run: &Run<M>,
) {
    let propagator = run.program.tables.len() + rule;
    scratch.memos[rule] = Memo { scope, anchors: M::EMPTY, bound };
    state.queue.watch(propagator, scope, run.program.rules[rule].rule.interest());
    state.queue.open(propagator);
}

/// Those of some blocks that have too few values to have one each, and how many they have.
fn find_shortage<M: Mask>(
    layer: usize,
    blocks: M,
    state: &State<M>,
    run: &mut Run<M>,
) -> Result<(M, u32), Stop> {
    let (encoding, staffing) = (&run.program.encoding, run.staffing);
    let mut matching =
        Matching::new(|value| if layer == USERS { staffing.users(encoding, value) } else { 1 });
    let options = |task| state.domain(Variable::new(layer, task)).values();
    run.budget.spend(u64::from(blocks.len()) * encoding.width() as u64 / 8)?;
    let shortfall = matching.place_all(blocks, options, &mut [0; TASK_SLOTS], run.budget)?;
    Ok(shortfall.map_or((M::EMPTY, 0), |it| (it.hall_set, it.hall_set.len() - it.unplaced)))
}

/// Of blocks that are short of values, two that both differ from a clique that takes all values but
/// one have to share that one.
pub(super) fn merge_forced<M: Mask>(
    layer: usize,
    state: &mut State<M>,
    run: &mut Run<M>,
) -> Propagated {
    let (blocks, supply) = find_shortage(layer, state.layers[layer].marks.leaders, state, run)?;
    let (mut unchecked, size) = (blocks, supply.saturating_sub(1));
    while !unchecked.is_empty() {
        let (a, partition) = (unchecked.first(), &state.layers[layer]);
        let blocks = partition.blocks(blocks);
        unchecked &= !partition.same(a);
        run.budget.spend(1 + u64::from(blocks.len()) / 16)?;
        let is_forced = |&b: &usize| {
            let common = partition.apart(a) & partition.apart(b) & blocks;
            common.len() >= size && greedy_clique(partition, M::EMPTY, common, size).len() == size
        };
        if let Some(b) = (blocks & !partition.same(a)).members().find(is_forced) {
            unchecked |= M::single(a) | (partition.apart(a) | partition.apart(b)) & blocks;
            state.merge(layer, a, b, Reason::Given)?;
        }
    }
    Ok(())
}

/// The most blocks of which each differs from at least `degree` of the others. With one value more
/// than that, the rest can always be placed last.
fn core<M: Mask>(partition: &Partition<M>, mut blocks: M, degree: u32) -> M {
    loop {
        let kept = blocks.filtered(|block| (partition.apart(block) & blocks).len() >= degree);
        if std::mem::replace(&mut blocks, kept) == kept {
            return kept;
        }
    }
}

/// Whether some blocks are better off with "at most `supply` of them" than with values: their
/// users are not told apart, or they can nearly all be in any class of an equivalence.
fn are_values_alike<M: Mask>(
    layer: usize,
    blocks: M,
    supply: u32,
    state: &State<M>,
    run: &Run<M>,
) -> bool {
    let mut variables = blocks.members().map(|task| Variable::new(layer, task));
    if layer == USERS {
        let is_shared = |value| !run.program.encoding.is_individual(USERS, value);
        return variables.any(|variable| state.domain(variable).values().any(is_shared));
    }
    10 * variables.map(|variable| state.count(variable)).sum::<u32>() > 9 * blocks.len() * supply
}

/// Gives a flow to the cliques of contended blocks that have the fewest values to spare.
fn count_cliques<M: Mask>(
    layer: usize,
    state: &mut State<M>,
    scratch: &mut Scratch<M>,
    run: &mut Run<M>,
) -> Result<(), Stop> {
    let partition = &state.layers[layer];
    let blocks = partition.blocks(partition.contended);
    let mut tight = ArrayVec::<(u32, M), TASK_SLOTS>::new();
    for block in blocks.members() {
        let clique = greedy_clique(partition, M::single(block), blocks, u32::MAX);
        run.budget.spend(u64::from(clique.len() * blocks.len()) / 32)?;
        if clique.len() < LEAST_CLIQUE || tight.iter().any(|&(_, other)| other == clique) {
            continue;
        }
        if !find_shortage(layer, clique, state, run)?.0.is_empty() {
            tight.push((0, clique));
        } else if let Some(values) =
            count_values(layer, clique, clique.len() + clique.len() / 8, state)
        {
            tight.push((1 + values.saturating_sub(clique.len()), clique));
        }
    }
    let mut counted = M::EMPTY;
    for rule in run.program.spares[layer].cliques.clone() {
        let rank = |&(spare, clique): &(u32, M)| (spare, Reverse((clique & !counted).len()));
        let Some(best) = (0..tight.len()).min_by_key(|&index| rank(&tight[index])) else { break };
        let (_, clique) = tight.swap_remove(best);
        counted |= clique;
        open(rule, clique, 0, state, scratch, run);
    }
    Ok(())
}

/// The values that some tasks have between them, unless they are more than `most`.
fn count_values<M: Mask>(layer: usize, tasks: M, most: u32, state: &State<M>) -> Option<u32> {
    let mut values = ArrayVec::<Value, { 2 * TASK_SLOTS }>::new();
    for variable in tasks.members().map(|task| Variable::new(layer, task)) {
        for value in (state.count(variable) <= most).then(|| state.domain(variable).values())? {
            values.extend((!values.contains(&value)).then_some(value));
            (values.len() as u32 <= most).then_some(())?;
        }
    }
    Some(values.len() as u32)
}

/// Orders alike users along the contended tasks. The order starts with a large clique where the
/// conflicts are, whose users it thereby fixes. It is only ever extended, so clauses stay true.
fn break_symmetry<M: Mask>(
    state: &mut State<M>,
    scratch: &mut Scratch<M>,
    run: &mut Run<M>,
) -> Result<(), Stop> {
    let partition = &state.layers[USERS];
    let mut ordered = scratch.memos[run.program.precedence].scope;
    let mut rest = partition
        .blocks(partition.contended & !partition.marks.single & !partition.whole_blocks(ordered));
    if rest.is_empty() || run.program.encoding.values.split.is_empty() {
        return Ok(());
    }
    run.budget.spend(u64::from(rest.len() * rest.len()))?;
    list_successions(ordered | rest, state, &mut scratch.successions, run);
    let (weight, degree) = (
        |task: usize| scratch.task_weights[task] as u64,
        |task| u64::from(partition.apart(task).len()),
    );
    let starts = if ordered.is_empty() { rest } else { M::EMPTY };
    let cliques =
        starts.members().map(|task| greedy_clique(partition, M::single(task), rest, u32::MAX));
    let rank = |clique: &M| {
        (clique.len(), clique.members().map(|task| weight(task) * degree(task)).sum::<u64>())
    };
    let clique = cliques.max_by_key(rank).unwrap_or(M::EMPTY);
    let rank = |task: usize, ordered: M| {
        (clique.has(task), (partition.apart(task) & ordered).len(), weight(task), degree(task))
    };
    while let Some(task) = rest.members().max_by_key(|&task| rank(task, ordered)) {
        scratch.precedence.push(task as u8);
        (ordered, rest) = (ordered | M::single(task), rest & !M::single(task));
    }
    open(run.program.precedence, ordered, 0, state, scratch, run);
    Ok(())
}

/// Lists each user whom the query does not name with the next of the class, if the tasks may use that.
fn list_successions<M: Mask>(
    tasks: M,
    state: &State<M>,
    successions: &mut Vec<[Value; 2]>,
    run: &Run<M>,
) {
    let encoding = &run.program.encoding;
    let pinned: ArrayVec<Value, TASK_SLOTS> =
        run.query.pins.iter().map(|(_, user)| encoding.value_of(user)).collect();
    successions.clear();
    for &class in &encoding.values.split {
        let is_anonymous =
            |value: &Value| run.staffing.excluded(*value) == 0 && !pinned.contains(value);
        let users = encoding.values.of_class(class).filter(is_anonymous);
        let pairs = users.clone().zip(users.skip(1)).map(<[Value; 2]>::from);
        successions
            .extend(pairs.filter(|&[_, next]| !state.open_to(USERS, next, tasks).is_empty()));
    }
}

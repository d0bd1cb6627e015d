//! The last step: distinct users for the blocks that have not taken one. Only here do the users of
//! a value differ, by their pins and exclusions.

use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Dense, TASK_SLOTS, USERS, Variable};
use crate::engine::search::propagation::{Matching, Run};
use crate::engine::search::state::{Literal, Propagated, Reason, State};
use crate::model::{Task, User};

pub(crate) enum Next {
    /// `users` has a user for every task.
    Solved,
    /// More tasks are contended now, which has consequences.
    Propagate,
    Decide(Literal),
}

/// Gives one task of each of these blocks a user of its own, or else returns a Hall set.
pub(crate) fn match_users<M: Mask>(
    blocks: M,
    taken: M,
    state: &State<M>,
    users: &mut [User; TASK_SLOTS],
    run: &mut Run<M>,
) -> Result<Option<M>, Stop> {
    let (encoding, query) = (&run.program.encoding, run.query);
    run.budget.spend(u64::from(blocks.len()) * encoding.width() as u64 / 8)?;
    let candidates = |block: usize| {
        let members = state.layers[USERS].same(block).widen();
        let pinned = (members & query.pins.tasks()).members().next();
        let pinned = pinned.and_then(|task| query.pins.user(task as Task));
        let is_free = pinned.is_none() && !taken.has(block);
        let values =
            state.domain(Variable::new(USERS, block)).values().take_while(move |_| is_free);
        let anyone = values.flat_map(|value| encoding.users(value)).copied();
        pinned
            .filter(|_| !taken.has(block))
            .into_iter()
            .chain(anyone)
            .filter(move |&user| !query.excluded(user).meets(members))
    };
    let mut matching = Matching::new(|_| 1);
    for task in taken.members() {
        users[task] = encoding.users(state.fixed(Variable::new(USERS, task)))[0];
        matching.try_place(task, users[task]);
    }
    Ok(matching
        .place_all(blocks, candidates, users, run.budget)?
        .map(|shortfall| shortfall.hall_set & !taken))
}

/// Completes a state that asks for no decision, or says how to go on.
pub(crate) fn plan_or_branch<M: Mask>(
    state: &mut State<M>,
    task_weights: &mut [f32],
    users: &mut [User; TASK_SLOTS],
    run: &mut Run<M>,
) -> Propagated<Next> {
    let partition = &state.layers[USERS];
    let is_individual =
        |task| run.program.encoding.is_individual(USERS, state.fixed(Variable::new(USERS, task)));
    let taken = partition.marks.settled.filtered(is_individual);
    let placed = partition.whole_blocks(taken);
    let blocks = partition.marks.leaders & !placed;
    let Some(hall_set) = match_users(blocks, taken, state, users, run)? else {
        for task in (taken | blocks).members() {
            partition.same(task).members().for_each(|mate| users[mate] = users[task]);
        }
        return Ok(Next::Solved);
    };
    // A task that shares its user has to be counted, and compared with the others that have them.
    let short = partition.whole_blocks(hall_set);
    short.members().for_each(|task| task_weights[Variable::new(USERS, task).index()] += 1.0);
    if !short.is_within(partition.contended) {
        state.contend(USERS, short);
        return Ok(Next::Propagate);
    }
    // These blocks are down to one value of several users, so two of them have to merge.
    let pair = |block| {
        Some(Literal::same(USERS, block, partition.partners(block, hall_set).members().next()?))
    };
    match hall_set.members().find_map(pair) {
        Some(literal) => Ok(Next::Decide(literal)),
        None => state.fail(Reason::HallSet(hall_set), None),
    }
}

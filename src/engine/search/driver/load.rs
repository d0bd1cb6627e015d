//! Turns a query into the root of the search.

use crate::bits::{Mask, TaskSet};
use crate::engine::search::encoding::{Dense, TASK_SLOTS, USERS, Variable};
use crate::engine::search::propagation::{Memo, Run, Scratch};
use crate::engine::search::state::{Atom, Propagated, Reason, State};
use crate::model::ClassFilter;

/// Leaves nothing of the last query in the state, so that no answer depends on it.
pub(super) fn load<M: Mask>(
    state: &mut State<M>,
    scratch: &mut Scratch<M>,
    run: &mut Run<M>,
) -> Propagated {
    let (program, query, active) = (run.program, run.query, run.active);
    state.reset(&program.encoding, active, M::narrow(query.unrestricted), run.budget)?;
    scratch.matched.fill([0; TASK_SLOTS]);
    scratch.witnesses.fill(Default::default());
    scratch.task_weights.fill(1.0);
    scratch.precedence.clear();
    scratch.successions.clear();
    // Nothing but branching gives the tasks of the other layers their values.
    for layer in &mut state.layers[USERS + 1..] {
        layer.contended = layer.tasks;
    }

    for (index, table) in program.tables.iter().enumerate() {
        if query.keeps(table.id) && !table.scope.is_empty() {
            state.queue.open(index);
        }
    }
    for (index, compiled) in program.rules.iter().enumerate() {
        let scope = compiled.scope & active;
        scratch.memos[index] = Memo { scope, anchors: M::EMPTY, bound: 0 };
        if compiled.id.is_none_or(|id| query.keeps(id)) && !scope.is_empty() {
            state.queue.open(program.tables.len() + index);
        }
    }
    for units in program.units.chunks(1024) {
        run.budget.spend(units.len() as u64 / 16)?;
        for unit in
            units.iter().filter(|unit| query.keeps(unit.id) || query.broken == Some(unit.id))
        {
            if matches!(unit.literal.atom(), Atom::Same { a, b, .. } if active.has(a) && active.has(b))
            {
                state.assert(unit.literal.signed(query.keeps(unit.id)), Reason::Given)?;
            }
        }
    }
    run.budget.spend(program.propagators() as u64 / 16)?;
    load_pins(state, run)?;
    load_exclusions(state, run)?;
    load_filter(state, scratch, run)?;
    separate_ranks(state, run)
}

fn load_pins<M: Mask>(state: &mut State<M>, run: &Run<M>) -> Propagated {
    let pins = run.query.pins;
    state.contend(USERS, M::narrow(pins.tasks()));
    for (place, (task, user)) in pins.iter().enumerate() {
        let task = task as usize;
        state.fix(
            Variable::new(USERS, task),
            run.program.encoding.value_of(user),
            Reason::Given,
        )?;
        for (earlier, other) in pins.iter().take(place) {
            match other == user {
                true => state.merge(USERS, earlier as usize, task, Reason::Given),
                false => state.separate(USERS, earlier as usize, task, Reason::Given),
            }?;
        }
        for excluded in (M::narrow(run.query.excluded(user)) & run.active).members() {
            state.separate(USERS, task, excluded, Reason::Given)?;
        }
    }
    Ok(())
}

/// Takes a value from each task from which all its users are excluded.
fn load_exclusions<M: Mask>(state: &mut State<M>, run: &mut Run<M>) -> Propagated {
    for &value in run.staffing.exceptional() {
        let users = run.program.encoding.users(value);
        if run.staffing.excluded(value) as usize == users.len() {
            run.budget.spend(users.len() as u64)?;
            let excluded =
                users.iter().fold(TaskSet::MAX, |all, &user| all & run.query.excluded(user));
            for task in (M::narrow(excluded) & run.active).members() {
                state.remove(Variable::new(USERS, task), value, Reason::Given)?;
            }
        }
    }
    Ok(())
}

pub(super) fn load_filter<M: Mask>(
    state: &mut State<M>,
    scratch: &mut Scratch<M>,
    run: &mut Run<M>,
) -> Propagated {
    let Some(ClassFilter { task, classes, .. }) = run.query.filter else { return Ok(()) };
    run.budget.spend(classes.len() as u64 / 64)?;
    let (variable, values) = (Variable::new(USERS, task as usize), &run.program.encoding.values);
    let listed = &mut scratch.set[..state.domain(variable).len()];
    listed.clear();
    state
        .domain(variable)
        .values()
        .filter(|&value| classes[values.class(value) as usize])
        .for_each(|value| listed.add(value));
    state.restrict(variable, listed, Reason::Given)
}

/// Separates each task from all that must go to a superior, however indirectly. Narrowing domains
/// would find a cycle too, but only by peeling off one rank at a time.
fn separate_ranks<M: Mask>(state: &mut State<M>, run: &mut Run<M>) -> Propagated {
    for ranks in run.program.ranks.chunk_by(|a, b| a.hierarchy == b.hierarchy) {
        run.budget.spend(1 + ranks.len() as u64 / 8)?;
        let (mut above, mut lower) = ([M::EMPTY; TASK_SLOTS], M::EMPTY);
        for rank in ranks.iter().filter(|rank| run.query.keeps(rank.id)) {
            if rank.tasks.iter().all(|&task| run.active.has(task.into())) {
                let [a, b] = rank.tasks.map(|task| state.layers[USERS].same(task.into()).first());
                above[a] |= M::single(b);
                lower |= M::single(a);
            }
        }
        for via in lower.members() {
            for block in lower.members() {
                above[block] |= if above[block].has(via) { above[via] } else { M::EMPTY };
            }
        }
        for block in lower.members() {
            above[block]
                .members()
                .try_for_each(|upper| state.separate(USERS, block, upper, Reason::Given))?;
        }
    }
    Ok(())
}

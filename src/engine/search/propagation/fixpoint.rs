//! Draws all consequences of a change, the cheap kinds first, and spells out any of their reasons.

use super::clauses::Clauses;
use super::exclusion::{separate_disjoint, settle, unsettled};
use super::program::Run;
use super::rule::{Context, Inference, Need, Scratch};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::encoding::{Chunk, USERS, Variable};
use crate::engine::search::kernel::{Job, Vector};
use crate::engine::search::state::{Antecedents, Atom, Literal, Propagated, Reason, State};

/// Propagates until nothing changes. After a conflict, `culprit` is the propagator that met it.
pub(crate) fn propagate<M: Mask>(
    state: &mut State<M>,
    clauses: &mut Clauses,
    scratch: &mut Scratch<M>,
    culprit: &mut Option<usize>,
    run: &mut Run<M>,
) -> Propagated {
    run.program.encoding.isa.run(Fixpoint { state, clauses, scratch, culprit, run })
}

struct Fixpoint<'a, 'run, M> {
    state: &'a mut State<M>,
    clauses: &'a mut Clauses,
    scratch: &'a mut Scratch<M>,
    culprit: &'a mut Option<usize>,
    run: &'a mut Run<'run, M>,
}

impl<M: Mask> Job for Fixpoint<'_, '_, M> {
    type Output = Propagated;

    #[inline(always)]
    fn run<V: Vector>(self, vector: V) -> Propagated {
        let Self { state, clauses, scratch, culprit, run } = self;
        let (program, encoding) = (run.program, &run.program.encoding);
        let width = encoding.width();
        let cost = (width + state.queue.words() / 16) as u64;
        loop {
            run.budget.spend(cost)?;
            *culprit = None;
            if let Some(layer) = state.layers.iter().position(|layer| !unsettled(layer).is_empty())
            {
                settle(layer, unsettled(&state.layers[layer]).first(), state, encoding)?;
                continue;
            }
            if state.trail.has_falsified() {
                clauses.propagate(state, run.budget)?;
                continue;
            }
            let awake = state.queue.next_awake();
            if let Some((index, table)) = awake.and_then(|it| Some((it, program.tables.get(it)?))) {
                *culprit = Some(index);
                // Most domains are one line, and code that knows it is far shorter.
                match width {
                    // Compiling it twice is not worth it where nothing is optimised.
                    1 if !cfg!(debug_assertions) => {
                        table.revise(index, 1, state, &mut scratch.set, vector)
                    }
                    _ => table.revise(index, width, state, &mut scratch.set, vector),
                }?;
            } else if let Some(layer) = (state.layers.iter().zip(&encoding.layers))
                .position(|(partition, layer)| partition.narrowed.meets(layer.merging))
            {
                separate_disjoint(layer, state, encoding, run.budget, vector)?;
            } else if let Some(index) = awake {
                *culprit = awake;
                run_rule(index, state, scratch, run)?;
            } else {
                for layer in &mut state.layers {
                    (layer.narrowed, layer.separated) = (M::EMPTY, M::EMPTY);
                }
                return Ok(());
            }
        }
    }
}

#[inline(never)]
fn run_rule<M: Mask>(
    propagator: usize,
    state: &mut State<M>,
    scratch: &mut Scratch<M>,
    run: &mut Run<M>,
) -> Propagated {
    let index = propagator - run.program.tables.len();
    let (compiled, scope) = (&run.program.rules[index], scratch.memos[index].scope);
    state.queue.sleep(propagator);
    let status = compiled.rule.propagate(&mut Context {
        state,
        scratch,
        encoding: &run.program.encoding,
        staffing: run.staffing,
        query: run.query,
        budget: run.budget,
        index,
        scope,
        lost_tasks: scope != compiled.scope,
    })?;
    if matches!(status, Need::Entailed) {
        state.queue.close(propagator);
    }
    let request = if let Need::Open(request) = status { Some(request) } else { None };
    Ok(state.queue.set_request(index, request)?)
}

/// Tells `why` what made `literal` true, or with none what failed. A narrowing took the values `lost`.
pub(crate) fn explain<M: Mask>(
    (literal, lost): (Option<Literal>, &[Chunk]),
    reason: Reason<M>,
    why: &mut Antecedents<M>,
    clauses: &Clauses,
    scratch: &Scratch<M>,
    run: &mut Run<M>,
) -> Result<(), Stop> {
    match (reason, literal.map(Literal::atom)) {
        (Reason::Given, _) => {}
        (Reason::Clause(clause), _) => {
            let others =
                clauses.literals(clause, why.state).filter(|&other| Some(other) != literal);
            others.for_each(|other| why.literal(!other));
        }
        (Reason::Taken(task), Some(Atom::Is { variable, value })) => {
            why.literal(Literal::is(Variable::new(variable.layer(), task.into()), value));
            why.pair(variable.layer(), variable.task(), task.into(), false);
        }
        (Reason::LastValue, Some(Atom::Is { variable, value })) => why.only(variable, value),
        (Reason::SameValue, Some(Atom::Same { layer, a, b })) => {
            let [a, b] = [a, b].map(|task| Variable::new(layer, task));
            [a, b]
                .into_iter()
                .for_each(|variable| why.literal(Literal::is(variable, why.state.fixed(a))));
        }
        (Reason::Disjoint, Some(Atom::Same { layer, a, b })) => {
            why.disjoint(layer, M::single(a) | M::single(b))
        }
        (Reason::Empty(variable), _) => why.domain(variable),
        (Reason::HallSet(tasks), _) => {
            why.clique(USERS, tasks);
            for task in tasks.members() {
                why.domain(Variable::new(USERS, task));
                // Pins and exclusions tell the users of a value apart, by any task of the block.
                why.joined(USERS, why.block(USERS, task, run.active));
            }
        }
        (Reason::Table { index, common }, _) => {
            run.program.tables[index as usize].explain(literal, common, why)
        }
        (Reason::Rule { index, tag }, atom) => {
            let single = match atom {
                Some(Atom::Is { value, .. }) if lost.is_empty() => &[Chunk::of(value)],
                _ => lost,
            };
            let (scope, encoding) = (scratch.memos[index as usize].scope, &run.program.encoding);
            let mut inference =
                Inference { literal, lost: single, tag, scope, encoding, budget: run.budget };
            run.program.rules[index as usize].rule.explain(&mut inference, why)?;
        }
        (reason, atom) => unreachable!("{reason:?} does not infer {atom:?}"),
    }
    Ok(())
}

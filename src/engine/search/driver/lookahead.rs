//! Backtracking on the values of a layer that has few.
//!
//! A [`Colouring`] picks the decision. Where separations are all that can still fail, it searches on
//! by itself, at a third of the cost for each node, and leaves the moves that it made on the path.

use super::worker::{Move, Worker};
use crate::bits::Mask;
use crate::engine::search::branching::{Assignment, Colouring, Probe};
use crate::engine::search::encoding::{USERS, Value, Variable};
use crate::engine::search::propagation::Run;
use crate::engine::search::state::{Atom, Literal, OUT_OF_MEMORY, Partition, Propagated, Reason};
use crate::engine::search::tuning::{COLOURING_CONFLICTS, COLOURING_DEPTH};
use crate::memory;

/// Improves on a decision that was chosen by weight alone. It narrows the state, or adds moves to the
/// path that are yet to be made, or both.
pub(super) fn look_ahead<M: Mask>(
    decision: Literal,
    worker: &mut Worker<M>,
    run: &mut Run<M>,
) -> Propagated {
    let Worker { state, scratch, path, colourings, conflicts, decisions, .. } = worker;
    let (layer, start) = (decision.variable().layer(), path.len());
    let values = state.layers.get(layer).map_or(0, |layer| layer.takers().len());
    let mut is_narrowed = false;
    if let (Atom::Is { variable, .. }, 1..) = (decision.atom(), values)
        && state.count(variable) <= Colouring::<M>::MOST_TRIED_VALUES
    {
        let first_clique = run.program.tables.len() + run.program.spares[USERS].cliques.start;
        let is_plain = state.queue.all_open().next().is_none_or(|first| first >= first_clique);
        let partition = &state.layers[layer];
        colourings.resize(COLOURING_DEPTH, Colouring::EMPTY);
        colourings[0] = Colouring::new(partition);
        let mut search = Search {
            layer,
            partition,
            task_weights: &mut scratch.task_weights[Variable::new(layer, 0).index()..],
            path,
            // A short query is not held up for long.
            most_conflicts: if is_plain { COLOURING_CONFLICTS.min(*conflicts) } else { 0 },
            conflicts: 0,
            probes: 0,
        };
        let is_refuted = state.isa.count_bits_fast(
            #[inline(always)]
            || search.refutes(colourings),
        );
        (*conflicts, *decisions) = (*conflicts + search.conflicts, *decisions + search.conflicts);
        run.budget.spend(2 + search.probes * (8 + values as u64) / 24)?;
        if is_refuted {
            return state.fail(Reason::Given, None);
        }
        for value in 0..values {
            for task in
                (state.layers[layer].takers()[value] & !colourings[0].takers_of(value)).members()
            {
                state.assert(!literal(layer, Assignment { task, value }), Reason::Given)?;
                is_narrowed = true;
            }
        }
    }
    if !is_narrowed && path.len() == start {
        memory::push(path, Move::Assumed(decision)).or(Err(OUT_OF_MEMORY))?;
    }
    Ok(())
}

fn literal(layer: usize, Assignment { task, value }: Assignment) -> Literal {
    Literal::is(Variable::new(layer, task), value as Value)
}

struct Search<'a, M> {
    layer: usize,
    partition: &'a Partition<M>,
    task_weights: &'a mut [f32],
    path: &'a mut Vec<Move>,
    most_conflicts: u64,
    conflicts: u64,
    probes: u64,
}

impl<M: Mask> Search<'_, M> {
    /// Searches from the first of the `colourings`, with one more for each decision.
    #[inline(always)]
    fn refutes(&mut self, colourings: &mut [Colouring<M>]) -> bool {
        let mut tried = arrayvec::ArrayVec::<Assignment, COLOURING_DEPTH>::new();
        while let [own, next, ..] = &mut colourings[tried.len()..] {
            let mut fails =
                match own.probe(next, self.partition, self.task_weights, &mut self.probes) {
                    Probe::Refuted => true,
                    Probe::Narrowed if self.most_conflicts > 0 => false,
                    Probe::Narrowed | Probe::Nothing => break,
                    Probe::Best(assignment) => {
                        self.path.push(Move::Assumed(literal(self.layer, assignment)));
                        if self.conflicts >= self.most_conflicts {
                            break;
                        }
                        tried.push(assignment);
                        next.assign(own, assignment, self.partition).is_err()
                    }
                };
            while fails {
                let Some(assignment) = tried.pop() else { return true };
                while self.path.pop().is_some_and(|step| step.assumption().is_none()) {}
                self.path.push(Move::Proved(!literal(self.layer, assignment)));
                fails = colourings[tried.len()].rule_out(assignment, self.partition).is_err();
                self.conflicts += 1;
            }
        }
        false
    }
}

//! What constraints between two single tasks imply together, whoever the users are. Narrowing
//! domains would find the same, but only by trying one department or one rank after another.

use super::state::{Conflict, TASK_SLOTS};
use super::worker::{Halt, Run, Worker};
use crate::bits::Mask;
use crate::model::{Constraint, EquivalenceId, Relation, Task};

/// For each task, a set of tasks.
pub(super) type Edges<M> = [M; TASK_SLOTS];

/// The constraints in force that link two single tasks.
fn links<'a, M: Mask>(
    run: &Run<'a, M>,
) -> impl Iterator<Item = (&'a Constraint, usize, usize)> + use<'a, M> {
    let (query, active) = (run.query, run.active);
    let kept =
        run.program.rules.iter().filter_map(|compiled| compiled.id).filter(|&id| query.keeps(id));
    let schema = &run.program.schema;
    kept.map(|id| schema.constraint(id)).filter_map(move |constraint| match constraint {
        Constraint::SameClass { first, second, .. }
        | Constraint::DifferentClass { first, second, .. }
        | Constraint::Related { first, second, .. } => {
            let single = |side: &[Task]| Some(M::of(side) & active).filter(|side| side.len() == 1);
            Some((constraint, single(first)?.first(), single(second)?.first()))
        }
        _ => None,
    })
}

fn close_transitively<M: Mask>(edges: &mut Edges<M>, tasks: M) {
    for via in tasks.members() {
        for task in tasks.members() {
            if edges[task].has(via) {
                edges[task] |= edges[via];
            }
        }
    }
}

impl<M: Mask> Worker<M> {
    pub(super) fn load_links(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        let schema = &run.program.schema;
        let cost = 8 + run.program.rules.len() as u64;
        for id in
            (0..).zip(&run.program.groups).filter_map(|(id, groups)| groups.as_ref().and(Some(id)))
        {
            run.budget.spend(cost)?;
            self.separate_all(&self.different_classes(run, id), run.active)?;
        }
        for id in 0..schema.relation_count() as u32 {
            if !matches!(schema.relation(id), Relation::Pairs(_)) {
                run.budget.spend(cost)?;
                let mut above = [M::EMPTY; TASK_SLOTS];
                for (constraint, a, b) in links(run) {
                    if matches!(constraint, Constraint::Related { relation, .. } if *relation == id)
                    {
                        above[self.state.leader(a)] |= M::single(self.state.leader(b));
                    }
                }
                close_transitively(&mut above, self.state.leaders());
                self.separate_all(&above, run.active)?;
            }
        }
        Ok(())
    }

    /// Which tasks cannot share a class of one equivalence.
    pub(super) fn different_classes(&self, run: &Run<M>, id: EquivalenceId) -> Edges<M> {
        let (mut same, mut different) = ([M::EMPTY; TASK_SLOTS], [M::EMPTY; TASK_SLOTS]);
        run.active.members().for_each(|task| same[task] = self.state.block(task).members);
        for (constraint, a, b) in links(run) {
            if matches!(constraint, Constraint::SameClass { equivalence, .. } if *equivalence == id)
            {
                same[a] |= M::single(b);
                same[b] |= M::single(a);
            }
        }
        close_transitively(&mut same, run.active);
        for (constraint, a, b) in links(run) {
            if matches!(constraint, Constraint::DifferentClass { equivalence, .. } if *equivalence == id)
            {
                same[a].members().for_each(|task| different[task] |= same[b]);
                same[b].members().for_each(|task| different[task] |= same[a]);
            }
        }
        different
    }

    fn separate_all(&mut self, edges: &Edges<M>, tasks: M) -> Result<(), Conflict> {
        tasks
            .members()
            .try_for_each(|a| edges[a].members().try_for_each(|b| self.state.separate(a, b)))
    }
}

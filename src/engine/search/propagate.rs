//! Draws all consequences of a change, the cheap kinds first.

use super::kernel::{Job, Vector};
use super::rules::{Context, Status};
use super::worker::{Decision, Halt, Run, Worker};
use crate::bits::Mask;

struct Propagation<'a, 'run, M> {
    worker: &'a mut Worker<M>,
    run: &'a mut Run<'run, M>,
    change: Option<(Decision, bool)>,
}

impl<M: Mask> Job for Propagation<'_, '_, M> {
    type Output = Result<(), Halt>;

    #[inline(always)]
    fn run<V: Vector>(self, vector: V) -> Self::Output {
        let Self { worker, run, change } = self;
        let program = run.program;
        if let Some((decision, assumed)) = change {
            decision.apply(assumed, &mut worker.state, program)?;
        }
        let cost = worker.state.domain_width() as u64;
        loop {
            run.budget.spend(cost)?;
            let next = worker.state.agenda.next_awake();
            if let Some(index) = next.filter(|&index| index < program.tables.len()) {
                if program.tables[index].revise(index, &mut worker.state, vector).is_err() {
                    worker.weights.blame(index);
                    return Err(Halt::Conflict);
                }
            } else if worker.state.touched.meets(worker.contended & worker.state.fixed()) {
                worker.share_out_users(run)?;
            } else if let Some(index) = next {
                if worker.state.narrowed.is_empty() {
                    worker.run_rule(index, run)?;
                } else {
                    worker.separate_strangers(run, vector)?;
                }
            } else {
                return Ok(());
            }
        }
    }
}

impl<M: Mask> Worker<M> {
    /// Assumes or denies a decision, if there is one, and propagates until nothing changes.
    pub(super) fn propagate(
        &mut self,
        run: &mut Run<M>,
        change: Option<(Decision, bool)>,
    ) -> Result<(), Halt> {
        run.program.isa.run(Propagation { worker: self, run, change })
    }

    /// Separates blocks without a common user, where a rule would otherwise count on merging them.
    #[inline(always)]
    fn separate_strangers<V: Vector>(&mut self, run: &mut Run<M>, vector: V) -> Result<(), Halt> {
        let state = &mut self.state;
        let narrowed = std::mem::replace(&mut state.narrowed, M::EMPTY);
        for a in state.leaders_of(narrowed).members() {
            let mut neighbours = M::EMPTY;
            for task in state.block(a).members.members() {
                neighbours |= run.program.rule_neighbours[task];
            }
            let partners = state.partners(a, state.leaders_of(neighbours & run.active));
            run.budget.spend(u64::from(partners.len()) * state.domain_width() as u64 / 16)?;
            for b in partners.members() {
                if !vector.sets_meet(state.domain(a), state.domain(b)) {
                    state.separate(a, b)?;
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn run_rule(&mut self, propagator: usize, run: &mut Run<M>) -> Result<(), Halt> {
        let index = propagator - run.program.tables.len();
        let compiled = &run.program.rules[index];
        self.state.agenda.lull(propagator);
        let scope = compiled.scope & run.active;
        let mut context = Context {
            state: &mut self.state,
            scratch: &mut self.scratch,
            program: run.program,
            query: run.query,
            budget: run.budget,
            index,
            scope,
            lost_tasks: scope != compiled.scope,
        };
        match compiled.rule.propagate(&mut context) {
            Ok(Status::Entailed) => self.state.agenda.close(propagator),
            Ok(status) => self.state.memos[index].status = status,
            Err(halt) => {
                self.weights.blame(propagator);
                return Err(halt);
            }
        }
        Ok(())
    }
}

//! Counting arguments at the root. Branching refutes "twelve tasks, eleven users" only by trying
//! every order of the users; one matching does it at once.

use super::class_sets::Dense;
use super::clique::Graph;
use super::matching::{Shortfall, place_all};
use super::state::TASK_SLOTS;
use super::worker::{Halt, Run, Worker};
use crate::bits::Mask;
use crate::model::{Class, Constraint};

impl<M: Mask> Worker<M> {
    pub(super) fn count_pigeons(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        if let Some(Shortfall { crowd, .. }) = self.match_users(self.state.leaders(), run)? {
            let graph = Graph::of(&self.state, crowd);
            for block in crowd.members() {
                self.match_clique(graph.clique_with(block), run)?;
            }
            self.contend(crowd);
        }
        self.match_counting_constraints(run)?;
        self.propagate(run, None)
    }

    /// The same for one clique of contended blocks, cheap enough for every node.
    pub(super) fn count_contended(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        match self.match_users(self.state.leaders_of(self.contended), run)? {
            Some(Shortfall { crowd, .. }) => {
                self.match_clique(Graph::of(&self.state, crowd).clique(), run)
            }
            None => Ok(()),
        }
    }

    /// Blocks that are pairwise apart need distinct users.
    fn match_clique(&mut self, clique: M, run: &mut Run<M>) -> Result<(), Halt> {
        let Some(Shortfall { crowd, .. }) = self.match_users(clique, run)? else { return Ok(()) };
        self.weights.blame_tasks(crowd);
        Err(Halt::Conflict)
    }

    fn match_counting_constraints(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        let (schema, query) = (&run.program.schema, run.query);
        let (mut workload, mut has_capacities) = (TASK_SLOTS as u32, false);
        for (id, constraint) in schema.constraints().filter(|&(id, _)| query.keeps(id)) {
            let scope = M::narrow(schema.scope(id)) & run.active;
            run.budget.spend(1)?;
            match constraint {
                Constraint::AtLeast { users, .. } => {
                    self.match_distinct(scope, scope.len().min(*users), run)?;
                }
                Constraint::TasksPerUser { max, .. } => self.match_loads(scope, |_| *max, run)?,
                Constraint::MaxWorkload { tasks } => workload = workload.min(*tasks),
                Constraint::Capacity { .. } => has_capacities = true,
                _ => {}
            }
        }
        if has_capacities || workload < run.active.len() {
            let capacities = &run.program.capacities;
            let most =
                |class| capacities.of(class, query).map_or(workload, |tasks| tasks.min(workload));
            self.match_loads(run.active, most, run)?;
        }
        Ok(())
    }

    /// At least `least` tasks of the scope can have users of their own.
    fn match_distinct(&mut self, scope: M, least: u32, run: &mut Run<M>) -> Result<(), Halt> {
        let blocks = self.state.leaders_of(scope);
        let unplaced = self.match_users(blocks, run)?.map_or(0, |shortfall| shortfall.unplaced);
        if blocks.len() - unplaced < least { Err(Halt::Conflict) } else { Ok(()) }
    }

    /// The tasks of the scope fit, when each user of a class does at most `most` of them.
    fn match_loads(
        &mut self,
        scope: M,
        most: impl Fn(Class) -> u32,
        run: &mut Run<M>,
    ) -> Result<(), Halt> {
        let state = &self.state;
        let load = |block: usize| (state.block(block).members & scope).len();
        let blocks = state.leaders_of(scope);
        let (roster, options) = (run.roster, |task| state.domain(task).classes());
        let mut fit = |items: M, size: u32| {
            run.budget.spend(u64::from(items.len()) * state.domain_width() as u64 / 8)?;
            let room = |class| roster.capacity(class).saturating_mul(most(class) / size);
            let shortfall = place_all(items, options, room, &mut self.users, run.budget)?;
            shortfall.map_or(Ok(()), |_| Err(Halt::Conflict))
        };
        fit(scope, 1)?;
        // A block is not split between users, so one who may do five tasks takes two blocks of two.
        let mut large = blocks;
        for size in 2..=scope.len() {
            large = large.filtered(|block| load(block) >= size);
            if large.members().any(|block| load(block) == size) {
                fit(large, size)?;
            }
        }
        Ok(())
    }
}

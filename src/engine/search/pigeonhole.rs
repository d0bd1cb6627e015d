//! Counting arguments at the root. Branching refutes "twelve tasks, eleven users" only by trying
//! every order of the users; one matching does it at once.

use super::class_sets::Dense;
use super::clique::Graph;
use super::leaf::match_users;
use super::matching::place_all;
use super::state::{Conflict, TASK_SLOTS};
use super::worker::{Halt, Run, Worker};
use crate::bits::Mask;
use crate::model::{Class, Constraint};

impl<M: Mask> Worker<M> {
    pub(super) fn count_pigeons(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        if let Err(shortfall) = match_users(&self.state, self.state.leaders(), run, &mut self.users)
        {
            self.match_cliques(shortfall.crowd, run)?;
            self.contend(shortfall.crowd);
        }
        self.match_counting_constraints(run)?;
        self.propagate(run, None)
    }

    /// The same for one clique of contended blocks, cheap enough for every node.
    pub(super) fn match_clique(&mut self, run: &mut Run<M>) -> Result<(), Halt> {
        let blocks = self.state.leaders_of(self.contended);
        run.budget.spend(u64::from(blocks.len()))?;
        let Err(shortfall) = match_users(&self.state, blocks, run, &mut self.users) else {
            return Ok(());
        };
        let clique = Graph::of(&self.state, shortfall.crowd).clique();
        match_users(&self.state, clique, run, &mut self.users).map_err(|shortfall| {
            self.weights.blame_tasks(shortfall.crowd);
            Halt::Conflict
        })
    }

    /// Blocks that are pairwise apart need distinct users.
    fn match_cliques(&mut self, blocks: M, run: &mut Run<M>) -> Result<(), Halt> {
        let graph = Graph::of(&self.state, blocks);
        for block in blocks.members() {
            run.budget.spend(u64::from(blocks.len()))?;
            match_users(&self.state, graph.clique_with(block), run, &mut self.users)
                .or(Err(Conflict))?;
        }
        Ok(())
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
        run.budget.spend(u64::from(blocks.len()))?;
        match match_users(&self.state, blocks, run, &mut self.users) {
            Err(shortfall) if blocks.len() - shortfall.unplaced < least => Err(Halt::Conflict),
            _ => Ok(()),
        }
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
        // A block is not split between users, so one who may do five tasks takes two blocks of two.
        for size in (1..=scope.len())
            .filter(|&size| size == 1 || blocks.members().any(|block| load(block) == size))
        {
            run.budget.spend(u64::from(scope.len()))?;
            let large = blocks.members().filter(|&block| load(block) >= size);
            let items = if size == 1 {
                scope
            } else {
                large.fold(M::EMPTY, |set, block| set | M::single(block))
            };
            let room = |class| run.roster.capacity(class).saturating_mul(most(class) / size);
            place_all(items, |task| state.domain(task).classes(), room, &mut self.users)
                .or(Err(Conflict))?;
        }
        Ok(())
    }
}

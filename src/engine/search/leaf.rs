//! The last step: distinct users for the blocks. Only here do the members of a class differ, by
//! their pins and bars.

use super::class_sets::Dense;
use super::matching::{Shortfall, place_all};
use super::worker::{Decision, Halt, Run, Worker};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::model::{Plan, Task};

impl<M: Mask> Worker<M> {
    /// Matches these blocks to users who may do them, in `self.users`.
    pub(super) fn match_users(
        &mut self,
        blocks: M,
        run: &mut Run<M>,
    ) -> Result<Option<Shortfall<M>>, Stop> {
        let (state, query, classes) = (&self.state, run.query, run.program.schema.classes());
        run.budget.spend(u64::from(blocks.len()) * state.domain_width() as u64 / 8)?;
        let candidates = |block: usize| {
            let members = state.block(block).members.widen();
            let pinned = (members & query.pins.tasks()).members().next();
            let pinned = pinned.and_then(|task| query.pins.user(task as Task));
            let open_classes = state.domain(block).classes().take_while(move |_| pinned.is_none());
            let anyone = open_classes.flat_map(|class| classes.members(class)).copied();
            pinned.into_iter().chain(anyone).filter(move |&user| !query.barred(user).meets(members))
        };
        place_all(blocks, candidates, |_| 1, &mut self.users, run.budget)
    }

    /// Matches all blocks, or says how to go on.
    pub(super) fn match_or_branch(&mut self, run: &mut Run<M>) -> Result<Leaf, Halt> {
        let Some(Shortfall { crowd, .. }) = self.match_users(self.state.leaders(), run)? else {
            return Ok(Leaf::Solved);
        };
        self.weights.blame_tasks(crowd);
        if !crowd.is_within(self.contended) {
            self.contend(crowd);
            self.propagate(run, None)?;
            return Ok(Leaf::Changed);
        }
        // Two blocks of the crowd have to merge.
        self.matches_early = true;
        let pair = |block| Some((block, self.state.partners(block, crowd).members().next()?));
        let (a, b) = crowd.members().find_map(pair).ok_or(Halt::Conflict)?;
        Ok(Leaf::Branch(Decision::merge(a, b)))
    }

    /// Starts to reason about the single users of these blocks.
    pub(super) fn contend(&mut self, blocks: M) {
        self.contended |= self.state.whole_blocks(blocks);
        self.state.touched |= self.contended;
    }

    pub(super) fn plan(&self, active: M) -> Plan {
        let mut plan = Plan::new();
        active.members().for_each(|task| plan.set(task, self.users[self.state.leader(task)]));
        plan
    }
}

pub(super) enum Leaf {
    /// `Worker::users` has a user for every block.
    Solved,
    /// There is more to choose from now.
    Changed,
    Branch(Decision),
}

//! Blocks that need no trial, because a plan with them can be changed into one that gives a task
//! to an earlier user.
//!
//! Compare complete valid plans by the number of tasks that the last user has, then the one
//! before, and so on. The least of them allows no such change, and neither does any plan that
//! swaps its beginning for a representative. So the algorithm still finds a plan if there is one.

use super::supply::Supply;
use crate::bits::Mask;
use crate::engine::iterative::grow;
use crate::engine::iterative::partial::{MAX_TASKS, PartialPlan, Tasks, Turn};
use crate::engine::iterative::rules::{Restriction, RestrictionKind, Rules};
use crate::engine::iterative::user_order::UserOrder;
use crate::engine::{Budget, Stop};
use crate::model::User;

/// How many turns back to look for an idle user. The bound keeps time linear in the users.
const LOOKBACK: Turn = 1024;

#[derive(Debug)]
pub(super) struct Dominance {
    /// The tasks under no rule but ceilings and capacities. Any block can spare one.
    movable: Tasks,
    /// For each task, those that a separation keeps from it.
    apart: [Tasks; MAX_TASKS],
    /// The other ceilings, as a scope and the most of it in one block.
    ceilings: Vec<(Tasks, u32)>,
    /// The most tasks for one user, with the users in rising order.
    capacities: Vec<(User, u32)>,
    names_users: bool,
    /// For each turn, the first of the run of turns whose users no rule tells from its own.
    first_peer: Vec<Turn>,
}

impl Dominance {
    pub fn new(rules: &Rules, budget: &mut Budget) -> Result<Self, Stop> {
        let (mut movable, mut apart, mut names_users) = (rules.all_tasks(), [0; MAX_TASKS], false);
        let (mut ceilings, mut capacities) = (Vec::new(), Vec::new());
        for &Restriction { scope, kind } in &rules.list {
            budget.spend(1)?;
            names_users |=
                matches!(kind, RestrictionKind::Named(_) | RestrictionKind::Capacity(..));
            match kind {
                RestrictionKind::Ceiling(1) => {
                    scope.members().for_each(|task| apart[task] |= scope & !Tasks::single(task))
                }
                RestrictionKind::Ceiling(most) => grow(&mut ceilings, 1)?.push((scope, most)),
                RestrictionKind::Capacity(user, most) => {
                    grow(&mut capacities, 1)?.push((user, most))
                }
                _ => movable &= !scope,
            }
        }
        capacities.sort_unstable();
        Ok(Self { movable, apart, ceilings, capacities, names_users, first_peer: Vec::new() })
    }

    pub fn follow(
        &mut self,
        rules: &Rules,
        order: &UserOrder,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let schema = &rules.schema;
        let are_peers = |u: User, v: User| match self.names_users {
            true => schema.classes().of(u) == schema.classes().of(v),
            false => rules
                .equivalences
                .iter()
                .map(|&id| schema.equivalence(id))
                .all(|class| class[u as usize] == class[v as usize]),
        };
        self.first_peer.clear();
        let mut first = 0;
        for turn in 0..order.len() {
            budget.spend(1 + rules.equivalences.len() as u64)?;
            if !are_peers(order.get(first).user, order.get(turn).user) {
                first = turn;
            }
            grow(&mut self.first_peer, 1)?.push(first);
        }
        Ok(())
    }

    /// The most tasks that `user` may have.
    pub fn capacity(&self, user: User) -> u32 {
        let place = self.capacities.partition_point(|&(other, _)| other < user);
        self.capacities
            .get(place)
            .filter(|&&(other, _)| other == user)
            .map_or(Tasks::BITS, |&(_, most)| most)
    }

    /// Whether a user from turn `since` up to `turn`, who has no task in `plan`, could take any
    /// part of `tasks` in place of the user of `turn`.
    pub fn has_idle_peer(
        &self,
        supply: &Supply,
        plan: &PartialPlan,
        tasks: Tasks,
        since: Turn,
        turn: Turn,
    ) -> bool {
        let since = since.max(self.first_peer[turn as usize]).max(turn.saturating_sub(LOOKBACK));
        supply
            .turns(tasks, since, turn)
            .any(|peer| plan.blocks().iter().all(|block| block.turn != peer))
    }

    /// Whether one of the tasks `left` could be added to any part of `block`.
    pub fn has_room(
        &self,
        block: Tasks,
        capacity: u32,
        left: Tasks,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        if !left.meets(self.movable) || block.len() >= capacity {
            return Ok(false);
        }
        budget.spend(self.ceilings.len() as u64 / 16)?;
        let full = self.ceilings.iter().filter(|&&(scope, most)| (block & scope).len() >= most);
        let fitting = full.fold(left & self.movable, |tasks, (scope, _)| tasks & !scope);
        Ok(fitting.members().any(|task| !self.apart[task].meets(block)))
    }
}

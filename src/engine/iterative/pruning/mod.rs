//! Offers each user only the blocks that can matter.
//!
//! A block is put together one group of tasks at a time, so that one contradiction or one
//! dominance argument rules out all the blocks that begin the same way.

mod dominance;
mod forecast;
mod lookahead;
mod network;
mod partners;
mod propagation;
mod supply;
mod table;

use super::algorithm::Offers;
use super::grow;
use super::partial::{MAX_TASKS, PartialPlan, Tasks, Turn};
use super::rules::Rules;
use super::store::Store;
use super::user_order::UserOrder;
use crate::bits::Mask;
use crate::engine::{Budget, Stop};
use dominance::Dominance;
use forecast::Forecast;
use lookahead::Lookahead;

/// The decision that sets a draft apart from the one that it came from.
#[derive(Clone, Copy, Debug)]
enum Stage {
    /// The block is not begun.
    Pass,
    /// The block has `leader`, and only `allowed` tasks.
    Begin { leader: usize },
    /// The group of `task` joins the block.
    Take { leader: usize, task: usize },
    /// The group of `task` stays out.
    Leave { leader: usize, task: usize },
}

/// The blocks within `allowed` that fit a forecast and one more step.
#[derive(Clone, Copy, Debug)]
struct Draft {
    forecast: Forecast,
    allowed: Tasks,
    step: Stage,
}

/// What pruning knows of a schema, and its scratch memory.
#[derive(Debug)]
pub(super) struct Pruning {
    lookahead: Lookahead,
    dominance: Dominance,
    drafts: Vec<Draft>,
}

impl Pruning {
    pub fn new(rules: &Rules, budget: &mut Budget) -> Result<Self, Stop> {
        let mut drafts = Vec::new();
        // One draft waits for each task that the block in hand has taken.
        grow(&mut drafts, MAX_TASKS + 2)?;
        Ok(Self {
            lookahead: Lookahead::new(rules, budget)?,
            dominance: Dominance::new(rules, budget)?,
            drafts,
        })
    }

    /// Starts a solve with these users. False if no plan can be complete and valid.
    pub fn follow(
        &mut self,
        rules: &Rules,
        order: &UserOrder,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        self.dominance.follow(rules, order, budget)?;
        self.lookahead.follow(order, budget)
    }

    /// Starts a pass over the users. See [`Pass`] for its `width`.
    pub fn pass<'a>(
        &'a mut self,
        rules: &'a Rules,
        order: &'a UserOrder,
        width: usize,
    ) -> Pass<'a> {
        let plan = PartialPlan::default();
        Pass {
            pruning: self,
            rules,
            order,
            width,
            is_exact: true,
            plan,
            turn: 0,
            authorized: 0,
            capacity: 0,
            quota: 0,
        }
    }
}

/// One run of the algorithm, which tries at most `width` blocks for a plan and a user, and keeps
/// at most `width` patterns for each number of tasks.
pub(super) struct Pass<'a> {
    pruning: &'a mut Pruning,
    rules: &'a Rules,
    order: &'a UserOrder,
    width: usize,
    is_exact: bool,
    plan: PartialPlan,
    turn: Turn,
    /// The open tasks that the user may do, and the most of them at once.
    authorized: Tasks,
    capacity: u32,
    /// How many more blocks this plan and user may be offered.
    quota: usize,
}

impl Pass<'_> {
    /// Whether the width has cost nothing so far. Only then does finding no plan prove anything.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Whether every block within `tasks`, but for the empty one, has had its trial.
    fn is_covered(&self, tasks: Tasks) -> bool {
        // After a loss, only the users whom this very plan has met are known to have been tried.
        let newest = self.plan.blocks().iter().map(|block| block.turn + 1).max();
        let since = if self.is_exact { 0 } else { newest.unwrap_or(0) };
        let Pruning { lookahead, dominance, .. } = &*self.pruning;
        tasks.is_empty()
            || dominance.has_idle_peer(&lookahead.supply, &self.plan, tasks, since, self.turn)
    }

    /// Whether every block within `tasks` can be enlarged at no cost.
    fn is_too_small(&self, tasks: Tasks, budget: &mut Budget) -> Result<bool, Stop> {
        self.pruning.dominance.has_room(tasks, self.capacity, self.authorized & !tasks, budget)
    }

    fn is_dominated(&self, tasks: Tasks, budget: &mut Budget) -> Result<bool, Stop> {
        Ok(self.is_too_small(tasks, budget)? || self.is_covered(tasks))
    }

    /// Takes a draft's step, and either finishes its block or leaves drafts for the next step.
    fn develop(&mut self, mut draft: Draft, budget: &mut Budget) -> Result<Option<Tasks>, Stop> {
        let Draft { ref mut forecast, allowed, step } = draft;
        let (leader, taken, left) = match step {
            Stage::Pass => return self.begin(draft, budget),
            _ if self.quota == 0 => {
                self.is_exact = false;
                return Ok(None);
            }
            Stage::Begin { leader } => (leader, leader, forecast.open & !allowed),
            Stage::Take { leader, task } => (leader, task, 0),
            Stage::Leave { leader, task } => (leader, leader, forecast.group(task)),
        };
        let reach = |forecast: &Forecast| {
            allowed & !left & !forecast.apart(leader) & !forecast.apart(taken)
        };
        if self.is_dominated(reach(forecast), budget)? {
            return Ok(None);
        }
        let is_consistent =
            self.pruning.lookahead.assume(forecast, self.turn, budget, |propagation| {
                propagation.part(leader, left)?;
                propagation.join(leader, taken)
            })?;
        let block = forecast.group(leader);
        if !is_consistent
            || block.len() > self.capacity
            || self.is_dominated(reach(forecast), budget)?
        {
            return Ok(None);
        }
        let Some(task) = forecast.undecided(leader).members().next() else {
            self.quota -= 1;
            let is_promising = self.pruning.lookahead.probe(*forecast, self.turn, budget)?;
            return Ok(is_promising.then_some(block));
        };
        // Large blocks come first, since they reach a complete plan sooner.
        let steps = [Stage::Leave { leader, task }, Stage::Take { leader, task }];
        self.pruning.drafts.extend(steps.map(|step| Draft { step, ..draft }));
        Ok(None)
    }

    /// Splits a draft into the blocks with its first task and those without.
    fn begin(&mut self, draft: Draft, budget: &mut Budget) -> Result<Option<Tasks>, Stop> {
        if self.is_covered(draft.allowed) {
            return Ok((!self.is_too_small(0, budget)?).then_some(0));
        }
        let leader = draft.allowed.first();
        let allowed = draft.allowed & !draft.forecast.group(leader);
        let (without, with) =
            (Draft { allowed, ..draft }, Draft { step: Stage::Begin { leader }, ..draft });
        self.pruning.drafts.extend([without, with]);
        Ok(None)
    }
}

impl Offers for Pass<'_> {
    fn start(&mut self, plan: &PartialPlan, turn: Turn, budget: &mut Budget) -> Result<(), Stop> {
        // This pays for the scans of the rules that a plan costs even when it takes no block.
        budget.spend(1 + self.rules.list.len() as u64 / 128)?;
        let entry = self.order.get(turn);
        self.plan.clone_from(plan);
        (self.turn, self.quota) = (turn, self.width);
        self.authorized = entry.tasks & !plan.tasks();
        self.capacity = self.pruning.dominance.capacity(entry.user);
        self.pruning.drafts.clear();

        let (forecast, allowed) = if self.is_covered(self.authorized) {
            (Forecast::blank(0), 0)
        } else {
            let lookahead = &mut self.pruning.lookahead;
            let Some(forecast) = lookahead.forecast(plan, turn, budget)? else { return Ok(()) };
            if !partners::remain(self.rules, self.order, &lookahead.supply, plan, turn, budget)? {
                return Ok(());
            }
            (forecast, self.authorized & !forecast.groups(forecast.open & !self.authorized))
        };
        self.pruning.drafts.push(Draft { forecast, allowed, step: Stage::Pass });
        Ok(())
    }

    fn next(&mut self, budget: &mut Budget) -> Result<Option<Tasks>, Stop> {
        while let Some(draft) = self.pruning.drafts.pop() {
            budget.spend(1)?;
            if let Some(block) = self.develop(draft, budget)? {
                return Ok(Some(block));
            }
        }
        Ok(None)
    }

    fn review(&mut self, store: &mut Store, budget: &mut Budget) -> Result<(), Stop> {
        self.is_exact &= !store.narrow(self.width, budget)?;
        Ok(())
    }
}

//! The plans with which a case that has a flow can end, if it follows the monitor and a [`Walk`].

use super::Interruption;
use crate::bits::Mask;
use crate::case::{Case, Position};
use crate::error::Error;
use crate::flow::Flow;
use crate::game::{GameSearch, Outcome, Walk, is_safe, judge_request};
use crate::memory;
use crate::model::{Class, Plan, User};
use std::collections::HashSet;

/// A position on the path, and the moves from it that have yet to be tried.
struct Level {
    position: Position,
    /// The last is being tried.
    steps: Vec<(usize, Walk)>,
    next_user: User,
    /// The classes whose members are denied that step, unless a fact names them.
    denied: HashSet<Class>,
}

pub(super) struct WayPlans<'a> {
    case: &'a Case,
    flow: &'a Flow,
    levels: Vec<Level>,
    /// Where tasks come in any order, several paths lead to one position. An ending has no walk.
    seen: HashSet<(Plan, Option<Walk>)>,
    /// The plan of the position entered last, if the case may end there.
    ending: Option<Plan>,
}

impl<'a> WayPlans<'a> {
    pub fn new(
        game: &mut GameSearch,
        case: &'a Case,
        flow: &'a Flow,
        start: &Position,
    ) -> Result<Self, Interruption> {
        let mut plans = Self { case, flow, levels: Vec::new(), seen: HashSet::new(), ending: None };
        if let Some(walk) = Walk::start(flow, start, case.skipped())
            && is_safe(game, start)?
        {
            plans.enter(start.clone(), walk)?;
        }
        Ok(plans)
    }

    pub fn next(&mut self, game: &mut GameSearch) -> Result<Option<Plan>, Interruption> {
        let schema = self.case.schema();
        while let (None, Some(level)) = (&self.ending, self.levels.last_mut()) {
            let Some(&(task, walk)) = level.steps.last() else {
                self.levels.pop();
                continue;
            };
            let user = level.next_user;
            if user == schema.user_count() {
                (level.next_user, _) = (0, level.steps.pop());
                level.denied.clear();
                continue;
            }
            level.next_user += 1;
            game.budget().spend(u64::from(user % 16 == 0))?;
            let is_anonymous = || {
                self.case.is_anonymous(user)
                    && level.position.latest.block(user, !0) | level.position.ever_done(user) == 0
            };
            let class = schema.classes().of(user);
            if !schema.tasks_of(user).has(task) || level.denied.contains(&class) && is_anonymous() {
                continue;
            }
            if game.permits(&level.position, task, user)
                && judge_request(game, &level.position, task, user)? == Outcome::Safe
            {
                let mut after = level.position.clone();
                after.take(self.flow, task, Some(user), Default::default())?;
                self.enter(after, walk)?;
                game.budget().allow_memory(self.bytes())?;
            } else if is_anonymous() {
                level.denied.try_reserve(1).map_err(Error::from)?;
                level.denied.insert(class);
            }
        }
        Ok(self.ending.take())
    }

    /// A table that is just doubling holds its old slots and twice as many new ones.
    fn bytes(&self) -> usize {
        4 * self.seen.len() * size_of::<(Plan, Option<Walk>)>()
    }

    fn enter(&mut self, position: Position, walk: Walk) -> Result<(), Error> {
        let (counts, is_automaton) = (self.case.schema().counts(), self.flow.automaton().is_some());
        let plan = counts.sorted(&position.latest);
        if self.flow.alternatives != 0 || counts.has_any() || is_automaton {
            self.seen.try_reserve(2)?;
            // A plan does not show who did earlier rounds, and separations still exclude them.
            let is_shown =
                |user| position.ever_done(user).is_within(position.latest.block(user, !0));
            let shows_all = (0..).map_while(|index| position.doer(index)).all(is_shown);
            if shows_all && !self.seen.insert((plan.clone(), Some(walk))) {
                return Ok(());
            }
        }
        let is_ending =
            walk.may_end(self.flow, &position) && (!is_automaton || self.seen.insert((plan, None)));
        self.ending = is_ending.then(|| position.latest.clone());
        let mut steps = Vec::from_iter(walk.steps(self.flow, position.released));
        steps.reverse();
        memory::push(
            &mut self.levels,
            Level { position, steps, next_user: 0, denied: HashSet::new() },
        )
    }
}

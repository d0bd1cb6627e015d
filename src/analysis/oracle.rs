//! The one question of the analyses: can this case be completed under changed conditions? Without
//! a flow that is a search for a plan, and with one it is the game.

use super::{Cause, Interruption};
use crate::bits::{Mask, TaskSet};
use crate::case::Case;
use crate::engine::Backend;
use crate::game::{self, Game, plan_one_path};
use crate::memory;
use crate::model::{ConstraintId, Exclusion, Plan, Query, User};

pub(crate) struct Oracle<'a> {
    pub backend: &'a mut Backend,
    pub game: Option<&'a mut Game>,
}

impl Oracle<'_> {
    pub fn admits(&mut self, case: &Case, query: &Query) -> Result<bool, Interruption> {
        Ok(match self.game.as_deref_mut().zip(case.position()) {
            Some((game, position)) => {
                game::is_safe(&mut game.search(self.backend, query), position)?
            }
            None => self.backend.find(query)?.is_some(),
        })
    }

    /// The constraint that any plan must break, if `lifted` is all that a stuck case is spared.
    pub(super) fn broken(&self, lifted: &[Cause]) -> Option<ConstraintId> {
        let (&[Cause::Constraint(id)], None) = (lifted, &self.game) else { return None };
        let (schema, counts) = (&self.backend.schema, self.backend.schema.counts());
        let mut parts = counts.first_part()..schema.constraint_count();
        parts.all(|part| counts.origin(part) != id).then_some(id)
    }

    /// A plan that completes the case. With a flow it is that of a path through the `wanted` tasks.
    pub(super) fn plan(
        &mut self,
        case: &Case,
        query: &Query,
        wanted: TaskSet,
    ) -> Result<Option<Plan>, Interruption> {
        Ok(match self.game.as_deref_mut().zip(case.position()) {
            Some((game, position)) => {
                plan_one_path(&mut game.search(self.backend, query), position, wanted)?
            }
            None => self.backend.search(query)?,
        })
    }

    /// Users who are enough to complete the case, if it can be. Some may come twice.
    pub fn support(
        &mut self,
        case: &Case,
        query: &Query,
    ) -> Result<Option<Vec<User>>, Interruption> {
        let needed = |plan: Plan| {
            case.open_tasks().members().filter_map(|it| plan.user(it as u32)).collect()
        };
        Ok(match self.game.as_deref_mut().zip(case.position()) {
            Some((game, position)) => {
                game::support(&mut game.search(self.backend, query), position)?
            }
            None => self.backend.find(query)?.map(needed),
        })
    }

    /// The exclusions of `query` with further ones, given in any order.
    pub fn exclusions(
        &mut self,
        query: &Query,
        further: impl Iterator<Item = (User, TaskSet)>,
    ) -> Result<Vec<Exclusion>, Interruption> {
        let further = further.map(|(user, tasks)| Exclusion { user, tasks });
        let mut exclusions = memory::collected(query.exclusions.iter().copied().chain(further))?;
        self.backend.budget.spend(exclusions.len() as u64)?;
        self.backend.pay_for_check()?;
        exclusions.sort_unstable_by_key(|exclusion| exclusion.user);
        exclusions.dedup_by(|next, kept| {
            if next.user == kept.user {
                kept.tasks |= next.tasks;
            }
            next.user == kept.user
        });
        Ok(exclusions)
    }
}

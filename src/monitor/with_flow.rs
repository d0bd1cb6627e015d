//! The monitor's questions on a case whose schema has a flow.

use super::Decision;
use crate::case::{Case, Denial};
use crate::engine::{Backend, Stop};
use crate::game::{Game, Outcome, judge_request, plan_one_path};
use crate::model::{Plan, Query, User};

pub(super) fn decide(
    game: &mut Game,
    backend: &mut Backend,
    case: &mut Case,
    instance: usize,
    user: User,
) -> Result<Decision, Stop> {
    let position = case.position().ok_or(Stop::BadPlan)?;
    recall_guess(game, case);
    let query = case.query(Query::PLAIN.pins);
    Ok(match judge_request(&mut game.search(backend, &query), position, instance, user)? {
        Outcome::Safe => {
            case.witness.set(Some(&game.guess));
            Decision::Allow
        }
        Outcome::Breaks(id) => Decision::Deny(Denial::Breaks(case.schema().counts().origin(id))),
        Outcome::Unsafe => Decision::Deny(Denial::CannotComplete),
    })
}

pub(super) fn complete(
    game: &mut Game,
    backend: &mut Backend,
    case: &Case,
) -> Result<Option<Plan>, Stop> {
    let position = case.position().ok_or(Stop::BadPlan)?;
    recall_guess(game, case);
    plan_one_path(&mut game.search(backend, &case.query(Query::PLAIN.pins)), position, 0)
}

/// A case that has no guess of its own starts from that of the last case.
pub(super) fn recall_guess(game: &mut Game, case: &Case) {
    if !case.witness.is_empty() {
        game.guess = case.witness.plan(0);
    }
}

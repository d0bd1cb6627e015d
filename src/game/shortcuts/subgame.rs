//! A game on a part of the open tasks. One that settles nothing grows along the constraints.

use crate::bits::{Mask, TaskSet};
use crate::game::conditions::{Conditions, Shape};
use crate::game::node::Node;
use crate::game::player::GameSearch;
use crate::game::search::{self, Answer, Hooks};

/// Subgames recurse, so this bounds the stack.
const MOST_NESTING: u32 = 12;

/// Plays a node from within a shortcut. No answer if subgames lie too deep.
pub(super) fn play(search: &mut GameSearch, hooks: &Hooks, node: Box<Node>) -> Answer {
    if search.nesting == MOST_NESTING {
        return Ok(search.recycle(node).map(|()| None)?);
    }
    search.nesting += 1;
    let safety = search::play(search, hooks, node);
    search.nesting -= 1;
    safety.map(Some)
}

/// Some tasks with each any-of step that they meet, and the `uncertain` tasks of each varying
/// constraint on them. None unless that is a part of the `open` tasks.
pub(super) fn closed(
    conditions: Conditions,
    mut tasks: TaskSet,
    open: TaskSet,
    uncertain: TaskSet,
) -> Option<TaskSet> {
    loop {
        let any_ofs =
            conditions.flow.any_ofs.iter().map(|it| it.tasks).filter(|it| it.meets(tasks));
        let varying = conditions.on(tasks).filter(|it| it.varies).map(|it| it.scope & uncertain);
        let closed = any_ofs.chain(varying).fold(tasks, |all, more| all | more) & open;
        if std::mem::replace(&mut tasks, closed) == closed {
            return Some(closed).filter(|_| closed != 0 && closed != open);
        }
    }
}

/// Some tasks with the neighbours of those `around`, from `among`, if there are any. Separations
/// leave the most freedom, so they count last.
pub(super) fn grown(
    conditions: Conditions,
    tasks: TaskSet,
    around: TaskSet,
    among: TaskSet,
) -> Option<TaskSet> {
    let (mut tight, mut loose) = (TaskSet::EMPTY, TaskSet::EMPTY);
    for it in conditions.on(around) {
        *if it.shape == Shape::Separation { &mut loose } else { &mut tight } |= it.scope;
    }
    [tight, loose].into_iter().find(|it| it.meets(among & !tasks)).map(|it| tasks | it & among)
}

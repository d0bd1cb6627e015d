//! The order in which the shortcuts are tried: the cheapest and likeliest first.

use super::{committed, components, cores, failing_path, last_plan, new_plan, same_users};
use crate::game::node::Node;
use crate::game::player::{GameSearch, Shortcuts};
use crate::game::search::{Answer, Hooks};

type Shortcut = (Shortcuts, fn(&mut GameSearch, &Hooks, &mut Node) -> Answer);

const BEFORE_MEMO: &[Shortcut] = &[
    (Shortcuts::SAME_USERS, same_users::keep_users),
    (Shortcuts::LAST_PLAN, last_plan::check),
    (Shortcuts::COMPONENTS, components::split),
    (Shortcuts::SAME_USERS, same_users::keep_users),
];

const BEFORE_MOVES: &[Shortcut] = &[
    (Shortcuts::REPAIRED_PLAN, new_plan::repair),
    (Shortcuts::FAILING_PATH, failing_path::find),
    (Shortcuts::NEW_PLAN, new_plan::search_strictly),
    (Shortcuts::NEW_PLAN, new_plan::search_leniently),
    (Shortcuts::COMMITTED, committed::play_the_rest),
    (Shortcuts::CORES, cores::retry_with_reassigning),
];

pub(in crate::game) static HOOKS: Hooks = Hooks {
    before_memo: |search, node| first_answer(BEFORE_MEMO, search, node),
    before_moves: |search, node| first_answer(BEFORE_MOVES, search, node),
    after_lost_move: |search, node| {
        first_answer(&[(Shortcuts::CORES, cores::backjump)], search, node)
    },
    after_loss: |search, node| first_answer(&[(Shortcuts::CORES, cores::shrink)], search, node),
};

fn first_answer(shortcuts: &[Shortcut], search: &mut GameSearch, node: &mut Node) -> Answer {
    let in_use = search.shortcuts;
    for (_, shortcut) in shortcuts.iter().filter(|it| in_use.contains(it.0)) {
        if let Some(safety) = shortcut(search, &HOOKS, node)? {
            return Ok(Some(safety));
        }
    }
    Ok(None)
}

//! One path to the end, chosen for the tasks that it passes.

use super::node::{Marking, Node, NodeKind};
use crate::bits::{Mask, TaskSet};
use std::cmp::Reverse;

#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub wanted: TaskSet,
    pub avoided: TaskSet,
    /// A loop around the node may run as often as it takes.
    pub has_rounds: bool,
}

/// The tasks of a path from `marking` to the end of the node, with many of the wanted tasks and
/// otherwise few. None if every path has an avoided task.
pub(super) fn way(node: &Node, marking: Marking, wish: Wish) -> Option<TaskSet> {
    let (of, is_begun) = (|part| way(part, marking, wish), node.tasks.meets(marking));
    let if_wanted = |tasks: Option<TaskSet>| tasks.filter(|it| it.meets(wish.wanted)).unwrap_or(0);
    match node.kind {
        NodeKind::Task => Some(node.tasks & !marking).filter(|task| !task.meets(wish.avoided)),
        NodeKind::Sequence | NodeKind::Parallel => {
            node.parts_left(marking).iter().try_fold(0, |all, part| Some(all | of(part)?))
        }
        NodeKind::Choice | NodeKind::Optional if is_begun => {
            of(&node.parts[node.present_part(marking)?])
        }
        NodeKind::Choice => {
            let (mut best, mut all_wanted) = (None::<TaskSet>, 0);
            let cost = |it: &TaskSet| (Reverse((it & wish.wanted).len()), it.len());
            for branch in node.parts.iter().filter_map(of) {
                all_wanted |= if_wanted(Some(branch));
                best = best.into_iter().chain([branch]).min_by_key(cost);
            }
            Some(best? | if wish.has_rounds { all_wanted } else { 0 })
        }
        NodeKind::Optional => Some(if_wanted(of(&node.parts[0]))),
        NodeKind::Repeat if is_begun => {
            let present = of(&node.parts[0])?;
            let wanted = wish.wanted & !present;
            let rounds = way(&node.parts[0], 0, Wish { wanted, has_rounds: true, ..wish });
            Some(present | rounds.filter(|it| it.meets(wanted)).unwrap_or(0))
        }
        NodeKind::Repeat => way(&node.parts[0], 0, Wish { has_rounds: true, ..wish }),
        NodeKind::AnyOf if node.has_complete_set(marking) => Some(0),
        NodeKind::AnyOf => {
            let sets = node.parts.iter().map(|set| set.tasks & !marking);
            let cost = |it: &TaskSet| ((it & !wish.wanted).len(), Reverse(it.len()));
            let completed = sets.clone().filter(|it| !it.meets(wish.avoided)).min_by_key(cost)?;
            // A second complete set would have ended the step.
            let others = sets.filter(|set| wish.has_rounds || !set.is_within(wish.wanted));
            Some(others.fold(completed, |all, set| all | set & wish.wanted & !wish.avoided))
        }
    }
}

/// Tasks that the case can be made to have once `task` is done, with many of the `wanted` ones.
pub(super) fn way_after(mut node: &Node, task: usize, wanted: TaskSet) -> TaskSet {
    let (wish, mut tasks) = (Wish { wanted, avoided: 0, has_rounds: false }, 0);
    while let Some(place) = node.parts.iter().position(|part| part.tasks.has(task)) {
        for (index, part) in node.parts.iter().enumerate() {
            tasks |= match node.kind {
                NodeKind::Sequence if index > place => way(part, 0, wish).unwrap_or(0),
                NodeKind::Parallel if index != place => inevitable(part, wish, true),
                _ => 0,
            };
        }
        node = &node.parts[place];
    }
    tasks
}

/// Tasks that the case can be made to have, whatever it has done of the node, as long as it has not
/// gone past a step that `is_last` in it.
fn inevitable(node: &Node, wish: Wish, is_last: bool) -> TaskSet {
    let last = node.parts.len().saturating_sub(1);
    let of = |(place, part)| {
        inevitable(part, wish, is_last && (place == last || node.kind != NodeKind::Sequence))
    };
    match node.kind {
        NodeKind::Task => node.tasks,
        NodeKind::Repeat if is_last => way(node, 0, wish).unwrap_or(0),
        NodeKind::Choice | NodeKind::AnyOf => 0,
        NodeKind::Optional if !is_last => 0,
        _ => node.parts.iter().enumerate().map(of).fold(0, |all, tasks| all | tasks),
    }
}

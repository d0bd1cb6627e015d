//! The markings that follow when a task is done.

use super::continuations::continuations;
use super::node::{Marking, Node, NodeKind, View};
use crate::bits::Mask;

/// The marking after `task` within the present rounds, if it fits there. Each marking in which it
/// begins a new round goes to `restarted`.
pub(super) fn advance(
    mut node: &Node,
    mut marking: Marking,
    task: usize,
    view: View,
    restarted: &mut dyn FnMut(Marking),
) -> Option<Marking> {
    let may_end = |node, marking| continuations(node, marking, view).is_some_and(|it| it.may_end);
    while let Some(place) = node.parts.iter().position(|part| part.tasks.has(task)) {
        let present = node.present_part(marking);
        match node.kind {
            NodeKind::Sequence => {
                for passed in node.parts.get(present.unwrap_or(0)..place)? {
                    marking = may_end(passed, marking).then_some(marking & !passed.tasks)?;
                }
            }
            NodeKind::Choice if present.is_some_and(|present| present != place) => return None,
            NodeKind::AnyOf if node.has_complete_set(marking) => return None,
            NodeKind::Repeat if present.is_some() && may_end(&node.parts[0], marking) => {
                let afresh = advance(node, marking & !node.tasks, task, view, restarted);
                afresh.into_iter().for_each(&mut *restarted);
            }
            _ => {}
        }
        node = &node.parts[place];
    }
    (!marking.has(task)).then_some(marking | node.tasks)
}

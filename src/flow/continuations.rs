//! What lies ahead of a marking.

use super::node::{Marking, Node, NodeKind, View};
use crate::bits::{Mask, TaskSet};

/// What the paths to the end have in common, and what they offer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Continuations {
    /// Some path has only hidden tasks left.
    pub may_end: bool,
    /// The visible tasks with which some path goes on.
    pub next: TaskSet,
    /// The tasks, hidden or not, that are on some path.
    pub future: TaskSet,
    /// Those that are on every path.
    pub certain: TaskSet,
    /// Those of `next` that any path can be reordered to begin with, so that they reveal nothing.
    pub due: TaskSet,
}

impl Continuations {
    const END: Self = Self { may_end: true, next: 0, future: 0, certain: 0, due: 0 };

    /// The paths of both.
    pub(super) fn or(self, other: Self) -> Self {
        Self {
            may_end: self.may_end || other.may_end,
            next: self.next | other.next,
            future: self.future | other.future,
            certain: self.certain & other.certain,
            due: self.due & other.due,
        }
    }

    fn beside(self, other: Self) -> Self {
        Self {
            may_end: self.may_end && other.may_end,
            next: self.next | other.next,
            future: self.future | other.future,
            certain: self.certain | other.certain,
            due: self.due | other.due,
        }
    }

    fn then(self, mut later: Self, view: View) -> Self {
        if !self.may_end {
            later.next = 0;
        }
        if !self.future.is_within(view.hidden) {
            later.due = 0;
        }
        self.beside(later)
    }

    /// All these tasks have to come, in any order.
    fn of_tasks(tasks: TaskSet, view: View) -> Option<Self> {
        let next = tasks & !view.hidden;
        let ahead = Self { may_end: next == 0, next, future: tasks, certain: tasks, due: next };
        (!tasks.meets(view.avoided)).then_some(ahead)
    }
}

/// None if every path to the end of the node has an avoided task.
#[inline]
pub(super) fn continuations(node: &Node, marking: Marking, view: View) -> Option<Continuations> {
    match node.kind {
        NodeKind::Task => Continuations::of_tasks(node.tasks & !marking, view),
        _ => continuations_of_parts(node, marking, view),
    }
}

fn continuations_of_parts(node: &Node, marking: Marking, view: View) -> Option<Continuations> {
    let (of, is_begun) = (|part| continuations(part, marking, view), node.tasks.meets(marking));
    match node.kind {
        NodeKind::Task | NodeKind::Parallel => {
            node.parts.iter().try_fold(Continuations::END, |all, part| Some(all.beside(of(part)?)))
        }
        NodeKind::Sequence => (node.parts_left(marking).iter())
            .try_fold(Continuations::END, |all, part| Some(all.then(of(part)?, view))),
        NodeKind::Choice | NodeKind::Optional if is_begun => {
            of(&node.parts[node.present_part(marking)?])
        }
        NodeKind::Choice => node.parts.iter().filter_map(of).reduce(Continuations::or),
        NodeKind::Optional => {
            Some(of(&node.parts[0]).map_or(Continuations::END, |it| it.or(Continuations::END)))
        }
        NodeKind::Repeat if is_begun => {
            let again = continuations(&node.parts[0], 0, view).unwrap_or(Continuations::END);
            Some(of(&node.parts[0])?.then(again.or(Continuations::END), view))
        }
        NodeKind::Repeat => of(&node.parts[0]),
        NodeKind::AnyOf if node.has_complete_set(marking) => Some(Continuations::END),
        NodeKind::AnyOf => {
            let sets = node
                .parts
                .iter()
                .filter_map(|set| Continuations::of_tasks(set.tasks & !marking, view));
            let future = node.tasks & !marking & !view.avoided;
            Some(Continuations {
                next: future & !view.hidden,
                future,
                due: 0,
                ..sets.reduce(Continuations::or)?
            })
        }
    }
}

/// Writes all that `marking` says of the `visible` tasks beyond which of them are still to come:
/// the choices around them that are made, and how far their loops have come.
pub(super) fn outline(
    node: &Node,
    marking: Marking,
    visible: TaskSet,
    write: &mut dyn FnMut(TaskSet),
) {
    if !node.tasks.meets(visible) || !node.tasks.meets(marking) {
        return;
    }
    match node.kind {
        NodeKind::Repeat => return [node.tasks, node.tasks & marking].into_iter().for_each(write),
        NodeKind::Choice | NodeKind::Optional => [node.tasks, 0].into_iter().for_each(&mut *write),
        _ => {}
    }
    node.parts.iter().for_each(|part| outline(part, marking, visible, write));
}

//! What lies ahead of a marking.

use super::node::{Kind, Marking, Node, View};
use crate::bits::{Mask, TaskSet};

/// What the ways to the end have in common, and what they offer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Outlook {
    /// Some way has only hidden tasks left.
    pub may_end: bool,
    /// The visible tasks with which some way goes on.
    pub next: TaskSet,
    /// The tasks, hidden or not, that are on some way.
    pub future: TaskSet,
    /// Those that are on every way.
    pub certain: TaskSet,
    /// Those of `next` that any way can be reordered to begin with, so that they reveal nothing.
    pub due: TaskSet,
}

impl Outlook {
    const END: Self = Self { may_end: true, next: 0, future: 0, certain: 0, due: 0 };

    /// The ways of both.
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
        let outlook = Self { may_end: next == 0, next, future: tasks, certain: tasks, due: next };
        (!tasks.meets(view.avoided)).then_some(outlook)
    }
}

/// None if every way to the end of the node has an avoided task.
#[inline]
pub(super) fn outlook(node: &Node, marking: Marking, view: View) -> Option<Outlook> {
    match node.kind {
        Kind::Task => Outlook::of_tasks(node.tasks & !marking, view),
        _ => outlook_of_parts(node, marking, view),
    }
}

fn outlook_of_parts(node: &Node, marking: Marking, view: View) -> Option<Outlook> {
    let (of, is_begun) = (|part| outlook(part, marking, view), node.tasks.meets(marking));
    match node.kind {
        Kind::Task | Kind::Parallel => {
            node.parts.iter().try_fold(Outlook::END, |all, part| Some(all.beside(of(part)?)))
        }
        Kind::Sequence => (node.parts_left(marking).iter())
            .try_fold(Outlook::END, |all, part| Some(all.then(of(part)?, view))),
        Kind::Choice | Kind::Optional if is_begun => of(&node.parts[node.present_part(marking)?]),
        Kind::Choice => node.parts.iter().filter_map(of).reduce(Outlook::or),
        Kind::Optional => Some(of(&node.parts[0]).map_or(Outlook::END, |it| it.or(Outlook::END))),
        Kind::Repeat if is_begun => {
            let again = outlook(&node.parts[0], 0, view).unwrap_or(Outlook::END);
            Some(of(&node.parts[0])?.then(again.or(Outlook::END), view))
        }
        Kind::Repeat => of(&node.parts[0]),
        Kind::AnyOf if node.has_complete_set(marking) => Some(Outlook::END),
        Kind::AnyOf => {
            let sets =
                node.parts.iter().filter_map(|set| Outlook::of_tasks(set.tasks & !marking, view));
            let future = node.tasks & !marking & !view.avoided;
            Some(Outlook {
                next: future & !view.hidden,
                future,
                due: 0,
                ..sets.reduce(Outlook::or)?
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
        Kind::Repeat => return [node.tasks, node.tasks & marking].into_iter().for_each(write),
        Kind::Choice | Kind::Optional => [node.tasks, 0].into_iter().for_each(&mut *write),
        _ => {}
    }
    node.parts.iter().for_each(|part| outline(part, marking, visible, write));
}

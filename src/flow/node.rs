//! A flow as a tree whose nodes know their tasks.

use super::Step;
use crate::bits::{Mask, TaskSet};

/// The tasks done in the present round of each step that is under way. A sequence keeps only those
/// of its present part. A case starts with none.
pub(crate) type Marking = TaskSet;

/// How a question reads the flow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct View {
    /// Tasks that will not come, so no path leads through them.
    pub avoided: TaskSet,
    /// Tasks that pass unseen. An automaton shows them all the same.
    pub hidden: TaskSet,
}

impl View {
    pub fn avoiding(avoided: TaskSet) -> Self {
        Self { avoided, hidden: 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NodeKind {
    Task,
    Sequence,
    Parallel,
    Choice,
    Optional,
    Repeat,
    /// Its parts are its sets.
    AnyOf,
}

#[derive(Debug)]
pub(super) struct Node {
    pub kind: NodeKind,
    pub tasks: TaskSet,
    pub parts: Box<[Node]>,
}

impl Node {
    /// Makes the tree of a valid flow, in which each task stands for its `instances`.
    pub fn new(step: &Step, instances: &[TaskSet]) -> Self {
        let all = |steps: &[Step]| steps.iter().map(|step| Self::new(step, instances)).collect();
        match step {
            Step::Task(task) => Self::of_tasks(NodeKind::Sequence, instances[*task as usize]),
            Step::Sequence(steps) => Self::of_parts(NodeKind::Sequence, all(steps)),
            Step::Parallel(steps) => Self::of_parts(NodeKind::Parallel, all(steps)),
            Step::Choice(steps) => Self::of_parts(NodeKind::Choice, all(steps)),
            Step::Optional(step) => {
                Self::of_parts(NodeKind::Optional, vec![Self::new(step, instances)])
            }
            Step::Repeat(step) => {
                Self::of_parts(NodeKind::Repeat, vec![Self::new(step, instances)])
            }
            Step::AnyOf(sets) => {
                let set = |tasks: &Vec<u32>| {
                    let tasks = tasks.iter().fold(0, |all, &task| all | instances[task as usize]);
                    Self::of_tasks(NodeKind::Parallel, tasks)
                };
                Self::of_parts(NodeKind::AnyOf, sets.iter().map(set).collect())
            }
        }
    }

    fn of_tasks(kind: NodeKind, tasks: TaskSet) -> Self {
        let leaf =
            |task| Self { kind: NodeKind::Task, tasks: TaskSet::single(task), parts: [].into() };
        Self::of_parts(kind, tasks.members().map(leaf).collect())
    }

    fn of_parts(kind: NodeKind, mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 && !matches!(kind, NodeKind::Optional | NodeKind::Repeat) {
            return parts.swap_remove(0);
        }
        Self {
            kind,
            tasks: parts.iter().fold(0, |all, part| all | part.tasks),
            parts: parts.into(),
        }
    }

    /// The part of a sequence or a choice that is under way.
    pub fn present_part(&self, marking: Marking) -> Option<usize> {
        match self.tasks.meets(marking) {
            true => self.parts.iter().position(|part| part.tasks.meets(marking)),
            false => None,
        }
    }

    /// The parts of a sequence or a parallel step that are not behind the case.
    pub fn parts_left(&self, marking: Marking) -> &[Self] {
        match self.kind {
            NodeKind::Sequence => &self.parts[self.present_part(marking).unwrap_or(0)..],
            _ => &self.parts,
        }
    }

    pub fn has_complete_set(&self, marking: Marking) -> bool {
        self.parts.iter().any(|set| set.tasks.is_within(marking))
    }
}

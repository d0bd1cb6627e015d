//! A schema's flow: its tree, and what holds of its tasks in every case.

use super::Step;
use super::advance::advance;
use super::node::{Kind, Marking, Node, View};
use super::outlook::{Outlook, outline, outlook};
use super::way::{Wish, inevitable, way};
use crate::bits::{Mask, TaskSet};

#[derive(Debug)]
pub(crate) struct AnyOf {
    pub tasks: TaskSet,
    pub sets: Vec<TaskSet>,
}

#[derive(Debug)]
pub(crate) struct Flow {
    pub steps: Step,
    root: Node,
    /// The tasks as the flow lists them.
    pub order: Vec<usize>,
    /// The tasks that may come more than once.
    pub looping: TaskSet,
    pub any_ofs: Vec<AnyOf>,
    /// The tasks of all the `any_ofs`.
    pub alternatives: TaskSet,
    rivals: Vec<TaskSet>,
    reopeners: Vec<TaskSet>,
}

impl Flow {
    /// Compiles a valid flow. `places` has a set for each task, further places included.
    pub fn new(step: &Step, places: &[TaskSet]) -> Self {
        let root = Node::new(step, places);
        let mut flow = Self {
            steps: step.clone(),
            root: Node { parts: [].into(), ..root },
            order: Vec::new(),
            looping: 0,
            any_ofs: Vec::new(),
            alternatives: 0,
            rivals: vec![0; places.len()],
            reopeners: vec![0; places.len()],
        };
        flow.survey(&root, false);
        Self { root, ..flow }
    }

    fn survey(&mut self, node: &Node, is_in_loop: bool) {
        node.parts.iter().for_each(|it| self.survey(it, is_in_loop || node.kind == Kind::Repeat));
        let set_apart = |table: &mut [TaskSet], among: TaskSet| {
            for part in &node.parts {
                for task in (part.tasks & among).members() {
                    table[task] |= node.tasks & among & !part.tasks;
                }
            }
        };
        match node.kind {
            Kind::Task => self.order.push(node.tasks.first()),
            Kind::Choice if !is_in_loop => set_apart(&mut self.rivals, node.tasks),
            Kind::Parallel => set_apart(&mut self.reopeners, self.looping),
            Kind::Repeat => {
                self.looping |= node.tasks;
                node.tasks.members().for_each(|task| self.reopeners[task] |= node.tasks);
            }
            Kind::AnyOf => {
                self.alternatives |= node.tasks;
                let sets = node.parts.iter().map(|set| set.tasks).collect();
                self.any_ofs.push(AnyOf { tasks: node.tasks, sets });
            }
            _ => {}
        }
    }

    /// The tasks that no case has together with `task`.
    pub fn rivals(&self, task: usize) -> TaskSet {
        self.rivals[task]
    }

    /// Whether no case has all these tasks.
    pub fn has_rivals(&self, tasks: TaskSet) -> bool {
        tasks.members().any(|task| self.rivals[task].meets(tasks))
    }

    /// The tasks whose rework can reopen one of `tasks`: those of its loops, and of loops beside it.
    pub fn reopeners(&self, tasks: TaskSet) -> TaskSet {
        (tasks & self.looping).members().fold(0, |all, task| all | self.reopeners[task])
    }

    pub fn in_order(&self, tasks: TaskSet) -> impl Iterator<Item = usize> {
        self.order.iter().copied().filter(move |&task| tasks.has(task))
    }

    /// None if no way to the end is left.
    pub fn outlook(&self, markings: &[Marking], view: View) -> Option<Outlook> {
        markings
            .iter()
            .filter_map(|&marking| outlook(&self.root, marking, view))
            .reduce(Outlook::or)
    }

    /// Gives `reached` each marking that can follow when `task` is done.
    pub fn advance(
        &self,
        marking: Marking,
        task: usize,
        view: View,
        reached: &mut dyn FnMut(Marking),
    ) {
        advance(&self.root, marking, task, view, reached).into_iter().for_each(reached);
    }

    /// The marking after `task`, if it fits without a new round of any loop.
    pub fn proceed(&self, marking: Marking, task: usize) -> Option<Marking> {
        advance(&self.root, marking, task, View::default(), &mut |_| {})
    }

    /// The tasks of a way to the end, with many of the `wanted` ones and otherwise few.
    pub fn way(&self, markings: &[Marking], wanted: TaskSet, avoided: TaskSet) -> Option<TaskSet> {
        let wish = Wish { wanted, avoided, has_rounds: false };
        markings.iter().find_map(|&marking| way(&self.root, marking, wish))
    }

    /// The tasks that a case has on every way that has `task`, itself among them.
    pub fn companions(&self, task: usize) -> TaskSet {
        self.root.tasks.filtered(|other| {
            let without = outlook(&self.root, 0, View::avoiding(TaskSet::single(other)));
            without.is_none_or(|it| !it.future.has(task))
        })
    }

    /// Tasks that the case can be made to have once `task` is done, whatever came before, with many
    /// of the `wanted` ones.
    pub fn way_after(&self, task: usize, wanted: TaskSet) -> TaskSet {
        let wish = Wish { wanted, avoided: 0, has_rounds: false };
        let (mut node, mut tasks) = (&self.root, 0);
        while let Some(place) = node.parts.iter().position(|part| part.tasks.has(task)) {
            for (index, part) in node.parts.iter().enumerate() {
                tasks |= match node.kind {
                    Kind::Sequence if index > place => way(part, 0, wish).unwrap_or(0),
                    Kind::Parallel if index != place => inevitable(part, wish, true),
                    _ => 0,
                };
            }
            node = &node.parts[place];
        }
        tasks
    }

    /// Describes a marking. Two with one description and the same `visible` tasks to come have the
    /// same ways, once all other tasks are hidden.
    pub fn outline(&self, marking: Marking, visible: TaskSet, write: &mut dyn FnMut(TaskSet)) {
        outline(&self.root, marking, visible, write);
    }
}

//! A schema's flow: its tree or its automaton, and what holds of its tasks in every case.

use super::Step;
use super::advance::advance;
use super::automaton::{Automaton, State};
use super::continuations::{Continuations, continuations, outline};
use super::node::{Marking, Node, NodeKind, View};
use super::way::{Wish, way, way_after};
use crate::bits::{Mask, TaskSet};
use std::sync::Arc;

#[derive(Debug)]
pub(crate) struct AnyOf {
    pub tasks: TaskSet,
    pub sets: Vec<TaskSet>,
}

/// A flow as a builder holds it.
#[derive(Clone, Debug)]
pub(crate) enum Given {
    Steps(Step),
    /// The steps that a process model amounts to.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only models make one"))]
    Regions(Step),
    /// Its tasks are instances already.
    #[cfg_attr(not(feature = "formats"), expect(dead_code, reason = "only models make one"))]
    Automaton(Arc<Automaton>),
}

impl Given {
    pub fn is_from_model(&self) -> bool {
        !matches!(self, Self::Steps(_))
    }
}

#[derive(Debug)]
enum Form {
    /// It has the steps, unless they come from a model.
    Tree(Option<Step>, Node),
    Automaton(Arc<Automaton>),
}

#[derive(Debug)]
pub(crate) struct Flow {
    form: Form,
    /// The tasks as the flow lists them.
    pub order: Vec<usize>,
    /// The tasks that may come more than once.
    pub looping: TaskSet,
    /// Those that can be bound to come again once they are done. A tree has none.
    pub recurring: TaskSet,
    pub any_ofs: Vec<AnyOf>,
    /// The tasks of all the `any_ofs`.
    pub alternatives: TaskSet,
    exclusive: Vec<TaskSet>,
    reopeners: Vec<TaskSet>,
}

impl Flow {
    /// Compiles a valid flow. `instances` has a set for each task, further instances included.
    pub fn new(given: &Given, instances: &[TaskSet]) -> Self {
        let blank = |form| Self {
            form,
            order: Vec::new(),
            looping: 0,
            recurring: 0,
            any_ofs: Vec::new(),
            alternatives: 0,
            exclusive: vec![0; instances.len()],
            reopeners: vec![0; instances.len()],
        };
        match given {
            Given::Steps(step) | Given::Regions(step) => {
                let written = (!given.is_from_model()).then(|| step.clone());
                let mut flow = blank(Form::Tree(written, Node::new(step, instances)));
                flow.survey(&Node::new(step, instances), false);
                flow
            }
            Given::Automaton(automaton) => {
                let (later, all) =
                    (automaton.successors(instances.len()), TaskSet::prefix(instances.len()));
                let exclusive = |task: usize| {
                    all.filtered(|it| it != task && !later[task].has(it) && !later[it].has(task))
                };
                let looping = all.filtered(|task| later[task].has(task));
                let recurs =
                    |task| automaton.targets(task).any(|it| automaton.ahead(it).certain.has(task));
                Self {
                    order: automaton.order(&later),
                    looping,
                    recurring: looping.filtered(recurs),
                    exclusive: all.members().map(exclusive).collect(),
                    ..blank(Form::Automaton(automaton.clone()))
                }
            }
        }
    }

    fn survey(&mut self, node: &Node, is_in_loop: bool) {
        node.parts
            .iter()
            .for_each(|it| self.survey(it, is_in_loop || node.kind == NodeKind::Repeat));
        let set_apart = |table: &mut [TaskSet], among: TaskSet| {
            for part in &node.parts {
                for task in (part.tasks & among).members() {
                    table[task] |= node.tasks & among & !part.tasks;
                }
            }
        };
        match node.kind {
            NodeKind::Task => self.order.push(node.tasks.first()),
            NodeKind::Choice if !is_in_loop => set_apart(&mut self.exclusive, node.tasks),
            NodeKind::Parallel => set_apart(&mut self.reopeners, self.looping),
            NodeKind::Repeat => {
                self.looping |= node.tasks;
                node.tasks.members().for_each(|task| self.reopeners[task] |= node.tasks);
            }
            NodeKind::AnyOf => {
                self.alternatives |= node.tasks;
                let sets = node.parts.iter().map(|set| set.tasks).collect();
                self.any_ofs.push(AnyOf { tasks: node.tasks, sets });
            }
            _ => {}
        }
    }

    /// The tasks that no case has together with `task`.
    pub fn exclusive(&self, task: usize) -> TaskSet {
        self.exclusive[task]
    }

    /// Whether no case has all these tasks.
    pub fn has_exclusive(&self, tasks: TaskSet) -> bool {
        tasks.members().any(|task| self.exclusive[task].meets(tasks))
    }

    /// The tasks whose rework can reopen one of `tasks`: those of its loops, and of loops beside it.
    pub fn reopeners(&self, tasks: TaskSet) -> TaskSet {
        (tasks & self.looping).members().fold(0, |all, task| all | self.reopeners[task])
    }

    pub fn in_order(&self, tasks: TaskSet) -> impl Iterator<Item = usize> {
        self.order.iter().copied().filter(move |&task| tasks.has(task))
    }

    pub fn steps(&self) -> Option<&Step> {
        match &self.form {
            Form::Tree(steps, _) => steps.as_ref(),
            Form::Automaton(_) => None,
        }
    }

    pub fn automaton(&self) -> Option<&Automaton> {
        match &self.form {
            Form::Tree(..) => None,
            Form::Automaton(automaton) => Some(automaton),
        }
    }

    /// The further tasks that a game on the `open` ones has to see. In a tree a task shows by itself
    /// which branches the case is on. In an automaton any other may show it sooner, so none is hidden.
    pub fn observed(&self, open: TaskSet, has_rework: bool) -> TaskSet {
        match self.form {
            Form::Tree(..) if has_rework => self.reopeners(open),
            Form::Tree(..) => 0,
            Form::Automaton(_) => TaskSet::MAX,
        }
    }

    /// About how many steps of work a question takes, beyond one.
    pub fn effort(&self) -> u64 {
        self.automaton().map_or(0, |it| it.edge_count() as u64 / 128)
    }

    /// None if no path to the end is left.
    pub fn continuations(&self, markings: &[Marking], view: View) -> Option<Continuations> {
        let of = |&marking: &Marking| match &self.form {
            Form::Tree(_, root) => continuations(root, marking, view),
            Form::Automaton(automaton) => automaton.continuations(marking as State, view.avoided),
        };
        markings.iter().filter_map(of).reduce(Continuations::or)
    }

    /// Gives `reached` each marking that can follow when `task` is done.
    pub fn advance(
        &self,
        marking: Marking,
        task: usize,
        view: View,
        reached: &mut dyn FnMut(Marking),
    ) {
        let onward = match &self.form {
            Form::Tree(_, root) => advance(root, marking, task, view, reached),
            Form::Automaton(_) => self.proceed(marking, task),
        };
        onward.into_iter().for_each(reached);
    }

    /// The marking after `task`, if it fits. In a tree, it must not begin a new round of any loop.
    pub fn proceed(&self, marking: Marking, task: usize) -> Option<Marking> {
        match &self.form {
            Form::Tree(_, root) => advance(root, marking, task, View::default(), &mut |_| {}),
            Form::Automaton(automaton) => automaton.after(marking as State, task).map(Into::into),
        }
    }

    /// In an automaton, the first task of a shortest path to the end.
    pub fn nearer_to_end(&self, marking: Marking, avoided: TaskSet) -> Option<usize> {
        self.automaton()?.nearer_to_end(marking as State, avoided)
    }

    /// The tasks of a path to the end, with many of the `wanted` ones and otherwise few.
    pub fn way(&self, markings: &[Marking], wanted: TaskSet, avoided: TaskSet) -> Option<TaskSet> {
        let wish = Wish { wanted, avoided, has_rounds: false };
        markings.iter().find_map(|&marking| match &self.form {
            Form::Tree(_, root) => way(root, marking, wish),
            Form::Automaton(automaton) => automaton.way(marking as State, wanted, avoided),
        })
    }

    /// The tasks of a whole path that has all the `wanted` ones, and no others if that can be.
    pub fn way_with(&self, wanted: TaskSet, avoided: TaskSet) -> Option<TaskSet> {
        let Some(automaton) = self.automaton().filter(|_| !self.has_exclusive(wanted)) else {
            return self.way(&[0], wanted, avoided).filter(|&way| wanted.is_within(way));
        };
        let route = |avoided| automaton.route(0, wanted, avoided);
        let tasks = route(avoided | !wanted).or_else(|| route(avoided))?;
        Some(tasks.into_iter().fold(0, |all, task| all | TaskSet::single(task)))
    }

    /// For each task, those that a case has on every path that has it, itself among them.
    pub fn companions(&self) -> Vec<TaskSet> {
        let all = TaskSet::prefix(self.order.len());
        let without = |task| self.continuations(&[0], View::avoiding(TaskSet::single(task)));
        let futures =
            Vec::from_iter(all.members().map(|it| without(it).unwrap_or_default().future));
        all.members().map(|task| all.filtered(|other| !futures[other].has(task))).collect()
    }

    /// Tasks that the case can be made to have once `task` is done, whatever came before, with many
    /// of the `wanted` ones.
    pub fn way_after(&self, task: usize, wanted: TaskSet) -> TaskSet {
        match &self.form {
            Form::Tree(_, root) => way_after(root, task, wanted),
            Form::Automaton(automaton) => automaton.way_after(task, wanted),
        }
    }

    /// Describes a marking. Two with one description and the same `visible` tasks to come have the
    /// same paths, once all other tasks are hidden.
    pub fn outline(&self, marking: Marking, visible: TaskSet, write: &mut dyn FnMut(TaskSet)) {
        match &self.form {
            Form::Tree(_, root) => outline(root, marking, visible, write),
            Form::Automaton(_) => write(marking),
        }
    }
}

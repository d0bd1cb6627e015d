//! A policy's `process`: the tasks, the flow and the grants that it takes from a model.

use super::groups::Groups;
use super::named_file;
use super::symbols::Symbols;
use crate::bits::{Mask, TaskSet};
use crate::flow::{Flow, View};
use crate::format::bpmn::{
    self, Diagram, Element, HumanTask, MAX_ACTIVITIES, Model, Process, Staffed,
};
use crate::format::document::{Fields, Name, Node, Shape};
use crate::format::printable::quoted;
use crate::format::spelling::folded;
use crate::format::text::{Place, Text};
use crate::format::{Diagnostic, Result, Source};
use crate::model::{Constraint, ConstraintId, MAX_TASKS, SchemaBuilder, Task};
use crate::policy::Entry;
use std::collections::HashMap;
use std::path::Path;

const GRANT_IT: &str =
    "give it a \"grant\", or list it under \"process.automatic\" if nobody does it";

/// What a policy says about its model.
pub(super) struct Settings<'a> {
    place: Place<'a>,
    file: Option<Name<'a, 'a>>,
    id: Option<Name<'a, 'a>>,
    automatic: Vec<Node<'a>>,
}

impl<'a> Settings<'a> {
    /// None if the policy has no model, and none `is_given`.
    pub fn read(policy: &Fields<'a>, is_given: bool) -> Result<Option<Self>> {
        let mut this = Self { place: policy.place, file: None, id: None, automatic: Vec::new() };
        match policy.get("process") {
            None if !is_given => return Ok(None),
            None => {}
            Some(node) if node.shape() == Shape::String => {
                (this.place, this.file) = (node.place(), Some(node.name()?));
            }
            Some(node) => {
                let fields = node.fields(&["file", "id", "automatic"])?;
                let [file, id] =
                    ["file", "id"].map(|key| fields.get(key).map(Node::name).transpose());
                let automatic = fields.list("automatic", "tasks")?;
                this = Self { place: node.place(), file: file?, id: id?, automatic };
            }
        }
        match policy.get("flow") {
            Some(flow) => Err(flow.error("the policy has both a flow and a process model")),
            None => Ok(Some(this)),
        }
    }

    pub fn open(&self, folder: Option<&Path>) -> Result<Source<'static>> {
        named_file::open("model", self.place, self.file.as_ref(), folder)
    }

    /// The numbers of the tasks that it lists. Warns of the empty sub-processes that it does not.
    fn automatic_tasks(&self, names: &Symbols, sub_processes: &[&Element]) -> Result<Vec<u32>> {
        let mut empty = HashMap::new();
        for element in sub_processes {
            empty
                .extend([element.id(), &element.name()].map(|it| (folded(it).into_owned(), false)));
        }
        let mut automatic = Vec::new();
        for node in &self.automatic {
            let name = node.name()?;
            match (names.resolve(&name), empty.get_mut(&*folded(&name.spelling))) {
                (Err(_), Some(is_listed)) => *is_listed = true,
                (task, _) => automatic.push(task?),
            }
        }
        for element in sub_processes {
            if ![element.id(), &element.name()].iter().any(|it| empty[&*folded(it)]) {
                element.warn(
                    "is empty, so it is taken as automatic",
                    "list it under \"process.automatic\", or if people work in it, give it their tasks",
                );
            }
        }
        Ok(automatic)
    }

    fn choose<'b>(&self, mut all: Vec<Process<'b>>) -> Result<Process<'b>> {
        if let Some(id) = &self.id {
            return Ok(all.swap_remove(Process::find(&all, &id.spelling, Some(id.place))?));
        }
        let is_main = |&place: &usize| {
            all[place].size().0 > 0 && !all.iter().any(|other| other.calls(&all[place]))
        };
        match Vec::from_iter((0..all.len()).filter(is_main))[..] {
            [] => Ok(all.swap_remove(Process::largest(&all))),
            [only] => Ok(all.swap_remove(only)),
            ref several => {
                let ids =
                    Vec::from_iter(several.iter().take(16).map(|&it| quoted(all[it].element.id())));
                Err((self.place.error("the model has several processes with human tasks"))
                    .with_hint(format!("set \"process.id\" to one of {}", ids.join(", "))))
            }
        }
    }
}

/// The human tasks of the chosen process, in the order of their numbers.
pub(super) struct Modelled<'a> {
    model: &'a Model<'a>,
    process: &'a Element<'a>,
    tasks: Vec<HumanTask<'a>>,
}

impl<'a> Modelled<'a> {
    pub fn new(settings: &Settings, model: &'a Model<'a>) -> Result<Self> {
        let process = settings.choose(Process::all(model)?)?;
        let all = Vec::from_iter(process.tasks(model));
        let names = symbols(&all, MAX_ACTIVITIES)?;
        let automatic = settings.automatic_tasks(&names, &process.empty)?;
        let tasks =
            Vec::from_iter((0..).zip(all).filter(|it| !automatic.contains(&it.0)).map(|it| it.1));
        match tasks.is_empty() {
            true => Err(process.element.error("has no human task")),
            false => Ok(Self { model, process: process.element, tasks }),
        }
    }

    pub fn symbols(&self) -> Result<Symbols<'a>> {
        symbols(&self.tasks, MAX_TASKS)
    }

    pub fn text(&self) -> &'a Text<'a> {
        self.process.place.text
    }

    pub fn diagrams(&self) -> Vec<Diagram> {
        bpmn::diagrams(self.model, &self.tasks.iter().map(|it| it.element.id()).zip(0..).collect())
    }

    /// Sets the flow, and first the counts of the tasks that are not `counted` by the policy.
    pub fn set_flow(&self, builder: &mut SchemaBuilder, counted: TaskSet) -> Result<Flow> {
        for (number, task) in self.tasks.iter().enumerate().filter(|it| !counted.has(it.0)) {
            let Some(count) = task.count else { continue };
            builder
                .set_count(number as Task, count)
                .map_err(|why| task.element.place.locate(why))?;
            if count > 1 && task.may_end_early() {
                task.element.warn(
                    &format!(
                        "may end before its {count} instances do, but all are taken as needed"
                    ),
                    "give it the \"count\" of users that it needs",
                );
            }
        }
        let (places, mut staffed) = (builder.instances(), HashMap::new());
        for (number, task) in self.tasks.iter().enumerate() {
            let has_count = counted.has(number) || task.count.is_some();
            staffed.insert(task.element.id(), Staffed { places: places[number], has_count });
        }
        let given = bpmn::flow(bpmn::wire(self.model, self.process, &staffed)?, self.tasks.len())?;
        let flow = Flow::new(&given, &places);
        builder.adopt_flow(given);
        let coming = coming_without(&flow, 0);
        for (_, task) in self.tasks.iter().enumerate().filter(|it| !coming.has(it.0)) {
            task.element.warn(
                "is on no way through the process, so it never comes",
                "lead a flow to it, or list it under \"process.automatic\"",
            );
        }
        Ok(flow)
    }

    /// Adds to each user's tasks those that the model gives them, but for the `granted` ones, which
    /// the policy settles. Returns the tasks that are bound to the `starting` ones.
    pub fn grant(
        &self,
        groups: &mut Groups,
        (authorized, entries): (&mut [TaskSet], &mut [Entry]),
        flow: &Flow,
        (granted, starting): (TaskSet, TaskSet),
    ) -> Result<TaskSet> {
        let (mut bound, unstarted) = (TaskSet::EMPTY, coming_without(flow, starting));
        for (number, HumanTask { element, assignment, .. }) in self.tasks.iter().enumerate() {
            let task = TaskSet::single(number);
            if assignment.is_for_initiator && starting != 0 && !task.meets(starting | unstarted) {
                bound |= task;
                if starting.meets(flow.looping) && !granted.meets(task) {
                    element.warn(
                        "is bound to the starting task's latest user, whom rework can change",
                        "have rework go to a task of its own, or give this one a \"grant\"",
                    );
                }
            }
            if granted.meets(task) {
                continue;
            }
            let name = |spelling: &'_ String| Name::new(element.place, spelling.clone().into());
            let mut members = Vec::new();
            entries[number].place = element.place.cited();
            for spelling in &assignment.users {
                members.extend(or_warn(element, groups.user(&name(spelling)?)));
            }
            for spelling in &assignment.roles {
                if let Some((role, holders)) = or_warn(element, groups.holders_of(&name(spelling)?))
                {
                    entries[number].roles.push(role);
                    members.extend(holders);
                }
            }
            members.into_iter().for_each(|user| authorized[user as usize] |= task);
            if assignment.is_in_initiator_lane && !starting.meets(task) {
                element.warn(
                    "seems to be for whoever started the case, but goes to all who have its lane's role",
                    "bind it to the starting task and give it a \"grant\", or if it starts the case, set \"starts = true\"",
                );
            }
            if let Some(doubt) = &assignment.doubt {
                element.warn(&format!("{doubt}; that grants nobody"), GRANT_IT);
            } else if assignment.is_for_initiator && !bound.meets(task) {
                let (predicate, hint) = match (starting.meets(task), starting) {
                    (true, _) => ("starts the case, but nobody is said to", "give it a \"grant\""),
                    (_, 0) => (
                        "is for whoever started the case, who is not known; that grants nobody",
                        "give the task that they start with \"starts = true\", or this one a \"grant\"",
                    ),
                    _ => (
                        "is for whoever started the case, but can come without a starting task",
                        "give each task that they can start with \"starts = true\", or this one a \"grant\"",
                    ),
                };
                element.warn(predicate, hint);
            }
        }
        let starters = authorized.iter_mut().filter(|tasks| tasks.meets(starting));
        starters.for_each(|tasks| *tasks |= bound & !granted);
        Ok(bound)
    }

    /// Takes away what the model excludes, whoever grants it.
    pub fn exclude(&self, groups: &Groups, authorized: &mut [TaskSet]) -> Result<()> {
        for (number, HumanTask { element, assignment, .. }) in self.tasks.iter().enumerate() {
            for spelling in &assignment.excluded {
                match groups.user(&Name::new(element.place, spelling.into())?) {
                    Ok(user) => authorized[user as usize] &= !TaskSet::single(number),
                    Err(problem) => element.warn(
                        &format!("excludes nobody: {}", problem.cause()),
                        "name whoever is meant in the task's \"deny\"",
                    ),
                }
            }
        }
        Ok(())
    }

    /// A grant does not settle an exclusion. `restricted` has the tasks with a denial or a constraint.
    pub fn warn_of_exclusions(&self, granted: TaskSet, restricted: TaskSet) {
        let tasks = (granted & !restricted).members().map(|task| &self.tasks[task]);
        for task in tasks.filter(|it| it.assignment.hides_exclusion) {
            task.element.warn(
                "excludes users by an expression, but the policy keeps nobody from it",
                "add the separation that it stands for, or give the task a \"deny\"",
            );
        }
    }

    /// jBPM gives a lane's later tasks to whoever did its first, which no separation survives.
    pub fn warn_of_binding_lanes(&self, builder: &SchemaBuilder, constraints: usize) {
        let mut warned = TaskSet::EMPTY;
        for (scope, _) in (0..constraints as ConstraintId).filter_map(|it| builder.keeps_apart(it))
        {
            let tasks = scope & TaskSet::prefix(self.tasks.len());
            for later in (tasks & !warned).members() {
                let HumanTask { element, binding_lane: lane @ Some(_), .. } = &self.tasks[later]
                else {
                    continue;
                };
                let mut earlier =
                    (tasks & TaskSet::prefix(later)).members().map(|it| &self.tasks[it]);
                if let Some(other) = earlier.find(|it| it.binding_lane == *lane) {
                    warned |= TaskSet::single(later);
                    element.warn(
                        &format!(
                            "is kept apart from {}, but jBPM gives the tasks of a lane to one user",
                            quoted(other.element.id())
                        ),
                        "put them in different lanes, or turn off the engine's \"Autoclaim\"",
                    );
                }
            }
        }
    }

    /// Adds the bindings to whoever started the case, after the policy's own constraints.
    pub fn bind(
        &self,
        builder: &mut SchemaBuilder,
        bound: TaskSet,
        starting: TaskSet,
    ) -> Result<()> {
        for (task, start) in
            bound.members().flat_map(|task| starting.members().map(move |it| (task, it)))
        {
            let (element, binding) =
                (self.tasks[task].element, Constraint::binding(start as Task, task as Task));
            if builder.unclear_count(&binding).is_some() {
                return Err(element.error(
                    "is for whoever started the case, but it or the starting task has a count",
                ));
            }
            let id = builder.add(binding).map_err(|why| element.place.locate(why))?;
            builder.name_constraint(id, &format!("initiator does {}", element.id()))?;
        }
        Ok(())
    }
}

fn symbols<'a>(tasks: &[HumanTask<'a>], limit: u32) -> Result<Symbols<'a>> {
    let mut symbols = Symbols::new("task", limit);
    for HumanTask { element, .. } in tasks {
        if element.id().is_empty() {
            return Err(element.error("has no id"));
        }
        symbols.define(&Name::new(element.place, element.id().into())?)?;
    }
    symbols.add_titles(tasks.iter().map(|it| it.element.name()));
    Ok(symbols)
}

/// The tasks of the paths that have none of the `avoided` ones.
fn coming_without(flow: &Flow, avoided: TaskSet) -> TaskSet {
    flow.continuations(&[0], View::avoiding(avoided)).map_or(0, |it| it.future)
}

/// A name that the policy and its staff list lack grants nobody, which is safe.
fn or_warn<T>(task: &Element, found: std::result::Result<T, Diagnostic>) -> Option<T> {
    let warn = |problem: &Diagnostic| {
        let near = problem.hint().filter(|it| it.starts_with("did you")).unwrap_or(GRANT_IT);
        task.warn(&format!("has an assignment that grants nobody: {}", problem.cause()), near);
    };
    found.inspect_err(warn).ok()
}

//! A *uniform* plan serves every path. With it the organisation needs no knowledge of the future,
//! and a task that comes again goes to the same user, so the position is safe.

use super::conditions::{Conditions, GameConstraint};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Budget, Ending, Stop};
use crate::flow::View;
use crate::model::{Plan, is_settled};

/// The most combinations of sets of any-of steps that are tried.
const MOST_COMBINATIONS: usize = 8;
/// The most steps in listing the parts of one constraint's scope that a case may end with.
const MOST_STEPS: u32 = 256;

/// How some open tasks fare if each goes to its user in a guess.
#[derive(Clone, Copy)]
pub(super) struct Guessed {
    /// Those that have a permitted user and need one.
    pub staffed: TaskSet,
    /// Each constraint that may fail has one of these. A group without any is safe.
    pub conflicts: TaskSet,
}

/// Checks a guess on the `open` tasks. The `certain` ones come on every path.
pub(super) fn check(
    conditions: Conditions,
    position: &Position,
    (open, certain): (TaskSet, TaskSet),
    guess: &Plan,
    budget: &mut Budget,
) -> Result<Guessed, Stop> {
    let is_permitted =
        |task| guess.user(task as u32).is_some_and(|user| conditions.permits(position, task, user));
    let mut staffed = open.filtered(is_permitted);
    let mut conflicts = open & (!staffed & !conditions.flow.alternatives | position.released);
    let mut avoided = conditions.query.skipped;
    for any_of in conditions.flow.any_ofs.iter().filter(|it| it.tasks.meets(open)) {
        match any_of.sets.iter().find(|set| !set.meets(avoided | open & !staffed)) {
            Some(set) => avoided |= any_of.tasks & open & !set,
            None => conflicts |= any_of.tasks & open,
        }
    }
    staffed &= !avoided;
    let mut plan = position.latest.clone();
    plan.copy(guess, staffed);
    for constraint in conditions.on(open) {
        let (scope, optional) = (constraint.scope, constraint.scope & staffed & !certain);
        let holds = scope.meets(conflicts)
            || (optional == 0 || !constraint.varies)
                && conditions.holds_at_end(constraint, &plan, position.settled)?
            || optional != 0 && {
                let visit = &mut |absent: TaskSet, budget: &mut Budget| {
                    if conditions.schema.constraint(constraint.id).calls_host() {
                        budget.poll()?;
                    }
                    let tasks = scope & plan.tasks() & !absent;
                    Ok(is_settled(tasks, position.settled)
                        || conditions.schema.holds_on(constraint.id, &plan, tasks)?)
                };
                Endings { conditions, position, budget, visit, steps: MOST_STEPS }
                    .all(optional, 0, avoided)?
            };
        conflicts |= if holds { 0 } else { scope & open };
    }
    Ok(Guessed { staffed, conflicts })
}

/// The open tasks that a uniform plan has, for some choices of one set in each any-of step.
pub(super) fn staffed_sets(conditions: Conditions, open: TaskSet) -> impl Iterator<Item = TaskSet> {
    (0..MOST_COMBINATIONS).map_while(move |mut combination| {
        let mut staffed = open;
        for any_of in conditions.flow.any_ofs.iter().filter(|it| it.tasks.meets(open)) {
            let mut sets = any_of.sets.iter().filter(|set| !set.meets(conditions.query.skipped));
            let count = sets.clone().count().max(1);
            staffed &= !any_of.tasks | sets.nth(combination % count).unwrap_or(&0);
            combination /= count;
        }
        (combination == 0).then_some(staffed)
    })
}

#[derive(Clone, Copy)]
pub(super) struct Tasks {
    pub open: TaskSet,
    /// Those of them that the plan has.
    pub staffed: TaskSet,
    pub certain: TaskSet,
}

/// Whether a constraint on a uniform plan is better judged by its endings than on all its tasks,
/// which would ask too little of it, or too much.
pub(super) fn has_endings(
    conditions: Conditions,
    constraint: &GameConstraint,
    tasks: Tasks,
) -> bool {
    let staffed = constraint.scope & tasks.staffed;
    !staffed.is_within(tasks.certain)
        && (constraint.varies || conditions.flow.has_exclusive(staffed))
}

/// Gives `add` the endings of each constraint that has them. False if they are too many.
pub(super) fn list_endings(
    conditions: Conditions,
    position: &Position,
    tasks: Tasks,
    budget: &mut Budget,
    add: &mut dyn FnMut(Ending) -> bool,
) -> Result<bool, Stop> {
    let Tasks { open, staffed, certain } = tasks;
    let avoided = conditions.query.skipped | open & !staffed & !position.latest.tasks();
    for constraint in conditions.on(open).filter(|it| has_endings(conditions, it, tasks)) {
        let (id, whole) = (constraint.id, constraint.scope & (staffed | position.latest.tasks()));
        let visit = &mut |absent: TaskSet, _: &mut Budget| {
            let tasks = whole & !absent;
            Ok(tasks == 0 || is_settled(tasks, position.settled) || add(Ending { id, tasks }))
        };
        let mut endings = Endings { conditions, position, budget, visit, steps: MOST_STEPS };
        if !endings.all(whole & staffed & !certain, 0, avoided)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Goes through the parts of one constraint's scope with which a case may end.
struct Endings<'a> {
    conditions: Conditions<'a>,
    position: &'a Position,
    budget: &'a mut Budget,
    /// Takes the tasks that are absent from an ending.
    visit: &'a mut dyn FnMut(TaskSet, &mut Budget) -> Result<bool, Stop>,
    steps: u32,
}

impl Endings<'_> {
    /// Whether `visit` accepts every path that has the `present` tasks and none of the `avoided`,
    /// with or without each `undecided` one. False too if those are too many.
    fn all(
        &mut self,
        undecided: TaskSet,
        present: TaskSet,
        avoided: TaskSet,
    ) -> Result<bool, Stop> {
        let Some(steps) = self.steps.checked_sub(1) else { return Ok(false) };
        self.steps = steps;
        self.budget.spend(1 + self.conditions.flow.effort())?;
        let ahead = self.conditions.ahead(self.position, View::avoiding(avoided));
        let Some(ahead) = ahead.filter(|it| present.is_within(it.future)) else {
            return Ok(true);
        };
        let Some(task) = (undecided & ahead.future & !ahead.certain).members().next() else {
            return (self.visit)(undecided & !ahead.future, self.budget);
        };
        let (single, exclusive) = (TaskSet::single(task), self.conditions.flow.exclusive(task));
        Ok(self.all(undecided & !single, present | single, avoided | exclusive)?
            && self.all(undecided, present, avoided | single)?)
    }
}

//! One plan that serves every way. With it the organisation needs no knowledge of the future, and a
//! task that comes again goes to the same user, so the position is safe.

use super::relaxation::{Assumption, Relaxation};
use super::terms::{Group, Rule, Terms};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Budget, Stop};
use crate::flow::View;
use crate::model::Plan;

/// The most combinations of sets of any-of steps that are tried.
const MOST_COMBINATIONS: usize = 8;
/// The most steps in checking one constraint on each part of its scope that a case may end with.
const MOST_STEPS: u32 = 256;

/// How some open tasks fare if each goes to its user in a guess.
#[derive(Clone, Copy, Default)]
pub(super) struct Guessed {
    /// Those that have a permitted user and need one.
    pub staffed: TaskSet,
    /// Each constraint that may fail has one of these. A group without any is safe.
    pub doubts: TaskSet,
}

/// Checks a guess on the `open` tasks. The `certain` ones come on every way.
pub(super) fn check(
    terms: Terms,
    position: &Position,
    (open, certain): (TaskSet, TaskSet),
    guess: &Plan,
    budget: &mut Budget,
) -> Result<Guessed, Stop> {
    let is_permitted =
        |task| guess.user(task as u32).is_some_and(|user| terms.permits(position, task, user));
    let mut staffed = open.filtered(is_permitted);
    let mut doubts = open & (!staffed & !terms.flow.alternatives | position.released);
    let mut avoided = terms.query.skipped;
    for any_of in terms.flow.any_ofs.iter().filter(|it| it.tasks.meets(open)) {
        match any_of.sets.iter().find(|set| !set.meets(avoided | open & !staffed)) {
            Some(set) => avoided |= any_of.tasks & open & !set,
            None => doubts |= any_of.tasks & open,
        }
    }
    staffed &= !avoided;
    let mut plan = position.latest.clone();
    plan.copy(guess, staffed);
    for rule in terms.on(open) {
        let optional = rule.scope & staffed & !certain;
        let holds = if rule.scope.meets(doubts) {
            true
        } else if optional == 0 {
            terms.holds_at_end(rule, &plan, position.settled)?
        } else {
            let mut endings =
                Endings { terms, position, rule, plan: &plan, budget, steps: MOST_STEPS };
            !rule.varies && terms.holds_at_end(rule, &plan, position.settled)?
                || endings.all_hold(optional, 0, avoided)?
        };
        doubts |= if holds { 0 } else { rule.scope & open };
    }
    Ok(Guessed { staffed, doubts })
}

/// The parts of one constraint's scope with which a case may end.
struct Endings<'a> {
    terms: Terms<'a>,
    position: &'a Position,
    rule: &'a Rule,
    plan: &'a Plan,
    budget: &'a mut Budget,
    steps: u32,
}

impl Endings<'_> {
    /// Whether it holds on every way that has the `present` tasks and none of the `avoided`, with or
    /// without each `undecided` one. False too if those are too many.
    fn all_hold(
        &mut self,
        undecided: TaskSet,
        present: TaskSet,
        avoided: TaskSet,
    ) -> Result<bool, Stop> {
        let Some(steps) = self.steps.checked_sub(1) else { return Ok(false) };
        self.steps = steps;
        self.budget.spend(1 + self.terms.flow.effort())?;
        let ahead = self.position.continuations(self.terms.flow, View::avoiding(avoided));
        let Some(ahead) = ahead.filter(|it| present.is_within(it.future)) else {
            return Ok(true);
        };
        let absent = undecided & !ahead.future;
        let Some(task) = (undecided & ahead.future & !ahead.certain).members().next() else {
            return self.holds_without(absent);
        };
        let (single, exclusive) = (TaskSet::single(task), self.terms.flow.exclusive(task));
        Ok(self.all_hold(undecided & !single, present | single, avoided | exclusive)?
            && self.all_hold(undecided, present, avoided | single)?)
    }

    #[inline(never)]
    fn holds_without(&mut self, absent: TaskSet) -> Result<bool, Stop> {
        if self.terms.schema.constraint(self.rule.id).calls_host() {
            self.budget.poll()?;
        }
        let mut plan = self.plan.clone();
        plan.clear(absent);
        self.terms.holds_at_end(self.rule, &plan, self.position.settled)
    }
}

/// Searches for a plan for all the tasks of a group at once, and leaves it in `guess`. It may yet
/// fail on a way that lacks some of them, or if it `is_lenient` on a constraint that it left out.
pub(super) fn find(
    relaxation: &mut Relaxation,
    position: &Position,
    group: Group,
    is_lenient: bool,
    guess: &mut Plan,
) -> Result<bool, Stop> {
    let terms = relaxation.terms;
    for mut combination in 0..MOST_COMBINATIONS {
        let mut staffed = group.open;
        for any_of in terms.flow.any_ofs.iter().filter(|it| it.tasks.meets(group.open)) {
            let mut sets = any_of.sets.iter().filter(|set| !set.meets(terms.query.skipped));
            let count = sets.clone().count().max(1);
            staffed &= !any_of.tasks | sets.nth(combination % count).unwrap_or(&0);
            combination /= count;
        }
        if combination > 0 {
            break;
        }
        if let Some(plan) = relaxation.solve(
            position,
            Assumption { is_lenient, ..Assumption::new(group, staffed, 0) },
            None,
        )? {
            guess.copy(&plan, group.open);
            return Ok(true);
        }
    }
    Ok(false)
}

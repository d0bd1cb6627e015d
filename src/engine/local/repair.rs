//! The depth-first search over changes to a plan, with backjumping.

use super::links::Candidates;
use super::rules::{Further, LocalSearch};
use crate::bits::{Mask, TaskSet};
use crate::engine::budget::{Budget, Stop};
use crate::model::{Plan, Query, Task, User};
use arrayvec::ArrayVec;
use std::ops::ControlFlow::{self, Break, Continue};

/// The most tasks that may be changed, which bounds the recursion to a third of a 128 KiB stack.
const MOST_CHANGES: u32 = 24;
/// Of a larger class, only a few members are tried.
const MOST_MEMBERS: usize = 16;
const FEW_MEMBERS: usize = 3;
/// So many users who break something wait until those who do not have been tried.
const MOST_DEFERRED: usize = 8;
/// Where no rule tells users apart and no proof is at stake, so many idle ones stand for the rest.
const MOST_IDLE: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct Attempt<'a> {
    /// The query that has been loaded. It has no filter.
    pub query: &'a Query<'a>,
    pub further: Further<'a>,
    /// These have to keep their users, as the pins do.
    pub fixed: TaskSet,
    /// Each constraint that may be broken is on one of these, or on a task without a user.
    pub suspects: TaskSet,
    /// How many changes may be tried.
    pub tries: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repaired {
    Done,
    /// These tasks are enough to show that there is no plan, even without the endings.
    Impossible(TaskSet),
    Unknown,
}

/// The tasks that had a part in a failure.
#[derive(Clone, Copy)]
struct Failure {
    tasks: TaskSet,
    is_proof: bool,
}

impl LocalSearch {
    /// Every user in `plan` is permitted. Unless it is done, the plan is left as it was.
    pub fn repair(
        &self,
        plan: &mut Plan,
        attempt: Attempt,
        budget: &mut Budget,
    ) -> Result<Repaired, Stop> {
        let fixed = attempt.fixed | attempt.query.pins.tasks();
        let mut search = Repair { rules: self, plan, attempt, given: fixed, budget };
        Ok(match search.run(fixed, attempt.suspects)? {
            None => Repaired::Done,
            Some(Failure { tasks, is_proof: true }) => Repaired::Impossible(tasks),
            Some(_) => Repaired::Unknown,
        })
    }

    /// Whether a query lets `user` do all these tasks.
    pub fn permits(&self, query: &Query, further: Further, tasks: TaskSet, user: User) -> bool {
        tasks.is_within(self.schema.tasks_of(user) | query.unrestricted)
            && !query.excluded(user).meets(tasks)
            && (further.permits).is_none_or(|permits| {
                (tasks & !query.pins.tasks()).members().all(|it| permits(it, user))
            })
    }
}

struct Repair<'a> {
    rules: &'a LocalSearch,
    plan: &'a mut Plan,
    attempt: Attempt<'a>,
    /// The tasks that were fixed from the start.
    given: TaskSet,
    budget: &'a mut Budget,
}

/// One task whose users are being tried.
struct Branch {
    task: usize,
    /// With the task.
    fixed: TaskSet,
    suspects: TaskSet,
    failure: Failure,
}

/// A branch ends early with a plan, or with a failure in which its task has no part.
type Early = ControlFlow<Option<Failure>>;

impl<'a> Repair<'a> {
    /// None if the plan is valid now.
    fn run(&mut self, fixed: TaskSet, mut suspects: TaskSet) -> Result<Option<Failure>, Stop> {
        let mut failure = match self.conflict(fixed, &mut suspects)? {
            Some(tasks) => Failure { tasks, is_proof: true },
            None => match self.broken_ending(fixed)? {
                Some(tasks) => Failure { tasks, is_proof: false },
                None => return Ok(None),
            },
        };
        let conflict = failure.tasks;
        if conflict.len() > 2 && self.merge_blocks(conflict, fixed, suspects)? {
            return Ok(None);
        }
        // A task without links changes with the least stir.
        let (open, linked) = (conflict & !fixed, self.rules.linked());
        for task in (open & !linked).members().chain((open & linked).members()) {
            let held = self.plan.user(task as Task);
            let mut branch =
                Branch { task, fixed: fixed | TaskSet::single(task), suspects, failure };
            let early = self.try_users(&mut branch, conflict)?;
            if matches!(early, Break(None)) {
                return Ok(None);
            }
            match held {
                Some(user) => self.plan.set(task, user),
                None => self.plan.unassign(task as Task),
            }
            match early {
                Break(failure) => return Ok(failure),
                Continue(()) => failure = branch.failure,
            }
        }
        Ok(Some(failure))
    }

    /// A constraint that counts users is mostly mended if one of its users takes over from another,
    /// which may take several changes at once.
    fn merge_blocks(
        &mut self,
        conflict: TaskSet,
        fixed: TaskSet,
        suspects: TaskSet,
    ) -> Result<bool, Stop> {
        let (rules, Attempt { query, further, .. }) = (self.rules, self.attempt);
        let mut leaders = ArrayVec::<(User, TaskSet), MOST_DEFERRED>::new();
        for user in conflict.members().filter_map(|task| self.plan.user(task as Task)) {
            if leaders.iter().all(|it| it.0 != user) {
                _ = leaders.try_push((user, self.plan.block(user, conflict)));
            }
        }
        for &(held, block) in &leaders {
            let moved = block.members().fold(0, |all, task| all | rules.bound[task]);
            if moved.meets(fixed) || !moved.is_within(self.plan.block(held, moved)) {
                continue;
            }
            for &(user, _) in leaders.iter().filter(|it| it.0 != held) {
                if !rules.permits(query, further, moved, user) || !self.take_try(fixed | moved) {
                    continue;
                }
                moved.members().for_each(|task| self.plan.set(task, user));
                let mut broken = None;
                for task in moved.members() {
                    broken = broken.or(rules.conflict_on(
                        task,
                        self.plan,
                        [TaskSet::MAX, 0],
                        self.budget,
                    )?);
                }
                if broken.is_none() && self.run(fixed | moved, suspects & !moved)?.is_none() {
                    return Ok(true);
                }
                moved.members().for_each(|task| self.plan.set(task, held));
            }
        }
        Ok(false)
    }

    fn take_try(&mut self, fixed: TaskSet) -> bool {
        let has_one = self.attempt.tries > 0 && (fixed & !self.given).len() <= MOST_CHANGES;
        self.attempt.tries -= u32::from(has_one);
        has_one
    }

    /// Some tasks of which one has to get a new user.
    fn conflict(
        &mut self,
        fixed: TaskSet,
        suspects: &mut TaskSet,
    ) -> Result<Option<TaskSet>, Stop> {
        let (rules, mut checked) = (self.rules, TaskSet::EMPTY);
        *suspects &= self.plan.tasks();
        for task in (*suspects & fixed).members().chain((*suspects & !fixed).members()) {
            if let Some(tasks) =
                rules.conflict_on(task, self.plan, [fixed, checked], self.budget)?
            {
                return Ok(Some(tasks));
            }
            checked |= TaskSet::single(task);
            *suspects &= !checked;
        }
        let vacant = rules.active & !self.plan.tasks();
        let is_led = |&task: &usize| {
            rules.links.neighbours(task, &rules.in_force).any(|it| self.plan.tasks().has(it.0))
        };
        Ok(vacant.members().find(is_led).or(vacant.members().next()).map(TaskSet::single))
    }

    fn broken_ending(&mut self, fixed: TaskSet) -> Result<Option<TaskSet>, Stop> {
        let changed = fixed & !self.given | self.attempt.suspects;
        let endings = self.attempt.further.endings.iter().filter(|it| it.tasks.meets(changed));
        self.rules.broken_ending(self.plan, endings, self.budget)
    }

    /// The classes to try for a branch, and the `likely` users. Not inlined, to keep the recursion's
    /// frames small.
    #[inline(never)]
    fn candidates(
        &self,
        branch: &mut Branch,
        conflict: TaskSet,
        likely: &mut ArrayVec<User, MOST_MEMBERS>,
    ) -> Option<Candidates<'a>> {
        let (rules, task, query) = (self.rules, branch.task, self.attempt.query);
        let (schema, bound, held) =
            (&rules.schema, rules.bound[task], self.plan.user(task as Task));
        let partners =
            |others| rules.links.partners(schema, task, (self.plan, others), &rules.in_force);
        // Those who suit the tasks around it come first: a rule that counts users may want one whom
        // it has, and a linked task need not change if one of its partners serves.
        let (candidates, leader) =
            match (bound & branch.fixed & !TaskSet::single(task), partners(branch.fixed)) {
                (0, Some((candidates, other))) => {
                    // One who can take over the whole block keeps the pattern.
                    let block = held.map_or(0, |it| self.plan.block(it, !branch.fixed));
                    let able = candidates
                        .classes()
                        .iter()
                        .filter(|&&it| (block | bound).is_within(schema.classes().tasks(it)));
                    let most = if block.is_within(bound) { 0 } else { FEW_MEMBERS };
                    likely.extend(able.map(|&it| schema.classes().members(it)[0]).take(most));
                    (Some(candidates), TaskSet::single(other))
                }
                (0, None) => {
                    let inside = (if conflict.len() > 2 { conflict } else { 0 }).members();
                    likely.extend(
                        inside.filter_map(|it| self.plan.user(it as Task)).take(MOST_MEMBERS / 2),
                    );
                    let near = partners(self.plan.tasks());
                    let near = near.iter().flat_map(|it| it.0.classes());
                    let near = near.filter(|&&it| schema.classes().tasks(it).has(task));
                    likely.extend(
                        near.map(|&it| schema.classes().members(it)[0]).take(MOST_MEMBERS / 2),
                    );
                    branch.failure.is_proof &= !query.unrestricted.has(task);
                    (Some(rules.links.authorized(task)), 0)
                }
                (mates, _) => {
                    likely.extend(self.plan.user(mates.first() as Task));
                    (None, 0)
                }
            };
        branch.failure.tasks |= bound | leader;
        candidates
    }

    fn try_users(&mut self, branch: &mut Branch, conflict: TaskSet) -> Result<Early, Stop> {
        let (rules, task, Attempt { query, further, .. }) = (self.rules, branch.task, self.attempt);
        let (schema, bound, held) =
            (&rules.schema, rules.bound[task], self.plan.user(task as Task));
        let mut likely = ArrayVec::new();
        let candidates = &self.candidates(branch, conflict, &mut likely);
        let mut is_complete = candidates.as_ref().is_none_or(|it| it.is_complete);
        let needed = bound & !query.unrestricted;
        let classes = candidates.iter().flat_map(|it| it.classes());
        let listed =
            classes.filter(|&&it| needed.is_within(schema.classes().tasks(it))).flat_map(|&it| {
                let members = schema.classes().members(it);
                is_complete &= members.len() <= MOST_MEMBERS;
                if members.len() <= MOST_MEMBERS {
                    members
                } else {
                    &members[task % 8..][..FEW_MEMBERS]
                }
            });
        let mut deferred = ArrayVec::<User, MOST_DEFERRED>::new();
        let (are_alike, mut idle) = (!bound.meets(rules.named), 0);
        let (others, mut needs_insider) = (branch.fixed & !TaskSet::single(task), false);
        for &user in likely.iter().chain(listed.filter(|it| !likely.contains(it))) {
            if Some(user) == held || !rules.permits(query, further, bound, user) {
                continue;
            }
            if are_alike && !branch.failure.is_proof && !self.plan.has_user(user) {
                idle += 1;
                if idle > MOST_IDLE {
                    break;
                }
            }
            if !self.take_try(branch.fixed) {
                return Ok(Break(Some(Failure { tasks: 0, is_proof: false })));
            }
            self.plan.set(task, user);
            let suspect =
                match rules.conflict_on(task, self.plan, [branch.fixed, 0], self.budget)? {
                    Some(tasks) if tasks.is_within(branch.fixed) => {
                        branch.failure.tasks |= tasks;
                        // Everybody who has no fixed task would give the same pattern.
                        needs_insider = are_alike && self.plan.block(user, others) == 0;
                        if needs_insider { break } else { continue }
                    }
                    // A user who needs a further change on a link is as good as any.
                    Some(tasks)
                        if !rules.is_link(task, tasks) && deferred.try_push(user).is_ok() =>
                    {
                        continue;
                    }
                    Some(_) => TaskSet::single(task),
                    None => 0,
                };
            if let Break(outcome) = self.descend(branch, suspect)? {
                return Ok(Break(outcome));
            }
        }
        if needs_insider {
            deferred.clear();
            is_complete = self.take_try(branch.fixed);
            let insiders = if is_complete { branch.failure.tasks & others } else { 0 };
            for other in insiders.members() {
                let user = self.plan.user(other as Task).filter(|&it| {
                    Some(it) != held
                        && !deferred.contains(&it)
                        && rules.permits(query, further, bound, it)
                });
                is_complete &= user.is_none_or(|user| deferred.try_push(user).is_ok());
            }
        }
        for user in deferred {
            self.plan.set(task, user);
            if let Break(outcome) = self.descend(branch, TaskSet::single(task))? {
                return Ok(Break(outcome));
            }
        }
        branch.failure.is_proof &= is_complete;
        Ok(Continue(()))
    }

    fn descend(&mut self, branch: &mut Branch, suspect: TaskSet) -> Result<Early, Stop> {
        let suspects = branch.suspects & !TaskSet::single(branch.task) | suspect;
        Ok(match self.run(branch.fixed, suspects)? {
            Some(Failure { tasks, is_proof }) if tasks.has(branch.task) => {
                branch.failure.tasks |= tasks;
                branch.failure.is_proof &= is_proof;
                Continue(())
            }
            outcome => Break(outcome),
        })
    }
}

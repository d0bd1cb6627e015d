//! The questions that the audit puts to the layers below it, and the effort that it gives them.

use crate::analysis::{self, Diagnosis, Explanation, Interruption, Oracle};
use crate::case::Case;
use crate::engine::{Backend, Budget, within};
use crate::game::Game;
use crate::memory;
use crate::model::{ConstraintId, Plan, Query, Schema, Task, User};
use crate::monitor::{Decider, Scratch, WorkList, list_users};

pub(super) type Outcome<T> = Result<T, Interruption>;

/// The steps that the first note or explanation may take. Each that runs out halves it for the next.
const MOST_EFFORT: u64 = 16_000_000;
const LEAST_EFFORT: u64 = 250_000;
/// On top of that, since a question about all users has to get through them.
const EFFORT_PER_CLASS: u64 = 64;
/// What it costs to make a search, beside its classes and constraints.
const SETUP_STEPS: u64 = 500;

pub(crate) struct Auditor<'a> {
    pub(super) schema: Schema,
    pub(super) backend: &'a mut Backend,
    scratch: &'a mut Scratch,
    pub(super) game: Option<&'a mut Game>,
    effort: u64,
}

impl AsMut<Budget> for Auditor<'_> {
    fn as_mut(&mut self) -> &mut Budget {
        &mut self.backend.budget
    }
}

impl<'a> Auditor<'a> {
    pub fn new(
        backend: &'a mut Backend,
        scratch: &'a mut Scratch,
        game: Option<&'a mut Game>,
    ) -> Self {
        Self { schema: backend.schema.clone(), backend, scratch, game, effort: MOST_EFFORT }
    }

    pub(super) fn oracle(&mut self) -> Oracle<'_> {
        Oracle { backend: self.backend, game: self.game.as_deref_mut() }
    }

    pub(super) fn allows(&mut self, case: &mut Case, task: Task, user: User) -> Outcome<bool> {
        let (backend, scratch) = (&mut *self.backend, &mut *self.scratch);
        let mut decider = Decider { backend, scratch, game: self.game.as_deref_mut(), case };
        decider.backend.budget.spend(1)?;
        Ok(decider.decide(task, user)?.is_allowed())
    }

    pub(super) fn work_list(&mut self, case: &mut Case, task: Task) -> Outcome<WorkList<'_>> {
        let (backend, scratch) = (&mut *self.backend, &mut *self.scratch);
        list_users(&mut Decider { backend, scratch, game: self.game.as_deref_mut(), case }, task)?;
        Ok(WorkList::new(&self.scratch.listed, None))
    }

    /// Searches a schema that differs from the audit's in a few constraints.
    pub(super) fn search_in(&mut self, variant: &Schema, query: &Query) -> Outcome<Option<Plan>> {
        let budget = &mut self.backend.budget;
        budget.spend(
            SETUP_STEPS
                + variant.classes().len() as u64 / 2
                + u64::from(variant.constraint_count()),
        )?;
        let mut backend = Backend::new(variant)?;
        std::mem::swap(&mut backend.budget, budget);
        let plan = backend.search(query);
        std::mem::swap(&mut backend.budget, budget);
        Ok(plan?)
    }

    /// A case that a user may have started with a task, and from which one may be absent.
    pub(super) fn case(&self, start: Option<(Task, User)>, absent: Option<User>) -> Outcome<Case> {
        let mut case = Case::new(&self.schema)?;
        start.into_iter().try_for_each(|(task, user)| case.record(task, user))?;
        absent.into_iter().try_for_each(|user| case.mark_absent(user))?;
        Ok(case)
    }

    /// Why a case is stuck after a start and without a user, if that can be told with a bounded effort.
    pub(super) fn explain(
        &mut self,
        start: Option<(Task, User)>,
        absent: Option<User>,
    ) -> Outcome<Option<Explanation>> {
        let case = &self.case(start, absent)?;
        let explanation =
            self.bounded(|auditor| match analysis::explain(&mut auditor.oracle(), case)? {
                Diagnosis::Stuck(Explanation { limit: Some(limit), .. })
                | Diagnosis::Unknown(limit) => Err(Interruption::Limit(limit)),
                Diagnosis::Stuck(explanation) => Ok(Some(explanation)),
                Diagnosis::Satisfiable(_) => Ok(None),
            });
        // The finding stands without it, and the next check meets the limit again.
        explanation.map(Option::flatten).or_else(|early| Ok(early.into_limit().map(|_| None)?))
    }

    /// Does `work` that is not worth a stall. None if it ran out of its share of steps.
    pub(super) fn bounded<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let share = self.effort + EFFORT_PER_CLASS * self.schema.classes().len() as u64;
        let outcome = within(self, share, work)?;
        if outcome.is_none() {
            self.effort = LEAST_EFFORT.max(self.effort / 2);
        }
        Ok(outcome)
    }

    /// For each constraint, whether it is or repeats a declared one that `is_dropped`.
    pub(super) fn dropping(&self, is_dropped: impl Fn(ConstraintId) -> bool) -> Outcome<Vec<bool>> {
        let (ids, counts) = (0..self.schema.constraint_count(), self.schema.counts());
        Ok(memory::collected(ids.map(|id| !counts.is_own(id) && is_dropped(counts.origin(id))))?)
    }

    /// The declared constraints, in rising order.
    pub(super) fn declared(&self) -> Outcome<Vec<ConstraintId>> {
        let (ids, counts) = (0..self.schema.constraint_count(), self.schema.counts());
        Ok(memory::collected(ids.filter(|&id| counts.origin(id) == id && !counts.is_own(id)))?)
    }

    /// A minimal part of some constraints, in rising order, that `suffice` as they all do. It is
    /// shown which are dropped.
    pub(super) fn needed(
        &mut self,
        mut kept: Vec<ConstraintId>,
        suffice: &mut dyn FnMut(&mut Self, &[bool]) -> Outcome<bool>,
    ) -> Outcome<Vec<ConstraintId>> {
        analysis::minimize(
            &mut kept,
            |_, _| {},
            |kept, lifted| {
                let is_dropped =
                    |id| kept.binary_search(&id).ok().is_none_or(|it| lifted.contains(&it));
                suffice(self, &self.dropping(is_dropped)?)
            },
        )?;
        Ok(kept)
    }
}

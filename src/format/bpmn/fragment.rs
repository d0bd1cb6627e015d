//! The step that a region amounts to, and how those of several regions combine.

use crate::flow::Step;

/// The paths through a region that has one entry and one exit.
#[derive(Default)]
pub(super) struct Fragment {
    /// None if no person does anything in it.
    pub step: Option<Step>,
    /// Some task is on every path.
    is_mandatory: bool,
    /// Some path ends its whole scope, so nothing may run beside it.
    pub terminates: bool,
}

impl Fragment {
    pub fn task(task: u32) -> Self {
        Self { step: Some(Step::Task(task)), is_mandatory: true, terminates: false }
    }

    pub fn termination() -> Self {
        Self { terminates: true, ..Self::default() }
    }

    pub fn is_silent(&self) -> bool {
        self.step.is_none()
    }

    pub fn may_be_empty(&self) -> bool {
        !self.is_mandatory
    }

    pub fn then(self, later: Self) -> Self {
        let parts = |step| if let Step::Sequence(steps) = step { steps } else { vec![step] };
        self.combine(later, parts, Step::Sequence)
    }

    pub fn beside(self, other: Self) -> Self {
        let parts = |step| if let Step::Parallel(steps) = step { steps } else { vec![step] };
        self.combine(other, parts, Step::Parallel)
    }

    pub fn or(self, other: Self) -> Self {
        let is_mandatory = self.is_mandatory && other.is_mandatory;
        let parts = |step| if let Step::Choice(steps) = step { steps } else { vec![step] };
        let branches = [self.taken(), other.taken()];
        let is_filled = branches.iter().all(|it| it.is_mandatory || it.is_silent());
        let [one, other] = branches;
        let mut either = one.combine(other, parts, Step::Choice);
        either.is_mandatory &= is_filled;
        if is_mandatory { either } else { either.optional() }
    }

    pub fn optional(self) -> Self {
        let step = match self.is_mandatory {
            true => self.step.map(|it| Step::Optional(it.into())),
            false => self.step,
        };
        Self { step, is_mandatory: false, ..self }
    }

    /// Once or more.
    pub fn repeated(self) -> Self {
        let (is_mandatory, mut body) = (self.is_mandatory, self.taken());
        body.step = body.step.map(|step| match step {
            Step::Repeat(_) => step,
            _ => Step::Repeat(step.into()),
        });
        if is_mandatory { body } else { body.optional() }
    }

    /// Whether it is a loop of any number of rounds, or none.
    pub fn is_while_loop(&self) -> bool {
        matches!(&self.step, Some(Step::Optional(step)) if matches!(**step, Step::Repeat(_)))
    }

    /// One round of it, if it is a loop.
    pub fn round(self) -> Self {
        let mut body = self.taken();
        body.step =
            body.step.map(|step| if let Step::Repeat(round) = step { *round } else { step });
        body
    }

    /// What an optional step holds. That always has a mandatory task.
    fn taken(self) -> Self {
        match self.step {
            Some(Step::Optional(step)) => Self { step: Some(*step), is_mandatory: true, ..self },
            _ => self,
        }
    }

    /// `parts` takes apart what `whole` puts together, so that steps nest no deeper than they must.
    fn combine(
        self,
        other: Self,
        parts: fn(Step) -> Vec<Step>,
        whole: fn(Vec<Step>) -> Step,
    ) -> Self {
        let step = match (self.step, other.step) {
            (Some(one), Some(other)) => {
                Some(whole([one, other].into_iter().flat_map(parts).collect()))
            }
            (one, other) => one.or(other),
        };
        Self {
            step,
            is_mandatory: self.is_mandatory || other.is_mandatory,
            terminates: self.terminates || other.terminates,
        }
    }
}

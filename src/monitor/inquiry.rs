//! Decides one request, trying the cheap ways first.

use super::case::Outlook;
use super::{Case, Decision, Denial, breach};
use crate::bits::{Mask, TaskSet};
use crate::engine::{Solver, Stop};
use crate::model::{Plan, Task, User};

/// One public call on a case, within [`Solver::metered`].
pub(super) struct Inquiry<'a> {
    pub solver: &'a mut Solver,
    pub case: &'a mut Case,
}

impl Inquiry<'_> {
    /// After an allow, the case's witness gives `task` to `user`.
    pub fn decide(&mut self, task: Task, user: User) -> Result<Decision, Stop> {
        if let Some(denial) = self.case.refusal(task, user) {
            return Ok(Decision::Deny(denial));
        }
        self.solver.budget().spend(1)?;
        let mut pins = self.case.history();
        pins.set(task as usize, user);
        let (schema, query) = (self.case.schema(), self.case.query(&pins));
        let concerns_task = |scope: TaskSet| scope.has(task as usize);
        let mut broken = breach::find(schema, &query, concerns_task)?;
        if broken.is_none() && self.case.outlook() != Outlook::Completable {
            broken = breach::find(schema, &query, |scope| !concerns_task(scope))?;
        }
        Ok(match broken {
            Some(id) => Decision::Deny(Denial::Breaks(id)),
            None if self.find_witness(&pins)? => Decision::Allow,
            None => Decision::Deny(Denial::CannotComplete),
        })
    }

    pub fn complete(&mut self) -> Result<Option<Plan>, Stop> {
        self.solver.budget().spend(1)?;
        if self.case.outlook() == Outlook::Unknown && !self.find_witness(&self.case.history())? {
            self.case.set_witness(None);
        }
        Ok((self.case.outlook() == Outlook::Completable).then(|| self.case.witness()))
    }

    /// Looks for a plan that completes the case and keeps `pins`, and stores it in the case.
    fn find_witness(&mut self, pins: &Plan) -> Result<bool, Stop> {
        if self.case.outlook() == Outlook::Stuck {
            return Ok(false);
        }
        let plan = self.solver.search(&self.case.query(pins))?;
        if plan.is_some() {
            self.case.set_witness(plan.as_ref());
        }
        Ok(plan.is_some())
    }
}

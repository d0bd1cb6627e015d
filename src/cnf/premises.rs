//! What the formula has to state: all that binds a case, or only some causes.

use crate::analysis::Cause;
use crate::bits::Mask;
use crate::case::{Case, Fact};
use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use crate::model::{ConstraintId, Schema, Task, User};

/// With a flow, "satisfiable" means that a game can be won, which no one plan shows.
pub fn check_no_flow(schema: &Schema) -> Result<()> {
    let message = "a schema with a flow cannot be exported: a formula describes one plan, \
                   and a flow may need another for each way";
    if schema.has_flow() { Err(Error::new(ErrorKind::Unsupported, message)) } else { Ok(()) }
}

/// Whatever is not among the causes is lifted, as `docs/analysis.md` defines it. Skips always stay.
pub(super) struct Premises<'a> {
    pub case: &'a Case,
    causes: Vec<Cause>,
}

impl<'a> Premises<'a> {
    pub fn new(case: &'a Case, causes: Option<&[Cause]>) -> Result<Self> {
        let schema = case.schema();
        check_no_flow(schema)?;
        let all = ((0..schema.constraint_count()).map(Cause::Constraint))
            .chain((0..schema.task_count()).map(Cause::Authorization))
            .chain(case.facts().map(Cause::Fact));
        Ok(Self { case, causes: causes.map_or_else(|| memory::collected(all), memory::copied)? })
    }

    pub fn is_skipped(&self, task: Task) -> bool {
        self.case.skipped().has(task as usize)
    }

    pub fn without_skipped(&self, tasks: &[Task]) -> Vec<Task> {
        tasks.iter().copied().filter(|&task| !self.is_skipped(task)).collect()
    }

    /// The users who may have a task that is not skipped, in rising order.
    pub fn candidates(&self, instance: Task) -> Result<Vec<User>> {
        let (schema, doer) = (self.case.schema(), self.case.history().user(instance));
        let task = schema.counts().task(instance);
        let is_cited = |cause| self.causes.contains(&cause);
        if let Some(user) = doer.filter(|&user| is_cited(Cause::Fact(Fact::Done { task, user }))) {
            return Ok(vec![user]);
        }
        let mut excluded =
            memory::collected(self.causes.iter().filter_map(|&cause| match cause {
                Cause::Fact(Fact::Absent { user }) if doer != Some(user) => Some(user),
                Cause::Fact(Fact::Excluded { task: from, user })
                    if from == task && doer.is_none() =>
                {
                    Some(user)
                }
                _ => None,
            }))?;
        excluded.sort_unstable();
        let has_list = doer.is_none() && is_cited(Cause::Authorization(task));
        memory::collected((0..schema.user_count()).filter(|&user| {
            (!has_list || schema.is_authorized(instance, user))
                && excluded.binary_search(&user).is_err()
        }))
    }

    /// The constraints that apply. One whose tasks are all skipped or settled does not.
    pub fn constraints(&self) -> Result<Vec<ConstraintId>> {
        let schema = self.case.schema();
        let mut is_cited = memory::filled(false, schema.constraint_count() as usize)?;
        for &cause in &self.causes {
            let Cause::Constraint(id) = cause else { continue };
            is_cited[id as usize] = true;
        }
        let unjudged = self.case.skipped() | self.case.settled();
        memory::collected((0..schema.constraint_count()).filter(|&id| {
            is_cited[schema.counts().origin(id) as usize] && !schema.scope(id).is_within(unjudged)
        }))
    }
}

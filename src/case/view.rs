//! What the monitor and the analyses read from a case.

use super::{Case, Denial, Position};
use crate::bits::{Mask, TaskSet};
use crate::error::{Error, Result};
use crate::model::{Plan, Query, Schema, Task, User};

impl Case {
    pub(crate) fn check_schema(&self, schema: &Schema) -> Result<()> {
        match self.schema.is_same(schema) {
            true => Ok(()),
            false => Err(Error::invalid(
                "the case and the solver have different schemas: replay the case's facts into \
                 the solver's schema",
            )),
        }
    }

    /// The history as a query takes it. With a flow it is empty, since the game takes the position.
    pub(crate) fn pins(&self) -> Plan {
        self.history.plan()
    }

    pub(crate) fn position(&self) -> Option<&Position> {
        self.history.position()
    }

    /// The users who have done `task` since it was last released, latest first.
    pub(crate) fn turns(&self, task: Task) -> impl Iterator<Item = User> {
        self.history.turns(task).map(|(_, user)| user)
    }

    /// The instances whose latest turns were allowed under an earlier policy.
    pub(crate) fn settled(&self) -> TaskSet {
        self.position().map_or(self.history.settled, |it| it.settled)
    }

    pub(crate) fn skipped(&self) -> TaskSet {
        self.skipped
    }

    /// The question whether the case can be completed, keeping `pins`, which hold its own.
    pub(crate) fn query<'a>(&'a self, pins: &'a Plan) -> Query<'a> {
        let (unrestricted, settled) = (self.history.done, self.history.settled);
        Query {
            unrestricted,
            settled,
            skipped: self.skipped,
            exclusions: &self.exclusions,
            ..Query::pinned(pins)
        }
    }

    /// The tasks, not done or skipped, for which `user` is authorized and not excluded.
    pub(crate) fn open_to(&self, user: User) -> TaskSet {
        let exclusion = self.exclusions.binary_search_by_key(&user, |exclusion| exclusion.user);
        let excluded = exclusion.map_or(0, |index| self.exclusions[index].tasks);
        self.schema.tasks_of(user) & !self.history.done & !self.skipped & !excluded
    }

    /// How many more users a declared task takes in its present round, if it may come next.
    #[cfg(feature = "formats")]
    pub(crate) fn free_instances(&self, task: Task) -> u32 {
        let instances = self.schema.counts().of(task);
        let ready = instances & self.ahead().map_or(!self.history.done, |it| it.next);
        let later = self.history.instance(&self.schema, self.skipped, task, User::MAX);
        match later.filter(|_| self.schema.has_flow()) {
            Some(instance)
                if self.schema.flow().is_some_and(|it| !it.alternatives.has(instance)) =>
            {
                (instances & !TaskSet::prefix(instance)).len()
            }
            _ => ready.len(),
        }
    }

    /// The instance of a declared task that a user whom no fact names would take now.
    pub(crate) fn free_instance(&self, task: Task) -> Option<usize> {
        let instance = self.history.instance(&self.schema, self.skipped, task, User::MAX);
        instance.filter(|_| !self.skipped.has(task as usize))
    }

    /// Whether no fact names `user`. Such users are as alike as they are in the schema.
    pub(crate) fn is_anonymous(&self, user: User) -> bool {
        self.history.pins().all(|(_, other)| other != user)
            && self.exclusions.binary_search_by_key(&user, |exclusion| exclusion.user).is_err()
            && self.position().is_none_or(|it| it.latest.block(user, !0) | it.ever_done(user) == 0)
    }

    /// The users whom a fact names, one at each call. Some may come twice.
    pub(crate) fn named(&self, index: usize) -> Option<User> {
        let Some(index) = index.checked_sub(self.exclusions.len()) else {
            return Some(self.exclusions[index].user);
        };
        match self.position() {
            Some(position) => position.doer(index),
            None => self.history.pins().nth(index).map(|(_, user)| user),
        }
    }

    /// The instance of a declared task that `user` would take, or a reason for denial that needs no
    /// look at the constraints.
    pub(crate) fn instance(&self, task: Task, user: User) -> Result<usize, Denial> {
        if !self.schema.is_authorized(task, user) {
            Err(Denial::NotAuthorized)
        } else if self.exclusion_facts.binary_search(&(user, task)).is_ok() {
            Err(Denial::Excluded)
        } else if self.absent.binary_search(&user).is_ok() {
            Err(Denial::Absent)
        } else if self.skipped.has(task as usize) {
            Err(Denial::Skipped)
        } else {
            self.history.instance(&self.schema, self.skipped, task, user).ok_or_else(|| {
                let first = self.history.pins().find(|it| it.0 == task as usize);
                first.map_or(Denial::NotReady, |(_, other)| Denial::DoneBy(other))
            })
        }
    }
}

//! Shrinks everything that binds a stuck case to a minimal conflict.
//!
//! A conflict gets harder to prove as it shrinks, so the order matters: causes on tasks that hardly
//! count go first, then those that make the search branch, and last those that only prune it.
//!
//! All this needs lifting a cause never to make things harder. So a done task, once lifted, has no
//! authorization list and stays open to its user even if absent; and skips, which can loosen one
//! constraint and tighten another, stay until the end. With a flow the history stays too, since
//! the case would not be where it is without it.

use super::{Cause, Interruption, Oracle, minimize};
use crate::bits::{Mask, TaskSet};
use crate::case::{Case, Fact};
use crate::error::Result;
use crate::memory;
use crate::model::{Constraint, MAX_TASKS, Plan, Query, Schema, Task};

/// Sorting more causes than this would delay a stop.
const MOST_ORDERED: usize = 10_000;

pub(super) struct UnsatCore<'a> {
    case: &'a Case,
    causes: Vec<Cause>,
    skipped: TaskSet,
    dropped: Vec<bool>,
}

impl<'a> UnsatCore<'a> {
    pub fn whole(case: &'a Case) -> Result<Self> {
        let (schema, counts) = (case.schema(), case.schema().counts());
        let open = counts.tasks(case.open_tasks());
        let binds = |fact: &Fact| match *fact {
            Fact::Skipped { .. } | Fact::Released { .. } => false,
            Fact::Excluded { task, .. } => open.has(task as usize),
            Fact::Done { .. } => !schema.has_flow(),
            Fact::Absent { .. } => true,
        };
        let ids = (0..schema.constraint_count()).filter(|&id| counts.origin(id) == id);
        let causes = (ids.map(Cause::Constraint))
            .chain(open.members().map(|task| Cause::Authorization(task as Task)))
            .chain(case.facts().filter(binds).map(Cause::Fact));
        Ok(Self {
            case,
            causes: memory::collected(causes)?,
            skipped: case.skipped(),
            dropped: memory::filled(true, schema.constraint_count() as usize)?,
        })
    }

    /// Leaves some causes out from the start.
    pub fn lift(&mut self, lifted: &[Cause]) {
        self.causes.retain(|cause| !lifted.contains(cause));
    }

    /// Constraints, authorization lists, then facts, with the skips last.
    pub fn into_causes(mut self) -> Result<Vec<Cause>> {
        self.add_history()?;
        self.causes.sort_unstable_by_key(|cause| match *cause {
            Cause::Constraint(id) => (0, id, 0),
            Cause::Authorization(task) => (1, task, 0),
            Cause::Fact(Fact::Done { task, user }) => (2, task, user),
            Cause::Fact(Fact::Excluded { task, user }) => (3, user, task),
            Cause::Fact(Fact::Absent { user }) => (4, user, 0),
            Cause::Fact(Fact::Skipped { task } | Fact::Released { task }) => (5, task, 0),
        });
        self.causes.dedup();
        Ok(self.causes)
    }

    /// Adds the turns of a history with a flow that the constraints among the causes look at.
    fn add_history(&mut self) -> Result<()> {
        let (schema, history) = (self.case.schema(), self.case.history());
        if !schema.has_flow() {
            return Ok(());
        }
        let (mut seen, open) = (TaskSet::EMPTY, self.case.open_tasks());
        // For each task, those from which its earlier users are kept, and whether others may be too.
        let (mut apart, mut remembered) = ([TaskSet::EMPTY; MAX_TASKS as usize], TaskSet::EMPTY);
        let mut is_cited = memory::filled(false, schema.constraint_count() as usize)?;
        for &cause in &self.causes {
            let Cause::Constraint(id) = cause else { continue };
            is_cited[id as usize] = true;
        }
        let ids = 0..schema.constraint_count();
        for id in ids.filter(|&id| is_cited[schema.counts().origin(id) as usize]) {
            seen |= schema.scope(id);
            let is_lasting =
                schema.remembers(id) || schema.keeps_breaches() && schema.counts().is_own(id);
            if is_lasting && schema.is_plain_separation(id) {
                let scope = schema.scope(id);
                scope.members().for_each(|task| apart[task] |= scope & !TaskSet::single(task));
            } else if is_lasting {
                remembered |= schema.scope(id);
            }
        }
        let is_listed =
            |task| self.causes.contains(&Cause::Authorization(schema.counts().task(task as Task)));
        let unlisted = open & !open.filtered(is_listed);
        let ever_done = |user| {
            self.case.position().map_or(0, |it| it.ever_done(user) | it.latest.block(user, !0))
        };
        for task in schema.counts().tasks(seen).members().map(|task| task as Task) {
            for user in self.case.turns(task) {
                // An earlier turn counts only if it keeps its user from something.
                let relevant = schema.tasks_of(user) & open | unlisted | ever_done(user);
                if remembered.has(task as usize)
                    || schema.counts().of(task).members().any(|it| apart[it].meets(relevant))
                    || history.block(user, schema.counts().of(task)) != 0
                {
                    memory::push(&mut self.causes, Cause::Fact(Fact::Done { task, user }))?;
                }
            }
        }
        Ok(())
    }

    /// The tasks that the constraints and authorization lists among the causes are about.
    pub fn cited_tasks(&self) -> TaskSet {
        let schema = self.case.schema();
        let tasks = self.causes.iter().map(|&cause| match cause {
            Cause::Constraint(id) => schema.rule_scope(id),
            Cause::Authorization(task) => TaskSet::single(task as usize),
            Cause::Fact(_) => 0,
        });
        schema.counts().whole(tasks.fold(0, |all, tasks| all | tasks))
    }

    /// Whether the causes can be met if just these tasks are skipped.
    pub fn admits_skipping(
        &mut self,
        oracle: &mut Oracle,
        skipped: TaskSet,
    ) -> Result<bool, Interruption> {
        self.has_plan(oracle, &memory::copied(&self.causes)?, 0..0, skipped)
    }

    pub fn minimize(&mut self, oracle: &mut Oracle) -> Result<(), Interruption> {
        let (schema, mut causes) = (self.case.schema(), std::mem::take(&mut self.causes));
        let skipped = self.skipped;
        let outcome = minimize(
            &mut causes,
            |causes, start| order(schema, causes, start),
            |causes, lifted| self.has_plan(oracle, causes, lifted, skipped).map(|it| !it),
        );
        self.causes = causes;
        outcome.and_then(|()| self.add_skips(oracle))
    }

    /// Adds each skip without which the causes would not conflict.
    fn add_skips(&mut self, oracle: &mut Oracle) -> Result<(), Interruption> {
        let counts = self.case.schema().counts();
        for task in counts.tasks(self.skipped).members() {
            if self.admits_skipping(oracle, self.skipped & !counts.of(task as Task))? {
                memory::push(&mut self.causes, Cause::Fact(Fact::Skipped { task: task as Task }))?;
            }
        }
        Ok(())
    }

    /// Whether the causes outside `lifted` admit a plan.
    fn has_plan(
        &mut self,
        oracle: &mut Oracle,
        causes: &[Cause],
        lifted: std::ops::Range<usize>,
        skipped: TaskSet,
    ) -> Result<bool, Interruption> {
        let (mut pins, mut exclusions) = (Plan::new(), Vec::new());
        let (schema, history, open) =
            (self.case.schema(), self.case.pins(), self.case.open_tasks());
        let (all, counts) = (schema.all_tasks(), schema.counts());
        let mut unrestricted = all;
        self.dropped.fill(true);
        for &cause in causes[..lifted.start].iter().chain(&causes[lifted.end..]) {
            match cause {
                Cause::Constraint(id) => self.dropped[id as usize] = false,
                Cause::Authorization(task) => unrestricted &= !(counts.of(task) & open),
                Cause::Fact(Fact::Done { task, user }) => {
                    pins.copy(&history, history.block(user, counts.of(task)))
                }
                Cause::Fact(Fact::Excluded { task, user }) => {
                    memory::push(&mut exclusions, (user, counts.of(task) & open))?
                }
                Cause::Fact(Fact::Absent { user }) => {
                    memory::push(&mut exclusions, (user, all & !history.block(user, all)))?
                }
                Cause::Fact(Fact::Skipped { .. } | Fact::Released { .. }) => {}
            }
        }
        for id in counts.first_part()..schema.constraint_count() {
            self.dropped[id as usize] = self.dropped[counts.origin(id) as usize];
        }
        let exclusions = oracle.exclusions(&Query::PLAIN, exclusions.into_iter())?;
        let (dropped, exclusions) = (&self.dropped[..], &exclusions[..]);
        let broken = oracle.broken(&causes[lifted]);
        let settled = self.case.query(&history).settled;
        oracle.admits(
            self.case,
            &Query {
                unrestricted,
                skipped,
                settled,
                dropped,
                broken,
                exclusions,
                ..Query::pinned(&pins)
            },
        )
    }
}

/// Puts the causes from `start` on in the order in which to lift them.
fn order(schema: &Schema, causes: &mut [Cause], start: usize) {
    if causes.len() > MOST_ORDERED {
        return;
    }
    // For each task, the constraints on it that are wider than a pair, and all those on it.
    let (mut wide, mut all) = ([0; MAX_TASKS as usize], [0; MAX_TASKS as usize]);
    let mut neighbours = [0; MAX_TASKS as usize];
    for &cause in &*causes {
        let Cause::Constraint(id) = cause else { continue };
        let scope = schema.scope(id);
        for task in scope.members() {
            all[task] += 1;
            wide[task] += u32::from(scope.len() > 2);
            neighbours[task] |= if scope.len() > 2 { scope } else { 0 };
        }
    }
    let mean = |counts: &[u32], tasks: TaskSet| {
        16 * tasks.members().map(|task| counts[task]).sum::<u32>() / tasks.len().max(1)
    };
    causes[start..].sort_by_cached_key(|&cause| {
        let (stage, tasks) = match cause {
            Cause::Constraint(id) => match (schema.constraint(id), schema.scope(id)) {
                (Constraint::Separation { .. }, pair) if pair.len() == 2 => {
                    let is_outlying = pair.members().any(|task| wide[task] == 0);
                    (
                        if is_outlying {
                            0
                        } else {
                            2 + u32::from(pair.is_within(neighbours[pair.first()]))
                        },
                        pair,
                    )
                }
                (_, scope) => (1, scope),
            },
            Cause::Authorization(task) => (4, TaskSet::single(task as usize)),
            Cause::Fact(_) => (5, 0),
        };
        (stage, mean(&wide, tasks), mean(&all, tasks))
    });
}

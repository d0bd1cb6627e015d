//! Plans that show what a user can do, and short proofs of what they cannot.
//!
//! A *witness* is a valid plan. With a flow, it is one that serves every path, so that the monitor
//! allows each of its assignments whenever the task comes.

use super::auditor::{Auditor, Outcome};
use super::paths::Paths;
use crate::bits::{Mask, TaskSet};
use crate::case::Case;
use crate::engine::{Attempt, Ending, Further, LocalSearch, Repaired};
use crate::game;
use crate::memory;
use crate::model::{AfterSkip, Plan, Query, Schema, Task, User};

pub(super) enum Evidence {
    Witness,
    /// No case in which the user does the task is safe, as these tasks show.
    Refutation(TaskSet),
    None,
}

/// The witnesses that have one task.
pub(super) struct Witnesses {
    pub instance: usize,
    /// They have one set of each any-of step.
    skipped: TaskSet,
    /// The tasks of the constraints that could turn on which set comes.
    uncertain: TaskSet,
    /// The constraints on tasks that never meet, and those that are left to their endings.
    idle: Vec<bool>,
    /// None if there are too many, and so no witnesses.
    endings: Option<Vec<Ending>>,
}

impl Witnesses {
    /// The strict ones if there are any, with one of them.
    pub fn any(auditor: &mut Auditor, task: Task) -> Outcome<(Self, Option<Plan>)> {
        let mut witnesses = Self::strict(auditor, task)?;
        let mut plan = witnesses.find(auditor, None, &[])?;
        if plan.is_none() && witnesses.relax() {
            plan = witnesses.find(auditor, None, &[])?;
        }
        Ok((witnesses, plan))
    }

    /// Those that would be valid even if all their tasks came together. The search finds these best.
    pub fn strict(auditor: &mut Auditor, task: Task) -> Outcome<Self> {
        let (schema, instance) = (&auditor.schema, last_instance(&auditor.schema, task));
        let mut skipped = 0;
        for any_of in schema.flow().iter().flat_map(|flow| &flow.any_ofs) {
            let classes = 0..schema.classes().len() as u32;
            let staffed = classes.fold(0, |all, class| all | schema.classes().tasks(class));
            let chosen =
                any_of.sets.iter().min_by_key(|set| (!set.has(instance), !set.is_within(staffed)));
            skipped |= any_of.tasks & !chosen.unwrap_or(&0);
        }
        let (new_case, staffed) = (Case::new(schema)?, schema.all_tasks() & !skipped);
        let endings = match auditor.game.as_deref_mut().zip(new_case.position()) {
            Some((game, start)) => {
                game::endings(&mut game.search(auditor.backend, &Query::PLAIN), start, staffed)?
            }
            None => Some(Vec::new()),
        };
        let idle = memory::collected((0..schema.constraint_count()).map(|id| schema.is_idle(id)))?;
        let varying = schema.constraints().filter(|it| it.1.after_skip() == AfterSkip::Varies);
        let uncertain = varying.map(|it| schema.scope(it.0)).filter(|it| it.meets(skipped));
        let uncertain = uncertain.fold(0, |all, scope| all | scope);
        Ok(Self { instance, skipped, uncertain, idle, endings })
    }

    /// Takes in the other witnesses too, and says whether there may be any.
    pub fn relax(&mut self) -> bool {
        let endings = self.endings.as_deref().unwrap_or_default();
        endings.iter().for_each(|it| self.idle[it.id as usize] = true);
        !endings.is_empty()
    }

    /// What a witness has to meet.
    pub fn query(&self) -> Query<'_> {
        Query { skipped: self.skipped, dropped: &self.idle, ..Query::PLAIN }
    }

    pub fn further(&self) -> Further<'_> {
        Further { endings: self.endings.as_deref().unwrap_or_default(), permits: None }
    }

    /// A witness that may have a `user` on the task, and that does without some others, who are in
    /// rising order. Without a flow, none means that there is none.
    pub fn find(
        &self,
        auditor: &mut Auditor,
        user: Option<User>,
        absent: &[User],
    ) -> Outcome<Option<Plan>> {
        let mut pins = Plan::new();
        user.into_iter().for_each(|user| pins.set(self.instance, user));
        let exclusions = &auditor
            .oracle()
            .exclusions(&Query::PLAIN, absent.iter().map(|&it| (it, TaskSet::MAX)))?;
        let query = &Query { pins: &pins, exclusions, ..self.query() };
        let Some(mut plan) = auditor.backend.find(query)?.filter(|_| self.endings.is_some()) else {
            return Ok(None);
        };
        let is_met = auditor.backend.mend(query, self.further(), &mut plan)?;
        Ok(is_met.then_some(plan))
    }
}

/// Carries witnesses over from one user to the next.
pub(super) struct Variations<'a> {
    pub witnesses: &'a Witnesses,
    paths: &'a Paths,
    /// Its own, since the auditor's serves other queries in between.
    local: LocalSearch,
}

impl<'a> Variations<'a> {
    pub fn new(schema: &Schema, witnesses: &'a Witnesses, paths: &'a Paths) -> Outcome<Self> {
        let mut local = LocalSearch::new(schema)?;
        local.load(&witnesses.query());
        Ok(Self { witnesses, paths, local })
    }

    /// Makes a witness into one in which `user` does the task, and the `absent` user nothing.
    /// Unless that succeeds, it is left as it was.
    pub fn vary(
        &self,
        auditor: &mut Auditor,
        witness: &mut Plan,
        (user, absent): (User, Option<User>),
        tries: u32,
    ) -> Outcome<Evidence> {
        let (task, mut plan) = (self.witnesses.instance, witness.clone());
        plan.set(task, user);
        plan.clear(absent.map_or(0, |absent| plan.block(absent, TaskSet::MAX)));
        let is_present: &dyn Fn(usize, User) -> bool = &|_, user| Some(user) != absent;
        let further = Further { permits: absent.and(Some(is_present)), ..self.witnesses.further() };
        let (query, single) = (&self.witnesses.query(), TaskSet::single(task));
        let attempt = Attempt { query, further, fixed: single, suspects: single, tries };
        Ok(match self.local.repair(&mut plan, attempt, &mut auditor.backend.budget)? {
            Repaired::Done => {
                *witness = plan;
                Evidence::Witness
            }
            Repaired::Impossible(tasks)
                if !tasks.meets(self.witnesses.uncertain) && self.paths.can_force(task, tasks) =>
            {
                Evidence::Refutation(tasks)
            }
            _ => Evidence::None,
        })
    }
}

/// The instance that stands for a declared task. They are alike, and the last is the last to fill.
pub(super) fn last_instance(schema: &Schema, task: Task) -> usize {
    schema.counts().of(task).ilog2() as usize
}

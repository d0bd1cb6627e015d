//! Makes a plan valid again after a change, and changes as little else as it can.
//!
//! Any plan that mends a broken constraint differs on one of its tasks, so the search branches on
//! those and on their candidates. It costs the same however many users there are. Where it has tried
//! all the candidates that matter, its failure is a proof.

use super::auditor::{Auditor, Outcome};
use super::ties::{Candidates, MOST_CANDIDATES, Staff};
use crate::bits::{Lists, Mask, TaskSet};
use crate::engine::{Budget, CheckCost, Stop};
use crate::memory;
use crate::model::{Constraint, ConstraintId, Plan, Schema, Task, User};
use arrayvec::ArrayVec;

const USUAL_TRIES: u32 = 256;
/// The most tasks that may be changed, which bounds the recursion.
const MOST_CHANGES: u32 = 20;
/// The users who are tried on a task that is only in doubt.
const DOUBT_CANDIDATES: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    /// The tasks that have been given authorized users, and have to keep them.
    pub pinned: TaskSet,
    pub absent: Option<User>,
    /// For each constraint, whether it may be broken. Those past the end may not.
    pub dropped: &'a [bool],
    /// How many changes may be tried.
    pub tries: u32,
}

impl Request<'_> {
    pub fn new(pinned: TaskSet) -> Self {
        Self { pinned, absent: None, dropped: &[], tries: USUAL_TRIES }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Mending {
    /// The plan is valid again. It has changed on no other tasks than these.
    Done(TaskSet),
    /// No plan that has all these tasks meets the request.
    Impossible(TaskSet),
    Unknown,
}

/// Given a valid plan and its changed tasks, those of which one should change all the same.
pub(super) type Doubts<'a> = dyn FnMut(&mut Auditor, &Plan, TaskSet) -> Outcome<TaskSet> + 'a;

struct Rule {
    scope: TaskSet,
    id: ConstraintId,
    cost: CheckCost,
    /// The two tasks of a plain separation, which is most rules, and quick to check.
    pair: Option<[Task; 2]>,
}

pub(super) struct Mender {
    schema: Schema,
    rules: Vec<Rule>,
    /// For each task, the places in `rules` of those on it.
    on_task: Lists<u32>,
    pub staff: Staff,
}

impl Mender {
    pub fn new(schema: &Schema, dropped: &[bool], budget: &mut Budget) -> Outcome<Self> {
        let rules = schema.constraints().filter(|it| !dropped[it.0 as usize]);
        let rules = memory::collected(rules.map(|(id, constraint)| Rule {
            scope: schema.scope(id),
            id,
            cost: CheckCost::of([constraint].into_iter()),
            pair: match constraint {
                Constraint::Separation { first, second } if schema.is_plain_separation(id) => {
                    Some([first[0], second[0]])
                }
                _ => None,
            },
        }))?;
        let entries = rules
            .iter()
            .zip(0..)
            .flat_map(|(rule, place)| rule.scope.members().map(move |task| (task, place)));
        let on_task = Lists::group(schema.task_count() as usize, entries)?;
        Ok(Self {
            schema: schema.clone(),
            rules,
            on_task,
            staff: Staff::new(schema, dropped, budget)?,
        })
    }

    /// `plan` was valid before its pinned tasks changed. The tasks that it lacks are skipped.
    pub fn mend(
        &self,
        auditor: &mut Auditor,
        plan: &mut Plan,
        request: Request,
        doubts: &mut Doubts,
    ) -> Outcome<Mending> {
        Search { mender: self, auditor, plan, request, doubts }.run(
            request.pinned,
            request.pinned,
            0,
        )
    }
}

struct Search<'a, 'b, 'c> {
    mender: &'a Mender,
    auditor: &'a mut Auditor<'b>,
    plan: &'a mut Plan,
    request: Request<'a>,
    doubts: &'a mut Doubts<'c>,
}

impl<'a> Search<'a, '_, '_> {
    /// Changes none of the `fixed` tasks, which are those that have been changed. Only the `latest` of
    /// them and the `troubled` ones can have a broken constraint.
    fn run(&mut self, fixed: TaskSet, latest: TaskSet, mut troubled: TaskSet) -> Outcome<Mending> {
        let (fault, mut proof) = match self.fault(fixed, latest, &mut troubled)? {
            Some(fault) => (fault, Some(fault)),
            None => match (self.doubts)(self.auditor, self.plan, fixed)? {
                0 => return Ok(Mending::Done(fixed)),
                doubts => (doubts, None),
            },
        };
        let is_doubt = proof.is_none();
        for task in (fault & self.plan.tasks() & !fixed).members() {
            let (held, single) =
                (self.plan.user(task as Task).ok_or(Stop::BadPlan)?, TaskSet::single(task));
            let (candidates, tied) = self.candidates(task, fixed, fault);
            proof = proof.filter(|_| candidates.is_complete).map(|tasks| tasks | tied);
            // A user who has no other task disturbs least, unless a rule counts users.
            let is_busy = |user| self.plan.has_user(user) && (fault.len() <= 2 || is_doubt);
            let busy = ArrayVec::<User, MOST_CANDIDATES>::from_iter(
                candidates.users().take(MOST_CANDIDATES).filter(|&it| is_busy(it)),
            );
            let users =
                candidates.users().filter(|it| !busy.contains(it)).chain(busy.iter().copied());
            for user in users.take(if is_doubt { DOUBT_CANDIDATES } else { usize::MAX }) {
                if user == held || Some(user) == self.request.absent {
                    continue;
                }
                if self.request.tries == 0 || (fixed & !self.request.pinned).len() == MOST_CHANGES {
                    return Ok(Mending::Unknown);
                }
                self.request.tries -= 1;
                self.plan.set(task, user);
                let mending = self.run(fixed | single, single, troubled)?;
                if !matches!(mending, Mending::Done(_)) {
                    self.plan.set(task, held);
                }
                proof = match mending {
                    Mending::Impossible(tasks) if tasks.has(task) => proof.map(|all| all | tasks),
                    Mending::Unknown => None,
                    _ => return Ok(mending),
                };
            }
        }
        Ok(proof.map_or(Mending::Unknown, Mending::Impossible))
    }

    /// Some tasks of which one has to change. Those that leave the least choice are best.
    fn fault(
        &mut self,
        fixed: TaskSet,
        latest: TaskSet,
        troubled: &mut TaskSet,
    ) -> Outcome<Option<TaskSet>> {
        let Mender { schema, rules, on_task, staff } = self.mender;
        let (plan, budget) = (&*self.plan, &mut self.auditor.backend.budget);
        let skipped = schema.all_tasks() & !plan.tasks();
        let absence = self.request.absent.filter(|&user| plan.has_user(user));
        let mut best =
            absence.map(|user| ((1, true), TaskSet::single(plan.block(user, !0).first())));
        let mut seen = TaskSet::EMPTY;
        for task in latest.members().chain(std::mem::take(troubled).members()) {
            budget.spend(1 + on_task.get(task).len() as u64 / 16)?;
            for rule in on_task.get(task).iter().map(|&place| &rules[place as usize]) {
                if rule.scope.meets(seen)
                    || self.request.dropped.get(rule.id as usize) == Some(&true)
                {
                    continue;
                }
                rule.cost.pay_if_heavy(budget)?;
                let holds = match rule.pair {
                    Some([a, b]) => plan.user(a) != plan.user(b),
                    None => schema.holds(rule.id, plan, skipped)?,
                };
                if !holds {
                    *troubled |= TaskSet::single(task);
                    let open = rule.scope & !fixed;
                    if open == 0 {
                        return Ok(Some(rule.scope));
                    }
                    let choice = (open.len(), !staff.neighbours(open.first()).meets(fixed));
                    best = best.into_iter().chain([(choice, rule.scope)]).min_by_key(|it| it.0);
                }
            }
            seen |= TaskSet::single(task);
        }
        Ok(best.map(|it| it.1))
    }

    /// The users to try on `task`, and the tasks that ruled out the others.
    fn candidates(&self, task: usize, fixed: TaskSet, fault: TaskSet) -> (Candidates<'a>, TaskSet) {
        let (Mender { schema, staff, .. }, plan) = (self.mender, &*self.plan);
        let (users, bound) = (staff.users(task), staff.bound(task));
        match staff.tied_candidates(schema, task, plan, fixed) {
            Some((candidates, other)) => (candidates, bound | TaskSet::single(other)),
            None if users.len() <= MOST_CANDIDATES => {
                (Candidates::of(users.iter().copied(), true), bound)
            }
            None => {
                // A rule that counts users may want one of those whom it already has.
                let inside = fault
                    .members()
                    .filter(|_| fault.len() > 2)
                    .filter_map(|it| plan.user(it as Task));
                let inside = inside.filter(|&user| bound.is_within(schema.tasks_of(user)));
                // Nor need the tasks that are tied to it change, if one of their partners serves.
                let tied = staff.tied_candidates(schema, task, plan, plan.tasks());
                let partners = tied.iter().flat_map(|it| it.0.users()).take(MOST_CANDIDATES / 4);
                let users =
                    inside.take(MOST_CANDIDATES / 4).chain(partners).chain(staff.sample(task));
                (Candidates::of(users, false), bound)
            }
        }
    }
}

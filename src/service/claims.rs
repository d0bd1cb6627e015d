//! Decides with the open claims in mind. A claim may be done or given up, so a request has to be
//! allowed both with the others and without them.

use crate::analysis::Explanation;
use crate::case::{Case, Denial};
use crate::error::Result;
use crate::limit::Limit;
use crate::memory;
use crate::model::{Task, User};
use crate::monitor::Decision;
use crate::policy::{Claim, Replay};
use crate::solver::Solver;

/// A decision, and what lies behind it.
pub(super) struct Judged {
    pub decision: Decision,
    /// Whether it would be an allow but for the open claims.
    pub is_due_to_claims: bool,
    pub explanation: Option<Box<Explanation>>,
}

impl From<Decision> for Judged {
    fn from(decision: Decision) -> Self {
        Self { decision, is_due_to_claims: false, explanation: None }
    }
}

/// The questions of one request, which share its limits.
pub(super) struct Judge<'a> {
    pub solver: &'a mut Solver,
    pub explains: bool,
}

/// A case as it would be with the claims that bind a request for one task.
struct Claimed {
    /// With those that can be done before the task.
    case: Case,
    /// Those that would leave no room for the task, so have to be done after it.
    later: Vec<Claim>,
    /// Those for which the flow has no room after the others.
    left_out: Vec<Claim>,
    /// One of the users, if claims hold all the instances of the task itself.
    holder: Option<User>,
}

impl Judge<'_> {
    pub fn decide(&mut self, replay: &mut Replay, task: Task, user: User) -> Result<Judged> {
        if replay.off_flow.is_some() {
            return Ok(Decision::Deny(Denial::OffFlow).into());
        }
        let judged = self.ask(&mut replay.case, task, user)?;
        let is_own = |claim: &Claim| (claim.task, claim.user) == (task, user);
        if !judged.decision.is_allowed() || replay.claims.iter().all(is_own) {
            return Ok(judged);
        }
        let judged = match self.claimed(replay, task, Some(user))? {
            Ok(ways) => self.decide_among(ways, task, user)?,
            Err(limit) => Decision::Unknown(limit).into(),
        };
        Ok(Judged { is_due_to_claims: true, ..judged })
    }

    fn decide_among(&mut self, ways: Vec<Claimed>, task: Task, user: User) -> Result<Judged> {
        for mut claimed in ways {
            let judged = match claimed.holder {
                Some(holder) => Decision::Deny(Denial::ClaimedBy(holder)).into(),
                None => match self.ask(&mut claimed.case, task, user)? {
                    judged if !judged.decision.is_allowed() => judged,
                    _ => self.leaves_room(&claimed, task, user)?.into(),
                },
            };
            if !judged.decision.is_allowed() {
                return Ok(judged);
            }
        }
        Ok(Decision::Allow.into())
    }

    /// The users whom [`Judge::decide`] would allow, and any limit that cut the list short.
    pub fn work_list(
        &mut self,
        replay: &mut Replay,
        task: Task,
    ) -> Result<(Vec<User>, Option<Limit>)> {
        let list = self.solver.work_list(&mut replay.case, task)?;
        let (mut users, mut limit) = (memory::collected(list.iter())?, list.limit());
        if replay.claims.is_empty() || users.is_empty() {
            return Ok((users, limit));
        }
        self.solver.use_up_limits();
        let ways = match self.claimed(replay, task, None)? {
            Ok(ways) => ways,
            Err(limit) => return Ok((Vec::new(), Some(limit))),
        };
        let has_claim = |replay: &Replay, user| replay.claim_of(task, user).is_some();
        for mut claimed in ways {
            let list = self.solver.work_list(&mut claimed.case, task)?;
            let is_free = claimed.holder.is_none();
            users.retain(|&it| has_claim(replay, it) || is_free && list.contains(it));
            limit = limit.or(list.limit());
            self.solver.use_up_limits();
            // Mostly the task rules out the later claims, whoever does it.
            if let Some(&user) = users.iter().find(|&&it| !has_claim(replay, it)) {
                let mut after = claimed.case.clone();
                after.record(task, user)?;
                claimed.later.retain(|claim| after.next_tasks().contains(claim.task));
            }
            let (allowed, stop) = filter(users, |user| match has_claim(replay, user) {
                true => Ok(self.decide(replay, task, user)?.decision),
                false => self.leaves_room(&claimed, task, user),
            })?;
            (users, limit) = (allowed, limit.or(stop));
        }
        Ok((users, limit))
    }

    /// The tasks that [`Judge::decide`] would allow, and any limit that cut the list short.
    pub fn task_list(
        &mut self,
        replay: &mut Replay,
        user: User,
    ) -> Result<(Vec<Task>, Option<Limit>)> {
        let list = self.solver.task_list(&mut replay.case, user)?;
        let tasks = Vec::from_iter(list.iter());
        if replay.claims.is_empty() {
            return Ok((tasks, list.limit()));
        }
        self.solver.use_up_limits();
        let (allowed, stop) = filter(tasks, |task| Ok(self.decide(replay, task, user)?.decision))?;
        Ok((allowed, list.limit().or(stop)))
    }

    fn ask(&mut self, case: &mut Case, task: Task, user: User) -> Result<Judged> {
        let (decision, explanation) = match self.explains {
            true => self.solver.why_not(case, task, user)?,
            false => (self.solver.decide(case, task, user)?, None),
        };
        self.solver.use_up_limits();
        Ok(Judged { explanation: explanation.map(Box::new), ..decision.into() })
    }

    fn decide_claim(&mut self, case: &mut Case, claim: Claim) -> Result<Decision> {
        let decision = self.solver.decide(case, claim.task, claim.user)?;
        self.solver.use_up_limits();
        Ok(decision)
    }

    /// Claims on the branches of a choice cannot all be done, so it takes several ways to cover them.
    /// If the `asker` has a claim on the task, only older ones bind it: the rest made room for it.
    fn claimed(
        &mut self,
        replay: &Replay,
        task: Task,
        asker: Option<User>,
    ) -> Result<Result<Vec<Claimed>, Limit>> {
        let claims =
            replay.claims.iter().take_while(|it| (it.task, Some(it.user)) != (task, asker));
        let (claims, next) = (Vec::from_iter(claims.copied()), replay.case.next_tasks());
        let (mut ways, mut first) = (Vec::new(), claims.clone());
        loop {
            let rest = claims.iter().filter(|it| !first.contains(it));
            let way = match self.with_claims(&replay.case, first.iter().chain(rest), task)? {
                Ok(way) => way,
                Err(limit) => return Ok(Err(limit)),
            };
            let count = first.len();
            first.retain(|it| way.left_out.contains(it) && next.contains(it.task));
            ways.push(way);
            if first.is_empty() || first.len() == count {
                return Ok(Ok(ways));
            }
        }
    }

    fn with_claims<'c>(
        &mut self,
        case: &Case,
        claims: impl Iterator<Item = &'c Claim>,
        task: Task,
    ) -> Result<Result<Claimed, Limit>> {
        let (later, left_out) = Default::default();
        let mut claimed = Claimed { case: case.clone(), later, left_out, holder: None };
        let mut free = case.free_instances(task);
        for &claim in claims {
            match self.decide_claim(&mut claimed.case, claim)? {
                Decision::Allow => {}
                Decision::Deny(Denial::NotReady) => {
                    claimed.left_out.push(claim);
                    continue;
                }
                // A claim that cannot be done binds nobody.
                Decision::Deny(_) => continue,
                Decision::Unknown(limit) => return Ok(Err(limit)),
            }
            free = free.saturating_sub((claim.task == task).into());
            if free == 0 && claim.task == task {
                claimed.holder = Some(claim.user);
                break;
            }
            let mut after = claimed.case.clone();
            after.record_allowed(claim.task, claim.user)?;
            match !after.schema().has_flow() || after.next_tasks().contains(task) {
                true => claimed.case = after,
                false => claimed.later.push(claim),
            }
        }
        Ok(Ok(claimed))
    }

    /// Whether the claims that have to wait for the task could still be done after it.
    fn leaves_room(&mut self, claimed: &Claimed, task: Task, user: User) -> Result<Decision> {
        if claimed.later.is_empty() {
            return Ok(Decision::Allow);
        }
        let mut case = claimed.case.clone();
        case.record(task, user)?;
        for &claim in &claimed.later {
            if !case.next_tasks().contains(claim.task) {
                continue;
            }
            match self.decide_claim(&mut case, claim)? {
                Decision::Allow => case.record_allowed(claim.task, claim.user)?,
                Decision::Deny(breaks @ Denial::Breaks(_)) => return Ok(Decision::Deny(breaks)),
                Decision::Deny(_) => return Ok(Decision::Deny(Denial::CannotComplete)),
                unknown => return Ok(unknown),
            }
        }
        Ok(Decision::Allow)
    }
}

/// Keeps those that are allowed, up to the first limit.
fn filter(
    mut items: Vec<u32>,
    mut decide: impl FnMut(u32) -> Result<Decision>,
) -> Result<(Vec<u32>, Option<Limit>)> {
    let (mut kept, mut stop) = (0, None);
    for index in 0..items.len() {
        match decide(items[index])? {
            Decision::Allow => (items[kept], kept) = (items[index], kept + 1),
            Decision::Deny(_) => {}
            Decision::Unknown(limit) => {
                stop = Some(limit);
                break;
            }
        }
    }
    items.truncate(kept);
    Ok((items, stop))
}

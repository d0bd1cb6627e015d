//! Which absences a workflow survives.
//!
//! A blocking set must spoil every plan, so the search takes one plan and branches on the ways to
//! spoil it: at most one for each task, however many users there are. Alike users stand in for one
//! another, so a branch costs all the spare members of a group. A branch ends early when more
//! plans draw on separate groups than the remaining absences can spoil. With a flow, the users of
//! a strategy for all paths take the place of a plan's.

use super::peers::{Absence, PeerGroups};
use super::{Interruption, Oracle, limit_of};
use crate::case::Case;
use crate::error::Result;
use crate::limit::Limit;
use crate::memory;
use crate::model::User;

/// The answer to "does it survive any t absences?".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Resiliency {
    /// Yes: a valid plan exists whichever users are absent.
    Resilient,
    /// No: none exists without these users, who are at most t and in rising order. Each of them is
    /// needed to block it, unless a limit ended the call. Empty if it is stuck already.
    Blocked(Vec<User>),
    /// A limit ended the call first.
    Unknown(Limit),
}

/// The answer to "whose absence alone blocks it?".
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CriticalUsers {
    /// Exactly these users, in rising order; perhaps none.
    Found(Vec<User>),
    /// It is stuck with nobody more absent.
    Unsatisfiable,
    /// A limit ended the call first.
    Unknown(Limit),
}

pub(crate) fn critical_users(oracle: &mut Oracle, case: &Case) -> Result<CriticalUsers> {
    match find_critical(oracle, case) {
        Ok(users) => Ok(users.map_or(CriticalUsers::Unsatisfiable, CriticalUsers::Found)),
        Err(early) => early.into_limit().map(CriticalUsers::Unknown),
    }
}

pub(crate) fn resiliency(oracle: &mut Oracle, case: &Case, absences: u32) -> Result<Resiliency> {
    let groups = PeerGroups::new(case)?;
    match BlockerSearch::new(&groups, absences as usize)?.run(oracle) {
        Ok(None) => Ok(Resiliency::Resilient),
        Ok(Some(mut blocking)) => {
            limit_of(shrink(oracle, &groups, &mut blocking))?;
            groups.users(&blocking).map(Resiliency::Blocked)
        }
        Err(early) => early.into_limit().map(Resiliency::Unknown),
    }
}

/// The critical users in rising order, or none if the case is stuck.
pub(crate) fn find_critical(
    oracle: &mut Oracle,
    case: &Case,
) -> Result<Option<Vec<User>>, Interruption> {
    let groups = PeerGroups::new(case)?;
    let Some(support) = groups.support_without(oracle, &[])? else { return Ok(None) };
    let mut threats = groups.threats(&support);
    threats.retain(|threat| threat.count == 1);
    keep_indispensable(&mut threats, |threat, others| {
        let support = groups.support_without(oracle, &[threat])?;
        let left = support.map(|support| groups.threats(&support));
        Ok(left.map(|left| others.retain(|it| left.contains(it))).is_some())
    })?;
    threats.iter_mut().for_each(|it| it.count = groups.members(it.group).len());
    Ok(Some(groups.users(&threats)?))
}

/// Keeps the suspects, in order, without each of whom something cannot be done. Where it
/// `does_without` one, it also drops the others whom it then has no need of.
pub(crate) fn keep_indispensable<T: Copy + Ord>(
    suspects: &mut Vec<T>,
    mut does_without: impl FnMut(T, &mut Vec<T>) -> Result<bool, Interruption>,
) -> Result<(), Interruption> {
    suspects.sort_unstable();
    suspects.dedup();
    // Those before `needed` are needed by every plan, so they keep their places.
    let mut needed = 0;
    while let Some(&suspect) = suspects.get(needed) {
        match does_without(suspect, suspects)? {
            true => suspects.retain(|&other| other != suspect),
            false => needed += 1,
        }
    }
    Ok(())
}

/// Brings back every user whom a blocking set, which names each group once, does not need.
fn shrink(
    oracle: &mut Oracle,
    groups: &PeerGroups,
    blocking: &mut [Absence],
) -> Result<(), Interruption> {
    for place in 0..blocking.len() {
        let mut trial = memory::copied(blocking)?;
        // Bisects for the fewest absences from this group that still block.
        let mut fewest = 0;
        while fewest < blocking[place].count {
            trial[place].count = fewest.midpoint(blocking[place].count);
            match groups.support_without(oracle, &trial)? {
                None => blocking[place].count = trial[place].count,
                Some(_) => fewest = trial[place].count + 1,
            }
        }
    }
    Ok(())
}

/// A depth-first search for a blocking set. Its stack is on the heap, since t can be large.
struct BlockerSearch<'a> {
    groups: &'a PeerGroups<'a>,
    /// The absences still to spend.
    spare: usize,
    /// For each group, how many are absent, and the count from which on a finished branch has
    /// already covered it.
    absent: Vec<usize>,
    covered: Vec<usize>,
    /// The branches taken; a later one on the same group includes the earlier.
    path: Vec<Absence>,
    stack: Vec<Action>,
}

#[derive(Clone, Copy)]
enum Action {
    Take(Absence),
    /// Leaves a branch, restoring its group's count, and keeps its siblings from repeating it.
    Leave {
        branch: Absence,
        absent: usize,
    },
    Uncover {
        group: usize,
        covered: usize,
    },
}

impl<'a> BlockerSearch<'a> {
    fn new(groups: &'a PeerGroups<'a>, spare: usize) -> Result<Self> {
        let absent = memory::filled(0, groups.len())?;
        let covered = memory::filled(usize::MAX, groups.len())?;
        Ok(Self { groups, spare, absent, covered, path: Vec::new(), stack: Vec::new() })
    }

    fn run(mut self, oracle: &mut Oracle) -> Result<Option<Vec<Absence>>, Interruption> {
        oracle.backend.budget.spend(self.groups.len() as u64)?;
        let list = self.groups.shortest_list()?;
        if (1..=self.spare).contains(&list.iter().map(|absence| absence.count).sum()) {
            return Ok(Some(list));
        }
        let mut is_blocked = !self.expand(oracle)?;
        while !is_blocked {
            match self.stack.pop() {
                None => return Ok(None),
                Some(Action::Take(branch)) => {
                    let absent = std::mem::replace(&mut self.absent[branch.group], branch.count);
                    self.spare -= branch.count - absent;
                    memory::push(&mut self.path, branch)?;
                    memory::push(&mut self.stack, Action::Leave { branch, absent })?;
                    is_blocked = !self.expand(oracle)?;
                }
                Some(Action::Leave { branch, absent }) => {
                    self.path.pop();
                    self.spare += branch.count - absent;
                    self.absent[branch.group] = absent;
                    self.covered[branch.group] = branch.count;
                }
                Some(Action::Uncover { group, covered }) => self.covered[group] = covered,
            }
        }
        self.path.retain(|branch| branch.count == self.absent[branch.group]);
        Ok(Some(self.path))
    }

    /// Puts the branches below this node on the stack. False if the node has no plan.
    fn expand(&mut self, oracle: &mut Oracle) -> Result<bool, Interruption> {
        let Some(mut branches) = self.branches(oracle, &self.path)? else { return Ok(false) };
        if self.can_spoil_disjoint_plans(oracle, &mut branches)? {
            for &Absence { group, .. } in &branches {
                let covered = self.covered[group];
                memory::push(&mut self.stack, Action::Uncover { group, covered })?;
            }
            for &branch in &branches {
                memory::push(&mut self.stack, Action::Take(branch))?;
            }
        }
        Ok(true)
    }

    /// The affordable ways to spoil one plan that does without `absences`, if there is such a plan.
    fn branches(
        &self,
        oracle: &mut Oracle,
        absences: &[Absence],
    ) -> Result<Option<Vec<Absence>>, Interruption> {
        let Some(support) = self.groups.support_without(oracle, absences)? else { return Ok(None) };
        let mut threats = self.groups.threats(&support);
        threats.retain(|&it| self.cost(it) <= self.spare && it.count < self.covered[it.group]);
        Ok(Some(threats))
    }

    /// Finds further plans, each avoiding the groups through which the earlier ones can be
    /// spoiled, and says whether the spare absences suffice for them all. Leaves in `branches`
    /// the fewest of any of these plans.
    fn can_spoil_disjoint_plans(
        &self,
        oracle: &mut Oracle,
        branches: &mut Vec<Absence>,
    ) -> Result<bool, Interruption> {
        let mut avoided = memory::copied(&self.path)?;
        let (mut threats, mut spent) = (branches.clone(), 0);
        loop {
            match threats.iter().map(|&threat| self.cost(threat)).min() {
                Some(cost) if spent + cost <= self.spare => spent += cost,
                _ => return Ok(false),
            }
            for &Absence { group, .. } in &threats {
                let count = self.groups.members(group).len();
                memory::push(&mut avoided, Absence { group, count })?;
            }
            if threats.len() < branches.len() {
                *branches = threats;
            }
            match self.branches(oracle, &avoided)? {
                Some(next) => threats = next,
                None => return Ok(true),
            }
        }
    }

    fn cost(&self, threat: Absence) -> usize {
        threat.count - self.absent[threat.group]
    }
}

//! Users whose absences are interchangeable, so that only their number matters.

use super::{Interruption, Oracle};
use crate::bits::{Lists, Mask};
use crate::case::Case;
use crate::error::Result;
use crate::memory;
use crate::model::{Query, User};

/// The first `count` members of a group are absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Absence {
    pub group: usize,
    pub count: usize,
}

/// The schema's classes, less the users whom the case names: each of those is a group of one.
pub(super) struct PeerGroups<'a> {
    case: &'a Case,
    named: Vec<User>,
    members: Lists<User>,
}

impl<'a> PeerGroups<'a> {
    pub fn new(case: &'a Case) -> Result<Self> {
        let mut named = memory::collected((0..).map_while(|index| case.named(index)))?;
        named.sort_unstable();
        named.dedup();
        let entries =
            (0..case.schema().user_count()).map(|user| (group_of(case, &named, user), user));
        let members = Lists::group(case.schema().classes().len() + named.len(), entries)?;
        Ok(Self { case, named, members })
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn members(&self, group: usize) -> &[User] {
        self.members.get(group)
    }

    /// The users of `absences`, in rising order.
    pub fn users(&self, absences: &[Absence]) -> Result<Vec<User>> {
        let mut users = memory::collected(self.absentees(absences))?;
        users.sort_unstable();
        users.dedup();
        Ok(users)
    }

    /// Users who complete the case in spite of `absences`.
    pub fn support_without(
        &self,
        oracle: &mut Oracle,
        absences: &[Absence],
    ) -> Result<Option<Vec<User>>, Interruption> {
        let (open, pins) = (self.case.open_tasks(), self.case.pins());
        let query = self.case.query(&pins);
        let exclusions =
            oracle.exclusions(&query, self.absentees(absences).map(|user| (user, open)))?;
        oracle.support(self.case, &Query { exclusions: &exclusions, ..query })
    }

    /// For each group that `support` draws on, the least absence that leaves too few to stand in.
    /// Whatever blocks the case includes one of these.
    pub fn threats(&self, support: &[User]) -> Vec<Absence> {
        let mut needed = Vec::from_iter(
            support.iter().map(|&user| (group_of(self.case, &self.named, user), user)),
        );
        needed.sort_unstable();
        needed.dedup();
        let threat = |users: &[(usize, User)]| {
            let group = users[0].0;
            Absence { group, count: self.members(group).len() - users.len() + 1 }
        };
        needed.chunk_by(|one, other| one.0 == other.0).map(threat).collect()
    }

    /// For the indispensable task with the fewest users, the absence of them all.
    pub fn shortest_list(&self) -> Result<Vec<Absence>> {
        let list = |task: usize| {
            let may_do = move |&user: &User| self.case.open_to(user).has(task);
            (0..self.len())
                .filter(move |&group| self.members(group).first().is_some_and(may_do))
                .map(|group| Absence { group, count: self.members(group).len() })
        };
        let size = |&task: &usize| list(task).map(|absence| absence.count).sum::<usize>();
        let alternatives = self.case.schema().flow().map_or(0, |flow| flow.alternatives);
        memory::collected(
            (self.case.open_tasks() & !alternatives)
                .members()
                .min_by_key(size)
                .into_iter()
                .flat_map(list),
        )
    }

    fn absentees(&self, absences: &[Absence]) -> impl Iterator<Item = User> {
        absences.iter().flat_map(|absence| &self.members(absence.group)[..absence.count]).copied()
    }
}

fn group_of(case: &Case, named: &[User], user: User) -> usize {
    let classes = case.schema().classes();
    named.binary_search(&user).map_or(classes.of(user) as usize, |place| classes.len() + place)
}

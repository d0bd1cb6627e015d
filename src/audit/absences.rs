//! Whose absence blocks every case, or every case that a user starts.
//!
//! Only the users of one witness can be needed. Each further witness clears those whom it lacks.

use super::auditor::{Auditor, Outcome};
use super::mender::Request;
use super::witnesses::{Evidence, Witnesses, last_place};
use crate::bits::{Mask, TaskSet};
use crate::memory;
use crate::model::{Class, Plan, Query, Task, User};

/// Past so many witnesses, a new one takes the place of an old one.
const MOST_BASES: usize = 8;
/// What the mender may try on one base, before each has had its turn, and after.
const TRIES: [u32; 2] = [24, 512];

/// Each user of `starters` needs each user of `needed` but themselves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Dependence {
    pub needed: Class,
    pub starters: Class,
}

/// The users without any one of whom no case is safe, in rising order.
pub(super) fn critical(auditor: &mut Auditor, witnesses: &Witnesses) -> Outcome<Vec<User>> {
    let bases = bases(auditor, witnesses, 0, &[])?;
    let mut suspects = Suspects { witnesses, start: None, critical: &[], users: Vec::new() };
    match bases.first() {
        Some(first) => suspects.take(first.iter().map(|it| it.1)),
        None => suspects.take_from_search(auditor)?,
    }
    suspects.users.retain(|&user| bases.iter().all(|base| base.has_user(user)));
    suspects.clear_the_needless(auditor, &mut Vec::new())?;
    Ok(suspects.users)
}

/// For the `served` classes, all whom their cases need, apart from the `critical` users, in order.
pub(super) fn dependences(
    auditor: &mut Auditor,
    witnesses: &Witnesses,
    task: Task,
    served: &[Class],
    critical: &[User],
) -> Outcome<Vec<Dependence>> {
    let (schema, mut found) = (&auditor.schema.clone(), Vec::new());
    let place = last_place(schema, task);
    let mut bases = bases(auditor, witnesses, place, critical)?;
    let mut suspects = Suspects { witnesses, start: None, critical, users: Vec::new() };
    let [quick, thorough] =
        TRIES.map(|tries| Request { tries, ..Request::new(TaskSet::single(place)) });
    let mut plan = Plan::new();
    for &starters in served {
        let (starter, mut has_witness) = (schema.classes().members(starters)[0], false);
        suspects.start = Some((task, starter));
        for (base, request) in
            bases.iter().map(|it| (it, quick)).chain(bases.iter().map(|it| (it, thorough)))
        {
            if has_witness && request.tries == thorough.tries {
                break;
            }
            if (!has_witness || suspects.users.iter().any(|&user| !base.has_user(user)))
                && let Evidence::Witness(_) =
                    witnesses.mend(auditor, (base, &mut plan), starter, request)?
            {
                match std::mem::replace(&mut has_witness, true) {
                    false => suspects.take(plan.iter().map(|it| it.1)),
                    true => suspects.users.retain(|&user| plan.has_user(user)),
                }
            }
        }
        if !has_witness {
            suspects.take_from_search(auditor)?;
        }
        suspects.clear_the_needless(auditor, &mut bases)?;
        for &user in &suspects.users {
            memory::push(&mut found, Dependence { needed: schema.classes().of(user), starters })?;
        }
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}

/// A witness, and a few more so that each of its users is missing from one, if that can be.
fn bases(
    auditor: &mut Auditor,
    witnesses: &Witnesses,
    place: usize,
    critical: &[User],
) -> Outcome<Vec<Plan>> {
    let without = |auditor: &mut Auditor, users: &[User]| -> Outcome<Option<Plan>> {
        let bars =
            auditor.oracle().bars(&Query::PLAIN, users.iter().map(|&it| (it, TaskSet::MAX)))?;
        let witness = witnesses.find(auditor, place, Query { bars: &bars, ..Query::PLAIN })?;
        witness.map(|it| witnesses.loosen(auditor, it, place, &bars)).transpose()
    };
    let first = witnesses.base_with(place).map(|it| witnesses.loosen(auditor, it, place, &[]));
    let Some(first) =
        first.transpose()?.map_or_else(|| without(auditor, &[]), |it| Ok(Some(it)))?
    else {
        return Ok(Vec::new());
    };
    let mut users = Vec::from_iter(first.iter().map(|it| it.1).filter(|it| !critical.contains(it)));
    users.sort_unstable();
    users.dedup();
    let (mut bases, mut run) = (vec![first], users.len());
    while !users.is_empty() {
        run = run.min(users.len());
        match without(auditor, &users[..run])? {
            Some(plan) => {
                users.drain(..run);
                users.retain(|&user| plan.has_user(user));
                bases.push(plan);
            }
            None if run == 1 => _ = users.remove(0),
            None => run /= 2,
        }
    }
    Ok(bases)
}

/// Those whom the cases with some start, or all cases, may need.
struct Suspects<'a> {
    witnesses: &'a Witnesses,
    start: Option<(Task, User)>,
    /// These are known to be needed.
    critical: &'a [User],
    users: Vec<User>,
}

impl Suspects<'_> {
    /// Starts from some users who are enough.
    fn take(&mut self, support: impl Iterator<Item = User>) {
        let starter = self.start.map(|it| it.1);
        self.users.clear();
        self.users
            .extend(support.filter(|&it| Some(it) != starter && !self.critical.contains(&it)));
    }

    fn take_from_search(&mut self, auditor: &mut Auditor) -> Outcome<()> {
        self.take(self.support(auditor, None)?.into_iter().flatten());
        let (classes, most) =
            (auditor.schema.classes(), 1 + self.users.len() + self.critical.len());
        // Where a class has users to spare, one of them can stand in.
        self.users.retain(|&user| classes.members(classes.of(user)).len() <= most);
        Ok(())
    }

    /// Leaves just those who are needed, in rising order.
    fn clear_the_needless(&mut self, auditor: &mut Auditor, bases: &mut Vec<Plan>) -> Outcome<()> {
        self.users.sort_unstable();
        self.users.dedup();
        // Those before `needed` are in every plan, so they keep their places.
        let (mut needed, mut plan) = (0, Plan::new());
        while let Some(&user) = self.users.get(needed) {
            match self.mend(auditor, bases, user, &mut plan)? {
                Evidence::Witness(_) => self.users.retain(|&it| plan.has_user(it)),
                Evidence::Refutation(_) => needed += 1,
                Evidence::None if self.learn(auditor, bases, user)? => {}
                Evidence::None => match self.support(auditor, Some(user))? {
                    Some(support) => self.users.retain(|&it| it != user && support.contains(&it)),
                    None => needed += 1,
                },
            }
        }
        Ok(())
    }

    /// Searches for a witness that has the start, and does without a user. Where mending has failed
    /// for one starter it will for others, so this is kept as a base.
    fn learn(
        &mut self,
        auditor: &mut Auditor,
        bases: &mut Vec<Plan>,
        absent: User,
    ) -> Outcome<bool> {
        let Some((task, starter)) = self.start.filter(|_| !bases.is_empty()) else {
            return Ok(false);
        };
        let (place, mut pins) = (last_place(&auditor.schema, task), Plan::new());
        pins.set(place, starter);
        let common = Vec::from_iter(
            self.users.iter().copied().filter(|&it| it == absent || bases[0].has_user(it)),
        );
        for users in [&common[..], &[absent]].into_iter().take(common.len()) {
            let bars =
                auditor.oracle().bars(&Query::PLAIN, users.iter().map(|&it| (it, TaskSet::MAX)))?;
            if let Some(witness) = self.witnesses.find(
                auditor,
                place,
                Query { bars: &bars, ..Query::pinned(&pins) },
            )? {
                self.users.retain(|&user| witness.has_user(user));
                bases.truncate(MOST_BASES);
                bases.insert(1, self.witnesses.loosen(auditor, witness, place, &bars)?);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries to leave in `plan` a witness that has the start, and does without a user.
    fn mend(
        &self,
        auditor: &mut Auditor,
        bases: &[Plan],
        absent: User,
        plan: &mut Plan,
    ) -> Outcome<Evidence> {
        let Some((task, starter)) = self.start else { return Ok(Evidence::None) };
        let pinned = TaskSet::single(last_place(&auditor.schema, task));
        let bases = |has_user| bases.iter().filter(move |base| base.has_user(absent) == has_user);
        for tries in TRIES {
            let request = Request { absent: Some(absent), tries, ..Request::new(pinned) };
            for base in bases(false).chain(bases(true)) {
                match self.witnesses.mend(auditor, (base, plan), starter, request)? {
                    Evidence::None => {}
                    evidence => return Ok(evidence),
                }
            }
        }
        Ok(Evidence::None)
    }

    /// Users who are enough for a case with this start.
    fn support(&self, auditor: &mut Auditor, absent: Option<User>) -> Outcome<Option<Vec<User>>> {
        let case = auditor.case(self.start, absent)?;
        auditor.backend.pay_for_check()?;
        auditor.oracle().support(&case, &case.query(&case.pins()))
    }
}

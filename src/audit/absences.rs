//! Whose absence blocks every case that a user starts.
//!
//! Only the users of one witness can be needed. Each further witness clears those whom it lacks.

use super::auditor::{Auditor, Outcome};
use super::paths::Paths;
use super::witnesses::{Evidence, Variations, Witnesses};
use crate::analysis::keep_indispensable;
use crate::bits::TaskSet;
use crate::memory;
use crate::model::{Class, Plan, Query, Task, User};

/// The witnesses that are carried from one starter to the next.
const MOST_WITNESSES: usize = 4;
/// What local search may try on one witness, before each has had its turn, and after.
const TRIES: [u32; 2] = [24, 1024];

/// Each user of `starters` needs each user of `needed` but themselves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Dependence {
    pub needed: Class,
    pub starters: Class,
}

/// For the `served` classes, all whom their cases need, apart from the `critical` users, in order.
pub(super) fn dependences(
    auditor: &mut Auditor,
    paths: &Paths,
    task: Task,
    served: &[Class],
    critical: &[User],
) -> Outcome<Vec<Dependence>> {
    let (schema, (witnesses, first)) = (&auditor.schema.clone(), Witnesses::any(auditor, task)?);
    let variations = Variations::new(schema, &witnesses, paths)?;
    let mut starts =
        Starts { task, plans: disjoint(auditor, &witnesses, first, critical)?, variations };
    let (mut suspects, mut found) = (Vec::new(), Vec::new());
    for &starters in served {
        let starter = schema.classes().members(starters)[0];
        starts.list_suspects(auditor, starter, &mut suspects)?;
        suspects.retain(|&user| user != starter && critical.binary_search(&user).is_err());
        keep_indispensable(&mut suspects, |absent, others| {
            starts.does_without(auditor, (starter, absent), others)
        })?;
        for &user in &suspects {
            memory::push(&mut found, Dependence { needed: schema.classes().of(user), starters })?;
        }
    }
    found.sort_unstable();
    found.dedup();
    Ok(found)
}

/// A witness, and another that shares few users with it. They clear most suspects between them.
fn disjoint(
    auditor: &mut Auditor,
    witnesses: &Witnesses,
    first: Option<Plan>,
    critical: &[User],
) -> Outcome<Vec<Plan>> {
    let Some(mut first) = first else { return Ok(Vec::new()) };
    auditor.backend.loosen(
        &witnesses.query(),
        witnesses.further(),
        witnesses.instance,
        &mut first,
    )?;
    let (mut absent, mut second) = (Vec::new(), None);
    for (_, user) in first.iter().filter(|it| critical.binary_search(&it.1).is_err()) {
        absent.push(user);
        match witnesses.find(auditor, None, &absent)? {
            Some(plan) => second = Some(plan),
            None => _ = absent.pop(),
        }
    }
    if let Some(second) = &mut second {
        let exclusions = &auditor
            .oracle()
            .exclusions(&Query::PLAIN, absent.iter().map(|&it| (it, TaskSet::MAX)))?;
        auditor.backend.loosen(
            &Query { exclusions, ..witnesses.query() },
            witnesses.further(),
            witnesses.instance,
            second,
        )?;
    }
    Ok([first].into_iter().chain(second).collect())
}

/// The cases that start with one task.
struct Starts<'a> {
    task: Task,
    /// The witnesses that served last.
    plans: Vec<Plan>,
    variations: Variations<'a>,
}

impl Starts<'_> {
    /// Lists some users, among whom are all who are needed in the cases of `starter`.
    fn list_suspects(
        &mut self,
        auditor: &mut Auditor,
        starter: User,
        suspects: &mut Vec<User>,
    ) -> Outcome<()> {
        let mut witnesses = 0;
        suspects.clear();
        for plan in self.plans.iter_mut().take(2) {
            if let Evidence::Witness =
                self.variations.vary(auditor, plan, (starter, None), TRIES[1])?
            {
                match witnesses {
                    0 => suspects.extend(plan.iter().map(|it| it.1)),
                    _ => suspects.retain(|&user| plan.has_user(user)),
                }
                witnesses += 1;
            }
        }
        if witnesses == 0 {
            *suspects = self.support(auditor, starter, None)?.unwrap_or_default();
            // Where a class has users to spare, one of them can stand in.
            let (classes, most) = (auditor.schema.classes(), suspects.len() + 1);
            suspects.retain(|&user| classes.members(classes.of(user)).len() <= most);
        }
        Ok(())
    }

    /// Whether a starter's cases do without one user. If so, it keeps only those `others` whom they
    /// then need.
    fn does_without(
        &mut self,
        auditor: &mut Auditor,
        (starter, absent): (User, User),
        others: &mut Vec<User>,
    ) -> Outcome<bool> {
        for (tries, index) in
            TRIES.into_iter().flat_map(|it| (0..MOST_WITNESSES).rev().map(move |at| (it, at)))
        {
            let Some(plan) = self.plans.get_mut(index) else { continue };
            match self.variations.vary(auditor, plan, (starter, Some(absent)), tries)? {
                Evidence::Witness => others.retain(|&user| plan.has_user(user)),
                Evidence::Refutation(_) => return Ok(false),
                Evidence::None => continue,
            }
            return Ok(true);
        }
        // Where local search has failed for one starter it will for others, so this witness is kept.
        if let Some(plan) = self.variations.witnesses.find(auditor, Some(starter), &[absent])? {
            others.retain(|&user| plan.has_user(user));
            self.plans.truncate(MOST_WITNESSES - 1);
            self.plans.insert(self.plans.len().min(1), plan);
            return Ok(true);
        }
        let support = self.support(auditor, starter, Some(absent))?;
        Ok(support.map(|support| others.retain(|user| support.contains(user))).is_some())
    }

    /// Users who are enough for a case with this start.
    fn support(
        &self,
        auditor: &mut Auditor,
        starter: User,
        absent: Option<User>,
    ) -> Outcome<Option<Vec<User>>> {
        let case = auditor.case(Some((self.task, starter)), absent)?;
        auditor.backend.pay_for_check()?;
        auditor.oracle().support(&case, &case.query(&case.pins()))
    }
}

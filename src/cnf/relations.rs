//! Each kind of relation between users, as clauses. The hierarchies are walked afresh here, since
//! the engines share the checker's walk.

use super::encoding::{Encoding, entries_of};
use super::formula::{FALSE, Literal};
use crate::error::Result;
use crate::memory;
use crate::model::{Relation, Task, User};
use std::ops::RangeInclusive;

/// The users of `a` and `b` are a pair of the relation.
pub(super) fn relate(
    encoding: &mut Encoding,
    relation: &Relation,
    (a, b): (Task, Task),
    when: Literal,
) -> Result<()> {
    let (is_negated, mut supports) = (matches!(relation, Relation::Unrelated(_)), Vec::new());
    for (u, p) in memory::copied(&encoding.does[a as usize])? {
        let listed = listed_with(relation, u)?;
        let partners = memory::collected(listed.into_iter().map(|v| (v, encoding.does(b, v))))?;
        if is_negated {
            partners.iter().try_for_each(|&(_, q)| encoding.formula.add([-when, -p, -q]))?;
            continue;
        }
        encoding.formula.add([-when, -p].into_iter().chain(partners.iter().map(|it| it.1)))?;
        for (v, _) in partners.into_iter().filter(|it| it.1 != FALSE) {
            memory::push(&mut supports, (v, p))?;
        }
    }
    // The way back follows from the above, and lets a solver propagate from either task.
    if is_negated { Ok(()) } else { encoding.require_support(b, supports, when) }
}

/// The users to whom `user` is related, or for `Unrelated` all the others.
fn listed_with(relation: &Relation, user: User) -> Result<Vec<User>> {
    let (managers, top) = match relation {
        Relation::Pairs(pairs) => return memory::collected(entries_of(pairs, user)),
        // The builder has listed each pair in both orders.
        Relation::Unrelated(pairs) => {
            return memory::collected(entries_of(pairs, user).chain([user]));
        }
        Relation::Superiors { lines, levels } => return superiors(lines, levels, user),
        Relation::DirectManager(managers) => (managers, 1),
        Relation::AnySuperior(managers) => (managers, u32::MAX),
        Relation::SuperiorWithin(managers, levels) => (managers, *levels),
    };
    let manager = |&user: &User| managers[user as usize];
    memory::collected(std::iter::successors(manager(&user), manager).take(top as usize))
}

fn superiors(
    lines: &[(User, User)],
    levels: &RangeInclusive<u32>,
    user: User,
) -> Result<Vec<User>> {
    let (mut found, mut reached) = (Vec::new(), vec![user]);
    for level in 1..=*levels.end() {
        let mut above = Vec::new();
        for manager in reached.iter().flat_map(|&below| entries_of(lines, below)) {
            if !levels.contains(&level) || memory::insert_sorted(&mut found, manager)? {
                memory::insert_sorted(&mut above, manager)?;
            }
        }
        if above.is_empty() {
            break;
        }
        reached = above;
    }
    Ok(found)
}

//! Sets of roles of which nobody should hold two, and those who do.

use super::holders::Holders;
use super::include::{Part, sections};
use super::inheritance::Role;
use super::roles::Roles;
use crate::format::Result;
use crate::format::document::{Node, Shape};
use crate::memory;
use crate::model::{RoleConflict, User};
use std::collections::{BTreeMap, BTreeSet};

/// A user has `role` by holding `held`, which may be an heir.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Membership {
    user: User,
    role: Role,
    held: Role,
}

#[derive(Default)]
struct Offenders {
    users: BTreeSet<User>,
    heirs: BTreeSet<(Role, Role)>,
}

pub(super) fn read(
    parts: &[Part],
    holders: &mut Holders,
    roles: &Roles,
    is_active: &[bool],
) -> Result<Vec<RoleConflict>> {
    let lists = super::each(sections(parts, "exclusive-roles"), |list| {
        let sets = list.items("lists of roles")?;
        let is_one = sets.first().is_some_and(|it| it.shape() == Shape::String);
        Ok(if is_one { vec![list] } else { sets })
    })?;
    let mut offenders = BTreeMap::<Vec<Role>, Offenders>::new();
    for set in lists.into_iter().flatten() {
        let mut memberships = Vec::new();
        for role in roles_of(set, roles)? {
            let holdings = holders.of(&[role], set.place())?;
            let active = holdings.iter().filter(|it| is_active[it.user as usize]);
            memory::reserve(&mut memberships, holdings.len())?;
            memberships.extend(active.map(|it| Membership { user: it.user, role, held: it.role }));
        }
        memberships.sort_unstable();
        for own in memberships.chunk_by(|one, other| one.user == other.user) {
            if own[0].role != own[own.len() - 1].role {
                memory::expect(4 * size_of_val(own))?;
                let distinct = own.chunk_by(|one, other| one.role == other.role);
                let entry = offenders.entry(distinct.map(|it| it[0].role).collect()).or_default();
                entry.users.insert(own[0].user);
                let inherited = own.iter().filter(|it| it.held != it.role);
                entry.heirs.extend(inherited.map(|it| (it.held, it.role)));
            }
        }
    }
    let name = |role: Role| roles.names.spellings()[role as usize].clone();
    let conflicts = offenders.into_iter().map(|(held, Offenders { users, heirs })| {
        Ok(RoleConflict {
            roles: memory::collected(held.into_iter().map(name))?,
            heirs: memory::collected(
                heirs.into_iter().map(|(heir, role)| (name(heir), name(role))),
            )?,
            users: memory::collected(users)?,
        })
    });
    Ok(memory::try_collected(conflicts)?)
}

fn roles_of(set: Node, roles: &Roles) -> Result<BTreeSet<Role>> {
    let mut numbers = BTreeSet::new();
    for item in set.items("roles")? {
        let role = roles.named_for(&item.name()?, true, set.place())?;
        memory::expect(size_of::<Role>())?;
        if !numbers.insert(role) {
            let role = roles.names.quoted(role);
            return Err(item.error(format!("role {role} stands twice in this set")));
        }
    }
    match numbers.len() {
        ..2 => Err(set.error("a set of exclusive roles needs two or more")),
        _ => Ok(numbers),
    }
}

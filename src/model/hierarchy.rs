//! Hierarchies in which a user may have several managers. They are kept as sorted *lines*: pairs of
//! a user and a manager.

use super::User;
use crate::bits::Lists;
use crate::error::Result;
use crate::memory;
use arrayvec::ArrayVec;
use std::ops::RangeInclusive;

/// Lines may meet again, so a walk has to remember whom it has seen. With this limit it can do so
/// without the heap.
pub(crate) const MAX_SUPERIORS: usize = 1000;

type Users = ArrayVec<User, MAX_SUPERIORS>;

pub(crate) fn managers_of(lines: &[(User, User)], user: User) -> impl Iterator<Item = User> {
    let from = &lines[lines.partition_point(|line| line.0 < user)..];
    from.iter().take_while(move |line| line.0 == user).map(|line| line.1)
}

/// Not inlined, so that other relations do not pay for its large stack frame.
#[inline(never)]
pub(super) fn any_superior(
    lines: &[(User, User)],
    levels: &RangeInclusive<u32>,
    user: User,
    test: impl FnMut(User) -> bool,
) -> bool {
    superiors(lines, levels, user).is_some_and(|all| all.iter().copied().any(test))
}

/// Those who are so many levels above `user` along some line. `None` if they are too many.
fn superiors(lines: &[(User, User)], levels: &RangeInclusive<u32>, user: User) -> Option<Users> {
    let insert = |set: &mut Users, user| match set.binary_search(&user) {
        Ok(_) => Some(false),
        Err(place) => set.try_insert(place, user).ok().map(|()| true),
    };
    let (mut found, mut below, mut above) = (Users::new(), &mut Users::new(), &mut Users::new());
    below.push(user);
    for level in 1..=*levels.end() {
        for manager in below.drain(..).flat_map(|user| managers_of(lines, user)) {
            // Below the first level that counts, a longer way to somebody is as good as a new one.
            if level < *levels.start() || insert(&mut found, manager)? {
                insert(above, manager)?;
            }
        }
        if above.is_empty() {
            break;
        }
        std::mem::swap(&mut below, &mut above);
    }
    Some(found)
}

/// A user with more than [`MAX_SUPERIORS`] up to level `top`, among lines without a cycle.
pub(crate) fn find_excess(users: usize, lines: &[(User, User)], top: u32) -> Result<Option<User>> {
    let managers = by_user(users, lines)?;
    let (mut bounds, mut excess) = (memory::filled(0, users)?, None);
    let count = |user: User| {
        // The sum counts some people twice, but spares nearly every walk.
        let sum = managers.get(user as usize).iter().map(|&it| 1 + bounds[it as usize]).sum();
        if sum <= MAX_SUPERIORS {
            bounds[user as usize] = sum;
        } else if excess.is_none() {
            match superiors(lines, &(1..=top), user) {
                Some(all) => bounds[user as usize] = all.len(),
                None => excess = Some(user),
            }
        }
    };
    visit_top_down(users, |user| managers.get(user), count)?;
    Ok(excess)
}

/// The managers of each user.
pub(crate) fn by_user(users: usize, lines: &[(User, User)]) -> Result<Lists<User>> {
    Lists::group(users, lines.iter().map(|&(user, manager)| (user as usize, manager)))
}

/// Users of whom each reports to the next, and the last to the first.
pub(crate) fn find_cycle(users: usize, lines: &[(User, User)]) -> Result<Option<Vec<User>>> {
    let managers = by_user(users, lines)?;
    visit_top_down(users, |user| managers.get(user), drop)
}

/// Visits each user after all their managers, in linear time. It ends at a cycle, and returns that.
pub(crate) fn visit_top_down<'a>(
    users: usize,
    managers: impl Fn(usize) -> &'a [User],
    mut visit: impl FnMut(User),
) -> Result<Option<Vec<User>>> {
    const DONE: u32 = u32::MAX;
    // For each user, how many of their managers have been followed.
    let (mut followed, mut path) = (memory::filled(0, users)?, Vec::new());
    for start in 0..users {
        if followed[start] != DONE {
            memory::push(&mut path, start as User)?;
        }
        while let Some(&user) = path.last() {
            let Some(&manager) = managers(user as usize).get(followed[user as usize] as usize)
            else {
                followed[user as usize] = DONE;
                visit(user);
                path.pop();
                continue;
            };
            followed[user as usize] += 1;
            match followed[manager as usize] {
                0 => memory::push(&mut path, manager)?,
                DONE => {}
                _ => {
                    path.drain(..path.iter().take_while(|&&it| it != manager).count());
                    return Ok(Some(path));
                }
            }
        }
    }
    Ok(None)
}

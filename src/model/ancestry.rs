//! Tells in constant time whether one user is above another. Only a very deep hierarchy gets one,
//! since in any other a walk up the line is as quick.

use super::{Relation, User, hierarchy};
use crate::error::Result;
use crate::memory;

const LEAST_DEPTH: u32 = if cfg!(test) { 2 } else { 64 };

/// A user's place in an order in which all those below them follow at once.
#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    end: u32,
    depth: u32,
}

pub(super) struct Ancestry {
    spans: Vec<Span>,
    levels: u32,
}

impl Ancestry {
    pub fn of(relation: &Relation) -> Result<Option<Self>> {
        let (managers, levels) = match relation {
            Relation::AnySuperior(managers) => (managers, u32::MAX),
            Relation::SuperiorWithin(managers, levels @ LEAST_DEPTH..) => (managers, *levels),
            _ => return Ok(None),
        };
        let mut top_down = memory::reserved(managers.len())?;
        let visit = |user: User| top_down.push(user as usize);
        hierarchy::visit_top_down(managers.len(), |it| managers[it].as_slice(), visit)?;
        let manager = |user: usize| managers[user].map(|it| it as usize);
        let (mut sizes, mut spans) = (memory::filled(1, managers.len())?, Vec::new());
        for &user in top_down.iter().rev() {
            manager(user).into_iter().for_each(|above| sizes[above] += sizes[user]);
        }
        memory::reserve(&mut spans, managers.len())?;
        spans.resize(managers.len(), Span::default());
        // Each span grows to its size as its reports take their places.
        let mut top = Span::default();
        for &user in &top_down {
            let above = manager(user).map_or(&mut top, |above| &mut spans[above]);
            let (start, depth) = (above.end, above.depth + 1);
            above.end += sizes[user];
            spans[user] = Span { start, end: start + 1, depth };
        }
        let is_deep = spans.iter().any(|it| it.depth > LEAST_DEPTH);
        Ok(is_deep.then_some(Self { spans, levels }))
    }

    pub fn is_above(&self, superior: User, user: User) -> bool {
        let (upper, lower) = (self.spans[superior as usize], self.spans[user as usize]);
        (upper.start + 1..upper.end).contains(&lower.start)
            && lower.depth - upper.depth <= self.levels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_walk_up_the_line() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut order = Vec::from_iter(0..30);
            rng.shuffle(&mut order);
            let mut managers = vec![None; 30];
            for rank in (1..30).filter(|rank| rank % 11 != 0) {
                managers[order[rank] as usize] =
                    Some(order[rng.usize(rank.saturating_sub(3)..rank)]);
            }
            for relation in
                [Relation::AnySuperior(managers.clone()), Relation::SuperiorWithin(managers, 3)]
            {
                let ancestry = Ancestry::of(&relation).unwrap().unwrap();
                for (user, other) in (0..900).map(|pair| (pair / 30, pair % 30)) {
                    assert_eq!(ancestry.is_above(other, user), relation.contains(user, other));
                }
            }
        }
    }
}

//! Users who are a pair of a relation. It vanishes when a whole side is skipped.

use super::{kind::*, view};
use crate::model::Relation;

impl Kind for view::Related<'_> {
    fn validate(&self, universe: &Universe) -> Result<TaskSet> {
        Error::check_range("relation", *self.relation, universe.relations.len())?;
        universe.sides(self.first, self.second)
    }

    fn holds(&self, check: &Check) -> Judged {
        let relation = &check.universe.relations[*self.relation as usize].value;
        Ok(match &check.universe.ancestries[*self.relation as usize] {
            Some(ancestry) => {
                check.some_pair(self.first, self.second, |u, v| ancestry.is_above(v, u))
            }
            None => check.some_pair(self.first, self.second, |u, v| relation.contains(u, v)),
        })
    }

    fn after_skip(&self) -> AfterSkip {
        AfterSkip::of_sides(self.first, self.second)
    }

    fn sentence(&self, say: Phrases) -> String {
        let relation = &say.0.relations[*self.relation as usize];
        let name = || match &relation.name {
            Some(name) => name.to_string(),
            None => format!("relation {}", self.relation + 1),
        };
        let by = match &*relation.value {
            Relation::DirectManager(_) => "the direct manager of".to_owned(),
            Relation::AnySuperior(_) => superior(1, u32::MAX),
            Relation::SuperiorWithin(_, levels) => within(*levels),
            Relation::Superiors { levels, .. } => superior(*levels.start(), *levels.end()),
            Relation::Pairs(_) => format!("a user related by {} to", name()),
            Relation::Unrelated(_) => {
                let by = format!("different users who are not related by {}", name());
                return say.pair(self.first, self.second, &by);
            }
        };
        let (first, second) = (say.side(self.first), say.side(self.second));
        format!("{second} must be done by {by} whoever does {first}")
    }

    fn split_users(&self, splitter: &mut UserSplitter) -> Result<()> {
        splitter.split_by_relation(*self.relation)
    }
}

fn superior(nearest: u32, farthest: u32) -> String {
    match (nearest, farthest) {
        (1, 1) => "a direct manager of".to_owned(),
        (1, u32::MAX) => "a superior of".to_owned(),
        (1, _) => within(farthest),
        _ if nearest == farthest => format!("a superior exactly {nearest} levels above"),
        (_, u32::MAX) => format!("a superior at least {nearest} levels above"),
        _ => format!("a superior {nearest} to {farthest} levels above"),
    }
}

fn within(levels: u32) -> String {
    format!("a superior within {} of", counted(levels as usize, "level"))
}

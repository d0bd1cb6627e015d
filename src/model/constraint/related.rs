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
        Ok(check.some_pair(self.first, self.second, |u, v| relation.contains(u, v)))
    }

    fn after_skip(&self) -> AfterSkip {
        AfterSkip::of_sides(self.first, self.second)
    }

    fn sentence(&self, say: Phrases) -> String {
        let relation = &say.0.relations[*self.relation as usize];
        let by = match (&*relation.value, &relation.name) {
            (Relation::DirectManager(_), _) => "the direct manager of".to_owned(),
            (Relation::AnySuperior(_), _) => "a superior of".to_owned(),
            (Relation::SuperiorWithin(_, levels), _) => {
                format!("a superior within {} of", counted(*levels as usize, "level"))
            }
            (Relation::Pairs(_), Some(name)) => format!("a user related by {name} to"),
            (Relation::Pairs(_), None) => {
                format!("a user related by relation {} to", self.relation + 1)
            }
        };
        let (first, second) = (say.side(self.first), say.side(self.second));
        format!("{second} must be done by {by} whoever does {first}")
    }

    fn split_users(&self, splitter: &mut UserSplitter) -> Result<()> {
        splitter.split_by_relation(*self.relation)
    }
}

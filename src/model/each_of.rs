//! Rules that keep each task of one side apart from each of the other. Such a rule is declared as
//! its first pair. Its other pairs come after the declared constraints, and are reported under it.

use super::{Constraint, ConstraintId, Phrases, Task};
use crate::bits::{Mask, TaskSet};

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "only a policy has such rules"))]
pub(super) struct EachOf {
    pub id: ConstraintId,
    /// Declared tasks, none of them on both sides.
    pub sides: [TaskSet; 2],
}

impl EachOf {
    /// The rule with this number, among some that are sorted.
    pub fn find(rules: &[Self], id: ConstraintId) -> Option<Self> {
        rules.binary_search_by_key(&id, |rule| rule.id).ok().map(|at| rules[at])
    }

    pub fn tasks(self) -> TaskSet {
        self.sides[0] | self.sides[1]
    }

    /// What it demands, given the constraint on any one `pair`.
    pub fn sentence(self, pair: &Constraint, say: Phrases) -> String {
        let differ = match *pair {
            Constraint::DifferentClass { equivalence, .. } => {
                format!("differ in {} from", say.equivalence(equivalence))
            }
            Constraint::Related { relation, .. } => {
                let name = say.0.relations[relation as usize].name.as_deref().unwrap_or_default();
                format!("differ from, and not be related by {name} to,")
            }
            _ => "differ from".into(),
        };
        let [first, second] = (self.sides)
            .map(|side| say.tasks(&Vec::from_iter(side.members().map(|it| it as Task)), "or"));
        format!("anyone who does {first} must {differ} anyone who does {second}")
    }
}

//! What a history has to do with the rules that refuse a request, in words.

use crate::bits::Mask;
use crate::case::Case;
use crate::model::{Constraint, ConstraintId, NO_VALUE, Relation, Schema, Task, User};

/// On the constraints that are `cited`: the turns that broke one for good, and the users who lack
/// what one needs. `staffed` is the schema of the policy alone, without the leavers of the case.
pub(super) fn on_rules(
    case: &Case,
    staffed: &Schema,
    is_cited: impl Fn(ConstraintId) -> bool,
) -> Vec<String> {
    let schema = case.schema();
    let is_cited = |id| is_cited(schema.counts().origin(id));
    let breaches = case.position().into_iter().flat_map(|it| &it.breaches);
    let mut notes = Vec::from_iter(breaches.filter(|it| is_cited(it.id)).map(|breach| {
        let [first, second] =
            breach.turns.map(|(instance, user)| turn(case, instance as Task, user));
        format!("{first}, and {second}")
    }));
    // Any other schema has no user who lacks a value in a history.
    let ids = 0..if schema.is_same(staffed) { 0 } else { staffed.constraint_count() };
    for note in ids.filter(|&id| is_cited(id)).flat_map(|id| missing_values(case, staffed, id)) {
        if !notes.contains(&note) {
            notes.push(note);
        }
    }
    notes
}

fn turn(case: &Case, instance: Task, user: User) -> String {
    let (say, counts) = (case.schema().phrases(), case.schema().counts());
    let task = counts.task(instance);
    let earlier = Vec::from_iter(case.turns(task)).into_iter().rev().take_while(|&it| it != user);
    let round = 1 + earlier.count() / counts.of(task).len() as usize;
    format!("{} did {} in round {round}", say.user(user), say.task(task))
}

fn missing_values(case: &Case, staffed: &Schema, id: ConstraintId) -> Vec<String> {
    let schema = case.schema();
    let (say, latest) = (schema.phrases(), case.history());
    let has_left = |user| user >= staffed.user_count();
    let lack = |user: User| {
        let what = match *schema.constraint(id) {
            Constraint::SameClass { equivalence, .. }
            | Constraint::DifferentClass { equivalence, .. }
                if schema.equivalence(equivalence)[user as usize] == NO_VALUE =>
            {
                say.equivalence(equivalence)
            }
            Constraint::Related { relation, .. } if has_left(user) => {
                match schema.relation(relation) {
                    Relation::Pairs(_) | Relation::Unrelated(_) => "known relations",
                    _ => "manager",
                }
            }
            _ => return None,
        };
        let why = if has_left(user) { " is no longer in the policy, and so" } else { "" };
        Some(format!("{}{why} has no {what}", say.user(user)))
    };
    let turns = schema.scope(id).members().flat_map(|instance| {
        let earlier = case.turns(schema.counts().task(instance as Task));
        latest.user(instance as Task).into_iter().chain(earlier.filter(|_| schema.remembers(id)))
    });
    turns.filter_map(lack).collect()
}

//! Plain sentences in the schema's own names. They are for people, and their wording may change.
//! None has a capital or a full stop of its own, since many begin or end with a name.

use super::phrases::{Phrases, count};
use super::{Cause, Repair};
use crate::bits::Mask;
use crate::model::{Constraint, ConstraintId, Relation, RelationId, Schema, Task, User};
use crate::monitor::{Denial, Fact};

impl Schema {
    /// What a constraint demands, without its name, if it is in the schema: "s1 and s2 must be
    /// done by different users".
    pub fn constraint_sentence(&self, id: ConstraintId) -> Option<String> {
        (id < self.constraint_count()).then(|| demand(Phrases(self), self.constraint(id)))
    }

    /// The tasks that a constraint looks at, in rising order, if it is in the schema. A workload
    /// or a capacity looks at all.
    pub fn constraint_scope(&self, id: ConstraintId) -> Option<Vec<Task>> {
        (id < self.constraint_count())
            .then(|| self.scope(id).members().map(|task| task as Task).collect())
    }
}

impl Fact {
    /// The fact in words: "u1 did s2".
    pub fn sentence(&self, schema: &Schema) -> String {
        let say = Phrases(schema);
        match *self {
            Self::Done { task, user } => format!("{} did {}", say.user(user), say.task(task)),
            Self::Skipped { task } => format!("{} is skipped", say.task(task)),
            Self::Excluded { task, user } => {
                format!("{} is excluded from {}", say.user(user), say.task(task))
            }
            Self::Absent { user } => format!("{} is absent", say.user(user)),
        }
    }
}

impl Cause {
    /// The cause in words: "only u1 and u4 may do s2". A constraint's name follows its demand in
    /// parentheses; one without a name is "rule 1" for constraint 0.
    pub fn sentence(&self, schema: &Schema) -> String {
        let say = Phrases(schema);
        match *self {
            Self::Constraint(id) => cite(say, id),
            Self::Authorization(task) => {
                let users = (0..schema.user_count()).filter(|&u| schema.is_authorized(task, u));
                let only = if users.clone().next().is_some() { "only " } else { "" };
                format!("{only}{} may do {}", say.users(users, "and"), say.task(task))
            }
            Self::Fact(fact) => fact.sentence(schema),
        }
    }
}

impl Repair {
    /// The change in words: "let u3 do s2".
    pub fn sentence(&self, schema: &Schema) -> String {
        let say = Phrases(schema);
        match *self {
            Self::DropConstraint(id) => format!("drop the rule that {}", cite(say, id)),
            Self::Authorize { task, user } => {
                format!("let {} do {}", say.user(user), say.task(task))
            }
            Self::Retract(Fact::Done { task, user }) => {
                format!(
                    "release {}, which {} did, and have it redone",
                    say.task(task),
                    say.user(user)
                )
            }
            Self::Retract(Fact::Skipped { task }) => format!("do not skip {}", say.task(task)),
            Self::Retract(Fact::Excluded { task, user }) => {
                format!("end the exclusion of {} from {}", say.user(user), say.task(task))
            }
            Self::Retract(Fact::Absent { user }) => format!("bring {} back", say.user(user)),
        }
    }
}

impl Denial {
    /// Why `user` may not do `task`, in words: "u1 is not authorized for s2".
    pub fn sentence(&self, schema: &Schema, task: Task, user: User) -> String {
        let say = Phrases(schema);
        let (who, what) = (say.user(user), say.task(task));
        match *self {
            Self::NotAuthorized => format!("{who} is not authorized for {what}"),
            Self::Excluded => Fact::Excluded { task, user }.sentence(schema),
            Self::Absent => Fact::Absent { user }.sentence(schema),
            Self::Skipped => Fact::Skipped { task }.sentence(schema),
            Self::DoneBy(other) => format!("{} has already done {what}", say.user(other)),
            Self::Breaks(id) => format!("the case would break the rule that {}", cite(say, id)),
            Self::CannotComplete => format!("the case could not be completed if {who} did {what}"),
        }
    }
}

fn cite(say: Phrases, id: ConstraintId) -> String {
    let demand =
        say.0.constraint_sentence(id).unwrap_or_else(|| "the schema has no such rule".into());
    format!("{demand} ({})", say.rule(id))
}

fn demand(say: Phrases, constraint: &Constraint) -> String {
    let all = |tasks: &[Task]| say.tasks(tasks, "and");
    let any = |users: &[User]| say.users(users.iter().copied(), "or");
    let pair = |first: &[Task], second: &[Task], by: &str| {
        format!("{} and {} must be done by {by}", say.side(first), say.side(second))
    };
    let attribute = |id| say.0.equivalence_name(id).unwrap_or("class");
    match constraint {
        Constraint::Separation { first, second } => pair(first, second, "different users"),
        Constraint::Binding { first, second } => pair(first, second, "the same user"),
        Constraint::TasksPerUser { max: 1, scope, .. } if scope.len() > 1 => {
            format!("{} must all be done by different users", all(scope))
        }
        Constraint::TasksPerUser { min, max, scope } => {
            let share = match (min, max) {
                _ if min == max => format!("exactly {min}"),
                (1, _) => format!("at most {max}"),
                _ => format!("between {min} and {max}"),
            };
            format!("whoever does any of {} must do {share} of them", all(scope))
        }
        Constraint::AtMost { users, scope } => {
            format!("{} must be done by at most {}", all(scope), count(*users, "user"))
        }
        Constraint::AtLeast { users, scope } => {
            format!("{} must be done by at least {}", all(scope), count(*users, "user"))
        }
        Constraint::MaxWorkload { tasks } => {
            format!("nobody may do more than {}", count(*tasks, "task"))
        }
        Constraint::Callback { scope, .. } => {
            format!("a callback must accept how {} are shared out", all(scope))
        }
        Constraint::SameClass { equivalence, first, second } => {
            pair(first, second, &format!("users of the same {}", attribute(*equivalence)))
        }
        Constraint::DifferentClass { equivalence, first, second } => {
            pair(first, second, &format!("users who differ in {}", attribute(*equivalence)))
        }
        Constraint::Related { relation, first, second } => related(say, *relation, first, second),
        Constraint::Table { rows, scope } if rows.is_empty() => {
            format!("{} must match a row of an empty table", all(scope))
        }
        Constraint::Table { scope, rows } => {
            let rows = say.alternatives(rows.chunks(scope.len()));
            format!("{} must be done, in that order, by {rows}", all(scope))
        }
        Constraint::OneTeam { scope, teams } => {
            let teams = say.alternatives(teams.iter().map(Vec::as_slice));
            format!("{} must be done within one team: {teams}", all(scope))
        }
        Constraint::SuperUser { limit, scope, super_users } => format!(
            "{} must be done by more than {}, or else only by {}",
            all(scope),
            count(*limit, "user"),
            any(super_users)
        ),
        Constraint::AssignmentDependent { if_task, if_users, then_task, then_users } => format!(
            "if {} is done by {}, {} must be done by {}",
            say.task(*if_task),
            any(if_users),
            say.task(*then_task),
            any(then_users)
        ),
        Constraint::Capacity { user, tasks } => {
            format!("{} may do at most {}", say.user(*user), count(*tasks, "task"))
        }
    }
}

fn related(say: Phrases, id: RelationId, first: &[Task], second: &[Task]) -> String {
    let (first, second) = (say.side(first), say.side(second));
    let by = match (say.0.relation(id), say.0.relation_name(id)) {
        (Relation::DirectManager(_), _) => "the direct manager of".to_owned(),
        (Relation::AnySuperior(_), _) => "a superior of".to_owned(),
        (Relation::Pairs(_), Some(name)) => format!("a user related by {name} to"),
        (Relation::Pairs(_), None) => format!("a user related by relation {} to", id + 1),
    };
    format!("{second} must be done by {by} whoever does {first}")
}

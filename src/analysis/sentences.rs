//! Plain sentences in the schema's own names. They are for people, and their wording may change.
//! None has a capital or a full stop of its own, since many begin or end with a name.

use super::{Cause, Explanation, Repair, Way};
use crate::case::{Denial, Fact};
use crate::model::{ConstraintId, Schema, Task, User};

impl Fact {
    /// The fact in words: "u1 did s2".
    pub fn sentence(&self, schema: &Schema) -> String {
        let say = schema.phrases();
        match *self {
            Self::Done { task, user } => format!("{} did {}", say.user(user), say.task(task)),
            Self::Skipped { task } => format!("{} is skipped", say.task(task)),
            Self::Excluded { task, user } => {
                format!("{} is excluded from {}", say.user(user), say.task(task))
            }
            Self::Absent { user } => format!("{} is absent", say.user(user)),
            Self::Released { task } => format!("{} was released", say.task(task)),
        }
    }
}

impl Cause {
    /// The cause in words: "only u1 and u4 may do s2". A constraint's name follows its demand in
    /// parentheses; one without a name is "rule 1" for constraint 0.
    pub fn sentence(&self, schema: &Schema) -> String {
        let say = schema.phrases();
        match *self {
            Self::Constraint(id) => cite(schema, id),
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
        let say = schema.phrases();
        match *self {
            Self::DropConstraint(id) => format!("drop the rule that {}", cite(schema, id)),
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
            Self::Retract(Fact::Released { task }) => format!("do not release {}", say.task(task)),
        }
    }
}

impl Explanation {
    /// The repairs in the order in which to show them: those that weaken a control come last.
    #[doc(hidden)]
    pub fn advice(&self) -> Vec<Repair> {
        let mut repairs = self.repairs.clone();
        repairs.sort_by_key(|repair| match repair {
            Repair::DropConstraint(_) => 2,
            Repair::Retract(Fact::Excluded { .. }) => 1,
            _ => 0,
        });
        repairs
    }
}

impl Way {
    /// The way in words: "s1, then s3, then the end".
    pub fn sentence(&self, schema: &Schema) -> String {
        let tasks =
            self.tasks.iter().map(|&task| format!("{}, then ", schema.phrases().task(task)));
        tasks.chain(["the end".to_owned()]).collect()
    }
}

impl Denial {
    /// Why `user` may not do `task`, in words: "u1 is not authorized for s2".
    pub fn sentence(&self, schema: &Schema, task: Task, user: User) -> String {
        let say = schema.phrases();
        let (who, what) = (say.user(user), say.task(task));
        match *self {
            Self::NotAuthorized => format!("{who} is not authorized for {what}"),
            Self::Excluded => Fact::Excluded { task, user }.sentence(schema),
            Self::Absent => Fact::Absent { user }.sentence(schema),
            Self::Skipped => Fact::Skipped { task }.sentence(schema),
            Self::DoneBy(other) => format!("{} has already done {what}", say.user(other)),
            Self::NotReady => format!("{what} cannot come next"),
            Self::Breaks(id) => format!("the case would break the rule that {}", cite(schema, id)),
            Self::CannotComplete => format!("the case could not be completed if {who} did {what}"),
            Self::OffFlow => "the history no longer fits the flow".into(),
            Self::ClaimedBy(other) => format!("{} has an open claim on {what}", say.user(other)),
        }
    }
}

/// A constraint without a name goes by its place counted from 1, like tasks and users.
fn cite(schema: &Schema, id: ConstraintId) -> String {
    let demand = schema.constraint_sentence(id).unwrap_or("the schema has no such rule".into());
    match schema.constraint_name(id) {
        Some(name) => format!("{demand} ({name})"),
        None => format!("{demand} (rule {})", u64::from(id) + 1),
    }
}

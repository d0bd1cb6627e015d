//! The kinds of constraint.

use super::{Callback, EquivalenceId, RelationId, Task, User};
use crate::bits::{Mask, TaskSet};

/// A rule that a plan must satisfy.
///
/// A kind with a `first` and a `second` set of tasks is the paper's `(S', S'', ρ)`: it holds when
/// *some* task of the first and *some* task of the second have users in the relation. No list of
/// tasks may be empty. Order and repeats do not matter, except in a table or a callback.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text names its fields")]
pub enum Constraint {
    /// Separation of duty: a task of `first` and a task of `second` have different users.
    Separation { first: Vec<Task>, second: Vec<Task> },
    /// Binding of duty: a task of `first` and a task of `second` have the same user.
    Binding { first: Vec<Task>, second: Vec<Task> },
    /// Whoever does a task of `scope` does between `min` and `max` of them.
    TasksPerUser { min: u32, max: u32, scope: Vec<Task> },
    /// At most `users` distinct users do the tasks of `scope`.
    AtMost { users: u32, scope: Vec<Task> },
    /// At least `users` distinct users do the tasks of `scope`.
    AtLeast { users: u32, scope: Vec<Task> },
    /// Nobody does more than `tasks` tasks.
    MaxWorkload { tasks: u32 },
    /// The callback accepts the pattern of `scope`.
    Callback { scope: Vec<Task>, callback: Callback },
    /// A task of `first` and a task of `second` have users of one class of `equivalence`.
    SameClass { equivalence: EquivalenceId, first: Vec<Task>, second: Vec<Task> },
    /// A task of `first` and a task of `second` have users of two classes of `equivalence`.
    DifferentClass { equivalence: EquivalenceId, first: Vec<Task>, second: Vec<Task> },
    /// The users of a task of `first` and of a task of `second` are a pair of `relation`.
    Related { relation: RelationId, first: Vec<Task>, second: Vec<Task> },
    /// The users of `scope` are one of the `rows`, which lie end to end, a user for each task.
    Table { scope: Vec<Task>, rows: Vec<User> },
    /// All tasks of `scope` go to members of one of the `teams`.
    OneTeam { scope: Vec<Task>, teams: Vec<Vec<User>> },
    /// More than `limit` distinct users do the tasks of `scope`, or only `super_users` do.
    SuperUser { limit: u32, scope: Vec<Task>, super_users: Vec<User> },
    /// If `if_task` goes to one of `if_users`, then `then_task` goes to one of `then_users`.
    AssignmentDependent {
        if_task: Task,
        if_users: Vec<User>,
        then_task: Task,
        then_users: Vec<User>,
    },
    /// `user` does at most `tasks` tasks.
    Capacity { user: User, tasks: u32 },
}

impl Constraint {
    /// Two tasks have different users.
    pub fn separation(first: Task, second: Task) -> Self {
        Self::Separation { first: vec![first], second: vec![second] }
    }

    /// Two tasks have the same user.
    pub fn binding(first: Task, second: Task) -> Self {
        Self::Binding { first: vec![first], second: vec![second] }
    }

    /// Whether it depends only on which tasks share a user, not on who the users are.
    pub(crate) fn is_user_independent(&self) -> bool {
        matches!(
            self,
            Self::Separation { .. }
                | Self::Binding { .. }
                | Self::TasksPerUser { .. }
                | Self::AtMost { .. }
                | Self::AtLeast { .. }
                | Self::MaxWorkload { .. }
                | Self::Callback { .. }
        )
    }

    /// The tasks that the constraint looks at, in a schema of `all` tasks.
    pub(super) fn scope(&self, all: TaskSet) -> TaskSet {
        match self {
            Self::Separation { first, second }
            | Self::Binding { first, second }
            | Self::SameClass { first, second, .. }
            | Self::DifferentClass { first, second, .. }
            | Self::Related { first, second, .. } => TaskSet::of(first) | TaskSet::of(second),
            Self::TasksPerUser { scope, .. }
            | Self::AtMost { scope, .. }
            | Self::AtLeast { scope, .. }
            | Self::Callback { scope, .. }
            | Self::Table { scope, .. }
            | Self::OneTeam { scope, .. }
            | Self::SuperUser { scope, .. } => TaskSet::of(scope),
            Self::AssignmentDependent { if_task, then_task, .. } => {
                TaskSet::of(&[*if_task, *then_task])
            }
            Self::MaxWorkload { .. } | Self::Capacity { .. } => all,
        }
    }
}

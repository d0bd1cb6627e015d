//! Puts a part of the game to the engines: is there a plan for these tasks, given the past?

use super::conditions::{Conditions, Group};
use super::uniform::{self, Tasks};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::{Backend, Ending, Further, Stop};
use crate::error::Result;
use crate::memory;
use crate::model::{ClassFilter, Exclusion, Plan, Query, Schema, Task, User};

/// With more, the game does without local search on uniform plans.
const MOST_ENDINGS: usize = 512;

/// The open tasks of a group, by what a question assumes of them. The rest keep the users that they
/// have, or else never come.
#[derive(Clone, Copy)]
pub(super) struct Assumption<'a> {
    pub conditions: Conditions<'a>,
    pub position: &'a Position,
    pub group: Group,
    /// These get users, new ones if need be.
    pub staffed: TaskSet,
    /// Nothing is known of these, so the constraints that could turn on them are left out.
    pub unknown: TaskSet,
    pub left_out: LeftOut,
    /// The query sets apart every user whom the game knows by name, even if it excludes them from nothing.
    pub names_all: bool,
}

/// Further constraints that a question does without.
#[derive(Clone, Copy)]
pub(super) enum LeftOut {
    None,
    /// Those on tasks that never meet.
    Exclusive,
    /// Those that have endings, if these tasks are certain.
    WithEndings(TaskSet),
    All,
}

impl<'a> Assumption<'a> {
    pub fn new(
        conditions: Conditions<'a>,
        position: &'a Position,
        group: Group,
        staffed: TaskSet,
    ) -> Self {
        let left_out = LeftOut::None;
        Self { conditions, position, group, staffed, unknown: 0, left_out, names_all: false }
    }

    /// What is certain on a path that has these tasks. Which tasks of an any-of step come is not.
    pub fn along(
        conditions: Conditions<'a>,
        position: &'a Position,
        group: Group,
        path: TaskSet,
    ) -> Self {
        let any_ofs = conditions.flow.any_ofs.iter().filter(|it| it.tasks.meets(path));
        let unknown = any_ofs.fold(0, |all, it| all | it.tasks) & group.open;
        let staffed = (path | position.released) & group.open & !unknown;
        Self { unknown, ..Self::new(conditions, position, group, staffed) }
    }

    /// The same, with these tasks certain to come.
    pub fn with(self, tasks: TaskSet) -> Self {
        Self { staffed: self.staffed | tasks, unknown: self.unknown & !tasks, ..self }
    }
}

pub(super) struct Buffers {
    dropped: Vec<bool>,
    exclusions: Vec<Exclusion>,
    endings: Vec<Ending>,
    /// The classes that pass the filter.
    pub classes: Vec<bool>,
}

impl Buffers {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self {
            dropped: memory::filled(true, schema.constraint_count() as usize)?,
            exclusions: memory::reserved(4 * schema.task_count() as usize + 64)?,
            endings: memory::reserved(MOST_ENDINGS)?,
            classes: memory::filled(false, schema.classes().len())?,
        })
    }
}

/// An assumption as the engines take it.
pub(super) struct Posed<'a> {
    pub backend: &'a mut Backend,
    pub query: &'a Query<'a>,
    /// With the endings that were listed last.
    pub further: Further<'a>,
    pub classes: &'a mut [bool],
}

pub(super) struct Relaxation<'a> {
    pub backend: &'a mut Backend,
    pub buffers: &'a mut Buffers,
}

impl Relaxation<'_> {
    /// A plan under the assumption, near `guess` if that can be.
    pub fn solve(&mut self, assumption: Assumption, guess: &Plan) -> Result<Option<Plan>, Stop> {
        self.backend.hint.copy(guess, guess.tasks());
        self.pose(assumption, |posed| posed.backend.find(posed.query))
    }

    /// A user for `task` in such a plan, who is not named and whose class passes the filter.
    pub fn propose(&mut self, assumption: Assumption, task: Task) -> Result<Option<User>, Stop> {
        self.pose(
            Assumption { names_all: true, ..assumption },
            |Posed { backend, query, classes, .. }| {
                let filter = Some(ClassFilter { task, classes, is_narrowed: false });
                Ok(backend.search(&Query { filter, ..*query })?.and_then(|plan| plan.user(task)))
            },
        )
    }

    /// Lists the endings of a uniform plan. False if they are too many.
    pub fn list_endings(&mut self, assumption: Assumption, certain: TaskSet) -> Result<bool, Stop> {
        let (Assumption { conditions, position, group, staffed, .. }, endings) =
            (assumption, &mut self.buffers.endings);
        endings.clear();
        let add =
            &mut |ending| (endings.len() < MOST_ENDINGS).then(|| endings.push(ending)).is_some();
        let tasks = Tasks { open: group.open, staffed, certain };
        uniform::list_endings(conditions, position, tasks, &mut self.backend.budget, add)
    }

    pub fn pose<T>(
        &mut self,
        assumption: Assumption,
        ask: impl FnOnce(Posed) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let Buffers { dropped, exclusions, endings, classes } = &mut *self.buffers;
        let Assumption { conditions, position, group, staffed, unknown, left_out, names_all } =
            assumption;
        self.backend.pay_for_check()?;
        dropped.fill(true);
        for it in conditions.on(group.open) {
            dropped[it.id as usize] = it.varies && it.scope.meets(unknown)
                || match left_out {
                    LeftOut::None => false,
                    LeftOut::Exclusive => conditions.flow.has_exclusive(it.scope & staffed),
                    LeftOut::WithEndings(certain) => uniform::has_endings(
                        conditions,
                        it,
                        Tasks { open: group.open, staffed, certain },
                    ),
                    LeftOut::All => true,
                };
        }
        let past = position.latest.tasks() & group.reach & !staffed & !unknown;
        let mut pins = Plan::new();
        pins.copy(&position.latest, past);
        pins.copy(conditions.query.pins, staffed);

        exclusions.clear();
        for user in conditions.named(position, group) {
            let tasks = conditions.excluded(position, user) & staffed;
            if tasks != 0 || names_all {
                memory::push(exclusions, Exclusion { user, tasks })?;
            }
        }
        self.backend
            .budget
            .spend((conditions.query.exclusions.len() + exclusions.len()) as u64 / 4)?;
        exclusions.sort_unstable_by_key(|exclusion| exclusion.user);
        exclusions.dedup();
        let query = &Query {
            unrestricted: conditions.query.unrestricted | past,
            skipped: conditions.schema.all_tasks() & !past & !staffed,
            settled: position.settled & past,
            exclusions,
            dropped,
            ..Query::pinned(&pins)
        };
        let permits: &dyn Fn(usize, User) -> bool =
            &|task, user| conditions.permits(position, task, user);
        let permits = conditions.excludes_classes(position, staffed).then_some(permits);
        ask(Posed { backend: self.backend, query, further: Further { endings, permits }, classes })
    }
}

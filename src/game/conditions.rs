//! The constraints as the game reads them, and the conditions of one question.

use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::Stop;
use crate::error::Result;
use crate::flow::{Continuations, ContinuationsCache, Flow, View};
use crate::memory;
use crate::model::{
    AfterSkip, Class, Constraint, ConstraintId, Plan, Query, Schema, User, is_settled,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// Each two of its tasks have different users. It remembers earlier rounds.
    Separation,
    /// Its two tasks have one user.
    Binding,
    /// It treats all its tasks alike.
    Symmetric,
    Other,
}

#[derive(Clone, Copy)]
pub(super) struct GameConstraint {
    pub scope: TaskSet,
    pub id: ConstraintId,
    pub shape: Shape,
    /// It can fail on a part of a plan on which it holds.
    pub varies: bool,
    pub names_users: bool,
}

/// What the game knows of one schema.
pub(super) struct Constraints {
    /// All but those on two tasks that never meet.
    all: Vec<GameConstraint>,
    /// For each task, those that a separation in force keeps apart from it.
    apart: Vec<TaskSet>,
    /// The constraints on two tasks, other than separations, that remember earlier rounds.
    remembering: Vec<GameConstraint>,
    signatures: Vec<u32>,
    continuations: ContinuationsCache,
}

impl Constraints {
    pub fn new(schema: &Schema) -> Result<Self> {
        let looping = schema.flow().map_or(0, |flow| flow.looping);
        let rule = |(id, constraint): (ConstraintId, &Constraint)| {
            let (scope, after_skip) = (schema.scope(id), constraint.after_skip());
            let is_pair = after_skip == AfterSkip::Vanishes && scope.len() == 2;
            let shape = match constraint {
                _ if schema.is_plain_separation(id)
                    && (schema.remembers(id) || !scope.meets(looping)) =>
                {
                    Shape::Separation
                }
                Constraint::Binding { .. } if is_pair => Shape::Binding,
                _ if constraint.is_symmetric() => Shape::Symmetric,
                _ => Shape::Other,
            };
            let (varies, names_users) =
                (after_skip == AfterSkip::Varies, !constraint.is_user_independent());
            (!schema.is_idle(id)).then_some(GameConstraint {
                scope,
                id,
                shape,
                varies,
                names_users,
            })
        };
        let all = memory::collected(schema.constraints().filter_map(rule))?;
        let remembering =
            all.iter().filter(|it| it.shape != Shape::Separation && schema.remembers(it.id));
        let mut rules = Self {
            remembering: memory::collected(remembering.copied())?,
            all,
            continuations: ContinuationsCache::new()?,
            apart: memory::filled(0, schema.task_count() as usize)?,
            signatures: schema.signatures(0..schema.constraint_count())?,
        };
        rules.fit(&Query::PLAIN);
        Ok(rules)
    }

    /// Takes note of which constraints a query keeps.
    pub fn fit(&mut self, query: &Query) {
        self.apart.fill(0);
        for rule in self.all.iter().filter(|it| it.shape == Shape::Separation && query.keeps(it.id))
        {
            for task in rule.scope.members() {
                self.apart[task] |= rule.scope & !TaskSet::single(task);
            }
        }
    }
}

/// What sets a user apart from others, as far as some open tasks can tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Profile {
    pub granted: TaskSet,
    pub signature: u32,
}

/// Open tasks that constraints link, and what the game needs to know of those constraints.
#[derive(Clone, Copy, Default)]
pub(super) struct Group {
    pub open: TaskSet,
    /// The open tasks, and all that share a constraint with them.
    pub reach: TaskSet,
    pub varies: bool,
    pub names_users: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Conditions<'a> {
    pub schema: &'a Schema,
    pub flow: &'a Flow,
    pub constraints: &'a Constraints,
    /// Its pins say who alone may do a task, if it comes. Its exclusions hold for those tasks too.
    pub query: &'a Query<'a>,
    /// Tasks that are left out of the game, and with them each constraint that could turn on them.
    pub ignored: TaskSet,
}

impl<'a> Conditions<'a> {
    /// The constraints in force on any of these tasks.
    pub fn on(self, tasks: TaskSet) -> impl Iterator<Item = &'a GameConstraint> {
        self.constraints.all.iter().filter(move |it| {
            it.scope.meets(tasks)
                && self.query.keeps(it.id)
                && !(it.varies && it.scope.meets(self.ignored))
        })
    }

    /// The flow as it looks when only these tasks are seen.
    pub fn view(self, visible: TaskSet) -> View {
        View { avoided: self.query.skipped, hidden: !visible }
    }

    /// What lies ahead of a position. None if no path to the end is left.
    pub fn ahead(self, position: &Position, view: View) -> Option<Continuations> {
        let ahead = self.constraints.continuations.get(self.flow, &position.markings, view)?;
        Some(position.with_released(ahead, view))
    }

    /// The `open` tasks, and the others whose turns can reopen them or show which of them come.
    pub fn visible(self, position: &Position, open: TaskSet, may_reassign: bool) -> TaskSet {
        match self.flow.observed(open, may_reassign) {
            0 => open,
            observed => {
                open | observed & self.ahead(position, self.view(0)).map_or(0, |it| it.future)
            }
        }
    }

    /// The further steps of work in a look ahead. One that avoids no task is looked up.
    pub fn effort(self) -> u64 {
        if self.query.skipped == 0 { self.flow.effort() / 8 } else { self.flow.effort() }
    }

    /// The tasks that a separation keeps apart from one of `tasks`.
    pub fn apart(self, tasks: TaskSet) -> TaskSet {
        tasks.members().fold(0, |all, task| all | self.constraints.apart[task])
    }

    /// The tasks from which the case or an earlier round keeps `user`.
    pub fn excluded(self, position: &Position, user: User) -> TaskSet {
        let clashes = self.remembering(TaskSet::MAX).map(|rule| self.clashes(rule, position, user));
        clashes.fold(self.barred_by_name(position, user), |all, tasks| all | tasks)
    }

    /// Those from which they keep `user`, and not all who are like them.
    fn barred_by_name(self, position: &Position, user: User) -> TaskSet {
        let exclusions = self.query.exclusions;
        let own = exclusions
            .binary_search_by_key(&user, |exclusion| exclusion.user)
            .map_or(0, |it| exclusions[it].tasks);
        own | self.apart(position.ever_done(user))
    }

    fn remembering(self, tasks: TaskSet) -> impl Iterator<Item = &'a GameConstraint> {
        let rules = self.constraints.remembering.iter();
        rules.filter(move |it| it.scope.meets(tasks) && self.query.keeps(it.id))
    }

    /// The tasks on which `user` would break a constraint together with a turn of any round.
    fn clashes(self, rule: &GameConstraint, position: &Position, user: User) -> TaskSet {
        rule.scope.filtered(|task| {
            let other = (rule.scope & !TaskSet::single(task)).first();
            let mut earlier = position.ever.iter().filter(|it| it.1.has(other));
            earlier.any(|it| self.schema.is_breached_by(rule.id, [(other, it.0), (task, user)]))
        })
    }

    /// The tasks on which the earlier turns of `user` may keep others from the `open` ones.
    pub fn remembered_turns(self, position: &Position, user: User, open: TaskSet) -> TaskSet {
        self.remembering(open).fold(0, |all, rule| all | rule.scope & position.ever_done(user))
    }

    /// Whether an earlier round may keep whole classes from some of these tasks.
    pub fn excludes_classes(self, position: &Position, tasks: TaskSet) -> bool {
        self.remembering(tasks).any(|rule| position.ever.iter().any(|it| it.1.meets(rule.scope)))
    }

    /// Takes off a list each class whose members, unless something names them, an earlier round
    /// keeps from `task`.
    pub fn unlist_barred(self, position: &Position, task: usize, classes: &mut [bool]) {
        let has_turns =
            |rule: &&GameConstraint| position.ever.iter().any(|it| it.1.meets(rule.scope));
        for rule in self.remembering(TaskSet::single(task)).filter(has_turns) {
            for (class, is_listed) in (0..).zip(&mut *classes).filter(|it| *it.1) {
                let mut members = self.schema.classes().members(class).iter();
                let unnamed = members.find(|&&user| !position.ever_done(user).meets(rule.scope));
                *is_listed = unnamed.is_none_or(|&it| !self.clashes(rule, position, it).has(task));
            }
        }
    }

    pub fn permits(self, position: &Position, task: usize, user: User) -> bool {
        (self.schema.tasks_of(user) | self.query.unrestricted).has(task)
            && self.query.pins.user(task as u32).is_none_or(|only| only == user)
            && !self.excluded(position, user).has(task)
    }

    /// Users with one profile, whom nothing names, can change places in the game on `group`.
    pub fn profile(self, class: Class, group: Group) -> Profile {
        Profile {
            granted: (self.schema.classes().tasks(class) | self.query.unrestricted) & group.open,
            signature: if group.names_users {
                self.constraints.signatures[class as usize]
            } else {
                0
            },
        }
    }

    /// The users whom the game on `group` knows by name. Some may come twice.
    pub fn named(self, position: &Position, group: Group) -> impl Iterator<Item = User> {
        let pinned = (self.query.pins.tasks() & group.open).members();
        let excluded = self
            .query
            .exclusions
            .iter()
            .map(|exclusion| exclusion.user)
            .chain(position.remembered());
        (group.reach.members().filter_map(|task| position.user(task)))
            .chain(pinned.filter_map(move |task| self.query.pins.user(task as u32)))
            .chain(excluded.filter(move |&user| self.stands_out(position, group, user)))
    }

    pub fn is_named(self, position: &Position, group: Group, user: User) -> bool {
        position.latest.block(user, group.reach) | self.query.pins.block(user, group.open) != 0
            || self.stands_out(position, group, user)
    }

    fn stands_out(self, position: &Position, group: Group, user: User) -> bool {
        self.barred_by_name(position, user).meets(group.open)
            || self.remembered_turns(position, user, group.open) != 0
    }

    /// The group of some tasks among the `open` ones.
    pub fn group(self, tasks: TaskSet, open: TaskSet, may_reassign: bool) -> Group {
        let mut group = Group { reach: tasks, ..Group::default() };
        while group.open != group.reach & open {
            group.open = group.reach & open;
            for rule in self.on(group.open) {
                group.reach |= rule.scope;
                group.varies |= rule.varies;
                group.names_users |= rule.names_users;
            }
            // The organisation picks one set for all the tasks, and with it what rework reopens.
            for any_of in &self.flow.any_ofs {
                let linked =
                    any_of.tasks | if may_reassign { self.flow.reopeners(any_of.tasks) } else { 0 };
                group.reach |= if linked.meets(group.open) { linked & open } else { 0 };
            }
        }
        group
    }

    /// Whether a constraint holds if the case ends with this plan, some of which is `settled`.
    pub fn holds_at_end(
        self,
        rule: &GameConstraint,
        plan: &Plan,
        settled: TaskSet,
    ) -> Result<bool, Stop> {
        Ok(is_settled(rule.scope & plan.tasks(), settled)
            || self.schema.holds(rule.id, plan, self.schema.all_tasks() & !plan.tasks())?)
    }

    /// The first constraint on any of `tasks` that the latest turns break on the path.
    pub fn breach(self, tasks: TaskSet, position: &Position) -> Result<Option<ConstraintId>, Stop> {
        let Position { latest, settled, .. } = position;
        for rule in self.on(tasks).filter(|it| !is_settled(it.scope & latest.tasks(), *settled)) {
            if self.schema.is_breached(rule.id, latest, 0)? {
                return Ok(Some(rule.id));
            }
        }
        Ok(None)
    }

    /// The first constraint that the history has broken beyond the reach of rework.
    pub fn lasting_breach(self, position: &Position) -> Option<ConstraintId> {
        position.breaches.iter().map(|it| it.id).find(|&id| self.query.keeps(id))
    }

    /// The first constraint that keeps `user` from `task` because of an earlier round.
    pub fn remembered_breach(
        self,
        position: &Position,
        task: usize,
        user: User,
    ) -> Option<ConstraintId> {
        let others = position.ever_done(user) & !TaskSet::single(task);
        let mut separations = self.on(others).filter(|rule| rule.shape == Shape::Separation);
        let mut further = self.remembering(TaskSet::single(task));
        (separations.find(|rule| rule.scope.has(task)))
            .or_else(|| further.find(|rule| self.clashes(rule, position, user).has(task)))
            .map(|rule| rule.id)
    }
}

//! Describes a position by all that the game on one group can see, and by nothing else, so that
//! many positions are one: users lose their names, and past tasks that play one part their order.

use super::conditions::{Conditions, Group, Shape};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::error::Result;
use crate::memory;
use crate::model::{MAX_TASKS, User};
use arrayvec::ArrayVec;

pub(super) type Word = TaskSet;

#[derive(Clone, Copy)]
pub(super) struct Keyed<'a> {
    pub position: &'a Position,
    pub group: Group,
    /// The open tasks, and those whose turns can reopen them or tell which of them come.
    pub visible: TaskSet,
    pub may_reassign: bool,
}

pub(super) struct KeyWriter {
    /// Whether alike users stay distinct.
    pub keeps_names: bool,
    users: Vec<User>,
    records: Vec<[Word; 6]>,
}

impl KeyWriter {
    pub fn new(users: usize) -> Result<Self> {
        Ok(Self {
            keeps_names: false,
            users: memory::reserved(users)?,
            records: memory::reserved(users)?,
        })
    }

    pub fn write(
        &mut self,
        conditions: Conditions,
        keyed: Keyed,
        key: &mut Vec<Word>,
    ) -> Result<()> {
        let Keyed { position, group, visible, may_reassign } = keyed;
        let turns = position.order.iter().filter(|&&task| may_reassign && visible.has(task.into()));
        let settled = position.settled & group.reach;
        // A constraint is settled only while none of its other tasks has a turn.
        let settled =
            [settled, position.latest.tasks() & group.reach].into_iter().filter(|_| settled != 0);
        let sizes = [
            usize::from(may_reassign),
            settled.clone().count(),
            turns.clone().count(),
            position.markings.len(),
        ];
        let sizes = sizes.into_iter().fold(0, |word, size| word << 32 | size as Word);
        let varying =
            Conditions { ignored: 0, ..conditions }.on(group.open).filter(|rule| rule.varies);
        let ignored = varying.fold(0, |all, rule| all | rule.scope & conditions.ignored);
        let head = [
            sizes,
            group.open,
            visible,
            ignored,
            conditions.query.skipped,
            position.released & visible,
        ];
        for word in head.into_iter().chain(settled).chain(turns.map(|&task| task.into())) {
            memory::push(key, word)?;
        }
        for &marking in &position.markings {
            let (start, mut pushed) = (key.len(), memory::push(key, 0));
            conditions.flow.outline(marking, visible, &mut |word| {
                pushed = pushed.clone().and_then(|()| memory::push(key, word));
            });
            pushed?;
            key[start] = (key.len() - start) as Word;
        }
        self.describe_users(conditions, keyed)?;
        self.records.iter().flatten().try_for_each(|&word| memory::push(key, word))
    }

    fn describe_users(&mut self, conditions: Conditions, keyed: Keyed) -> Result<()> {
        let Keyed { position, group, may_reassign, .. } = keyed;
        self.users.clear();
        conditions
            .named(position, group)
            .try_for_each(|user| memory::push(&mut self.users, user))?;
        self.users.sort_unstable();
        self.users.dedup();
        self.records.clear();
        let parts = interchangeable(conditions, group);
        for &user in &self.users {
            let done = position.latest.block(user, group.reach);
            let past = done & !group.open;
            let excluded =
                (conditions.excluded(position, user) | conditions.apart(past)) & group.open;
            let bindings = conditions.on(past).filter(|rule| rule.shape == Shape::Binding);
            let pinned = conditions.query.pins.block(user, group.open);
            let bound = bindings.fold(pinned, |all, rule| all | rule.scope & group.open);
            let held = parts
                .iter()
                .fold(done & group.open, |all, &part| all | first(part, (part & past).len()));
            let class = conditions.schema.classes().of(user);
            let profile = conditions.profile(class, group);
            // Without reassigning a task takes one user, so an exclusion on one of many alike ones is no loss.
            let needed = profile.granted.len() as usize + self.users.len();
            let is_spare = !may_reassign
                && !self.keeps_names
                && conditions.schema.classes().members(class).len() >= needed;
            let remembered = conditions.remembered_turns(position, user, group.open);
            if bound | held | remembered != 0 || excluded & profile.granted != 0 && !is_spare {
                let identity = if self.keeps_names { user } else { profile.signature };
                memory::push(
                    &mut self.records,
                    [identity.into(), profile.granted, excluded, bound, held, remembered],
                )?;
            }
        }
        self.records.sort_unstable();
        Ok(())
    }
}

/// The past tasks that matter beyond a separation or a binding, in sets that no constraint on the
/// group tells apart.
fn interchangeable(
    conditions: Conditions,
    group: Group,
) -> ArrayVec<TaskSet, { MAX_TASKS as usize }> {
    let (mut parts, mut seen) =
        (ArrayVec::<TaskSet, { MAX_TASKS as usize }>::new(), TaskSet::EMPTY);
    let mut split_off = |tasks: TaskSet| {
        for index in 0..parts.len() {
            let part = parts[index];
            if part.meets(tasks) && !part.is_within(tasks) {
                parts[index] = part & tasks;
                parts.push(part & !tasks);
            }
        }
        parts.extend(Some(tasks & !seen).filter(|&new| new != 0));
        seen |= tasks;
    };
    for rule in conditions.on(group.open) {
        let past = rule.scope & !group.open;
        match rule.shape {
            Shape::Separation | Shape::Binding => {}
            Shape::Symmetric => split_off(past),
            Shape::Other => past.members().for_each(|task| split_off(TaskSet::single(task))),
        }
    }
    parts
}

fn first(tasks: TaskSet, count: u32) -> TaskSet {
    tasks.members().take(count as usize).fold(0, |first, task| first | TaskSet::single(task))
}

//! The users who could take a task, found without a pass over the others.
//!
//! A *link* is a constraint on two tasks under which the user of one leaves few for the other: a
//! binding, one department, a line of management.

use crate::bits::{Lists, Mask, TaskSet};
use crate::error::Result;
use crate::memory;
use crate::model::{
    Class, Constraint, ConstraintId, EquivalenceId, Plan, Relation, RelationId, Schema, Task, User,
};
use arrayvec::ArrayVec;
use foldhash::fast::FixedState;
use std::hash::BuildHasher;

/// The most classes that are listed for a task, or taken from the partners of one user.
const MOST_LISTED: usize = 256;
/// The most that a walk up or down a hierarchy collects.
const MOST_WALKED: usize = 96;
/// A sample of a large part of a hierarchy goes no deeper.
const SAMPLED_LEVELS: u32 = 4;

pub(super) struct Candidates<'a> {
    walked: ArrayVec<Class, MOST_WALKED>,
    listed: &'a [Class],
    /// No other class can serve.
    pub is_complete: bool,
}

impl<'a> Candidates<'a> {
    fn listed(classes: &'a [Class]) -> Self {
        let listed = &classes[..classes.len().min(MOST_LISTED)];
        Self { walked: ArrayVec::new(), listed, is_complete: listed.len() == classes.len() }
    }

    pub fn classes(&self) -> &[Class] {
        if self.walked.is_empty() { self.listed } else { &self.walked }
    }
}

/// Whom the user of the other task leaves.
#[derive(Clone, Copy, Default, PartialEq)]
enum Partners {
    #[default]
    Same,
    Colleagues(EquivalenceId),
    Above(RelationId),
    Below(RelationId),
}

#[derive(Clone, Copy, Default)]
struct Link {
    id: ConstraintId,
    other: u8,
    partners: Partners,
}

/// The classes of users, grouped by an equivalence.
struct Groups {
    of_class: Vec<u32>,
    classes: Lists<Class>,
}

pub(super) struct Links {
    of_task: Lists<Link>,
    /// The tasks with a link other than a binding, and those with a binding.
    pub linked: TaskSet,
    pub bindings: TaskSet,
    authorized: Lists<Class>,
    /// The tasks for which that list has every class.
    listed_whole: TaskSet,
    /// For each equivalence and relation that some link uses.
    groups: Vec<Option<Groups>>,
    below: Vec<Option<Lists<Class>>>,
    /// For each relation that is no hierarchy.
    above: Vec<Option<Lists<Class>>>,
}

impl Links {
    pub fn new(schema: &Schema) -> Result<Self> {
        let links = schema.constraints().filter_map(|(id, it)| ends(schema, id, it)).flatten();
        let (authorized, listed_whole) = authorized(schema)?;
        let mut this = Self {
            of_task: Lists::group(schema.task_count() as usize, links.clone())?,
            linked: 0,
            bindings: 0,
            authorized,
            listed_whole,
            groups: memory::collected((0..schema.equivalence_count()).map(|_| None))?,
            below: memory::collected((0..schema.relation_count()).map(|_| None))?,
            above: memory::collected((0..schema.relation_count()).map(|_| None))?,
        };
        for (task, link) in links {
            this.linked |= TaskSet::single_if(link.partners != Partners::Same, task);
            this.bindings |= TaskSet::single_if(link.partners == Partners::Same, task);
            match link.partners {
                Partners::Colleagues(id) if this.groups[id as usize].is_none() => {
                    this.groups[id as usize] = Some(groups(schema, id)?);
                }
                Partners::Below(id) if this.below[id as usize].is_none() => {
                    let (pairs, count) = (pairs(schema, id)?, schema.classes().len());
                    let down = pairs.iter().map(|&(lower, upper)| (upper as usize, lower));
                    this.below[id as usize] = Some(Lists::group(count, down)?);
                    if let Relation::Pairs(_) = schema.relation(id) {
                        let up = pairs.iter().map(|&(lower, upper)| (lower as usize, upper));
                        this.above[id as usize] = Some(Lists::group(count, up)?);
                    }
                }
                _ => {}
            }
        }
        Ok(this)
    }

    pub fn authorized(&self, task: usize) -> Candidates<'_> {
        let is_complete = self.listed_whole.has(task);
        Candidates { is_complete, ..Candidates::listed(self.authorized.get(task)) }
    }

    /// The tasks that a link in force has beside `task`, each with whether it is a binding.
    pub fn neighbours(
        &self,
        task: usize,
        in_force: &[bool],
    ) -> impl Iterator<Item = (usize, bool)> {
        let links = self.of_task.get(task).iter().filter(|it| in_force[it.id as usize]);
        links.map(|it| (it.other.into(), it.partners == Partners::Same))
    }

    /// The fewest candidates that the user of one of the `others` leaves for `task`, and that other.
    pub fn partners(
        &self,
        schema: &Schema,
        task: usize,
        (plan, others): (&Plan, TaskSet),
        in_force: &[bool],
    ) -> Option<(Candidates<'_>, usize)> {
        let links = self.of_task.get(task).iter();
        let links = links.filter(|it| others.has(it.other.into()) && in_force[it.id as usize]);
        let found = links.filter_map(|link| {
            let user = plan.user(Task::from(link.other))?;
            Some((self.partners_of(schema, link.partners, user)?, link.other.into()))
        });
        found.min_by_key(|(it, _)| (!it.is_complete, it.classes().len()))
    }

    fn partners_of(&self, schema: &Schema, link: Partners, user: User) -> Option<Candidates<'_>> {
        let (class, mut found) = (schema.classes().of(user) as usize, Candidates::listed(&[]));
        match link {
            Partners::Same => found.walked.push(class as Class),
            Partners::Colleagues(id) => {
                let groups = self.groups[id as usize].as_ref()?;
                found = Candidates::listed(groups.classes.get(groups.of_class[class] as usize));
            }
            Partners::Above(id) => match &self.above[id as usize] {
                Some(above) => found = Candidates::listed(above.get(class)),
                None => {
                    let is_full = |it| found.walked.try_push(schema.classes().of(it)).is_err();
                    found.is_complete = !schema.relation(id).any_superior(user, is_full);
                }
            },
            Partners::Below(id) => {
                found =
                    descend(self.below[id as usize].as_ref()?, class, depth(schema.relation(id)));
            }
        }
        Some(found)
    }
}

/// The link that a constraint is, from each of its two tasks.
fn ends(schema: &Schema, id: ConstraintId, constraint: &Constraint) -> Option<[(usize, Link); 2]> {
    let (sides, [lower, upper]) = match constraint {
        Constraint::Binding { first, second } => ([first, second], [Partners::Same; 2]),
        Constraint::SameClass { equivalence, first, second } => {
            ([first, second], [Partners::Colleagues(*equivalence); 2])
        }
        Constraint::Related { relation, first, second }
            if !matches!(schema.relation(*relation), Relation::Unrelated(_)) =>
        {
            ([first, second], [Partners::Below(*relation), Partners::Above(*relation)])
        }
        _ => return None,
    };
    let end = |task, other, partners| (task as usize, Link { id, other: other as u8, partners });
    match sides.map(Vec::as_slice) {
        [&[a], &[b]] if a != b => Some([end(a, b, lower), end(b, a, upper)]),
        _ => None,
    }
}

/// The last classes of each task, since a staff list begins with the odd ones at its top.
fn authorized(schema: &Schema) -> Result<(Lists<Class>, TaskSet)> {
    let (tasks, classes) = (schema.task_count() as usize, schema.classes());
    let (mut counts, mut whole) = (memory::filled(0, tasks)?, schema.all_tasks());
    let mut entries = Vec::new();
    for class in (0..classes.len() as Class).rev() {
        for task in (classes.tasks(class) & whole).members() {
            counts[task] += 1;
            match counts[task] <= MOST_LISTED {
                true => memory::push(&mut entries, (task as u8, class))?,
                false => whole &= !TaskSet::single(task),
            }
        }
    }
    Ok((Lists::group(tasks, entries.iter().map(|&(task, class)| (task.into(), class)))?, whole))
}

fn groups(schema: &Schema, id: EquivalenceId) -> Result<Groups> {
    let (classes, labels) = (schema.classes(), schema.equivalence(id));
    let label = |class| (labels[classes.members(class)[0] as usize], class);
    let mut sorted = memory::collected((0..classes.len() as Class).map(label))?;
    sorted.sort_unstable();
    let (mut of_class, mut count) = (memory::filled(0, classes.len())?, 0);
    for group in sorted.chunk_by(|one, other| one.0 == other.0) {
        group.iter().for_each(|&(_, class)| of_class[class as usize] = count);
        count += 1;
    }
    let entries = of_class.iter().map(|&group| group as usize).zip(0..);
    Ok(Groups { classes: Lists::group(count as usize, entries)?, of_class })
}

/// The related classes, or in a hierarchy each class with those of its managers.
fn pairs(schema: &Schema, id: RelationId) -> Result<Vec<(Class, Class)>> {
    let classes = schema.classes();
    let of_users = |(lower, upper)| Some((classes.led_by(lower)?, classes.led_by(upper)?));
    match schema.relation(id) {
        Relation::Pairs(pairs)
        | Relation::Unrelated(pairs)
        | Relation::Superiors { lines: pairs, .. } => {
            memory::collected(pairs.iter().copied().filter_map(of_users))
        }
        Relation::DirectManager(managers)
        | Relation::AnySuperior(managers)
        | Relation::SuperiorWithin(managers, _) => memory::collected(
            (0..).zip(managers).filter_map(|(user, &manager)| of_users((user, manager?))),
        ),
    }
}

fn depth(relation: &Relation) -> u32 {
    match relation {
        Relation::Pairs(_) | Relation::Unrelated(_) | Relation::DirectManager(_) => 1,
        Relation::AnySuperior(_) => u32::MAX,
        Relation::SuperiorWithin(_, levels) => *levels,
        Relation::Superiors { levels, .. } => *levels.end(),
    }
}

/// The classes up to so many levels below one, the nearest first.
fn descend(below: &Lists<Class>, class: usize, levels: u32) -> Candidates<'_> {
    if levels == 1 {
        return Candidates::listed(below.get(class));
    }
    let (mut found, mut passed) = (Candidates::listed(&[]), 0);
    let add = |found: &mut Candidates, class| {
        let (reports, room) = (below.get(class), found.walked.remaining_capacity());
        found.walked.extend(reports.iter().copied().take(room));
        found.is_complete &= reports.len() <= room;
    };
    add(&mut found, class);
    for _ in 1..levels {
        let level = std::mem::replace(&mut passed, found.walked.len())..passed;
        if level.is_empty() || !found.is_complete {
            break;
        }
        for index in level {
            let class = found.walked[index] as usize;
            add(&mut found, class);
        }
    }
    if !found.is_complete {
        found.walked = sample_below(below, class, levels);
    }
    found
}

/// Those on some lines down from a class, chosen as if at random.
fn sample_below(below: &Lists<Class>, top: usize, levels: u32) -> ArrayVec<Class, MOST_WALKED> {
    let mut sample = ArrayVec::new();
    for line in 0..MOST_WALKED {
        let mut class = top;
        for level in 0..levels.min(SAMPLED_LEVELS) {
            let (reports, hash) = (below.get(class), FixedState::default().hash_one((line, level)));
            let Some(index) = (hash as usize).checked_rem(reports.len()) else { break };
            class = reports[index] as usize;
            if !sample.contains(&reports[index]) && sample.try_push(reports[index]).is_err() {
                return sample;
            }
        }
    }
    sample
}

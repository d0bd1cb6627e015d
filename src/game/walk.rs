//! Paths as plans show them: the tasks in the order in which the flow lists them, and no
//! further round of any loop. In an automaton they come in any order, and again only if they must.

use super::player::GameSearch;
use super::questions::{is_safe, safe_user};
use crate::bits::{Mask, TaskSet};
use crate::case::Position;
use crate::engine::Stop;
use crate::flow::{Flow, Marking, View};
use crate::model::Plan;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Walk {
    marking: Marking,
    skipped: TaskSet,
    /// Those, and the tasks that the walk has gone past.
    avoided: TaskSet,
}

impl Walk {
    pub fn start(flow: &Flow, position: &Position, skipped: TaskSet) -> Option<Self> {
        position.markings.iter().find_map(|&marking| {
            let ahead = flow.continuations(&[marking], View::avoiding(skipped))?;
            let done = flow.automaton().map_or(0, |_| position.latest.tasks() | position.released);
            Some(Self { marking, skipped, avoided: skipped | done & !ahead.certain })
        })
    }

    pub fn may_end(self, flow: &Flow, position: &Position) -> bool {
        let ahead = flow.continuations(&[self.marking], View::default());
        position.released == 0 && ahead.is_some_and(|it| it.may_end)
    }

    /// Each task with which it can go on, and the walk after that.
    pub fn steps(self, flow: &Flow, released: TaskSet) -> impl Iterator<Item = (usize, Self)> {
        let ahead = flow.continuations(&[self.marking], View::avoiding(self.avoided));
        let next = ahead.filter(|_| released == 0).map_or(0, |it| it.next);
        let mut onward = (flow.in_order(next))
            .filter_map(move |task| Some((task, self.past(flow, task)?)))
            .filter(|(_, it)| {
                flow.continuations(&[it.marking], View::avoiding(it.avoided)).is_some()
            })
            .peekable();
        let must_repeat =
            released == 0 && onward.peek().is_none() && !ahead.is_some_and(|it| it.may_end);
        let again = must_repeat.then(|| flow.nearer_to_end(self.marking, self.skipped)).flatten();
        let again = again.and_then(|task| Some((task, self.past(flow, task)?)));
        released.members().take(1).map(move |task| (task, self)).chain(onward).chain(again)
    }

    fn past(self, flow: &Flow, task: usize) -> Option<Self> {
        let earlier = flow.order.iter().take_while(|&&other| other != task);
        let earlier = earlier.fold(0, |all, &other| all | TaskSet::single(other));
        let beside = flow.any_ofs.iter().find(|it| it.tasks.has(task)).map_or(0, |it| it.tasks);
        let passed = flow.automaton().map_or(earlier & !beside, |_| TaskSet::single(task));
        Some(Self {
            marking: flow.proceed(self.marking, task)?,
            avoided: self.avoided | passed,
            ..self
        })
    }
}

/// If the position is safe, the plan of one path on which the monitor would allow every step. That
/// path has the `wanted` tasks, or with none the first branches and the optional steps.
pub(crate) fn plan_one_path(
    search: &mut GameSearch,
    start: &Position,
    wanted: TaskSet,
) -> Result<Option<Plan>, Stop> {
    let conditions = search.conditions;
    let (flow, skipped) = (conditions.flow, conditions.query.skipped);
    let route = flow.automaton().filter(|_| wanted != 0);
    let route = route.map(|it| it.route(start.markings[0] as _, wanted & !start.released, skipped));
    let path = match &route {
        Some(route) => route.as_ref().map_or(0, |_| wanted),
        None => flow.way(&start.markings, wanted, skipped).unwrap_or(0) | start.released,
    };
    if !wanted.is_within(path) || !is_safe(search, start)? {
        return Ok(None);
    }
    let mut node = search.root(start)?;
    let position = &mut node.position;
    match route.flatten() {
        Some(route) => {
            for task in start.released.members().chain(route) {
                let user = safe_user(search, position, task)?.ok_or(Stop::BadPlan)?;
                position.take(flow, task, Some(user), View::default())?;
            }
        }
        None => walk_to_end(search, position, if wanted == 0 { 0 } else { !path })?,
    }
    for rule in conditions.on(TaskSet::MAX) {
        if !conditions.holds_at_end(rule, &position.latest, position.settled)? {
            return Err(Stop::BadPlan);
        }
    }
    let plan = position.latest.clone();
    search.recycle(node)?;
    Ok(Some(plan))
}

fn walk_to_end(
    search: &mut GameSearch,
    position: &mut Position,
    mut last_resorts: TaskSet,
) -> Result<(), Stop> {
    let (flow, skipped) = (search.conditions.flow, search.conditions.query.skipped);
    let mut walk = Walk::start(flow, position, skipped).ok_or(Stop::BadPlan)?;
    'walk: loop {
        for is_last_resort in [false, true] {
            for (task, after) in walk.steps(flow, position.released) {
                if last_resorts.has(task) != is_last_resort {
                    continue;
                }
                if has_staffable_set(search, position, task)?
                    && let Some(user) = safe_user(search, position, task)?
                {
                    position.take(flow, task, Some(user), View::default())?;
                    walk = after;
                    continue 'walk;
                }
                last_resorts |= TaskSet::single(task);
            }
        }
        return walk.may_end(flow, position).then_some(()).ok_or(Stop::BadPlan);
    }
}

/// Whether the other next tasks have users, if `task` is in a set of an any-of step.
fn has_staffable_set(
    search: &mut GameSearch,
    position: &Position,
    task: usize,
) -> Result<bool, Stop> {
    let conditions = search.conditions;
    let mut sets = conditions.flow.any_ofs.iter().flat_map(|it| &it.sets);
    let Some(set) = sets.find(|set| set.has(task)).filter(|_| position.released == 0) else {
        return Ok(true);
    };
    let next = position
        .continuations(conditions.flow, conditions.view(TaskSet::MAX))
        .map_or(0, |it| it.next & set);
    for other in (next & !TaskSet::single(task)).members() {
        if safe_user(search, position, other)?.is_none() {
            return Ok(false);
        }
    }
    Ok(!set.meets(conditions.query.skipped))
}

//! Grants that no one plan for all paths has. Cases are played through the monitor until one lets the
//! user do the task, or none is left that could.

use super::auditor::{Auditor, Outcome};
use super::grants::Grants;
use super::paths::Paths;
use super::witnesses::{Witnesses, last_instance};
use crate::bits::{Mask, TaskSet};
use crate::case::{Case, Fact, Position};
use crate::engine::Stop;
use crate::flow::View;
use crate::memory;
use crate::model::{Class, Plan, Query, Task, User};
use std::collections::{HashSet, VecDeque};
use std::rc::Rc;

/// How many more classes may fail than succeed at one point of a case, before it is left.
const PATIENCE: u32 = 32;
const STEPS_PER_MOVE: u64 = 16;
/// A position is charged for its memory too, so that a note's share of steps bounds that.
const STEPS_PER_POSITION: u64 = 512;
const BYTES_PER_POSITION: usize = 4096;

/// Settles a task for the classes that are still open.
pub(super) fn play_out(
    auditor: &mut Auditor,
    paths: &Paths,
    grants: &mut Grants,
    task: Task,
) -> Outcome<()> {
    let (schema, open) = (auditor.schema.clone(), grants.open_classes(task)?);
    let separated = schema.remembered().iter().fold(0, |all, &id| all | schema.scope(id));
    let witness = if open.is_empty() { None } else { Witnesses::any(auditor, task)?.1 };
    // A work list costs time in all the classes, so they stop once one has settled few.
    let mut lists_pay = true;
    for (position, &class) in open.iter().enumerate() {
        if !grants.is_open(class, task) {
            continue;
        }
        let (instance, user) = (last_instance(&schema, task), schema.classes().members(class)[0]);
        let own = paths.plan_for_all(auditor, instance, user)?;
        let goal = Goal {
            paths,
            plans: [own.as_ref(), witness.as_ref()],
            task,
            instance,
            user,
            separated,
        };
        let case = goal.reach(auditor)?;
        grants.settle(class, task, case.is_some());
        let Some(case) = case else { continue };
        let (mut script, mut patience) = (Script::new(&case, task, goal.user)?, PATIENCE);
        if script.turns.len() == 1 && lists_pay {
            let listed = auditor.work_list(&mut script.start, task)?;
            let is_listed = |&&other: &&Class| {
                schema.classes().members(other).iter().any(|&it| listed.contains(it))
            };
            let mut settled = 0;
            for &other in open[position..].iter().filter(is_listed) {
                settled += usize::from(grants.is_open(other, task));
                grants.settle(other, task, true);
            }
            lists_pay = settled > open.len() / 16;
            continue;
        }
        for &other in &open[position..] {
            let Some(user) = unnamed_member(&case, other).filter(|_| grants.is_open(other, task))
            else {
                continue;
            };
            if script.suits(auditor, user)? {
                grants.settle(other, task, true);
                patience += 1;
            } else if patience > 0 {
                patience -= 1;
            } else {
                break;
            }
        }
    }
    Ok(())
}

/// A history that ends with a user doing a task, for others to try in that user's place.
struct Script {
    /// The case before the user's first turn.
    start: Case,
    /// The turns from there on. Those of the user have none.
    turns: Vec<(Task, Option<User>)>,
}

impl Script {
    fn new(case: &Case, task: Task, user: User) -> Outcome<Self> {
        let is_early = |fact: &Fact| !matches!(*fact, Fact::Done { user: by, .. } if by == user);
        let turns = case.facts().skip_while(is_early).filter_map(|fact| match fact {
            Fact::Done { task, user: by } => Some((task, Some(by).filter(|&by| by != user))),
            _ => None,
        });
        Ok(Self {
            start: Case::replay(case.schema(), case.facts().take_while(is_early))?,
            turns: memory::collected(turns.chain([(task, None)]))?,
        })
    }

    fn suits(&self, auditor: &mut Auditor, stand_in: User) -> Outcome<bool> {
        let mut case = self.start.clone();
        for &(task, user) in &self.turns {
            if !auditor.allows(&mut case, task, user.unwrap_or(stand_in))? {
                return Ok(false);
            }
            case.record(task, user.unwrap_or(stand_in))?;
        }
        Ok(true)
    }
}

fn unnamed_member(case: &Case, class: Class) -> Option<User> {
    case.schema()
        .classes()
        .members(class)
        .iter()
        .rev()
        .copied()
        .find(|&user| case.is_anonymous(user))
}

struct Goal<'a> {
    paths: &'a Paths,
    /// The users of the first suit the goal, and those of the second are likely to be safe.
    plans: [Option<&'a Plan>; 2],
    task: Task,
    instance: usize,
    user: User,
    /// The tasks of which a constraint remembers the earlier users.
    separated: TaskSet,
}

/// A task that may come next in a safe case, and the next user to try on it.
struct Move {
    case: Rc<Case>,
    /// A plan for some tasks that keeps the history and the goal.
    guide: Rc<Plan>,
    task: Task,
    rank: usize,
}

/// The moves that are left to try, and the positions that have been reached.
#[derive(Default)]
struct Frontier {
    /// The last comes first. Rework goes to the front, so that histories stay short.
    moves: VecDeque<Move>,
    seen: HashSet<Position>,
}

impl Goal<'_> {
    /// A case that has followed the monitor, and in which the user may do the task now.
    fn reach(&self, auditor: &mut Auditor) -> Outcome<Option<Case>> {
        let (start, mut frontier) = (Case::new(&auditor.schema)?, Frontier::default());
        let mut position = self.guide(auditor, &start, 0)?.map(|guide| (start, Rc::new(guide)));
        while let Some((mut case, guide)) = position {
            if auditor.allows(&mut case, self.task, self.user)? {
                return Ok(Some(case));
            }
            let (history, mut tasks) = (case.history(), Vec::from_iter(case.next_tasks().iter()));
            tasks.sort_by_key(|&task| (task != self.task, guide.user(task).is_some()));
            frontier.moves.try_reserve(tasks.len())?;
            let case = Rc::new(case);
            for task in tasks {
                let step = Move { case: case.clone(), guide: guide.clone(), task, rank: 0 };
                match case.schema().counts().of(task).is_within(history.tasks()) {
                    true => frontier.moves.push_front(step),
                    false => frontier.moves.push_back(step),
                }
            }
            position = self.advance(auditor, &mut frontier)?;
        }
        Ok(None)
    }

    /// The next new position that might lead to the goal, with its guide.
    fn advance(
        &self,
        auditor: &mut Auditor,
        frontier: &mut Frontier,
    ) -> Outcome<Option<(Case, Rc<Plan>)>> {
        while let Some(step) = frontier.moves.back_mut() {
            let Some(user) = self.next_user(auditor, step)? else {
                frontier.moves.pop_back();
                continue;
            };
            let mut case = Case::clone(&step.case);
            auditor.backend.budget.spend(STEPS_PER_MOVE)?;
            if !auditor.allows(&mut case, step.task, user)? {
                continue;
            }
            case.record(step.task, user)?;
            frontier.seen.try_reserve(1)?;
            let position = case.position().ok_or(Stop::BadPlan)?;
            if !frontier.seen.insert(position.remembering(self.separated)) {
                continue;
            }
            auditor.backend.budget.spend(STEPS_PER_POSITION)?;
            auditor.backend.budget.allow_memory(frontier.seen.len() * BYTES_PER_POSITION)?;
            let guide = match step.guide.block(user, auditor.schema.counts().of(step.task)) {
                0 => self.guide(auditor, &case, 0)?.map(Rc::new),
                _ => Some(step.guide.clone()),
            };
            if let Some(guide) = guide {
                return Ok(Some((case, guide)));
            }
        }
        Ok(None)
    }

    /// The plans' users, then the guide's, the goal's, those of the history, and one more of each class.
    fn next_user(&self, auditor: &mut Auditor, step: &mut Move) -> Outcome<Option<User>> {
        let (case, task) = (&*step.case, step.task);
        let (schema, history) = (case.schema(), case.history());
        let instances = schema.counts().of(task);
        let instance = (instances & !history.tasks()).members().next().unwrap_or(task as usize);
        if step.rank == 0 {
            // Where the task leads does not depend on its user.
            let mut after = case.clone();
            after.record(task, self.user)?;
            let Some(coming) = self.coming(&after) else { return Ok(None) };
            let further = coming | TaskSet::single(instance);
            if !further.is_within(step.guide.tasks()) {
                let Some(guide) = self.guide(auditor, case, further)? else { return Ok(None) };
                step.guide = Rc::new(guide);
            }
        }
        let named = (0..).map_while(|index| case.named(index)).count();
        loop {
            let rank = step.rank;
            step.rank += 1;
            auditor.backend.budget.spend(1)?;
            let user = match rank {
                0 | 1 => self.plans[rank].and_then(|plan| plan.user(instance as Task)),
                2 => step.guide.user(instance as Task),
                3 => Some(self.user),
                _ if rank - 4 < named => case.named(rank - 4),
                _ if rank - 4 - named < schema.classes().len() => {
                    unnamed_member(case, (rank - 4 - named) as Class)
                }
                _ => return Ok(None),
            };
            if let Some(user) = user.filter(|&user| schema.is_authorized(task, user)) {
                return Ok(Some(user));
            }
        }
    }

    /// The tasks that are certain to come, unless the goal's task cannot.
    fn coming(&self, case: &Case) -> Option<TaskSet> {
        let flow = case.schema().flow()?;
        let ahead = case.position()?.continuations(flow, View::default())?;
        ahead.future.has(self.instance).then_some(ahead.certain & !flow.alternatives)
    }

    /// A plan with the goal, the history and the `further` tasks. None if the case cannot reach the goal.
    fn guide(&self, auditor: &mut Auditor, case: &Case, further: TaskSet) -> Outcome<Option<Plan>> {
        let (looping, mut pins) =
            (case.schema().flow().ok_or(Stop::BadPlan)?.looping, case.history());
        let present = pins.tasks() | self.coming(case).unwrap_or(0) | further;
        // Rework can give a task of a loop to somebody else.
        pins.clear(looping);
        pins.set(self.instance, self.user);
        self.paths.plan(auditor, self.instance, present, Query::pinned(&pins))
    }
}

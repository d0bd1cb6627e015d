//! The rules of docs/flows.md by brute force: every history, with every user.

use super::language::Language;
use super::process::{Process, steps};
use crate::support::instance::Rule;
use crate::support::oracle::Assignment;
use std::collections::{BTreeSet, HashMap};
use wsp::{Constraint, Fact, Step, Task, User};

const MOST_HISTORIES: usize = 4000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct History {
    state: usize,
    pub latest: Assignment,
    /// The tasks of loops, by their latest turns.
    order: Vec<Task>,
    /// Only what a separation remembers.
    ever: BTreeSet<(Task, User)>,
    owed: BTreeSet<Task>,
}

pub struct Game<'a> {
    process: &'a Process,
    facts: Vec<Fact>,
    skipped: Vec<Task>,
    language: Language,
    scopes: Vec<Vec<Task>>,
    looping: Vec<Task>,
    /// The history of the facts.
    pub now: History,
    safety: HashMap<History, bool>,
}

impl<'a> Game<'a> {
    /// None if there are too many histories to list.
    pub fn new(process: &'a Process, facts: impl IntoIterator<Item = Fact>) -> Option<Self> {
        let (instance, facts) = (&process.instance, Vec::from_iter(facts));
        let skipped = (0..instance.tasks()).filter(|&task| facts.contains(&Fact::Skipped { task }));
        let latest = vec![None; instance.tasks() as usize];
        let mut game = Self {
            process,
            skipped: skipped.collect(),
            facts: facts.clone(),
            language: Language::new(process),
            scopes: instance.rules.iter().map(|rule| instance.scope(rule)).collect(),
            looping: process.looping(),
            now: History { state: 0, latest, order: vec![], ever: [].into(), owed: [].into() },
            safety: HashMap::new(),
        };
        for fact in facts {
            match fact {
                Fact::Done { task, user } => game.now = game.after(&game.now.clone(), task, user),
                Fact::Released { task } => {
                    game.now.owed.extend(game.now.latest[task as usize].take().map(|_| task));
                    game.now.ever.retain(|turn| turn.0 != task);
                }
                _ => {}
            }
        }
        game.judge().then_some(game)
    }

    pub fn ready(&mut self, history: &History) -> Vec<Task> {
        if !history.owed.is_empty() {
            return history.owed.iter().copied().collect();
        }
        let is_ready = |&task: &Task| {
            let after = self.language.after(history.state, task);
            !self.skipped.contains(&task) && self.language.can_avoid(after, &self.skipped)
        };
        (0..self.process.instance.tasks()).filter(is_ready).collect()
    }

    pub fn may_end(&self, history: &History) -> bool {
        history.owed.is_empty() && self.language.may_end(history.state)
    }

    pub fn can_skip(&self, task: Task) -> bool {
        self.now.latest[task as usize].is_none()
            && !self.now.owed.contains(&task)
            && self.language.can_avoid(self.now.state, &[&self.skipped[..], &[task]].concat())
    }

    pub fn is_safe(&self) -> bool {
        self.safety[&self.now]
    }

    /// The safe history that a request leads to, if the monitor is to allow it.
    pub fn allowed(&mut self, history: &History, task: Task, user: User) -> Option<History> {
        let is_ready = self.ready(history).contains(&task);
        is_ready.then(|| self.request(history, task, user))?.filter(|it| self.safety[it])
    }

    pub fn holds_at_end(&self, plan: &Assignment) -> bool {
        self.process.instance.rules.iter().all(|rule| self.process.instance.holds(rule, plan))
    }

    fn after(&mut self, history: &History, task: Task, user: User) -> History {
        let mut next = history.clone();
        if !next.owed.remove(&task) {
            next.state = self.language.after(history.state, task);
            for &later in history.order.iter().skip_while(|&&other| other != task) {
                if later == task || !self.language.can_avoid(next.state, &[later]) {
                    next.order.retain(|&other| other != later);
                    next.latest[later as usize] = None;
                }
            }
            next.order.extend(self.looping.contains(&task).then_some(task));
        }
        next.latest[task as usize] = Some(user);
        if (0..self.process.instance.tasks()).any(|other| self.are_apart(task, other)) {
            next.ever.insert((task, user));
        }
        next
    }

    fn are_apart(&self, task: Task, other: Task) -> bool {
        let mut rules = self.process.instance.rules.iter().zip(&self.scopes);
        let is_plain = |rule: &Rule| match rule {
            Rule::BuiltIn(Constraint::Separation { first, second }) => {
                first.len() + second.len() == 2
            }
            Rule::BuiltIn(Constraint::TasksPerUser { max, .. }) => *max == 1,
            _ => false,
        };
        task != other
            && rules.any(|(rule, it)| is_plain(rule) && it.contains(&task) && it.contains(&other))
    }

    /// The history after a request that is permitted and breaks nothing.
    fn request(&mut self, history: &History, task: Task, user: User) -> Option<History> {
        let is_permitted = self.process.instance.authorized[task as usize].contains(&user)
            && !self.facts.contains(&Fact::Absent { user })
            && !self.facts.contains(&Fact::Excluded { task, user })
            && !history.ever.iter().any(|&(done, by)| by == user && self.are_apart(task, done));
        let next = is_permitted.then(|| self.after(history, task, user))?;
        let mut rules = self.process.instance.rules.iter().zip(&self.scopes);
        (!rules.any(|(rule, scope)| self.is_broken(rule, scope, &next.latest))).then_some(next)
    }

    fn is_broken(&self, rule: &Rule, scope: &[Task], plan: &Assignment) -> bool {
        use Constraint::*;
        let fails = |rule: &Rule| !self.process.instance.holds(rule, plan);
        match rule {
            _ if scope.iter().all(|&task| plan[task as usize].is_some()) => fails(rule),
            Rule::BuiltIn(
                AtMost { .. }
                | MaxWorkload { .. }
                | Capacity { .. }
                | OneTeam { .. }
                | Table { .. },
            ) => fails(rule),
            Rule::BuiltIn(TasksPerUser { max, scope, .. }) => {
                fails(&Rule::BuiltIn(TasksPerUser { min: 1, max: *max, scope: scope.clone() }))
            }
            _ => false,
        }
    }

    /// Finds the greatest set of safe histories that follow the present one.
    fn judge(&mut self) -> bool {
        let (mut histories, mut moves) = (vec![self.now.clone()], Vec::new());
        let mut numbers = HashMap::from([(self.now.clone(), 0)]);
        while let Some(history) = histories.get(moves.len()).cloned() {
            let mut own: Vec<(Task, Vec<usize>)> = Vec::new();
            for task in self.ready(&history) {
                let users = 0..self.process.instance.users;
                let options =
                    users.filter_map(|user| self.request(&history, task, user)).map(|next| {
                        *numbers.entry(next.clone()).or_insert_with(|| {
                            histories.push(next);
                            histories.len() - 1
                        })
                    });
                own.push((task, options.collect()));
            }
            moves.push(own);
            if histories.len() > MOST_HISTORIES {
                return false;
            }
        }
        let ends_well = |it: &History| !self.may_end(it) || self.holds_at_end(&it.latest);
        let (mut safe, mut was_safe) =
            (Vec::from_iter(histories.iter().map(ends_well)), Vec::new());
        while safe != was_safe {
            was_safe.clone_from(&safe);
            for number in (0..safe.len()).rev() {
                safe[number] =
                    safe[number] && self.goes_on(&histories[number], &moves[number], &safe);
            }
        }
        self.safety = histories.into_iter().zip(safe).collect();
        true
    }

    fn goes_on(&self, history: &History, moves: &[(Task, Vec<usize>)], safe: &[bool]) -> bool {
        let hopeless = moves.iter().filter(|(_, options)| !options.iter().any(|&it| safe[it]));
        let mut stuck = Vec::from_iter(hopeless.map(|it| it.0));
        for step in if stuck.is_empty() || !history.owed.is_empty() {
            vec![]
        } else {
            steps(&self.process.flow)
        } {
            let Step::AnyOf(sets) = step else { continue };
            let is_open = |set: &Vec<Task>| {
                moves.iter().any(|it| set.contains(&it.0))
                    && !set.iter().any(|task| stuck.contains(task) || self.skipped.contains(task))
            };
            if sets.iter().any(is_open) {
                stuck.retain(|task| !sets.concat().contains(task));
            }
        }
        stuck.is_empty()
    }
}

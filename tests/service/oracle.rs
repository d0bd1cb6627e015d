//! The rules of settled history by brute force. It shares nothing with the library: a flow is an
//! expression, and every history that can follow is listed.

use std::collections::{BTreeSet, HashMap};

pub type Task = usize;
pub type User = usize;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Step {
    Task(Task),
    List(Vec<Step>),
    Choice(Vec<Step>),
    Parallel(Vec<Step>),
    Optional(Box<Step>),
    Repeat(Box<Step>),
}

impl Step {
    /// Whether some way to the end has only tasks that pass.
    fn has_way(&self, passes: &impl Fn(Task) -> bool) -> bool {
        match self {
            Self::Task(task) => passes(*task),
            Self::List(steps) | Self::Parallel(steps) => steps.iter().all(|it| it.has_way(passes)),
            Self::Choice(steps) => steps.iter().any(|it| it.has_way(passes)),
            Self::Optional(_) => true,
            Self::Repeat(step) => step.has_way(passes),
        }
    }

    /// All that may be left of it once `task` is done.
    fn after(&self, task: Task) -> BTreeSet<Step> {
        let then = |first: Step, later: &[Step]| {
            let mut steps = if let Self::List(steps) = first { steps } else { vec![first] };
            steps.extend_from_slice(later);
            Self::List(steps)
        };
        match self {
            Self::Task(own) => {
                BTreeSet::from_iter((*own == task).then_some(Self::List(Vec::new())))
            }
            Self::List(steps) => {
                let optional = steps.iter().take_while(|it| it.has_way(&|_| false)).count();
                let each = steps.iter().enumerate().take(optional + 1);
                each.flat_map(|(at, it)| {
                    it.after(task).into_iter().map(move |it| then(it, &steps[at + 1..]))
                })
                .collect()
            }
            Self::Choice(steps) => steps.iter().flat_map(|it| it.after(task)).collect(),
            Self::Parallel(steps) => {
                let with = |at: usize, rest| {
                    Self::Parallel([&steps[..at], &[rest], &steps[at + 1..]].concat())
                };
                let each = steps.iter().enumerate();
                each.flat_map(|(at, it)| it.after(task).into_iter().map(move |it| with(at, it)))
                    .collect()
            }
            Self::Optional(step) => step.after(task),
            Self::Repeat(step) => {
                let again = [Self::Optional(Box::new(self.clone()))];
                step.after(task).into_iter().map(|it| then(it, &again)).collect()
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Separation,
    DifferentDepartment,
    Unrelated,
    Binding,
    SameDepartment,
    Manager,
    AtMostTwo,
    AtLeastTwo,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub kind: Kind,
    pub tasks: Vec<Task>,
    pub remembers: bool,
}

#[derive(Clone, Debug)]
pub struct Person {
    pub department: u32,
    pub managers: Vec<User>,
}

#[derive(Clone, Debug)]
pub struct Policy {
    /// It differs between any two.
    pub id: usize,
    pub flow: Option<Step>,
    /// None for a leaver.
    pub staff: Vec<Option<Person>>,
    pub relatives: Vec<[User; 2]>,
    pub grants: Vec<Vec<User>>,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Turn {
    pub task: Task,
    pub user: User,
    /// The policy that allowed it.
    pub under: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct History {
    rests: BTreeSet<Step>,
    /// In order.
    pub latest: Vec<Turn>,
    ever: BTreeSet<Turn>,
}

impl History {
    pub fn new(policy: &Policy) -> Self {
        let any_order = || Step::Parallel((0..policy.grants.len()).map(Step::Task).collect());
        let rests = BTreeSet::from([policy.flow.clone().unwrap_or_else(any_order)]);
        Self { rests, latest: Vec::new(), ever: BTreeSet::new() }
    }

    /// None if the task cannot come next.
    pub fn with(&self, turn: Turn) -> Option<Self> {
        let rests = BTreeSet::from_iter(self.rests.iter().flat_map(|it| it.after(turn.task)));
        let must_come = |task| !rests.iter().any(|rest| rest.has_way(&|other| other != task));
        let last = self.latest.iter().position(|it| it.task == turn.task).unwrap_or(usize::MAX);
        let stands = |&(at, it): &(usize, &Turn)| at < last || at > last && !must_come(it.task);
        let latest =
            self.latest.iter().enumerate().filter(stands).map(|it| *it.1).chain([turn]).collect();
        let ever = self.ever.iter().copied().chain([turn]).collect();
        (!rests.is_empty()).then_some(Self { rests, latest, ever })
    }

    /// Without a flow, the history in which the user of a task has done it once more.
    fn with_again(&self, turn: Turn) -> Option<Self> {
        let at = self.latest.iter().position(|it| (it.task, it.user) == (turn.task, turn.user))?;
        let mut history = self.clone();
        history.latest[at] = turn;
        history.ever = history.latest.iter().copied().collect();
        Some(history)
    }
}

/// The game has too many histories to list.
pub struct TooLarge;

pub struct Game {
    pub policy: Policy,
    known: HashMap<History, bool>,
}

impl Game {
    pub fn new(policy: Policy) -> Self {
        Self { policy, known: HashMap::new() }
    }

    fn holds(&self, rule: &Rule, users: &[User], is_over: bool) -> bool {
        let (distinct, is_whole) =
            (BTreeSet::from_iter(users).len(), users.len() == rule.tasks.len());
        let person = |at: usize| self.policy.staff[users[at]].as_ref();
        let departments = || person(0).zip(person(1)).map(|(a, b)| a.department == b.department);
        match rule.kind {
            Kind::AtMostTwo => distinct <= 2,
            Kind::AtLeastTwo => distinct >= users.len().min(2) || !(is_over || is_whole),
            _ if !is_whole => true,
            Kind::Separation => distinct == 2,
            Kind::Binding => distinct == 1,
            Kind::DifferentDepartment => departments() == Some(false),
            Kind::SameDepartment => departments() == Some(true),
            Kind::Manager => person(0).is_some_and(|it| it.managers.contains(&users[1])),
            Kind::Unrelated => {
                distinct == 2
                    && person(0).and(person(1)).is_some()
                    && !self
                        .policy
                        .relatives
                        .iter()
                        .any(|pair| users.iter().all(|it| pair.contains(it)))
            }
        }
    }

    /// The rules that a history breaks. With `spares_settled` false, those that it would break if
    /// nothing were ever settled.
    pub fn broken(&self, history: &History, is_over: bool, spares_settled: bool) -> Vec<&Rule> {
        let is_settled =
            |turn: &Turn| spares_settled && turn.under.is_some_and(|it| it != self.policy.id);
        let is_broken = |rule: &&Rule| {
            let mut choices = vec![Vec::new()];
            for &task in &rule.tasks {
                let turns = if rule.remembers {
                    Vec::from_iter(&history.ever)
                } else {
                    Vec::from_iter(&history.latest)
                };
                let own = Vec::from_iter(turns.into_iter().filter(|it| it.task == task));
                if !own.is_empty() {
                    choices = Vec::from_iter(
                        choices
                            .iter()
                            .flat_map(|it| own.iter().map(|&&turn| [&it[..], &[turn]].concat())),
                    );
                }
            }
            choices.iter().any(|turns| {
                !turns.iter().all(is_settled)
                    && !self.holds(rule, &Vec::from_iter(turns.iter().map(|it| it.user)), is_over)
            })
        };
        self.policy.rules.iter().filter(is_broken).collect()
    }

    /// For each task that may come next, the histories that its users lead to.
    fn moves(&self, history: &History) -> Vec<Vec<History>> {
        let remembered = |turn: &Turn| {
            self.policy.rules.iter().any(|it| it.remembers && it.tasks.contains(&turn.task))
        };
        let of_task = |(task, users): (Task, &Vec<User>)| {
            let turn = |user| Turn { task, user, under: Some(self.policy.id) };
            history.with(turn(0))?;
            let after = users.iter().filter_map(|&user| history.with(turn(user)));
            Some(
                after
                    .map(|it| History {
                        ever: it.ever.iter().copied().filter(remembered).collect(),
                        ..it
                    })
                    .collect(),
            )
        };
        self.policy.grants.iter().enumerate().filter_map(of_task).collect()
    }

    pub fn is_safe(&mut self, start: &History) -> Result<bool, TooLarge> {
        let (mut open, mut waiting) = (HashMap::new(), vec![start.clone()]);
        while let Some(history) = waiting.pop() {
            if open.contains_key(&history) || self.known.contains_key(&history) {
                continue;
            }
            let may_end = history.rests.iter().any(|it| it.has_way(&|_| false));
            if !self.broken(&history, may_end, true).is_empty() {
                self.known.insert(history, false);
                continue;
            }
            let moves = self.moves(&history);
            waiting.extend(moves.iter().flatten().cloned());
            open.insert(history, moves);
            if open.len() > 400 {
                return Err(TooLarge);
            }
        }
        // Looping for ever is not being stuck, so all are safe until shown not to be.
        self.known.extend(open.keys().map(|it| (it.clone(), true)));
        loop {
            let is_stuck = |moves: &Vec<Vec<History>>| {
                moves.iter().any(|it| it.iter().all(|it| !self.known[it]))
            };
            let lost =
                Vec::from_iter(open.extract_if(|_, moves| is_stuck(moves)).map(|it| (it.0, false)));
            if lost.is_empty() {
                return Ok(self.known[start]);
            }
            self.known.extend(lost);
        }
    }

    /// The history after a request, if that is allowed.
    pub fn claim(
        &mut self,
        history: &History,
        task: Task,
        user: User,
    ) -> Result<Option<History>, TooLarge> {
        let turn = Turn { task, user, under: Some(self.policy.id) };
        let again = || history.with_again(turn).filter(|_| self.policy.flow.is_none());
        match history.with(turn).or_else(again).filter(|_| self.policy.grants[task].contains(&user))
        {
            Some(after) => Ok(self.is_safe(&after)?.then_some(after)),
            None => Ok(None),
        }
    }
}

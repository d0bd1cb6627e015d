//! Names and lists as they stand in a sentence.

use super::names::Leavers;
use super::universe::Universe;
use super::{EquivalenceId, Task, User};
use std::borrow::Cow;

/// The most users, teams or rows that a sentence spells out.
const LONGEST_LIST: usize = 6;

/// Words a schema's parts. A number that is not in the schema reads as `#7`.
#[derive(Clone, Copy)]
pub(crate) struct Phrases<'a>(pub(super) &'a Universe, pub(super) Option<&'a Leavers>);

impl<'a> Phrases<'a> {
    pub fn task(self, task: Task) -> Cow<'a, str> {
        if let Some((task, rank)) = self.0.task_names.further_instance(task) {
            return format!("the {} instance of {}", ordinal(rank), self.task(task)).into();
        }
        let title = self.0.task_names.title(task).map(|title| format!("\"{title}\"").into());
        title.or_else(|| self.0.task_names.name(task)).unwrap_or_else(|| format!("#{task}").into())
    }

    pub fn user(self, user: User) -> Cow<'a, str> {
        self.user_name(user).unwrap_or_else(|| format!("#{user}").into())
    }

    pub fn user_name(self, user: User) -> Option<Cow<'a, str>> {
        self.0.user_names.name(user).or_else(|| self.1?.name(user).map(Cow::from))
    }

    pub fn equivalence(self, id: EquivalenceId) -> &'a str {
        self.0.equivalences[id as usize].name.as_deref().unwrap_or("class")
    }

    pub fn all(self, tasks: &[Task]) -> String {
        self.tasks(tasks, "and")
    }

    pub fn any(self, users: &[User]) -> String {
        self.users(users.iter().copied(), "or")
    }

    /// The demand of a two-sided constraint.
    pub fn pair(self, first: &[Task], second: &[Task], by: &str) -> String {
        format!("{} and {} must be done by {by}", self.side(first), self.side(second))
    }

    pub fn tasks(self, tasks: &[Task], conjunction: &str) -> String {
        join(tasks.iter().map(|&task| self.task(task)).collect(), conjunction)
    }

    pub fn users(self, users: impl Iterator<Item = User>, conjunction: &str) -> String {
        abbreviate(users, conjunction, |user| self.user(user))
    }

    /// One side of a two-sided constraint.
    pub fn side(self, tasks: &[Task]) -> String {
        match tasks {
            [task] => self.task(*task).into_owned(),
            _ => format!("at least one of {}", self.tasks(tasks, "or")),
        }
    }

    /// Teams or rows, as alternatives in parentheses.
    pub fn alternatives<'b>(self, groups: impl Iterator<Item = &'b [User]>) -> String {
        abbreviate(groups, "or", |group| {
            format!("({})", self.users(group.iter().copied(), "and")).into()
        })
    }
}

/// "1 task", "2 tasks".
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn ordinal(number: u32) -> String {
    const WORDS: [&str; 8] =
        ["second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"];
    match (number, number % 100, number % 10) {
        (2..=9, ..) => WORDS[number as usize - 2].into(),
        (_, 11..=13, _) | (.., 0 | 4..) => format!("{number}th"),
        (.., 1) => format!("{number}st"),
        (.., 2) => format!("{number}nd"),
        _ => format!("{number}rd"),
    }
}

fn abbreviate<'a, T>(
    mut items: impl Iterator<Item = T>,
    conjunction: &str,
    word: impl Fn(T) -> Cow<'a, str>,
) -> String {
    let mut words: Vec<_> = items.by_ref().take(LONGEST_LIST).map(word).collect();
    let rest = items.count();
    if rest > 0 {
        words[LONGEST_LIST - 1] = format!("{} others", rest + 1).into();
    }
    join(words, conjunction)
}

pub(crate) fn join(words: Vec<Cow<'_, str>>, conjunction: &str) -> String {
    match words.as_slice() {
        [] => "nobody".to_owned(),
        [only] => only.to_string(),
        [most @ .., last] => format!("{} {conjunction} {last}", most.join(", ")),
    }
}

//! All that has happened to a case, in order and by names. Nothing is ever removed: to take an
//! event back is another event.

use crate::error::{Error, Result};
use crate::memory;
use std::fmt;
use std::ops::Range;

/// Tells one policy from another: the first 128 bits of the SHA-256 of its text, its staff list
/// and its model. It displays in hexadecimal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Digest(pub(crate) u128);

impl Digest {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let is_whole = text.len() == 32 && !text.starts_with('+');
        u128::from_str_radix(text, 16).ok().filter(|_| is_whole).map(Self)
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// What an [`Event`] says. All but the last are as the [`Fact`](super::Fact) of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// A user did a task.
    Done,
    /// A task will not come.
    Skipped,
    /// A user may not take a task.
    Excluded,
    /// A user takes no more tasks.
    Absent,
    /// The users of a task are forgotten, and it has to be done afresh.
    Released,
    /// A user has claimed a task, and not yet done it.
    Assigned,
}

impl EventKind {
    pub(crate) const ALL: [Self; 6] =
        [Self::Done, Self::Skipped, Self::Excluded, Self::Absent, Self::Released, Self::Assigned];

    /// Its stable name, as a saved case has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Skipped => "skipped",
            Self::Excluded => "excluded",
            Self::Absent => "absent",
            Self::Released => "released",
            Self::Assigned => "assigned",
        }
    }

    pub(crate) fn has_task(self) -> bool {
        self != Self::Absent
    }

    pub(crate) fn has_user(self) -> bool {
        !matches!(self, Self::Skipped | Self::Released)
    }
}

/// One entry in the log of a case. Its names are those of its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event<'a> {
    /// What happened.
    pub kind: EventKind,
    /// The task concerned, if its kind has one.
    pub task: Option<&'a str>,
    /// The user concerned, if its kind has one.
    pub user: Option<&'a str>,
    /// When, in the form of RFC 3339. A case of version 1 has no times.
    pub at: Option<&'a str>,
    /// What the host had to say about it.
    pub note: Option<&'a str>,
    /// The policy under which the monitor allowed it. None if it was stored unchecked.
    pub policy: Option<Digest>,
    /// If it only takes back an earlier event of its kind, the index of that one.
    pub undoes: Option<usize>,
    /// Whether a later event has taken it back.
    pub is_undone: bool,
}

impl<'a> Event<'a> {
    pub(crate) fn new(kind: EventKind, task: Option<&'a str>, user: Option<&'a str>) -> Self {
        Self {
            kind,
            task,
            user,
            at: None,
            note: None,
            policy: None,
            undoes: None,
            is_undone: false,
        }
    }

    pub(crate) fn is_in_force(&self) -> bool {
        self.undoes.is_none() && !self.is_undone
    }
}

#[derive(Clone)]
struct Stored {
    policy: Option<Digest>,
    /// Where the task, the user, the time and the note lie in the log's text.
    bounds: [u32; 5],
    undoes: Option<u32>,
    kind: EventKind,
    is_undone: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Log {
    events: Vec<Stored>,
    text: String,
}

impl Log {
    pub fn with_capacity(events: usize, bytes: usize) -> Result<Self> {
        let mut text = String::new();
        memory::reserve_text(&mut text, bytes)?;
        Ok(Self { events: memory::reserved(events)?, text })
    }

    pub fn len(&self) -> usize {
        self.events.len()
    }

    pub fn get(&self, index: usize) -> Event<'_> {
        let Stored { policy, bounds, undoes, kind, is_undone } = self.events[index];
        let part =
            |at: usize| &self.text[Range { start: bounds[at] as _, end: bounds[at + 1] as _ }];
        Event {
            kind,
            task: kind.has_task().then(|| part(0)),
            user: kind.has_user().then(|| part(1)),
            at: Some(part(2)).filter(|it| !it.is_empty()),
            note: Some(part(3)).filter(|it| !it.is_empty()),
            policy,
            undoes: undoes.map(|index| index as usize),
            is_undone,
        }
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Event<'_>> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Whether it has anything beyond names.
    pub fn has_details(&self) -> bool {
        self.events.iter().any(|it| it.policy.is_some() || it.bounds[4] > it.bounds[2])
    }

    /// Adds an event. One that undoes another has to repeat its kind and its names.
    pub fn push(&mut self, event: Event) -> Result<()> {
        let Event { kind, task, user, at, note, policy, undoes, .. } = event;
        let fits =
            |it: Event| it.is_in_force() && (it.kind, it.task, it.user) == (kind, task, user);
        if let Some(index) = undoes.filter(|&index| index >= self.len() || !fits(self.get(index))) {
            let number = index + 1;
            return Err(Error::invalid(format!(
                "event {number} cannot be undone here: it is another event, or is not in force"
            )));
        }
        let parts = [task, user, at, note].map(Option::unwrap_or_default);
        let bytes = parts.iter().map(|part| part.len()).sum::<usize>();
        Error::check_limit("bytes in a case", self.text.len() + bytes, u32::MAX)?;
        self.text.try_reserve(bytes)?;
        memory::reserve(&mut self.events, 1)?;
        let mut bounds = [self.text.len() as u32; 5];
        for (part, end) in parts.into_iter().zip(&mut bounds[1..]) {
            self.text += part;
            *end = self.text.len() as u32;
        }
        undoes.into_iter().for_each(|index| self.events[index].is_undone = true);
        let undoes = undoes.map(|index| index as u32);
        self.events.push(Stored { policy, bounds, undoes, kind, is_undone: false });
        Ok(())
    }

    /// Drops the events of a change that has failed.
    pub fn truncate(&mut self, len: usize) {
        while self.len() > len
            && let Some(Stored { bounds, undoes, .. }) = self.events.pop()
        {
            self.text.truncate(bounds[0] as usize);
            undoes.into_iter().for_each(|index| self.events[index as usize].is_undone = false);
        }
    }
}

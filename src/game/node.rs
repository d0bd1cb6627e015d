//! A position in the search, with the question that is asked of it and how far its answer has come.

use super::conditions::Group;
use super::memo::{Failure, Pending};
use super::required::RequiredTasks;
use super::tried::TriedUsers;
use super::uniform::Guessed;
use crate::bits::TaskSet;
use crate::case::Position;
use crate::error::Result;
use crate::flow::Flow;
use crate::model::User;

pub(super) struct Node {
    pub position: Position,
    /// The tasks that may still need a user in this game. At the root that is all, and in a subgame
    /// only some.
    pub open: TaskSet,
    /// Whether a task that comes again may go to another user. In the real game it may.
    pub may_reassign: bool,
    /// Tasks that a subgame leaves out, with each constraint that could turn on them.
    pub ignored: TaskSet,

    /// The open tasks with what their constraints reach.
    pub group: Group,
    /// The open tasks, and others whose turns show which of them come. The rest pass unseen.
    pub visible: TaskSet,
    /// Its entry in the memo.
    pub pending: Option<Pending>,
    pub required: RequiredTasks,
    /// The task that is being tried, and the users who have been.
    pub tried: TriedUsers,
    /// The user of the last move, unless its task is not open.
    pub user: Option<User>,
    pub hints: Hints,
}

/// What the shortcuts have found out about a position, for those that run later.
#[derive(Clone, Copy, Default)]
pub(super) struct Hints {
    /// The tasks that come on every path.
    pub certain: TaskSet,
    /// How the guess fares here.
    pub guessed: Option<Guessed>,
    /// The guess was made for this position.
    pub has_new_plan: bool,
    /// What last went wrong, here or in a sibling.
    pub failure: Failure,
    /// The open tasks on which the game is known to be lost without reassigning.
    pub needs_reassigning: TaskSet,
    /// The core that was tried last.
    pub last_core: TaskSet,
}

impl Node {
    pub fn new(flow: &Flow) -> Result<Self> {
        Ok(Self {
            position: Position::new(flow)?,
            open: 0,
            may_reassign: false,
            ignored: 0,
            group: Group::default(),
            visible: 0,
            pending: None,
            required: RequiredTasks::default(),
            tried: TriedUsers::new()?,
            user: None,
            hints: Hints::default(),
        })
    }

    /// Starts over, on the real game from a position.
    pub fn reset(&mut self, position: &Position) -> Result<()> {
        (self.open, self.may_reassign, self.ignored) = (TaskSet::MAX, true, 0);
        (self.group, self.pending, self.hints) = (Group::default(), None, Hints::default());
        self.position.copy_from(position)
    }
}

//! One position on the stack of the search, and how far its judgement has come.

use super::candidates::Candidates;
use super::duties::Duties;
use super::memo::{Failure, Pending};
use super::terms::Group;
use super::uniform::Guessed;
use super::zone::Zone;
use crate::bits::TaskSet;
use crate::case::Position;
use crate::error::Result;
use crate::flow::Flow;
use crate::model::User;

/// What the search does next on a frame. It comes to those with "after" with the answer of the
/// frame below.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Enter,
    AfterSteadyWhole,
    NextGroup,
    AfterSteadyGroup,
    Recall,
    Commit,
    AfterCommit,
    Static,
    Ignore(Purpose),
    AfterIgnore(Purpose),
    Moves,
    NextDuty,
    NextUser,
    AfterMove,
}

/// Why a zone is played with the other tasks ignored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// To see if what defeated steady play defeats rework too.
    Rework,
    /// To see if what defeated one user defeats them all.
    Backjump,
    /// To find the few tasks on which a lost position is lost.
    Shrink,
}

pub(super) struct Frame {
    pub position: Position,
    pub stage: Stage,
    pub has_rework: bool,
    /// Tasks that a frame above has left out of the game.
    pub ignored: TaskSet,
    /// On entry, the tasks that were open before the last move. Then those that still are.
    pub open: TaskSet,
    pub certain: TaskSet,
    /// The groups of the tasks in doubt are not yet known to be safe.
    pub guessed: Guessed,
    pub group: Group,
    pub visible: TaskSet,
    /// None where the frame stands for one task in the whole case, and not for a group.
    pub pending: Option<Pending>,
    pub zone: Zone,
    pub has_tried_static: bool,
    pub duties: Duties,
    pub candidates: Candidates,
    /// The user of the last move, unless its task belongs to another group.
    pub user: Option<User>,
    /// What last went wrong, here or in a sibling.
    pub failure: Failure,
}

impl Frame {
    pub fn new(flow: &Flow) -> Result<Self> {
        Ok(Self {
            position: Position::new(flow)?,
            stage: Stage::Enter,
            has_rework: false,
            ignored: 0,
            open: 0,
            certain: 0,
            guessed: Guessed::default(),
            group: Group::default(),
            visible: 0,
            pending: None,
            zone: Zone::default(),
            has_tried_static: false,
            duties: Duties::default(),
            candidates: Candidates::new()?,
            user: None,
            failure: Failure::default(),
        })
    }

    /// Asks whether its position is safe.
    pub fn ask_safety(&mut self) {
        (self.stage, self.open, self.has_rework) = (Stage::Enter, TaskSet::MAX, true);
        (self.ignored, self.failure) = (0, Failure::default());
    }

    /// Asks for a user for `task`, of this group, who leaves the whole case safe.
    pub fn ask_user(&mut self, task: usize, group: Group) {
        self.ask_safety();
        (self.stage, self.duties, self.pending) = (Stage::NextDuty, Duties::of_one(task), None);
        (self.group, self.visible) = (group, TaskSet::MAX);
    }

    /// Starts from the position of the frame above, and asks what it does of the `open` tasks.
    pub fn follow(&mut self, above: &Self, open: TaskSet) -> Result<()> {
        (self.stage, self.open, self.has_rework) = (Stage::Enter, open, above.has_rework);
        (self.ignored, self.failure) = (above.ignored, above.failure);
        self.position.copy_from(&above.position)
    }
}

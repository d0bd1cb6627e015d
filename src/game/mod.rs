//! Whether a case that has a flow can go on for good, whichever way it goes.
//!
//! That is a game: the case picks the next task, and the organisation picks its user. A position is
//! *safe* if the organisation can always answer, and the constraints hold wherever the case may
//! end. Most positions are settled by one plan that serves every way (`uniform`), or by one way that
//! has no plan (`refutation`). The rest are searched move by move (`search`), on as few tasks
//! as will do (`zone`), over kinds of users (`candidates`), and remembered (`memo`).

mod candidates;
mod duties;
mod frame;
mod key;
mod memo;
mod referee;
mod refutation;
mod relaxation;
mod search;
mod terms;
mod uniform;
mod walk;
mod zone;

pub(crate) use referee::{Game, Referee, Ruling};
pub(crate) use walk::{Walk, plan_one_way};

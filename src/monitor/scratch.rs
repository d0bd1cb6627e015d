//! The monitor's share of a solver's memory.

use super::precedents::Precedents;
use crate::error::Result;
use crate::memory;
use crate::model::{Constraint, ConstraintId, Schema};

pub(crate) struct Scratch {
    /// The last work list, a bit for each user.
    pub(super) listed: Vec<u64>,
    pub(super) precedents: Precedents,
    /// The constraints that can tell two plans of one pattern apart.
    pub(super) user_dependent: Vec<ConstraintId>,
}

impl Scratch {
    pub fn new(schema: &Schema) -> Result<Self> {
        let user_dependent = schema.constraints().filter(|(_, it)| !is_user_independent(it));
        Ok(Self {
            listed: memory::filled(0, schema.user_count().div_ceil(u64::BITS) as usize)?,
            precedents: Precedents::new(schema)?,
            user_dependent: memory::collected(user_dependent.map(|(id, _)| id))?,
        })
    }
}

fn is_user_independent(constraint: &Constraint) -> bool {
    matches!(
        constraint,
        Constraint::Separation { .. }
            | Constraint::Binding { .. }
            | Constraint::TasksPerUser { .. }
            | Constraint::AtMost { .. }
            | Constraint::AtLeast { .. }
            | Constraint::MaxWorkload { .. }
            | Constraint::Callback { .. }
    )
}

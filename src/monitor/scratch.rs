//! The monitor's share of a solver's memory.

use super::check_cost::CheckCost;
use super::precedents::Precedents;
use crate::error::Result;
use crate::memory;
use crate::model::{ConstraintId, Schema};

pub(crate) struct Scratch {
    /// The last work list, a bit for each user.
    pub(super) listed: Vec<u64>,
    /// For each class of users, whether that list has yet to decide it.
    pub(super) pending: Vec<bool>,
    pub(super) precedents: Precedents,
    /// The constraints that can tell two plans of one pattern apart.
    pub(super) user_dependent: Vec<ConstraintId>,
    pub(super) user_dependent_check: CheckCost,
    pub(super) full_check: CheckCost,
}

impl Scratch {
    pub fn new(schema: &Schema) -> Result<Self> {
        let user_dependent = schema.constraints().filter(|(_, it)| !it.is_user_independent());
        Ok(Self {
            listed: memory::filled(0, schema.user_count().div_ceil(u64::BITS) as usize)?,
            pending: memory::filled(false, schema.classes().len())?,
            precedents: Precedents::new(schema)?,
            user_dependent_check: CheckCost::of(user_dependent.clone().map(|(_, it)| it)),
            full_check: CheckCost::of(schema.constraints().map(|(_, it)| it)),
            user_dependent: memory::collected(user_dependent.map(|(id, _)| id))?,
        })
    }
}

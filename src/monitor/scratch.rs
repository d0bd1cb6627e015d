//! The monitor's share of a solver's memory.

use super::plan_cache::PlanCache;
use crate::bits::TaskSet;
use crate::error::Result;
use crate::memory;
use crate::model::Schema;

/// The work lists of a case without facts.
pub(super) struct FirstLists {
    /// The tasks whose lists have been made.
    pub known: TaskSet,
    /// For each class of users, those of them on whose lists it is.
    pub tasks: Vec<TaskSet>,
}

pub(crate) struct Scratch {
    /// The last work list, a bit for each user.
    pub listed: Vec<u64>,
    /// For each class of users, whether that list has yet to decide it.
    pub(super) pending: Vec<bool>,
    pub(super) first_lists: FirstLists,
    pub(super) plan_cache: PlanCache,
}

impl Scratch {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self {
            listed: memory::filled(0, schema.user_count().div_ceil(u64::BITS) as usize)?,
            pending: memory::filled(false, schema.classes().len())?,
            first_lists: FirstLists { known: 0, tasks: memory::reserved(schema.classes().len())? },
            plan_cache: PlanCache::new(schema)?,
        })
    }
}

//! The monitor's share of a solver's memory.

use crate::error::Result;
use crate::memory;
use crate::model::Schema;

pub(crate) struct Scratch {
    /// The last work list, a bit for each user.
    pub(super) listed: Vec<u64>,
}

impl Scratch {
    pub fn new(schema: &Schema) -> Result<Self> {
        Ok(Self { listed: memory::filled(0, schema.user_count().div_ceil(u64::BITS) as usize)? })
    }
}

//! Queries with more users barred than the case bars.

use super::Halt;
use crate::bits::TaskSet;
use crate::engine::{Bar, Query, Solver};
use crate::memory;
use crate::model::{Plan, User};

impl Solver {
    /// Answers `query` with further bars, given in any order.
    pub(super) fn search_barring(
        &mut self,
        query: &Query,
        further: impl Iterator<Item = (User, TaskSet)>,
    ) -> Result<Option<Plan>, Halt> {
        let further = further.map(|(user, tasks)| Bar { user, tasks });
        let mut bars = memory::collected(query.bars.iter().copied().chain(further))?;
        self.budget().spend(bars.len() as u64)?;
        self.pay_for_check()?;
        bars.sort_unstable_by_key(|bar| bar.user);
        bars.dedup_by(|next, kept| {
            if next.user == kept.user {
                kept.tasks |= next.tasks;
            }
            next.user == kept.user
        });
        Ok(self.search(&Query { bars: &bars, ..*query })?)
    }
}

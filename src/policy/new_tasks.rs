//! Takes a case past the tasks that were added to the flow behind it.

use crate::bits::{Mask, TaskSet};
use crate::case::{Case, Position};
use crate::error::Result;
use crate::flow::{Flow, View};
use crate::model::Task;

/// Passes as few of the `new` tasks as let `task` come next. If none do, it changes nothing.
pub(super) fn pass_before(case: &mut Case, task: Task, new: TaskSet) -> Result<()> {
    let schema = case.schema();
    let Some((flow, start)) = schema.flow().zip(case.position()) else { return Ok(()) };
    let way = Way { flow, start, view: View::avoiding(case.skipped()) };
    let wanted = schema.counts().of(task);
    let (mut passed, mut unused) =
        (Vec::new(), schema.counts().whole(new) & !wanted & !start.released);
    loop {
        let next = way.after(&passed)?.0;
        if next.meets(wanted) {
            break;
        }
        let Some(instance) = (next & unused).members().next() else { return Ok(()) };
        unused &= !TaskSet::single(instance);
        passed.push(instance);
        if !way.after(&passed)?.1.meets(wanted) {
            passed.pop();
        }
    }
    // One on a parallel branch may not have been in the way.
    for index in (0..passed.len()).rev() {
        let instance = passed.remove(index);
        if !way.after(&passed)?.0.meets(wanted) {
            passed.insert(index, instance);
        }
    }
    passed.into_iter().try_for_each(|instance| case.pass(instance).map(drop))
}

struct Way<'a> {
    flow: &'a Flow,
    start: &'a Position,
    view: View,
}

impl Way<'_> {
    /// The instances that may come next once these are passed, and those that may come at all.
    fn after(&self, passed: &[usize]) -> Result<(TaskSet, TaskSet)> {
        let mut position = self.start.clone();
        passed
            .iter()
            .try_for_each(|&instance| position.pass(self.flow, instance, View::default()))?;
        Ok(position.continuations(self.flow, self.view).map_or((0, 0), |it| (it.next, it.future)))
    }
}

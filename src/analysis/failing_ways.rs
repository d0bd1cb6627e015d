//! Where in the flow a conflict lies: branches are skipped for as long as the conflict stays.

use super::unsat_core::UnsatCore;
use super::{Interruption, Oracle};
use crate::bits::{Mask, TaskSet};
use crate::case::Case;
use crate::flow::View;
use crate::model::Task;

/// One path from the present of a case to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Way {
    /// Its tasks, each once, in the order in which the flow lists them.
    pub tasks: Vec<Task>,
}

pub(super) fn failing_ways(
    oracle: &mut Oracle,
    case: &Case,
    conflict: &mut UnsatCore,
) -> Result<Vec<Way>, Interruption> {
    let Some((flow, position)) = case.schema().flow().zip(case.position()) else {
        return Ok(Vec::new());
    };
    let continuations =
        |skipped| position.continuations(flow, View::avoiding(skipped)).unwrap_or_default();
    // To skip a task of an any-of step would narrow the organisation's choice, and not the case's.
    let (mut skipped, cited) = (case.skipped(), conflict.cited_tasks());
    for task in
        (!cited).members().chain(cited.members()).filter(|&task| !flow.alternatives.has(task))
    {
        let (ahead, fewer) = (continuations(skipped), skipped | TaskSet::single(task));
        if (ahead.future & !ahead.certain).has(task) && !conflict.admits_skipping(oracle, fewer)? {
            skipped = fewer;
        }
    }
    let (mut ways, mut unshown) = (Vec::new(), continuations(skipped).future);
    loop {
        let tasks = flow.way(&position.markings, unshown, skipped).unwrap_or(0) | position.released;
        if !ways.is_empty() && !tasks.meets(unshown) {
            return Ok(ways);
        }
        unshown &= !tasks;
        let declared = case.schema().counts().tasks(tasks);
        ways.push(Way { tasks: flow.in_order(declared).map(|task| task as Task).collect() });
    }
}

//! The keys with which a policy takes in cases that began under another: `formerly`,
//! `skip-if-past` and `retired-tasks`.

use super::symbols::Symbols;
use super::version::Version;
use crate::bits::{Mask, TaskSet};
use crate::format::Result;
use crate::format::document::{Fields, Node, Shape};
use crate::format::name_table::Fit;
use crate::format::printable::quoted;
use crate::model::Task;

const MAX_FORMER_NAMES: u32 = 1000;

/// The names that tasks used to have, each with its task unless that is retired.
pub(super) fn former_names(
    policy: &Fields,
    version: Version,
    tasks: &Symbols,
    settings: &[Option<Node>],
) -> Result<Vec<(String, Option<Task>)>> {
    let renamed = (0..).zip(settings).filter_map(|(task, list)| Some(((*list)?, Some(task))));
    let (mut names, mut former) = (Symbols::new("former name", MAX_FORMER_NAMES), Vec::new());
    for (list, task) in renamed.chain(policy.get("retired-tasks").map(|list| (list, None))) {
        version.require_third(list, if task.is_some() { "formerly" } else { "retired-tasks" })?;
        let is_one = list.shape() == Shape::String;
        for item in if is_one { vec![list] } else { list.items("names")? } {
            let name = item.name()?;
            if tasks.fit(&name.spelling) != Fit::None || tasks.resolve(&name).is_ok() {
                let cause = format!("{} is still the name of a task", quoted(&name.spelling));
                let hint =
                    "a turn in a saved case could be of either, so a name cannot be used again";
                return Err(item.error(cause).with_hint(hint));
            }
            if let Some(first) = names.find(&name.spelling) {
                return Err(names.duplicate(&name, first));
            }
            names.define(&name)?;
            former.push((name.spelling.into_owned(), task));
        }
    }
    Ok(former)
}

pub(super) fn skip_if_past(
    version: Version,
    has_flow: bool,
    settings: &[Option<Node>],
) -> Result<TaskSet> {
    let mut tasks = TaskSet::EMPTY;
    for (task, node) in settings.iter().enumerate().filter_map(|(task, it)| Some((task, (*it)?))) {
        version.require_third(node, "skip-if-past")?;
        if node.truth()? && !has_flow {
            let problem = node.error("the policy has no flow, so no case is ever past a task");
            return Err(problem.with_hint("skip the task in each case that is to do without it"));
        }
        tasks |= TaskSet::single_if(node.truth()?, task);
    }
    Ok(tasks)
}

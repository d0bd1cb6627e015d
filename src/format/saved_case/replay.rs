//! Brings a saved case under a policy, and says where the two do not fit.

use super::layout::MAX_BYTES;
use super::{reader, shortcut};
use crate::case::{Case, Log};
use crate::format::lookup::{task_named, user_named};
use crate::format::source::check_size;
use crate::format::{Diagnostic, Result, Source};
use crate::model::Schema;
use crate::policy::{Fault, Misfit, Policy, Replay};

/// Reads a saved case of version 1 into `schema`, which has to have each task and user that it
/// names. As in [`Case::replay`], the history is not judged.
/// [`Monitor::load_case`](crate::Monitor::load_case) also reads version 2, and histories that began
/// under another policy.
pub fn read_case(schema: &Schema, source: Source) -> Result<Case> {
    let read = || match parse(&source)? {
        (log, 1) => Ok(replay(&schema.clone().into(), &log, &source, false)?.case),
        (_, version) => {
            Err(Diagnostic::new(format!("the case is in version {version} of the format"))
                .with_hint(
                    "a case by numbers holds only version 1; load this one through a monitor",
                ))
        }
    };
    read().map_err(|problem| problem.in_source(&source.name))
}

pub(crate) fn read_log(policy: &Policy, source: &Source) -> Result<(Log, Replay)> {
    let read = || {
        let (log, _) = parse(source)?;
        replay(policy, &log, source, policy.honours_history()).map(|replay| (log, replay))
    };
    read().map_err(|problem| problem.in_source(&source.name))
}

fn parse(source: &Source) -> Result<(Log, u32)> {
    check_size("the saved case", source.bytes.len() as u64, MAX_BYTES)?;
    shortcut::read(&source.bytes).map_or_else(|| reader::read(source), Ok)
}

fn replay(policy: &Policy, log: &Log, source: &Source, is_lenient: bool) -> Result<Replay> {
    Replay::of(policy, log, is_lenient).or_else(|misfit| {
        let problem = describe_misfit(policy, log, &misfit);
        // A log keeps no places, so the text is read again for this one.
        reader::with_entries(source, |_, entries| {
            let Some(&entry) = entries.get(misfit.event) else { return Err(problem) };
            let node = match misfit.fault {
                Fault::UnknownTask => entry.unchecked_fields()?.require("task")?,
                Fault::UnknownUser => entry.unchecked_fields()?.require("user")?,
                Fault::Refused(_) => entry,
            };
            Err(node.place().locate(problem))
        })
    })
}

pub(crate) fn describe_misfit(policy: &Policy, log: &Log, misfit: &Misfit) -> Diagnostic {
    const KEEP: &str = "a user who has left has to stay in the policy, as inactive, while a case \
                        names them";
    let (schema, event) = (policy.schema(), || log.get(misfit.event));
    let problem = match &misfit.fault {
        Fault::Refused(error) => Some(error.clone().into()),
        Fault::UnknownTask => task_named(schema, event().task.unwrap_or_default()).err(),
        Fault::UnknownUser => {
            user_named(schema, event().user.unwrap_or_default()).err().map(|why| {
                // The nearest name is likely to be another person's, so it is not the only advice.
                let hint = why.hint().map_or(KEEP.into(), |near| format!("{KEEP} ({near})"));
                if policy.honours_history() { why } else { why.with_hint(hint) }
            })
        }
    };
    problem.unwrap_or_else(|| Diagnostic::new("the policy has no such name"))
}

//! A constraint's `rounds`: whether it looks at every turn of its tasks, or only at the latest.

use super::version::Version;
use crate::bits::Mask;
use crate::format::Result;
use crate::format::document::{Fields, is_same_key};
use crate::memory;
use crate::model::SchemaBuilder;

const OPT_OUT: &str = "set \"rounds\" to \"latest\"";

/// Reads the constraints that the builder has already.
pub(super) fn read(policy: &Fields, version: Version, builder: &mut SchemaBuilder) -> Result<()> {
    let (looping, mut latest_only) = (builder.looping().unwrap_or(0), Vec::new());
    for (id, node) in (0..).zip(policy.list("constraints", "constraints")?) {
        let (fields, kind) = (node.unchecked_fields()?, builder.keeps_apart(id));
        let (rounds, is_third) = (fields.get("rounds"), version >= Version::Third);
        let Some((scope, rule)) = kind else {
            let Some(rounds) = rounds else { continue };
            let problem = rounds.error("only a rule that keeps users apart remembers rounds");
            return Err(problem.with_hint("remove \"rounds\": this one sees the latest turns"));
        };
        let is_latest = match rounds {
            Some(rounds) if is_same_key(&rounds.name()?.spelling, "latest") => true,
            Some(rounds) if !is_same_key(&rounds.name()?.spelling, "all") => {
                return Err(rounds.expected("\"all\" or \"latest\""));
            }
            _ => false,
        };
        // An earlier version may say what it does anyway.
        if let Some(rounds) = rounds.filter(|_| is_latest == rule.is_separation) {
            version.require_third(rounds, "rounds")?;
        }
        if is_latest {
            memory::push(&mut latest_only, id)?;
        } else if scope.meets(looping) && !rule.is_by_pairs && is_third {
            let cause = "a rule with \"some-of\" cannot remember the rounds of a loop";
            let hint = format!("write \"each-of\" if every task is meant, or else {OPT_OUT}");
            return Err(fields.place.error(cause).with_hint(hint));
        } else if scope.meets(looping) && rule.is_by_pairs && !rule.is_separation && !is_third {
            fields.place.warn(
                "this sees only the latest turns, so after rework an earlier author escapes it",
                format!("version 3 remembers every round; if this is meant, {OPT_OUT}"),
            );
        }
    }
    if version >= Version::Third {
        builder.remember_rounds(latest_only);
    }
    Ok(())
}

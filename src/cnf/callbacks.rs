//! A callback as clauses: one against each pattern that it rejects.

use super::encoding::Encoding;
use super::premises::Premises;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Callback, ConstraintId, Schema, Task};

/// A wider callback has too many patterns to list.
const WIDEST_CALLBACK: usize = 8;

pub(super) fn add_callback(
    encoding: &mut Encoding,
    premises: &Premises,
    id: ConstraintId,
    scope: &[Task],
    callback: &Callback,
) -> Result<()> {
    let (schema, width) = (premises.case.schema(), premises.without_skipped(scope).len());
    if width > WIDEST_CALLBACK {
        return Err(too_wide(schema, id, width));
    }
    let patterns = scope.iter().fold(vec![Vec::new()], |prefixes, &task| {
        let extend = |prefix: Vec<u8>| {
            let new_block = prefix.iter().max().unwrap_or(&0) + 1;
            let blocks = if premises.is_skipped(task) { 0..=0 } else { 1..=new_block };
            blocks.map(move |block| [&prefix[..], &[block]].concat())
        };
        prefixes.into_iter().flat_map(extend).collect()
    });
    for pattern in patterns {
        if !schema.ask(id, callback, &pattern)? {
            forbid(encoding, scope, &pattern)?;
        }
    }
    Ok(())
}

fn too_wide(schema: &Schema, id: ConstraintId, width: usize) -> Error {
    let name = schema.constraint_name(id).map_or(format!("rule {}", id + 1), String::from);
    let limit = format!("it has {width} tasks, and the limit is {WIDEST_CALLBACK}");
    Error::new(
        ErrorKind::Unsupported,
        format!("the callback of {name} cannot be exported: {limit}"),
    )
}

/// A task leaves the first task of its block, or the first tasks of two blocks share a user.
fn forbid(encoding: &mut Encoding, scope: &[Task], pattern: &[u8]) -> Result<()> {
    let (mut firsts, mut clause) = (Vec::new(), Vec::new());
    for (&task, &block) in scope.iter().zip(pattern).filter(|&(_, &block)| block > 0) {
        if let Some(&first) = firsts.get(usize::from(block) - 1) {
            clause.push(-encoding.same(first, task)?);
        } else {
            clause.extend(encoding.shared(task, &firsts)?);
            firsts.push(task);
        }
    }
    encoding.formula.add(clause)
}

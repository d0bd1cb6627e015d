//! Opens a file that a policy names.

use crate::format::document::Name;
use crate::format::printable::quoted;
use crate::format::text::Place;
use crate::format::{DiagnosticKind, Result, Source};
use std::path::Path;

pub(super) const FROM_POLICY: &str = "the path starts at the policy's folder";

/// Opens the `file` that the table at `place` names.
pub(super) fn open(
    what: &str,
    place: Place,
    file: Option<&Name>,
    folder: Option<&Path>,
) -> Result<Source<'static>> {
    let supply_it = format!("pass the {what} along with the policy");
    let Some(file) = file else {
        let problem = place.error(format!("the policy needs a {what}, but names none"));
        return Err(problem.with_hint(format!("set \"file\", or {supply_it}")));
    };
    read(what, file, folder, &supply_it)
}

/// The `hint` is for a policy that has no folder, and so opens nothing.
pub(super) fn read(
    what: &str,
    file: &Name,
    folder: Option<&Path>,
    hint: &str,
) -> Result<Source<'static>> {
    let Some(folder) = folder else {
        let name = quoted(&file.spelling);
        let cause = format!("a policy that is not read from a path cannot open {name}");
        return Err(file.place.error(cause).with_hint(hint));
    };
    let path = folder.join(&*file.spelling);
    let unreadable = |why: &dyn std::fmt::Display| {
        let cause = format!("cannot read the {what} {}: {why}", path.display());
        file.place.error(cause).of_kind(DiagnosticKind::Io)
    };
    // Opening a pipe or a device could wait for ever.
    match path.metadata() {
        Ok(metadata) if metadata.is_file() => Source::from_path(&path),
        Ok(_) => Err(unreadable(&"it is not a regular file")),
        Err(error) => Err(unreadable(&error).with_hint(FROM_POLICY)),
    }
}

//! Look-ups in a schema that say what a name may have stood for.

use super::printable::quoted;
use super::spelling::{ambiguous, closest, fits, unknown};
use super::{Diagnostic, Result};
use crate::model::{Schema, Task, User};
use std::borrow::Cow;

/// [`Schema::find_task`], or a diagnostic that suggests the nearest name.
pub fn task_named(schema: &Schema, name: &str) -> Result<Task> {
    let count = schema.task_count();
    schema.find_task(name).ok_or_else(|| {
        match (0..count).any(|it| schema.task_title(it).is_some()) {
            true => {
                let name_of = |task| schema.task_title(task).map(Cow::from);
                unknown(
                    "task",
                    name,
                    (0..count)
                        .filter_map(|it| schema.task_name(it))
                        .chain((0..count).filter_map(name_of)),
                )
            }
            false => not_found("task", name, count, |task| schema.task_name(task)),
        }
    })
}

/// [`Schema::find_user`], or a diagnostic that suggests the nearest name.
pub fn user_named(schema: &Schema, name: &str) -> Result<User> {
    let name_of = |user| schema.user_name(user);
    schema.find_user(name).ok_or_else(|| not_found("user", name, schema.user_count(), name_of))
}

fn not_found<'a>(
    what: &str,
    name: &str,
    count: u32,
    name_of: impl Fn(u32) -> Option<Cow<'a, str>> + Clone,
) -> Diagnostic {
    // Numbered names are made on demand, and a near number is no help.
    if let (Some(Cow::Owned(first)), Some(last)) = (name_of(0), name_of(count.saturating_sub(1))) {
        return Diagnostic::new(format!("unknown {what} {}", quoted(name)))
            .with_hint(format!("the {what}s are {first} to {last}"));
    }
    let names = (0..count).filter_map(name_of);
    match two_that_fit(name, names.clone()) {
        Some([first, second]) => ambiguous(what, name, [&first, &second]),
        None => unknown(what, name, names),
    }
}

fn two_that_fit<S: AsRef<str>>(name: &str, names: impl Iterator<Item = S>) -> Option<[S; 2]> {
    let mut fitting = names.filter(|other| fits(other.as_ref(), name));
    Some([fitting.next()?, fitting.next()?])
}

/// A question for whoever looked in vain for `name` among `names`, if some are near it.
pub(crate) fn suggestion<S: AsRef<str>>(
    name: &str,
    names: impl Iterator<Item = S> + Clone,
) -> Option<String> {
    let near = match two_that_fit(name, names.clone()) {
        Some(both) => both.map(|name| quoted(name.as_ref())).join(" or "),
        None => quoted(closest(name, names)?.as_ref()),
    };
    Some(super::printable(&format!("did you mean {near}?")).into_owned())
}

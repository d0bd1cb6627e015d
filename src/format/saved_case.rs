//! A case as JSON. It holds names, so it outlives a change of the schema's numbers.

use super::document::{self, Node, Syntax, is_same_key};
use super::lookup::{task_named, user_named};
use super::source::check_size;
use super::spelling::unknown;
use super::text::{Place, Text};
use super::{Diagnostic, Result, Source, printable};
use crate::error::{Error, ErrorKind};
use crate::memory;
use crate::model::{Schema, User};
use crate::monitor::{Case, Fact};

const VERSION: u32 = 1;
const MAX_BYTES: usize = 16 << 20;

const HEAD: &str = "{\"version\": 1, \"facts\": [";
const KIND: &str = "\n  {\"kind\": ";
const TASK: &str = ", \"task\": ";
const USER: &str = ", \"user\": ";
const TAIL: &str = "\n]}\n";

const LAYOUT: &str = "a case in which nothing has happened is {\"version\": 1, \"facts\": []}";

/// The facts of a case by their names, which [`read_case`] reads back. What was done stands in the
/// order in which it was recorded.
pub fn write_case(case: &Case) -> crate::Result<String> {
    let (schema, mut text) = (case.schema(), String::from(HEAD));
    for fact in case.facts_in_order() {
        // Room is asked for here, where a refusal is no abort.
        text.try_reserve(text.len().max(1024))?;
        text.extend([if text.len() == HEAD.len() { "" } else { "," }, KIND]);
        push_string(&mut text, fact.name());
        let task = fact.task().and_then(|task| schema.task_name(task));
        let user = fact.user().and_then(|user| schema.user_name(user));
        for (key, name) in [(TASK, task), (USER, user)] {
            if let Some(name) = name {
                text += key;
                push_string(&mut text, &name);
            }
        }
        text.push('}');
        check_size("the saved case", (text.len() + TAIL.len()) as u64, MAX_BYTES)
            .map_err(|problem| Error::new(ErrorKind::TooLarge, problem.cause().to_owned()))?;
    }
    text += if text.len() == HEAD.len() { TAIL.trim_start() } else { TAIL };
    Ok(text)
}

fn push_string(text: &mut String, name: &str) {
    match name.is_ascii() && !needs_escapes(name) {
        true => text.extend(["\"", name, "\""]),
        false => *text += &printable(&serde_json::Value::from(name).to_string()),
    }
}

fn needs_escapes(name: &str) -> bool {
    // Without an early exit, many bytes are tested at once.
    name.bytes().fold(false, |any, byte| any | matches!(byte, ..b' ' | b'"' | b'\\' | 0x7f))
}

/// Reads a saved case into `schema`, which has to have each task and user that it names. As in
/// [`Case::replay`], the history is not judged.
pub fn read_case(schema: &Schema, source: Source) -> Result<Case> {
    let read = || {
        check_size("the saved case", source.bytes.len() as u64, MAX_BYTES)?;
        if let Some(case) = read_as_written(schema, &source.bytes) {
            return Ok(case);
        }
        let text = Text::decode(&source)?;
        // A lost history must not pass for a new case.
        if text.content.trim().is_empty() {
            return Err(Diagnostic::new("the saved case is empty").with_hint(LAYOUT));
        }
        document::read(&text, Syntax::Json, |root| {
            replay(schema, read_facts(schema, root)?, |place, why| place.locate(why))
        })
    };
    read().map_err(|problem| problem.in_source(&source.name))
}

/// A service reads a case on every request, so the very text of [`write_case`] takes a shortcut.
/// Anything else, and every mistake, is left to the JSON reader.
fn read_as_written(schema: &Schema, bytes: &[u8]) -> Option<Case> {
    let mut rest = str::from_utf8(bytes).ok()?.strip_prefix(HEAD)?;
    let mut facts = memory::reserved(bytes.len() / 48).ok()?;
    while rest.strip_prefix('\n').unwrap_or(rest) != &TAIL[1..] {
        if !facts.is_empty() {
            rest = rest.strip_prefix(',')?;
        }
        let mut value = |key: &str| {
            let start = rest.strip_prefix(key)?.strip_prefix('"')?;
            let end = memchr::memchr(b'"', start.as_bytes())?;
            rest = &start[end + 1..];
            Some(&start[..end])
        };
        let (kind, task, user) = (value(KIND)?, value(TASK), value(USER));
        if task.into_iter().chain(user).any(needs_escapes) {
            return None;
        }
        let task = task.map(|name| schema.find_task(name));
        let fact = match (kind, task, user.map(|name| schema.find_user(name))) {
            ("done", Some(task), Some(user)) => Fact::Done { task: task?, user: user? },
            ("skipped", Some(task), None) => Fact::Skipped { task: task? },
            ("excluded", Some(task), Some(user)) => Fact::Excluded { task: task?, user: user? },
            ("absent", None, Some(user)) => Fact::Absent { user: user? },
            ("released", Some(task), None) => Fact::Released { task: task? },
            _ => return None,
        };
        memory::push(&mut facts, (fact, ())).ok()?;
        rest = rest.strip_prefix('}')?;
    }
    replay(schema, facts, |(), why| why.into()).ok()
}

fn read_facts<'a>(schema: &Schema, root: Node<'a>) -> Result<Vec<(Fact, Place<'a>)>> {
    let fields = root.unchecked_fields()?;
    // The version comes first, since a later one may have keys that this one lacks.
    let version = fields.require("version").map_err(|problem| problem.with_hint(LAYOUT))?;
    match version.whole_number()? {
        VERSION => fields.check(&["version", "facts"])?,
        other => {
            return Err(version
                .error(format!("the case is in version {other} of the format"))
                .with_hint(format!("this release reads version {VERSION}")));
        }
    }
    let mut facts = Vec::new();
    for node in fields.require("facts")?.items("facts")? {
        memory::push(&mut facts, (read_fact(schema, node)?, node.place()))?;
    }
    Ok(facts)
}

fn read_fact(schema: &Schema, node: Node) -> Result<Fact> {
    let fields = node.fields(&["kind", "task", "user"])?;
    let task = || {
        let name = fields.require("task")?;
        task_named(schema, &name.string()?).map_err(|why| name.place().locate(why))
    };
    let user = || read_user(schema, fields.require("user")?);
    let kind = fields.require("kind")?.name()?;
    let is = |name| is_same_key(&kind.spelling, name);
    let fact = match () {
        () if is("done") => Fact::Done { task: task()?, user: user()? },
        () if is("skipped") => Fact::Skipped { task: task()? },
        () if is("excluded") => Fact::Excluded { task: task()?, user: user()? },
        () if is("absent") => Fact::Absent { user: user()? },
        () if is("released") => Fact::Released { task: task()? },
        () => {
            let kinds = ["done", "skipped", "excluded", "absent", "released"];
            return Err(kind.place.locate(unknown("kind", &kind.spelling, kinds.iter())));
        }
    };
    for (key, number) in [("task", fact.task()), ("user", fact.user())] {
        if let Some(stray) = number.is_none().then(|| fields.get(key)).flatten() {
            return Err(stray.error(format!("a fact of the kind \"{}\" has no {key}", fact.name())));
        }
    }
    Ok(fact)
}

fn read_user(schema: &Schema, name: Node) -> Result<User> {
    const KEEP: &str = "a user who has left has to stay in the policy, as inactive, while a case \
                        names them";
    user_named(schema, &name.string()?).map_err(|why| {
        // The nearest name is likely to be another person's, so it is not the only advice.
        let hint = why.hint().map_or(KEEP.into(), |near| format!("{KEEP} ({near})"));
        name.place().locate(why).with_hint(hint)
    })
}

fn replay<P: Copy>(
    schema: &Schema,
    mut facts: Vec<(Fact, P)>,
    locate: impl Fn(P, Error) -> Diagnostic,
) -> Result<Case> {
    // A case keeps these sorted by user, which in any other order would take quadratic time.
    facts.sort_by_key(|&(fact, _)| match fact {
        Fact::Excluded { user, .. } | Fact::Absent { user } => Some(user),
        _ => None,
    });
    let mut case = Case::new(schema)?;
    for (fact, place) in facts {
        case.apply(fact).map_err(|why| locate(place, why))?;
    }
    Ok(case)
}

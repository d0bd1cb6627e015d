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

const LAYOUT: &str = "a case in which nothing has happened is {\"version\": 1, \"facts\": []}";

/// The facts of a case by their names, which [`read_case`] reads back. What was done stands in the
/// order in which it was recorded.
pub fn write_case(case: &Case) -> crate::Result<String> {
    let schema = case.schema();
    let mut text = format!("{{\"version\": {VERSION}, \"facts\": [");
    for fact in case.facts_in_order() {
        text += if text.ends_with('[') { "\n  {\"kind\": \"" } else { ",\n  {\"kind\": \"" };
        text.extend([fact.name(), "\""]);
        let task = fact.task().and_then(|task| schema.task_name(task));
        let user = fact.user().and_then(|user| schema.user_name(user));
        for (key, name) in [(", \"task\": ", task), (", \"user\": ", user)] {
            if let Some(name) = name {
                text.extend([key, &printable(&serde_json::Value::from(name).to_string())]);
            }
        }
        text.push('}');
        // Room for the next fact is asked for here, where a refusal is no abort.
        text.try_reserve(text.len())?;
        check_size("the saved case", text.len() as u64 + 4, MAX_BYTES)
            .map_err(|problem| Error::new(ErrorKind::TooLarge, problem.cause().to_owned()))?;
    }
    text += if text.ends_with('[') { "]}\n" } else { "\n]}\n" };
    Ok(text)
}

/// Reads a saved case into `schema`, which has to have each task and user that it names. As in
/// [`Case::replay`], the history is not judged.
pub fn read_case(schema: &Schema, source: Source) -> Result<Case> {
    let read = || {
        check_size("the saved case", source.bytes.len() as u64, MAX_BYTES)?;
        let text = Text::decode(&source)?;
        // A lost history must not pass for a new case.
        if text.content.trim().is_empty() {
            return Err(Diagnostic::new("the saved case is empty").with_hint(LAYOUT));
        }
        document::read(&text, Syntax::Json, |root| replay(schema, read_facts(schema, root)?))
    };
    read().map_err(|problem| problem.in_source(&source.name))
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

fn replay(schema: &Schema, mut facts: Vec<(Fact, Place)>) -> Result<Case> {
    // A case keeps these sorted by user, which in any other order would take quadratic time.
    facts.sort_by_key(|&(fact, _)| match fact {
        Fact::Excluded { user, .. } | Fact::Absent { user } => Some(user),
        _ => None,
    });
    let mut case = Case::new(schema)?;
    for (fact, place) in facts {
        case.apply(fact).map_err(|why| place.locate(why))?;
    }
    Ok(case)
}

//! Reads a saved case in any layout that JSON allows.

use super::layout::check_details;
use crate::case::{Digest, Event, EventKind, Log};
use crate::format::document::{self, Fields, Node, is_same_key};
use crate::format::spelling::unknown;
use crate::format::text::Text;
use crate::format::{Diagnostic, Result, Source};

const LAYOUT: &str = "a case in which nothing has happened is {\"version\": 1, \"facts\": []}";

/// Hands `interpret` the version and the entries, one for each fact or event.
pub(super) fn with_entries<T>(
    source: &Source,
    interpret: impl FnOnce(u32, Vec<Node>) -> Result<T>,
) -> Result<T> {
    let text = Text::decode(source)?;
    // A lost history must not pass for a new case.
    if text.content.trim().is_empty() {
        return Err(Diagnostic::new("the saved case is empty").with_hint(LAYOUT));
    }
    document::read_data(&text, |root| {
        let fields = root.unchecked_fields()?;
        // The version comes first, since a later one may have keys that this one lacks.
        let version = fields.require("version").map_err(|problem| problem.with_hint(LAYOUT))?;
        match version.whole_number()? {
            1 => fields
                .check(&["version", "facts"])
                .and_then(|()| interpret(1, fields.require("facts")?.items("facts")?)),
            2 => interpret(2, events(&fields)?),
            other => Err(version
                .error(format!("the case is in version {other} of the format"))
                .with_hint("this release reads versions 1 and 2")),
        }
    })
}

fn events<'a>(fields: &Fields<'a>) -> Result<Vec<Node<'a>>> {
    fields.check(&["version", "length", "events"])?;
    let (length, events) = (fields.require("length")?, fields.require("events")?.items("events")?);
    match length.whole_number()? as usize {
        stated if stated == events.len() => Ok(events),
        stated => Err(length
            .error(format!("the length is {stated}, but the events number {}", events.len()))
            .with_hint(
                "restore the case from where it is stored; only the monitor should change it",
            )),
    }
}

pub(super) fn read(source: &Source) -> Result<(Log, u32)> {
    with_entries(source, |version, entries| {
        let mut log = Log::default();
        entries.into_iter().try_for_each(|entry| read_event(entry, version, &mut log))?;
        Ok((log, version))
    })
}

fn read_event(entry: Node, version: u32, log: &mut Log) -> Result<()> {
    const KEYS: &[&str] = &["kind", "task", "user", "at", "policy", "note", "undoes"];
    let (keys, kinds, what) = match version {
        1 => (&KEYS[..3], &EventKind::ALL[..5], "a fact"),
        _ => (KEYS, &EventKind::ALL[..], "an event"),
    };
    let fields = entry.fields(keys)?;
    let name = fields.require("kind")?.name()?;
    let Some(&kind) = kinds.iter().find(|kind| is_same_key(&name.spelling, kind.name())) else {
        let names = kinds.iter().map(|kind| kind.name());
        return Err(name.place.locate(unknown("kind", &name.spelling, names)));
    };
    let name_of = |key, is_used| match fields.get(key) {
        _ if is_used => fields.require(key)?.string().map(Some),
        Some(stray) => {
            Err(stray.error(format!("{what} of the kind \"{}\" has no {key}", kind.name())))
        }
        None => Ok(None),
    };
    let (task, user) = (name_of("task", kind.has_task())?, name_of("user", kind.has_user())?);
    let [at, note] = ["at", "note"].map(|key| fields.get(key).map(Node::string).transpose());
    let (at, note) = (at?, note?);
    let digest = |node: Node| {
        Digest::parse(&node.string()?).ok_or_else(|| node.expected("32 hexadecimal digits"))
    };
    let index = |node: Node| match node.whole_number()? {
        0 => Err(node.expected("the number of an event, counted from 1")),
        number => Ok(number as usize - 1),
    };
    let event = Event {
        at: at.as_deref(),
        note: note.as_deref(),
        policy: fields.get("policy").map(digest).transpose()?,
        undoes: fields.get("undoes").map(index).transpose()?,
        ..Event::new(kind, task.as_deref(), user.as_deref())
    };
    check_details(event.at, event.note)
        .and_then(|()| log.push(event))
        .map_err(|why| entry.place().locate(why))
}

//! The files that a policy includes. They hold only the organisation, and include no others.

use super::named_file;
use super::version::Version;
use crate::format::document::{Document, Fields, Node, Shape, Syntax};
use crate::format::printable::quoted;
use crate::format::source::check_size;
use crate::format::text::Text;
use crate::format::{Diagnostic, Result, Source};
use std::path::Path;

const MAX_FILES: usize = 32;
/// For all of them together.
const MAX_BYTES: usize = 16 << 20;

const KEYS: &[&str] = &[
    "version",
    "description",
    "roles",
    "exclusive-roles",
    "attributes",
    "users",
    "staff",
    "relations",
];

/// A file that has some of the organisation: an included one, or the policy itself.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub fields: &'a Fields<'a>,
    /// Where the files that it names are looked for.
    pub folder: Option<&'a Path>,
    pub is_included: bool,
}

/// What each part has under `key`, in order.
pub(super) fn sections<'a>(parts: &[Part<'a>], key: &str) -> Vec<Node<'a>> {
    parts.iter().filter_map(|part| part.fields.get(key)).collect()
}

/// The one part that has a `staff` table, with that table.
pub(super) fn staff<'a>(parts: &[Part<'a>]) -> Result<Option<(Part<'a>, Node<'a>)>> {
    let mut tables = parts.iter().filter_map(|&part| Some((part, part.fields.get("staff")?)));
    match (tables.next(), tables.next()) {
        (Some((_, first)), Some((_, second))) => {
            let first = first.place().seen_from(second.place());
            Err(second
                .error("a policy has one staff list, but this is a second \"staff\" section")
                .with_hint(format!("the first is on {first}")))
        }
        (only, _) => Ok(only),
    }
}

/// Hands `interpret` the included files in the order listed, and last the policy.
pub(super) fn read<T>(
    policy: &Fields,
    version: Version,
    folder: Option<&Path>,
    interpret: impl FnOnce(&[Part]) -> Result<T>,
) -> Result<T> {
    let sources = policy.get("include").map_or(Ok(Vec::new()), |it| open(it, version, folder))?;
    let texts: Vec<_> = sources.iter().map(Text::decode).collect::<Result<_>>()?;
    let documents: Vec<_> = (texts.iter().zip(&sources))
        .map(|(text, source)| parse(text, source).map_err(|problem| problem.in_source(text.name)))
        .collect::<Result<_>>()?;
    let tables: Vec<_> = documents.iter().map(|it| top_table(it.root())).collect::<Result<_>>()?;
    let included = tables.iter().zip(&sources).map(|(fields, source)| Part {
        fields,
        folder: source.folder.as_deref(),
        is_included: true,
    });
    let own = Part { fields: policy, folder, is_included: false };
    interpret(&Vec::from_iter(included.chain([own])))
}

fn open(list: Node, version: Version, folder: Option<&Path>) -> Result<Vec<Source<'static>>> {
    // Earlier versions read a staff list in other ways, so a shared one would have several meanings.
    version.require_third(list, "include")?;
    let items = if list.shape() == Shape::String { vec![list] } else { list.items("files")? };
    if let Some(excess) = items.get(MAX_FILES) {
        let cause = format!("there are more included files than the limit of {MAX_FILES}");
        return Err(excess.error(cause).too_large());
    }
    let (mut sources, mut paths, mut size) = (Vec::new(), Vec::new(), 0);
    for item in items {
        let file = item.name()?;
        let hint = "load the policy by its path, or copy that file's content into it";
        let source = named_file::read("included file", &file, folder, hint)?;
        let path = folder.and_then(|folder| folder.join(&*file.spelling).canonicalize().ok());
        if path.is_some() && paths.contains(&path) {
            return Err(item.error(format!("{} is included twice", quoted(&file.spelling))));
        }
        size += source.bytes.len() as u64;
        check_size("the text of all included files", size, MAX_BYTES).map_err(|problem| {
            item.place().locate(problem.with_hint("a staff list in CSV holds more users"))
        })?;
        sources.push(source);
        paths.push(path);
    }
    Ok(sources)
}

fn parse<'a>(text: &'a Text<'a>, source: &Source) -> Result<Document<'a>> {
    let syntax = Syntax::of(&text.content).ok_or_else(|| {
        Diagnostic::new("this file is included, but does not start as TOML or JSON does")
            .with_hint("it may be empty or cut off; a staff list in CSV is named by \"staff.file\"")
    })?;
    syntax.check_size(source.bytes.len())?;
    Document::parse(text, syntax)
}

fn top_table(root: Node) -> Result<Fields> {
    let fields = root.unchecked_fields()?;
    if let Some(node) = fields.get("version")
        && Version::read(&fields)? != Version::Third
    {
        let problem = node.error("an included file is in the version of its policy, which is 3");
        return Err(problem.with_hint("set \"version\" to 3, or leave it out"));
    }
    if let Some(node) = fields.get("include") {
        let problem = node.error("an included file cannot include another");
        return Err(problem.with_hint("list them all in the policy's \"include\""));
    }
    for key in ["tasks", "retired-tasks", "flow", "process", "constraints", "accepted"] {
        if let Some(node) = fields.get(key) {
            let problem = node.error(format!("an included file cannot have \"{key}\""));
            return Err(
                problem.with_hint("it holds only the organisation; move this to the policy")
            );
        }
    }
    fields.check(KEYS)?;
    Ok(fields)
}

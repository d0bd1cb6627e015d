//! What a policy says about its staff list.

use super::headings::plain_key;
use crate::format::charset::Charset;
use crate::format::document::{Name, Node, Shape};
use crate::format::policy::include::{self, Part};
use crate::format::policy::named_file;
use crate::format::policy::organisation::Organisation;
use crate::format::policy::symbols::each;
use crate::format::policy::version::Version;
use crate::format::printable::quoted;
use crate::format::spelling::fits;
use crate::format::{Result, Source};
use std::collections::HashSet;

/// How the column for one purpose is found.
pub(super) enum Choice {
    /// By its usual headings.
    Usual,
    /// By these headings, all of which must be there.
    Named(Vec<String>),
    /// The list has none.
    Absent,
}

/// What `staff.status` says.
pub(super) struct StatusSettings {
    pub column: Option<String>,
    /// Values, each with whether it means an active account.
    pub words: Vec<(String, bool)>,
}

pub(in crate::format::policy) struct Settings<'a> {
    /// The `staff` table, and the file that has it.
    table: Option<(Part<'a>, Node<'a>)>,
    file: Option<Name<'a, 'a>>,
    pub(super) version: Version,
    pub encoding: Option<Charset>,
    pub(super) user: Choice,
    pub(super) roles: Choice,
    pub(super) manager: Choice,
    /// Whether that is a list, which says that a user may have several managers.
    pub(super) lists_managers: bool,
    /// Each attribute's name and column.
    pub(super) attributes: Vec<(String, Choice)>,
    pub(super) declares_roles: bool,
    /// Whether the list may hold roles that the policy does not declare, if the policy says.
    pub(super) other_roles: Option<bool>,
    pub(super) role_separators: Option<Vec<char>>,
    pub(super) status: Option<StatusSettings>,
    /// The plain forms of the headings from which nothing is to be guessed.
    pub(super) ignored: HashSet<String>,
}

impl<'a> Settings<'a> {
    pub fn read(parts: &[Part<'a>], organisation: &Organisation) -> Result<Self> {
        const KEYS: &[&str] =
            &["file", "encoding", "columns", "ignore", "status", "other-roles", "role-separators"];
        let table = include::staff(parts)?;
        let fields = table.map(|(_, node)| node.fields(KEYS)).transpose()?;
        let get = |key| fields.as_ref().and_then(|fields| fields.get(key));

        let attributes = organisation.attributes.names.spellings();
        let mut purposes = vec!["user", "roles", "manager"];
        purposes.extend(attributes.iter().map(String::as_str));
        let columns = get("columns").map(|node| node.fields(&purposes)).transpose()?;
        let choice = |purpose: &str| match columns.as_ref().and_then(|columns| columns.get(purpose))
        {
            Some(node) => read_choice(node, purpose),
            None => Ok(Choice::Usual),
        };

        let declares_roles = !include::sections(parts, "roles").is_empty();
        let ignored = get("ignore").map_or(Ok(Vec::new()), |list| labels(list, "headings"))?;
        Ok(Self {
            table,
            file: get("file").map(Node::name).transpose()?,
            version: organisation.version,
            encoding: get("encoding").map(encoding).transpose()?,
            user: choice("user")?,
            roles: choice("roles")?,
            manager: choice("manager")?,
            lists_managers: (columns.as_ref().and_then(|columns| columns.get("manager")))
                .is_some_and(|node| node.shape() == Shape::List),
            attributes: each(attributes.to_vec(), |name| {
                choice(&name).map(|choice| (name, choice))
            })?,
            declares_roles,
            other_roles: get("other-roles").map(Node::truth).transpose()?,
            role_separators: get("role-separators").map(separators).transpose()?,
            status: get("status").map(status).transpose()?,
            ignored: ignored.iter().map(|heading| plain_key(heading)).collect(),
        })
    }

    /// The headings that `columns` names.
    pub(super) fn headings(&self) -> impl Iterator<Item = &String> {
        let attributes = self.attributes.iter().map(|(_, choice)| choice);
        [&self.user, &self.roles, &self.manager].into_iter().chain(attributes).flat_map(|choice| {
            if let Choice::Named(headings) = choice { &headings[..] } else { &[] }
        })
    }

    pub(super) fn allows_other_roles(&self) -> bool {
        self.other_roles.unwrap_or(!self.declares_roles)
    }

    /// Reads the file that the policy names, if it has a `staff` table.
    pub fn open(&self) -> Result<Option<Source<'static>>> {
        let Some((part, table)) = self.table else { return Ok(None) };
        match named_file::open("staff list", table.place(), self.file.as_ref(), part.folder) {
            Err(problem) if part.is_included && problem.hint() == Some(named_file::FROM_POLICY) => {
                Err(problem.with_hint("the path starts at the folder of this included file"))
            }
            opened => opened.map(Some),
        }
    }
}

fn read_choice(node: Node, purpose: &str) -> Result<Choice> {
    match node.shape() {
        Shape::String => Ok(Choice::Named(vec![node.name()?.spelling.into_owned()])),
        Shape::List if purpose == "roles" => labels(node, "headings").map(Choice::Named),
        Shape::List if purpose == "manager" => match labels(node, "headings")? {
            headings if headings.is_empty() => Err(node
                .error("the list of headings is empty")
                .with_hint("write false if there is no such column")),
            headings => Ok(Choice::Named(headings)),
        },
        _ if purpose == "user" => Err(node.expected("a column's heading")),
        _ if node.truth() == Ok(false) => Ok(Choice::Absent),
        _ => Err(node.expected("a column's heading, or false if there is no such column")),
    }
}

fn labels(list: Node, what: &str) -> Result<Vec<String>> {
    const MOST_LABELS: usize = 256;
    let items = list.items(what)?;
    if items.len() > MOST_LABELS {
        let cause = format!("there are more {what} than the limit of {MOST_LABELS}");
        return Err(list.error(cause).too_large());
    }
    each(items, |item| Ok(item.label()?.spelling.into_owned()))
}

fn encoding(node: Node) -> Result<Charset> {
    let label = node.name()?.spelling;
    Charset::named(&label).ok_or_else(|| {
        node.error(format!("unknown encoding {}", quoted(&label)))
            .with_hint("such as: windows-1250, windows-1252, cp850, macintosh, shift_jis, utf-8")
    })
}

fn status(node: Node) -> Result<StatusSettings> {
    let fields = node.fields(&["column", "active", "inactive"])?;
    let list = |key| fields.get(key).map_or(Ok(Vec::new()), |list| labels(list, "values"));
    let (active, inactive) = (list("active")?, list("inactive")?);
    if let Some(word) = active.iter().find(|word| inactive.iter().any(|other| fits(word, other))) {
        return Err(node.error(format!("the status {} is both active and inactive", quoted(word))));
    }
    let column = fields.get("column").map(Node::name).transpose()?;
    let words = active.into_iter().map(|word| (word, true));
    Ok(StatusSettings {
        column: column.map(|heading| heading.spelling.into_owned()),
        words: words.chain(inactive.into_iter().map(|word| (word, false))).collect(),
    })
}

fn separators(node: Node) -> Result<Vec<char>> {
    const MOST_SEPARATORS: usize = 8;
    let characters: Vec<char> = node.string()?.chars().take(MOST_SEPARATORS + 1).collect();
    match characters.len() {
        ..=MOST_SEPARATORS => Ok(characters),
        _ => Err(node.expected(&format!("at most {MOST_SEPARATORS} characters"))),
    }
}

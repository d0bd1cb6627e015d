//! A policy's `accepted`: the findings of the audit that its owner has decided to live with.

use super::roles::Roles;
use super::symbols::{Symbols, each};
use super::version::Version;
use crate::format::Result;
use crate::format::document::{Fields, Node, Shape, is_same_key};
use crate::format::printable::quoted;
use crate::format::spelling::{fits, unknown};
use crate::model::{Acceptance, AcceptanceEntry, FindingKind, FindingKind::*};
use jiff::civil::{Date, date};

const MAX_ACCEPTANCES: usize = 1000;
const SECONDS_PER_DAY: i64 = 24 * 60 * 60;

/// Each kind that can be accepted, with the lists that its acceptance must have, and those that it may.
const KINDS: &[(FindingKind, &[&str], &[&str])] = &[
    (NeverServed, &["users", "tasks"], &["constraints"]),
    (ExclusiveRoles, &["users", "roles"], &[]),
    (CriticalUser, &["users"], &["tasks", "constraints"]),
    (CriticalForStarter, &["users", "starters", "tasks"], &["constraints"]),
    (UnusableGrant, &["users", "tasks"], &["constraints"]),
    (NeverFails, &["constraints", "tasks"], &[]),
    (ImpliedConstraint, &["constraints", "tasks"], &[]),
];

/// The other kinds, each with why it cannot be accepted.
const REFUSED: &[(FindingKind, &str)] = &[
    (UnstaffableWay, "while no case can start, the audit leaves out its other checks"),
    (LoadWarning, "the warning's hint says what settles it"),
    (ExpiredAcceptance, "remove that acceptance, or renew it"),
    (UnusedAcceptance, "remove that acceptance, or correct it"),
];

pub(super) fn read(
    policy: &Fields,
    version: Version,
    tasks: &Symbols,
    roles: &Roles,
) -> Result<Vec<AcceptanceEntry>> {
    let Some(list) = policy.get("accepted") else { return Ok(Vec::new()) };
    version.require_third(list, "accepted")?;
    let items = list.items("acceptances").map_err(|problem| match list.shape() {
        Shape::Table => problem.with_hint("in TOML, head each with [[accepted]]"),
        _ => problem,
    })?;
    if let Some(excess) = items.get(MAX_ACCEPTANCES) {
        let cause = format!("there are more acceptances than the limit of {MAX_ACCEPTANCES}");
        return Err(excess.error(cause).too_large());
    }
    let constraints = policy.list("constraints", "constraints")?;
    each(items, |item| {
        let fields = item.unchecked_fields()?;
        let (kind, needed, optional) = kind(fields.require("finding")?)?;
        fields.check(&[&["finding", "reason", "until"], needed, optional].concat())?;
        for key in needed {
            let list = fields.require(key)?;
            if list.items(key)?.is_empty() {
                return Err(list.error(format!("the acceptance names no {key}")));
            }
        }
        let (reason, until) = (reason(fields.require("reason")?)?, day(fields.require("until")?)?);
        let names = |key| each(fields.list(key, key)?, |it| Ok(it.name()?.spelling.into_owned()));
        Ok(AcceptanceEntry {
            acceptance: Acceptance {
                reason,
                until: until.to_string(),
                entry: item.place().cited(),
            },
            expiry: until.duration_since(date(1970, 1, 1)).as_secs() + SECONDS_PER_DAY,
            kind,
            tasks: each(fields.list("tasks", "tasks")?, |it| tasks.resolve_node(it))?,
            roles: each(fields.list("roles", "roles")?, |it| {
                let role = roles.named_for(&it.name()?, true, it.place())?;
                Ok(roles.names.spellings()[role as usize].clone())
            })?,
            users: names("users")?,
            starters: names("starters")?,
            constraints: each(fields.list("constraints", "constraints")?, |it| {
                rule_name(it, &constraints)
            })?,
        })
    })
}

fn kind(node: Node) -> Result<(FindingKind, &'static [&'static str], &'static [&'static str])> {
    let code = node.name()?.spelling;
    if let Some((kind, why)) = REFUSED.iter().find(|it| is_same_key(it.0.code(), &code)) {
        return Err(node.error(format!("{} cannot be accepted", kind.code())).with_hint(why));
    }
    KINDS.iter().copied().find(|it| is_same_key(it.0.code(), &code)).ok_or_else(|| {
        node.place().locate(unknown("finding", &code, KINDS.iter().map(|it| it.0.code())))
    })
}

fn reason(node: Node) -> Result<String> {
    match node.string()?.trim() {
        "" => Err(node.error("the reason is empty").with_hint("say why this is acceptable")),
        reason => Ok(reason.into()),
    }
}

/// A date of TOML, or one in quotes.
fn day(node: Node) -> Result<Date> {
    let text = if node.shape() == Shape::String { node.string()? } else { node.written().into() };
    // The parser would drop a time of day and its zone.
    let day = text.parse::<Date>().ok().filter(|day| day.to_string() == text.trim());
    day.ok_or_else(|| node.expected("a date as year-month-day, such as 2031-03-31"))
}

/// A constraint without a name goes by its number, which passes to another when one is added.
fn rule_name(node: Node, constraints: &[Node]) -> Result<String> {
    let name = node.name()?.spelling;
    let digits = String::from_iter(name.chars().filter(char::is_ascii_digit));
    let number = digits.parse::<usize>().ok().filter(|it| fits(&name, &format!("rule {it}")));
    match number.and_then(|number| constraints.get(number.checked_sub(1)?)) {
        Some(rule) if rule.unchecked_fields()?.get("name").is_none() => Err(node
            .error(format!(
                "{} would mean another constraint if their order changed",
                quoted(&name)
            ))
            .with_hint("give the constraint a \"name\", and use that")),
        _ => Ok(name.into_owned()),
    }
}

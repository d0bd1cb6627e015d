//! Marks the findings that the policy accepts, and reports the acceptances that do nothing.
//!
//! An acceptance covers a decided finding of its kind that has just its tasks, constraints and
//! roles, and only users whom it names. So a finding that grows is no longer accepted.

use super::{Finding, FindingKind};
use crate::error::Result;
use crate::memory;
use crate::model::{AcceptanceEntry, ConstraintId, Schema, User, join};
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::time::{SystemTime, UNIX_EPOCH};

pub(super) fn apply(schema: &Schema, findings: &mut Vec<Finding>, now: SystemTime) -> Result<()> {
    // A clock that is before 1970 is wrong, and must not keep anything accepted.
    let now = now.duration_since(UNIX_EPOCH).map_or(i64::MAX, |it| it.as_secs() as i64);
    let mut notes = Vec::new();
    for entry in schema.acceptances() {
        if now >= entry.expiry {
            memory::push(&mut notes, expired(entry))?;
            continue;
        }
        let (scope, mut is_used) = (Scope::new(schema, entry), false);
        for finding in findings.iter_mut().filter(|it| it.kind == entry.kind && it.limit.is_none())
        {
            if scope.differences(finding).is_empty() {
                finding.acceptance.get_or_insert_with(|| entry.acceptance.clone());
                is_used = true;
            }
        }
        if !is_used {
            memory::push(&mut notes, scope.unused(findings))?;
        }
    }
    notes.into_iter().try_for_each(|note| memory::push(findings, note))
}

fn expired(entry: &AcceptanceEntry) -> Finding {
    let sentence = format!("{} held only until {}", cite(entry), entry.acceptance.until);
    Finding {
        repairs: vec!["review the finding, and then remove the acceptance or renew it".into()],
        ..Finding::new(FindingKind::ExpiredAcceptance, sentence)
    }
}

fn cite(entry: &AcceptanceEntry) -> String {
    format!("the acceptance of {} at {}", entry.kind.code(), entry.acceptance.entry)
}

/// What an acceptance names, by numbers.
struct Scope<'a> {
    schema: &'a Schema,
    entry: &'a AcceptanceEntry,
    users: BTreeSet<User>,
    starters: BTreeSet<User>,
    constraints: Vec<ConstraintId>,
}

impl<'a> Scope<'a> {
    fn new(schema: &'a Schema, entry: &'a AcceptanceEntry) -> Self {
        let users = |names: &[String]| names.iter().filter_map(|it| schema.find_user(it)).collect();
        let constraints = entry.constraints.iter().filter_map(|it| schema.find_constraint(it));
        let (users, starters) = (users(&entry.users), users(&entry.starters));
        Self { schema, entry, users, starters, constraints: constraints.collect() }
    }

    /// What the acceptance would have to name, to cover the finding.
    fn differences(&self, finding: &Finding) -> Vec<String> {
        let (say, mut all) = (self.schema.phrases(), Vec::new());
        for (key, named, found) in [
            ("users", &self.users, &finding.users),
            ("starters", &self.starters, &finding.starters),
        ] {
            let others = found.iter().copied().filter(|user| !named.contains(user));
            if others.clone().next().is_some() {
                all.push(format!("its \"{key}\" lack {}", say.users(others, "and")));
            }
        }
        let rule = |&id: &ConstraintId| self.schema.constraint_name(id).unwrap_or("?").into();
        all.extend(mismatch("tasks", &self.entry.tasks, &finding.tasks, |&it| say.task(it)));
        all.extend(mismatch("constraints", &self.constraints, &finding.constraints, rule));
        all.extend(mismatch("roles", &self.entry.roles, &finding.roles, |it| it.clone().into()));
        all
    }

    fn unused(&self, findings: &[Finding]) -> Finding {
        let Self { schema, entry, .. } = *self;
        let users = entry.users.iter().chain(&entry.starters);
        let users = users.filter(|it| schema.find_user(it).is_none()).map(|it| ("user", it));
        let rules = entry.constraints.iter().filter(|it| schema.find_constraint(it).is_none());
        let unknown = users.chain(rules.map(|it| ("constraint", it))).take(6);
        let mut reasons =
            Vec::from_iter(unknown.map(|(what, name)| format!("there is no {what} \"{name}\"")));

        let open = findings.iter().filter(|it| it.kind == entry.kind && it.acceptance.is_none());
        let nearest = (open.clone().filter(|it| it.limit.is_none()))
            .map(|finding| (finding, self.differences(finding)))
            .min_by_key(|(_, differences)| differences.len());
        if let Some((finding, differences)) = nearest {
            reasons.push(format!(
                "{} (nearest finding: {})",
                differences.join("; "),
                finding.sentence
            ));
        }
        let is_unchecked = open.clone().any(|it| it.limit.is_some())
            || findings.iter().any(|it| it.kind == FindingKind::UnstaffableWay);
        let repair = match is_unchecked {
            true => "keep it until the audit has decided all findings of its kind",
            false => "correct it, or remove it if the finding is gone",
        };
        let sentence = format!("{} matches no finding", cite(entry));
        Finding {
            reasons,
            repairs: vec![repair.into()],
            ..Finding::new(FindingKind::UnusedAcceptance, sentence)
        }
    }
}

fn mismatch<'a, T: Ord>(
    key: &str,
    named: &[T],
    found: &[T],
    word: impl Fn(&T) -> Cow<'a, str>,
) -> Option<String> {
    (BTreeSet::from_iter(named) != BTreeSet::from_iter(found)).then(|| match found {
        [] => format!("it must have no \"{key}\""),
        _ => format!("its \"{key}\" must be {}", join(found.iter().map(word).collect(), "and")),
    })
}

//! The options of `wsp audit`, and its report as text and as JSON.

use super::page;
use super::summary::{Staffing, can_start, label, tally};
use crate::arguments::{Input, Limits};
use crate::output::{self, Answer, ExitStatus, Result};
use crate::watch::watched;
use clap::{Args, ValueEnum};
use jiff::Timestamp;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use wsp::format::json::Names;
use wsp::format::printable;
use wsp::{Audit, Finding, Limit, Schema, Severity, Solver, User};

/// The most users that a list in JSON names, unless all are asked for.
const MOST_NAMED: usize = 100;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Fail on a finding of this severity or a graver one
    #[arg(long, value_name = "SEVERITY", default_value = "error")]
    fail_on: Threshold,
    /// Also write the report as a web page that needs no other file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    /// In JSON, name all the users of a finding, and not just the first 100
    #[arg(long, requires = "json")]
    all_users: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, ValueEnum)]
enum Threshold {
    Error,
    Warning,
    Note,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    arguments.html.as_deref().map_or(Ok(()), check_page_path)?;
    let page =
        arguments.html.as_ref().map(|path| page_date().map(|date| (path, date))).transpose()?;
    let (schema, background) = arguments.input.load_for_report()?;
    let audit = watched(&mut arguments.limits.solver(&schema)?, Solver::audit)?;
    if let Some((path, date)) = page {
        std::fs::write(
            path,
            page::render(&arguments.input.name(), date, &schema, &audit, &background),
        )
        .map_err(|why| format!("cannot write {}: {why}", printable(&path.to_string_lossy())))?;
    }
    let (outcome, verdict) = match audit.has(match arguments.fail_on {
        Threshold::Error => Severity::Error,
        Threshold::Warning => Severity::Warning,
        Threshold::Note => Severity::Note,
    }) {
        Some(true) => (ExitStatus::No, "fail"),
        Some(false) => (ExitStatus::Yes, "pass"),
        None => (ExitStatus::Unknown, "unknown"),
    };
    if arguments.json {
        let most_named = if arguments.all_users { usize::MAX } else { MOST_NAMED };
        return Ok(Answer::json(outcome, as_json(&schema, &audit, verdict, most_named)));
    }
    let mut answer = Answer::lines(outcome, as_lines(&audit, verdict));
    audit.limit.into_iter().for_each(|limit| answer.add_note(output::stopped(limit)));
    Ok(answer)
}

/// A slip of the hand must not replace a policy or a staff list with the page.
fn check_page_path(path: &Path) -> Result<()> {
    let is_input =
        |ending: &&str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
    let shown = printable(&path.to_string_lossy()).into_owned();
    match ["toml", "json", "csv", "tsv", "txt", "bpmn", "bpmn2", "xml"].iter().any(is_input)
        || shown == "-"
    {
        true => {
            Err(format!("--html {shown}: expected the name of a page, such as audit.html").into())
        }
        false => Ok(()),
    }
}

/// The variable sets only what the page says. Acceptances expire by the clock, since a build may
/// set it to a day long past.
fn page_date() -> Result<Timestamp> {
    let Some(value) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|it| !it.is_empty()) else {
        return Ok(Timestamp::now());
    };
    let value = value.to_string_lossy();
    let date = value.parse().ok().and_then(|seconds| Timestamp::from_second(seconds).ok());
    date.ok_or_else(|| {
        format!("SOURCE_DATE_EPOCH is \"{}\": expected seconds since 1970", printable(&value))
            .into()
    })
}

fn as_lines(audit: &Audit, verdict: &str) -> Vec<String> {
    let mut lines = vec![verdict.to_owned()];
    for finding @ Finding { kind, sentence, reasons, repairs, acceptance, .. } in &audit.findings {
        lines.push(format!("{}[{}]: {sentence}", label(finding), kind.code()));
        lines
            .extend(acceptance.iter().map(|it| format!("    until: {} ({})", it.until, it.reason)));
        lines.extend(reasons.iter().map(|reason| format!("  because: {reason}")));
        let labels = std::iter::once("repair").chain(std::iter::repeat("or"));
        lines.extend(labels.zip(repairs).map(|(label, repair)| format!("  {label:>7}: {repair}")));
    }
    lines.push(tally(audit));
    if !can_start(audit) {
        lines.push("Users, absences, grants and rules are checked once a case can start.".into());
    } else if audit.starting_tasks.is_empty() {
        lines.push(
            "To see who is served, give the policy a flow, or a task \"starts = true\".".into(),
        );
    }
    lines
}

fn as_json(schema: &Schema, audit: &Audit, verdict: &str, most_named: usize) -> Value {
    let names = Names(schema);
    let tasks = |tasks: &[u32]| Vec::from_iter(tasks.iter().map(|&task| names.task(task)));
    let users = |users: &[User]| names.users(&users[..users.len().min(most_named)]);
    let findings = audit.findings.iter().map(|finding| {
        json!({
            "severity": finding.kind.severity().name(),
            "code": finding.kind.code(),
            "decided": finding.limit.is_none(),
            "text": finding.sentence,
            "reasons": finding.reasons,
            "repairs": finding.repairs,
            "tasks": tasks(&finding.tasks),
            "users": users(&finding.users),
            "user_count": finding.users.len(),
            "starters": users(&finding.starters),
            "starter_count": finding.starters.len(),
            "constraints": Vec::from_iter(finding.constraints.iter().map(|&id| names.constraint(id))),
            "roles": finding.roles,
            "accepted": finding.acceptance.as_ref().map(|it| {
                json!({ "reason": it.reason, "until": it.until, "entry": it.entry })
            }),
            "ways": names.ways(&finding.ways),
        })
    });
    let staffing = Staffing::of_each_task(schema, audit).into_iter().map(|it| {
        json!({
            "task": names.task(it.task),
            "able": it.able.count,
            "unable": it.unable.count,
            "undecided": it.undecided.count,
            "thin": it.is_thin,
        })
    });
    json!({
        "verdict": verdict,
        "findings": Vec::from_iter(findings),
        "starting_tasks": tasks(&audit.starting_tasks),
        "staffing": Vec::from_iter(staffing),
        "limit": audit.limit.map(Limit::name),
    })
}

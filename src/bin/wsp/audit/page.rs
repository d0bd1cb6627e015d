//! The report as one web page, which loads nothing and runs nothing.

use super::drawing;
use super::summary::{Sample, Staffing, can_start, label, tally};
use jiff::Timestamp;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use std::path::Path;
use wsp::format::background::Background;
use wsp::format::json::Names;
use wsp::format::printable;
use wsp::{Audit, Finding, FindingKind, Policy, Schema, Severity, User};

/// The most users that a finding lists.
const MOST_LISTED: usize = 200;
/// Up to so many, a finding's sentence names them all.
const NAMED_IN_SENTENCE: usize = 6;

pub fn render(
    policy: &str,
    date: Timestamp,
    schema: &Schema,
    audit: &Audit,
    background: &Background,
) -> String {
    let diagrams = &background.diagrams[..];
    let (policy, names) = (printable(policy), Names(schema));
    let staffing = Staffing::of_each_task(schema, audit);
    let (tone, verdict) = verdict(audit);
    let heading = match (schema.has_flow(), schema.flow_steps(), diagrams) {
        (false, ..) => "The tasks, in any order",
        (true, None, []) => "The tasks, since the model has no drawing and is too large for one",
        _ => "The flow",
    };
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                title { "Audit of " (policy) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header class=(tone) {
                    p {
                        "Audit of " bdi { (policy) } ", "
                        time datetime=(format!("{date:.0}")) { (date.strftime("%Y-%m-%d %H:%M UTC")) }
                    }
                    h1 { (verdict) }
                    p { (tally(audit)) }
                }
                @if !can_start(audit) {
                    p.aside { "Users, absences, grants and rules are checked once a case can start." }
                } @else if audit.starting_tasks.is_empty() {
                    p.aside {
                        "The policy does not say which tasks start a case, so the audit has not asked "
                        "whether everybody who may start one can be served."
                    }
                }
                @if !audit.findings.is_empty() {
                    section #findings {
                        h2 { "Findings" }
                        @for it in &audit.findings { (finding(names, background, it)) }
                    }
                }
                div.side-by-side {
                    section #flow .wide[!diagrams.is_empty() && !background.is_laid_out] {
                        h2 { (heading) }
                        (drawing::figure(schema, audit, &staffing, background))
                    }
                    section #staffing {
                        h2 { "Who can really do what" }
                        (table(names, background, &staffing, can_start(audit)))
                    }
                }
                (inputs(schema, background))
            }
        }
    };
    page.into_string()
}

fn verdict(audit: &Audit) -> (&'static str, &'static str) {
    let accepted = || audit.findings.iter().filter(|it| it.acceptance.is_some());
    let has_accepted_error = accepted().any(|it| it.kind.severity() == Severity::Error);
    match [Severity::Error, Severity::Warning, Severity::Note].map(|it| audit.has(it)) {
        _ if !can_start(audit) => ("error", "No case can start"),
        [Some(true), ..] => ("error", "This policy has errors"),
        [None, ..] => ("undecided", "The audit did not finish"),
        [_, Some(true), _] if has_accepted_error => {
            ("warning", "This policy has accepted errors, and one absence can block cases")
        }
        _ if has_accepted_error => ("warning", "This policy has errors, all of them accepted"),
        [_, Some(true), _] => ("warning", "This policy works, but one absence can block cases"),
        [_, _, Some(_)] if accepted().next().is_some() => {
            ("sound", "This policy works, with accepted findings")
        }
        [_, _, Some(true)] => ("sound", "This policy works, and could be tidier"),
        [_, _, None] => ("undecided", "This policy works, but some notes are undecided"),
        _ => ("sound", "The audit found nothing wrong"),
    }
}

fn inputs(schema: &Schema, background: &Background) -> Markup {
    html! {
        footer {
            h2 { "What was audited" }
            dl {
                @for (name, hash) in &background.files {
                    @let name = Path::new(name).file_name().unwrap_or_default().to_string_lossy();
                    dt { bdi { (printable(&name)) } } dd { "SHA-256 " code { (hash) } }
                }
                @if let Some(digest) = Policy::from(schema.clone()).digest() {
                    dt { "All together" } dd { "digest " code { (digest) } ", as saved cases cite it" }
                }
                dt { "Audited with" } dd { "wsp " (env!("CARGO_PKG_VERSION")) }
            }
        }
    }
}

fn finding(names: Names, background: &Background, finding: &Finding) -> Markup {
    let label = label(finding);
    let users =
        if finding.kind == FindingKind::CriticalForStarter { "Who is needed" } else { "Who" };
    let lines = |heading: &str, lines: &[String]| {
        html! {
            @if !lines.is_empty() {
                dt { (heading) }
                dd { ul { @for line in lines { li { (printable(line)) } } } }
            }
        }
    };
    let people = |heading: &str, users: &[User]| {
        let sample =
            Sample { count: users.len(), first: users[..users.len().min(MOST_LISTED)].to_vec() };
        let says_more = users.len() > NAMED_IN_SENTENCE
            || users.iter().any(|&user| background.full_name(user).is_some());
        html! { @if says_more { dt { (heading) } dd { (listed(names, background, &sample)) } } }
    };
    html! {
        article class=(label) {
            h3 { span.label { (label) } " " (printable(&finding.sentence)) " " code { (finding.kind.code()) } }
            dl {
                @if let Some(it) = &finding.acceptance {
                    dt { "Accepted" }
                    dd { "This " (finding.kind.severity().name()) " is accepted until " (it.until) ": " bdi { (printable(&it.reason)) } }
                }
                (lines("Because", &finding.reasons))
                (lines(if finding.repairs.len() == 1 { "Repair" } else { "Repairs, one of" }, &finding.repairs))
                (people(users, &finding.users))
                (people("Whose cases", &finding.starters))
            }
        }
    }
}

fn table(names: Names, background: &Background, staffing: &[Staffing], can_start: bool) -> Markup {
    let has_undecided = staffing.iter().any(|it| it.undecided.count > 0);
    html! {
        @if !can_start { p.aside { "Nobody can do anything until every path can be staffed." } }
        table {
            thead { tr {
                th { "Task" }
                th { "Can really do it" }
                th { "Granted, but never allowed" }
                @if has_undecided { th { "Undecided" } }
            } }
            tbody { @for it in staffing {
                tr {
                    th scope="row" {
                        @let name = names.task(it.task);
                        bdi { (printable(names.0.task_title(it.task).unwrap_or(&name))) }
                        @if it.places > 1 { " × " (it.places) }
                        @if it.is_thin { " " span.label.warning { "thin" } }
                        @if names.0.task_title(it.task).is_some() { code.id { (printable(&name)) } }
                    }
                    td { @if it.able.count + it.undecided.count == 0 { em { "nobody" } } (listed(names, background, &it.able)) }
                    td { (listed(names, background, &it.unable)) }
                    @if has_undecided { td { (listed(names, background, &it.undecided)) } }
                }
            } }
        }
    }
}

fn listed(names: Names, background: &Background, users: &Sample) -> Markup {
    html! {
        @for (place, &user) in users.first.iter().enumerate() {
            @if place > 0 { ", " }
            @let name = names.user(user);
            @match background.full_name(user).filter(|&it| it != name) {
                Some(full) => { bdi { (printable(full)) } " (" bdi { (printable(&name)) } ")" }
                None => bdi { (printable(&name)) },
            }
        }
        @if users.count > users.first.len() { " " em { "and " (users.count - users.first.len()) " more" } }
    }
}

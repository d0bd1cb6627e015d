//! Findings that a policy accepts.

use crate::{run, scratch_file, stdout, transcript};
use insta::assert_snapshot;
use serde_json::{Value, json};
use wsp::format::{self, Source};
use wsp::{Severity, Solver};

const POLICY: &str = "version = 3
users = { ann.manager = 'top', bob.manager = 'top', top = { full-name = 'Toni <Top>' }, di = {} }
tasks = { ask = { grant = ['ann', 'bob', 'top'], starts = true }, approve.grant = ['top'] }
constraints = [{ name = 'line', kind = 'direct-manager', subordinate = 'ask', superior = 'approve' }]
[[accepted]]
finding = 'never_served'
users = ['top']
tasks = ['ask']
constraints = ['line']
reason = 'The board approves <these> on paper'
until = 9999-12-31
";

/// The command's verdict, which the library has to share, and each code with whether it is accepted.
fn audit(policy: &str) -> (bool, Vec<(String, bool)>) {
    let output = run(&["audit", "-", "--json"], policy);
    let schema = format::load(Source::from_bytes("policy", policy.as_bytes())).unwrap();
    let fails = Solver::new(&schema).unwrap().audit().unwrap().has(Severity::Error).unwrap();
    assert_eq!(output.status.code(), Some(fails.into()));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let findings = report["findings"].as_array().unwrap().iter();
    (
        !fails,
        findings
            .map(|it| (it["code"].as_str().unwrap().into(), !it["accepted"].is_null()))
            .collect(),
    )
}

#[test]
fn an_accepted_finding_is_shown_and_does_not_fail() {
    assert!(audit(POLICY).0);
    assert_snapshot!(transcript(POLICY, &["audit -", "audit - --work-limit 0"]));
    let page = scratch_file("accepted.html", "");
    let report: Value =
        serde_json::from_slice(&run(&["audit", "-", "--json", "--html", &page], POLICY).stdout)
            .unwrap();
    let reason = "The board approves <these> on paper";
    assert_eq!(
        report["findings"][0]["accepted"],
        json!({ "reason": reason, "until": "9999-12-31", "entry": "<stdin>:5" })
    );
    let page = std::fs::read_to_string(page).unwrap();
    assert!(page.contains("until 9999-12-31: <bdi>The board approves &lt;these&gt; on paper"));
    assert!(page.contains("Toni &lt;Top&gt;") && page.contains("has accepted errors"));
}

#[test]
fn it_holds_through_its_last_day_and_no_longer() {
    let today = || jiff::Timestamp::now().to_string()[..10].parse::<jiff::civil::Date>().unwrap();
    let until = |day: jiff::civil::Date| POLICY.replace("9999-12-31", &day.to_string());
    let day = today();
    assert!(audit(&until(day)).0 || today() != day);
    let expired = until(day.yesterday().unwrap());
    let (passes, findings) = audit(&expired);
    assert!(!passes && findings.contains(&("expired_acceptance".into(), false)));
    let backdated =
        crate::start(crate::wsp(&["audit", "-"]).env("SOURCE_DATE_EPOCH", "0"), &expired);
    assert_eq!(backdated.wait_with_output().unwrap().status.code(), Some(1));
}

#[test]
fn it_covers_nothing_that_it_does_not_name() {
    let changes = [
        ("['ann', 'bob', 'top']", "['ann', 'bob', 'top', 'di']"),
        ("users = ['top']", "users = ['gone']"),
        ("tasks = ['ask']", "tasks = ['approve']"),
        ("constraints = ['line']", ""),
        ("name = 'line'", "name = 'other'"),
        ("'never_served'", "'unusable_grant'"),
    ];
    for (old, new) in changes {
        let (passes, findings) = audit(&POLICY.replace(old, new));
        assert!(!passes && findings.contains(&("unused_acceptance".into(), false)), "{new}");
    }
    assert_snapshot!(transcript(&POLICY.replace(changes[0].0, changes[0].1), &["audit -"]));
}

#[test]
fn a_critical_user_is_not_accepted_for_a_further_task() {
    let policy = |task: &str| {
        format!(
        "version = 3
        users = ['ann', 'cy']
        tasks = {{ sign.grant = ['cy'], pay.grant = ['cy'] }}
        accepted = [{{ finding = 'critical_user', users = ['cy'], tasks = [{task}], reason = 'r', until = '9999-01-01' }}]"
    )
    };
    for (tasks, is_accepted) in [("'sign'", false), ("'pay'", false), ("'pay', 'sign'", true)] {
        assert_eq!(audit(&policy(tasks)).1[0], ("critical_user".into(), is_accepted));
    }
}

#[test]
fn exclusive_roles_are_accepted_only_as_named() {
    let policy = |held: &str| {
        format!(
        "version = 3
        roles = ['a', 'b', 'c']
        exclusive-roles = [['a', 'b', 'c']]
        users.cy.roles = [{held}]
        tasks.pay.grant = ['cy']
        accepted = [{{ finding = 'exclusive_roles', users = ['cy'], roles = ['a', 'b'], reason = 'r', until = 9999-01-01 }}]"
    )
    };
    assert!(audit(&policy("'a', 'b'")).0);
    assert!(!audit(&policy("'a', 'c'")).0 && !audit(&policy("'a', 'b', 'c'")).0);
}

#[test]
fn mistakes_are_refused_at_their_line() {
    let unnamed = POLICY.replace("name = 'line', ", "").replace("['line']", "['Rule 1']");
    let changes = [
        (
            "version = 3\nusers = { ann.manager = 'top', bob.manager = 'top', top = { full-name = 'Toni <Top>' }",
            "version = 2\nusers = { ann = {}, bob = {}, top = {}",
        ),
        ("[[accepted]]", "[accepted]"),
        ("never_served", "never_serve"),
        ("never_served", "unstaffable_way"),
        ("users = ['top']", "users = []"),
        ("users = ['top']", "users = 'everyone'"),
        ("tasks = ['ask']", "tasks = ['aks']"),
        ("'The board approves <these> on paper'", "' '"),
        ("until = 9999-12-31", ""),
        ("9999-12-31", "'01/02/2031'"),
        ("9999-12-31", "'2031-02-30'"),
        ("9999-12-31", "2031-02-01T10:00:00+09:00"),
    ];
    let policies = changes.iter().map(|(old, new)| POLICY.replace(old, new)).chain([unnamed]);
    let errors = policies.map(|policy| {
        let output = run(&["audit", "-"], &policy);
        assert_eq!((output.status.code(), stdout(&output)), (Some(2), ""));
        String::from_utf8(output.stderr).unwrap()
    });
    assert_snapshot!(String::from_iter(errors));
}

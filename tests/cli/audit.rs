//! Small cases of what people need from an audit, and from groups.

use crate::{run, scratch_file, stdout, transcript};
use insta::assert_snapshot;
use serde_json::Value;

const LINE: &str = "users = { E.manager = 'H', H.manager = 'S', S.manager = 'T', T = {} }";

#[test]
fn an_approval_limit() {
    let policy = "version = 2
        attributes = ['limit']
        users = { A.limit = 500, B.limit = 10000, C.limit = 50000, D = {} }
        flow = [{ choice = ['approve-small', 'approve-large'] }]
        tasks = { approve-small.grant = 'everyone', approve-large.grant.where.limit.at-least = 10000 }";
    assert_snapshot!(transcript(policy, &["can - --skip approve-small approve-large", "audit -"]));
}

#[test]
fn a_superior_within_two_levels() {
    let policy = format!(
        "version = 2\n{LINE}
        tasks = {{ ask.grant = 'everyone', approve.grant = 'everyone' }}
        constraints = [{{ kind = 'any-superior', subordinate = 'ask', superior = 'approve', within = 2 }}]"
    );
    assert_snapshot!(transcript(
        &policy,
        &["can - --done ask=E approve", "can - --done ask=E approve T", "audit -"]
    ));
}

#[test]
fn the_person_at_the_top_is_never_served() {
    let policy = format!(
        "version = 2\n{LINE}
        tasks = {{ ask = {{ grant = 'everyone', starts = true }}, approve.grant = 'everyone' }}
        constraints = [{{ kind = 'direct-manager', subordinate = 'ask', superior = 'approve' }}]"
    );
    assert_snapshot!(transcript(&policy, &["solve -", "audit -", "audit - --work-limit 0"]));
}

#[test]
fn one_absence_blocks_every_case_of_one_starter() {
    let policy = "version = 2
        users = ['A', 'B', 'C', 'D', 'E']
        tasks = { author = { grant = 'everyone', starts = true }, ok-p.grant = ['A', 'B'], ok-q.grant = ['C', 'D', 'E'] }
        constraints = [{ kind = 'separation', tasks = ['author', 'ok-p', 'ok-q'] }]";
    assert_snapshot!(transcript(
        policy,
        &["resilience -", "audit -", "audit - --fail-on warning --json"]
    ));
}

#[test]
fn an_inherited_role_is_exclusive_too() {
    let policy = "version = 2
        exclusive-roles = [['buyer', 'payer']]
        roles = { buyer = {}, payer = {}, treasurer.inherits = ['payer'] }
        users = { A.roles = ['buyer'], B.roles = ['payer'], C.roles = ['buyer', 'treasurer'] }
        tasks = { order = { grant.roles = ['buyer'], starts = true }, pay.grant.roles = ['payer'] }";
    assert_snapshot!(transcript(policy, &["audit -"]));
}

#[test]
fn each_way_that_cannot_be_staffed() {
    let policy = "version = 2
        users = ['A', 'B', 'C']
        flow = ['ask', { choice = ['x', 'y', 'z'] }]
        tasks = { ask.grant = ['A'], x.grant = ['A'], y.grant = ['B'], z = {} }
        constraints = [{ kind = 'separation', tasks = ['ask', 'x'] }]";
    assert_snapshot!(transcript(policy, &["audit -"]));
}

#[test]
fn a_grant_that_a_later_step_needs_is_not_to_be_taken_away() {
    let policy = "version = 2
        users = ['A', 'B']
        flow = [{ optional = 'draft' }, 'submit', 'pay']
        tasks = { draft.grant = ['A'], submit.grant = ['A', 'B'], pay.grant = ['B'] }
        constraints = [{ kind = 'separation', tasks = ['draft', 'submit'] },
            { kind = 'at-least-users', min = 2, tasks = ['draft', 'submit', 'pay'] }]";
    let output = run(&["audit", "-"], policy);
    assert!(stdout(&output).contains("B may start a case with submit, but can never be served"));
    assert!(!stdout(&output).contains("take submit away"));
}

#[test]
fn notes_fail_only_on_request() {
    let policy = "version = 2
        roles = ['temp']
        users = ['A', 'B', 'C', 'D', 'E']
        [tasks]
        a = { grant = ['A', 'B'], deny.roles = ['temp'], starts = true }
        b.grant = ['A', 'B', 'C']
        c.grant = ['A', 'B', 'C', 'D']
        d.grant = ['D', 'E']
        [[constraints]]
        kind = 'binding'
        tasks = ['a', 'b']
        [[constraints]]
        kind = 'separation'
        tasks = ['a', 'c']
        [[constraints]]
        kind = 'separation'
        tasks = ['b', 'c']
        [[constraints]]
        kind = 'separation'
        tasks = ['a', 'd']";
    assert_snapshot!(transcript(
        policy,
        &["audit -", "audit - --deny-warnings", "audit - --html policy.toml"]
    ));
    assert_eq!(run(&["audit", "-", "--fail-on", "note"], policy).status.code(), Some(1));
}

#[test]
fn many_users_give_a_short_report() {
    let row = |user: u32| {
        format!(
            "u{user},{},{}\n",
            if user > 0 { format!("u{}", (user - 1) / 5) } else { String::new() },
            user % 7
        )
    };
    let staff = format!("user,manager,site\n{}", String::from_iter((0..20_000).map(row)));
    let staff = scratch_file("many-users.csv", &staff);
    let policy = "version = 2
        attributes = ['site']
        staff = {}
        tasks = { ask = { grant = 'everyone', starts = true }, approve.grant.where.site.at-least = 1 }
        constraints = [{ kind = 'direct-manager', subordinate = 'ask', superior = 'approve' }]";
    assert_snapshot!(stdout(&run(&["audit", "-", "--staff", &staff], policy)));
    for (options, named) in [(&["--json"][..], 100), (&["--json", "--all-users"], 2860)] {
        let output = run(&[&["audit", "-", "--staff", &staff], options].concat(), policy);
        let finding = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["findings"][1];
        assert_eq!(
            (finding["users"].as_array().unwrap().len(), &finding["user_count"]),
            (named, &2860.into())
        );
    }
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    for page in ["README.md", "docs/audit.md"] {
        let text = std::fs::read_to_string(page).unwrap();
        let (_, rest) = text.split_once(" audit examples/").unwrap();
        let (file, shown) = rest.split_once('\n').unwrap();
        let printed = run(&["audit", &format!("examples/{file}")], "");
        let shown = shown.lines().take_while(|line| !line.starts_with(['$', '`']));
        assert!(shown.eq(stdout(&printed).lines()), "{page}:\n{}", stdout(&printed));
    }
}

//! Small cases of what people need from flows and counts.

use crate::{scratch_file, transcript};
use insta::assert_snapshot;

fn policy(users: &str, flow: &str, tasks: &str, constraints: &[(&str, &str, &str)]) -> String {
    let rule = |(kind, first, second): &(&str, &str, &str)| match *kind {
        "direct-manager" => {
            format!("{{ kind = '{kind}', subordinate = '{first}', superior = '{second}' }}")
        }
        _ => format!("{{ kind = '{kind}', tasks = ['{first}', '{second}'] }}"),
    };
    let constraints = Vec::from_iter(constraints.iter().map(rule)).join(", ");
    let flow = if flow.is_empty() { String::new() } else { format!("flow = {flow}\n") };
    format!(
        "version = 2\nusers = {users}\n{flow}tasks = {{ {tasks} }}\nconstraints = [{constraints}]"
    )
}

const ABC: &str = "['A', 'B', 'C']";
const ASK_THEN_CHOICE: &str = "['ask', { choice = ['x', 'y'] }]";

#[test]
fn tasks_that_never_meet() {
    let tasks = "ask.grant = ['A'], x.grant = ['A'], y.grant = ['A']";
    let policy = policy("['A']", ASK_THEN_CHOICE, tasks, &[("separation", "x", "y")]);
    let both = scratch_file("both-branches", "ask: A\nx: A\ny: A");
    let (one, none) =
        (scratch_file("one-branch", "ask: A\ny: A"), scratch_file("no-branch", "ask: A"));
    let checks = [
        format!("check - {both}"),
        format!("check - {both} --json"),
        format!("check - {one}"),
        format!("check - {none}"),
    ];
    let commands = [
        "solve -",
        "solve - --plans 5",
        "solve - --engine iterative",
        "can - x A",
        "can - x A --json",
    ];
    let commands = [&commands[..], &checks.each_ref().map(String::as_str)].concat();
    assert_snapshot!(transcript(&policy, &commands).replace(env!("CARGO_TARGET_TMPDIR"), ""));
}

#[test]
fn whoever_asks_loses_a_branch() {
    let tasks = "ask.grant = ['A', 'B'], x.grant = ['A'], y.grant = ['B']";
    let policy = policy(
        "['A', 'B']",
        ASK_THEN_CHOICE,
        tasks,
        &[("binding", "ask", "x"), ("binding", "ask", "y")],
    );
    let commands = [
        "solve -",
        "solve - --plans 5",
        "explain -",
        "explain - --done ask=A --json",
        "can - ask",
        "can - --skip y ask",
        "can - --skip y --skip x ask",
    ];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn an_earlier_author_never_reviews() {
    let tasks = format!("draft.grant = {ABC}, review.grant = {ABC}");
    let policy = policy(
        ABC,
        "{ repeat = ['draft', 'review'] }",
        &tasks,
        &[("separation", "draft", "review")],
    );
    let commands = [
        "can - --done draft=A --done review=B --done draft=C review",
        "can - --done draft=A --done review=B --done draft=C review A",
        "next - --done draft=A --done review=B",
        "next - --done draft=A --json",
        "can - --done draft=A --done draft=B review",
    ];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn no_committer_reviews() {
    let tasks = format!("commit.grant = {ABC}, review.grant = {ABC}");
    let policy = policy(
        ABC,
        "[{ repeat = 'commit' }, 'review']",
        &tasks,
        &[("separation", "commit", "review")],
    );
    let commands = [
        "can - --done commit=A --done commit=B review",
        "can - --done commit=A --done commit=B commit C",
        "explain - --done commit=A --done commit=B --absent C",
        "next - --done commit=A --done review=B",
    ];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn a_skip_lifts_no_rule() {
    let users = "{ A = { manager = 'B' }, B = { manager = 'C' }, C = {} }";
    let tasks = format!("ask.grant = {ABC}, level1.grant = {ABC}, level2.grant = {ABC}");
    let rules = [("direct-manager", "ask", "level1"), ("direct-manager", "level1", "level2")];
    let run = |flow| {
        transcript(
            &policy(users, flow, &tasks, &rules),
            &["can - --done ask=A --skip level1 level2 A"],
        )
    };
    assert_snapshot!(run("['ask', 'level1', 'level2']") + "\n" + &run(""));
}

#[test]
fn two_teams_or_the_director() {
    let tasks = "p = { grant = ['P1', 'P2'], count = 2 }, q = { grant = ['Q1', 'Q2'], count = 2 }, director.grant = ['D']";
    let policy = policy(
        "['P1', 'P2', 'Q1', 'Q2', 'D']",
        "{ any-of = [['p', 'q'], ['director']] }",
        tasks,
        &[],
    );
    let commands = [
        "can - --absent D p",
        "can - --absent Q1 --absent Q2 director",
        "can - --absent Q1 --absent Q2 --done p=P1 director",
        "can - --absent D --absent Q1 p",
        "resilience -",
        "resilience - -t 2",
    ];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn two_approvals() {
    let tasks = format!("ask.grant = {ABC}, approve = {{ grant = {ABC}, count = 2 }}");
    let commands = [
        "can - --done ask=A --done approve=B approve",
        "can - --done ask=A --done approve=B approve B",
        "explain - --done ask=A --done approve=B --absent C",
        "explain - --done ask=A --done approve=B --done approve=C",
        "can - --done ask=A --done approve=B --done approve=C approve A",
    ];
    let run = |flow| {
        transcript(&policy(ABC, flow, &tasks, &[("separation", "ask", "approve")]), &commands)
    };
    assert_snapshot!(run("['ask', 'approve']") + "\n" + &run(""));
}

/// Runs each command of the manual's example, and compares what it prints.
#[test]
fn the_manual_is_right() {
    let page = include_str!("../../docs/flows.md");
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let entries = Vec::from_iter(blocks.flat_map(|block| block.split("$ wsp ").skip(1)));
    for entry in &entries {
        let (command, expected) = entry.split_once('\n').unwrap();
        let output = crate::run(&Vec::from_iter(command.split(' ')), "");
        assert_eq!(crate::stdout(&output), expected, "{command}");
    }
    assert!(entries.len() >= 5);
}

#[test]
fn an_explanation_leaves_out_the_rounds_that_have_no_part_in_it() {
    let users = format!("{:?}", Vec::from_iter((0..2000).map(|it| format!("u{it}"))));
    let tasks = "draft.grant = 'everyone', review.grant = 'everyone', sign.grant = ['u0', 'u2']";
    let rules = [("separation", "draft", "review"), ("separation", "draft", "sign")];
    let policy = policy(&users, "[{ repeat = ['draft', 'review'] }, 'sign']", tasks, &rules);
    let turns =
        Vec::from_iter((0..2000).map(|it| format!("--done={}=u{it}", ["draft", "review"][it % 2])));
    let file = scratch_file("many-rounds.toml", &policy);
    let output = crate::wsp(&["explain", &file]).args(turns).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("u0 did draft") && text.contains("u2 did draft"), "{text}");
    assert!(text.lines().count() < 20, "{text}");
}

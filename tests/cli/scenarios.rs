//! Small cases of what people need from workflow and approval systems.

use crate::{run, scratch_file, stdout, transcript};
use insta::assert_snapshot;

fn policy(users: &str, tasks: &str, constraint: &str) -> String {
    format!("version = 1\n{users}\ntasks = {{ {tasks} }}\nconstraints = [{constraint}]")
}

fn separation(first: &str, second: &str) -> String {
    format!("{{ name = 'four eyes', kind = 'separation', tasks = ['{first}', '{second}'] }}")
}

#[test]
fn unsatisfiable_before_any_case_starts() {
    let policy =
        policy("users = ['A', 'B']", "a.grant = ['A'], d.grant = ['A']", &separation("a", "d"));
    assert_snapshot!(transcript(
        &policy,
        &["solve -", "explain -", "explain - --json", "explain - --dot"]
    ));
}

#[test]
fn refused_because_a_later_task_would_have_nobody() {
    let tasks = "owner.grant = ['O', 'D'], dba.grant = ['D']";
    let policy = policy("users = ['O', 'D']", tasks, &separation("owner", "dba"));
    let commands = ["can - owner D", "can - owner D --json", "can - owner O", "can - --tasks-of D"];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn history_that_leaves_the_case_stuck() {
    let tasks = "push.grant = ['C', 'M'], approve.grant = ['M']";
    let policy = policy("users = ['C', 'M']", tasks, &separation("push", "approve"));
    let commands = [
        "can - --done push=M approve M",
        "can - --done push=M approve M --json",
        "explain - --done push=M",
        "explain - --done push=M --json",
        "can - push C",
        "explain - --done push=C",
    ];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn a_task_that_comes_round_again_stays_with_its_user() {
    let policy = policy("users = ['A', 'B']", "t.grant = ['A', 'B']", "");
    let commands = ["can - --done t=A t", "can - --done t=A t B", "can - --done t=A t B --json"];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn exclusions_shrink_the_candidates() {
    let policy = policy("users = ['A', 'B']", "review.grant = ['A', 'B']", "");
    let commands = [
        "can - --exclude review=A review",
        "can - --exclude review=A --exclude review=B review",
        "can - --exclude review=A review A",
        "can - review",
        "can - review --json",
    ];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn a_skipped_branch_binds_nobody() {
    let policy = policy("users = ['A']", "x.grant = ['A'], y.grant = ['A']", &separation("x", "y"));
    assert_snapshot!(transcript(
        &policy,
        &["can - x A", "can - --skip y x A", "can - --skip y y A"]
    ));
}

#[test]
fn a_denial_beats_a_role() {
    let users = "roles = ['HR']\nusers = { alice.roles = ['HR'], bob.roles = ['HR'] }";
    let policy = policy(users, "t = { grant.roles = ['HR'], deny.users = ['alice'] }", "");
    assert_snapshot!(transcript(&policy, &["can - t", "can - t alice", "solve - --plans 2"]));
}

#[test]
fn different_departments() {
    let policy = policy(
        "attributes = ['department']\n\
         users = { A.department = 'one', B.department = 'one', C.department = 'two' }",
        "p.grant = ['A', 'B', 'C'], q.grant = ['A', 'B', 'C']",
        "{ kind = 'different-attribute', attribute = 'department', tasks = ['p', 'q'] }",
    );
    let file = scratch_file("departments.toml", &policy);
    let checked =
        transcript("sat\np: A\nq: B", &[&format!("check {file} -")]).replace(&file, "POLICY");
    assert_snapshot!(checked + "\n" + &transcript(&policy, &["resilience -"]));
    assert_eq!(all_plans(&policy), ["A C", "B C", "C A", "C B"]);
}

/// The users of each plan, sorted.
fn all_plans(policy: &str) -> Vec<String> {
    let output = run(&["solve", "-", "--plans", "100"], policy);
    let users = |plan: &str| {
        Vec::from_iter(plan.lines().filter_map(|line| line.split(": ").nth(1))).join(" ")
    };
    let mut plans = Vec::from_iter(stdout(&output).split("\n\n").map(users));
    plans.sort();
    plans
}

#[test]
fn approval_by_a_manager() {
    let policy = |kind: &str| {
        policy(
            "users = { E.manager = 'H', H.manager = 'S', S = {} }",
            "request.grant = ['E', 'H', 'S'], approve.grant = ['E', 'H', 'S']",
            &format!("{{ kind = '{kind}', subordinate = 'request', superior = 'approve' }}"),
        )
    };
    let commands = ["can - request S", "can - --done request=E approve S"];
    assert_snapshot!("direct_manager", transcript(&policy("direct-manager"), &commands));
    assert_snapshot!("any_superior", transcript(&policy("any-superior"), &commands));
    assert_eq!(all_plans(&policy("direct-manager")), ["E H", "H S"]);
    assert_eq!(all_plans(&policy("any-superior")), ["E H", "E S", "H S"]);
}

#[test]
fn a_manager_inherits_the_clerks_tasks() {
    let users = "roles = { clerk = {}, manager.inherits = ['clerk'] }\nusers.M.roles = ['manager']";
    assert_snapshot!(transcript(&policy(users, "t.grant.roles = ['clerk']", ""), &["can - t M"]));
}

#[test]
fn history_outlives_a_users_rights() {
    let without_rights =
        policy("users = ['A', 'B']", "a = {}, b.grant = ['B']", &separation("a", "b"));
    let moved = policy("users = ['A', 'B']", "a = {}, b.grant = ['A', 'B']", &separation("a", "b"));
    let goes_on = transcript(&without_rights, &["can - --done a=A b B", "explain - --done a=A"]);
    assert_snapshot!(goes_on + "\n" + &transcript(&moved, &["can - --done a=A b A"]));
}

#[test]
fn the_only_approver_is_absent() {
    let policy = policy("users = ['A', 'B']", "approve.grant = ['A']", "");
    let commands = [
        "explain - --absent A",
        "explain - --absent A --dot",
        "can - --absent A approve A",
        "explain -",
        "resilience -",
        "resilience - --json",
    ];
    assert_snapshot!(transcript(&policy, &commands));
}

#[test]
fn an_organisation_of_one_still_hears_the_lists() {
    let pair = policy("users = ['A']", "a.grant = ['A'], d.grant = ['A']", &separation("a", "d"));
    let single = policy("users = ['A']", "approve.grant = ['A']", "");
    assert_snapshot!(
        transcript(&pair, &["explain -"]) + "\n" + &transcript(&single, &["explain - --absent A"])
    );
}

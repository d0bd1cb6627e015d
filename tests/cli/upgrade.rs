//! `wsp upgrade`, and the drawing of a rule with `each-of`.

use crate::{run, scratch_file, stdout};
use serde_json::{Value, json};
use std::fs;

const PLAIN: &str = "# version = 2, for Åsa\r\nversion   = 2 # so far\r\n\r\nusers = ['åsa']\r\n\
                     tasks.t.grant = 'everyone'\r\n";

fn upgraded(text: &str) -> String {
    text.replace("= 2 #", "= 3 #")
}

/// The status, and each change as its kind, subject and users.
fn changes(test: &str, policy: &str, staff: &str) -> (i32, Vec<String>) {
    let staff = scratch_file(&format!("upgrade-{test}.csv"), staff);
    let output = run(&["upgrade", "-", "--json", "--staff", &staff], policy);
    let answer: Value = serde_json::from_str(stdout(&output)).expect(test);
    let line = |it: &Value| {
        let words =
            [&it["kind"], &it["subject"]].into_iter().chain(it["users"].as_array().unwrap());
        Vec::from_iter(words.filter_map(Value::as_str)).join(" ")
    };
    (
        output.status.code().unwrap(),
        answer["changes"].as_array().unwrap().iter().map(line).collect(),
    )
}

#[test]
fn only_the_version_changes_and_the_file_stays() {
    let path = scratch_file("upgrade-plain.toml", PLAIN);
    let output = run(&["upgrade", &path], "");
    assert_eq!((output.status.code(), stdout(&output)), (Some(0), &*upgraded(PLAIN)));
    assert_eq!(fs::read_to_string(&path).unwrap(), PLAIN);
    let report = String::from_utf8(output.stderr).unwrap();
    assert!(report.contains("saved in version 2") && report.contains("never settled"), "{report}");
    let output = run(&["upgrade", "-"], r#"{"tasks":["version"],"Version":1.0}"#);
    assert_eq!(stdout(&output), r#"{"tasks":["version"],"Version":3}"#);
}

#[test]
fn writing_keeps_the_encoding_and_then_does_nothing() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}\u{feff}{}\u{1a}", text.replace("\r\n", "\r")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    let path = scratch_file("upgrade-write.toml", "");
    for encode in encodings {
        fs::write(&path, encode(PLAIN)).unwrap();
        for (verdict, is_written) in [("same", true), ("current", false)] {
            let output = run(&["upgrade", &path, "--write", "--json"], "");
            let answer: Value = serde_json::from_str(stdout(&output)).unwrap();
            assert_eq!(
                [&answer["verdict"], &answer["written"]],
                [&json!(verdict), &json!(is_written)]
            );
            assert_eq!(output.status.code(), Some(0));
            assert_eq!(fs::read(&path).unwrap(), encode(&upgraded(PLAIN)));
        }
    }
}

#[test]
fn what_cannot_be_upgraded_is_left_alone() {
    for (text, words) in [
        ("version = 1\nattributes = ['active']\ntasks = ['t']", "would not load in version 3"),
        ("version = 2\ntasks = ['t']\nusrs = []", "unknown key"),
        ("version = 4\ntasks = ['t']", "reads versions 1 to 3"),
        ("#Steps: 1\n#Users: 1\n#Constraints: 0\n", "not a policy"),
        ("version = 1\ntasks.t.deny.roles = ['r']\nroles = ['r']", "--deny-warnings"),
    ] {
        let path = scratch_file("upgrade-refused.toml", text);
        let output = run(&["upgrade", &path, "--write", "--deny-warnings"], "");
        assert_eq!((output.status.code(), stdout(&output)), (Some(2), ""));
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
    assert_eq!(run(&["upgrade", "-", "--write"], PLAIN).status.code(), Some(2));
}

#[test]
fn grants_and_numbers_are_compared_by_name() {
    let policy =
        "version = 1\n[tasks.a.grant]\neveryone = true\n[tasks.b]\ngrant = ['ann']\n[tasks.a]";
    let expected = [
        "task_renumbered b",
        "task_renumbered a",
        "task_lost a bob",
        "warning_removed",
        "warning_removed",
    ];
    let found = changes("grants", policy, "user,status\nann,active\nbob,disabled\n");
    assert_eq!(found, (1, expected.map(String::from).into()));
}

#[test]
fn values_groups_and_rounds_are_compared() {
    let policy = "version = 2\nattributes = ['site']\nflow = [{ repeat = ['a', 'b'] }, 'c']
        tasks = { a.grant = ['ann'], b.grant = ['bob'], c.grant.where.site.missing = true }
        [[constraints]]\nname = 'far'\nkind = 'different-attribute'\nattribute = 'site'
        tasks = ['a', 'b']
        [[constraints]]\nname = 'kept'\nkind = 'different-attribute'\nattribute = 'site'
        tasks = ['a', 'b']\nrounds = 'latest'
        [[constraints]]\nname = 'team'\nkind = 'one-team'\ntasks = ['c']
        teams = [{ where.site.missing = true }]";
    let (status, found) = changes("values", policy, "user,site\nann,Oslo\nbob,Rome\ncy,No site\n");
    assert_eq!(found[..4], ["task_gained c cy", "values site cy", "rounds far", "groups team cy"]);
    assert_eq!(status, 1);
}

#[test]
fn managers_count_only_where_a_rule_reads_them() {
    let policy = "version = 2\ntasks = ['a', 'b']\n";
    let rule = "constraints = [{ kind = 'direct-manager', subordinate = 'a', superior = 'b' }]";
    let staff = "user,manager\nann,bob;cy\nbob,cy\ncy,\n";
    let (_, found) = changes("managers", &format!("{policy}{rule}"), staff);
    assert_eq!(found, ["managers ann", "warning_removed"]);
    assert!(changes("managers", policy, staff).1.iter().all(|it| it.starts_with("warning")));
}

#[test]
fn users_may_come_from_another_column() {
    let found = changes("users", "version = 1\ntasks = ['t']", "name,employee number\nann,7\n");
    assert_eq!(found, (1, vec!["users_removed ann".into(), "users_added 7".into()]));
}

#[test]
fn a_key_of_version_3_does_not_stop_it() {
    let found = changes("keys", "version = 2\ntasks.t.formerly = 'u'", "user\nann\n");
    assert_eq!(found, (1, vec!["not_compared".into()]));
}

#[test]
fn a_rule_with_each_of_is_drawn_once() {
    let policy = "version = 3\ntasks = ['a', 'b', 'c']
        constraints = [{ kind = 'separation', tasks = ['a', { each-of = ['b', 'c'] }] }]";
    let output = run(&["explain", "-", "--dot"], policy);
    assert_eq!(
        ["rule 1", "-- c0", "-- c1"].map(|it| stdout(&output).matches(it).count()),
        [1, 3, 0]
    );
}

//! Names stay text in everything that the command writes.

use crate::{run, sat, scratch_file, stdout};
use serde_json::{Value, json};

const TASK: &str = "承認 \"a=b\": \u{1b}[2J\u{9b}\\N &lt;";
const USER: &str = "مريم\u{202e}\nallow\u{7f}\\";
const RULE: &str = "\"]; evil [label=\"\u{7}";

fn policy() -> String {
    json!({
        "version": 1,
        "users": [USER],
        "tasks": { TASK: { "grant": [USER] }, "other": { "grant": [USER] } },
        "constraints": [{ "name": RULE, "kind": "separation", "tasks": [TASK, "other"] }],
    })
    .to_string()
}

#[test]
fn nothing_acts_on_a_terminal() {
    let (done, misspelt) = (format!("{TASK}={USER}"), format!("{USER}x"));
    let commands: [(&[&str], i32); 13] = [
        (&["audit", "-"], 1),
        (&["audit", "-", "--json"], 1),
        (&["explain", "-"], 1),
        (&["explain", "-", "--json"], 1),
        (&["explain", "-", "--dot"], 1),
        (&["explain", "-", "--skip", "other"], 0),
        (&["export", "-", "--causes"], 0),
        (&["can", "-", "--done", &done, "other", USER], 1),
        (&["can", "-", "--skip", "other", TASK], 0),
        (&["resilience", "-", "--skip", "other"], 1),
        (&["can", "-", "--absent", &misspelt, TASK], 2),
        (&["solve", TASK], 2),
        (&["solve", "-", "--timeout", TASK], 2),
    ];
    for (arguments, status) in commands {
        let output = run(arguments, &policy());
        assert_eq!(output.status.code(), Some(status), "{output:?}");
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(!text.contains(['\u{1b}', '\u{9b}', '\u{7f}', '\u{7}', '\u{202e}']), "{text:?}");
        assert!(!text.contains("\nallow"), "{text:?}");
        assert!(text.contains("承認") || text.contains("مريم"), "{text:?}");
    }
}

#[test]
fn json_gives_the_names_back_exactly() {
    let output = run(&["explain", "-", "--skip", "other", "--json"], &policy());
    let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(answer["plan"], json!({ TASK: USER }));
}

#[test]
fn a_formula_gives_the_names_back_exactly() {
    let output = run(&["export", "-", "--skip", "other"], &policy());
    assert_eq!(sat::solve(stdout(&output)), Some(vec![(TASK.into(), USER.into())]));
}

#[test]
fn a_printed_plan_is_read_back() {
    let file = scratch_file("names.json", &policy());
    let plan = run(&["explain", &file, "--skip", "other"], "");
    let checked = run(&["check", &file, "-", "--partial"], stdout(&plan));
    assert_eq!(stdout(&checked), "valid\nunassigned: other\n");
}

#[test]
fn dot_labels_are_escaped() {
    insta::assert_snapshot!(stdout(&run(&["explain", "-", "--dot"], &policy())));
}

//! `wsp ask`.

use crate::{run, scratch_file, start, stdout, wsp};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

const POLICY: &str = r#"version = 3
flow = ["ask", "approve", "pay"]
users = { e.manager = "h", h = {}, k = {} }
tasks = { ask.grant = ["e", "h"], approve.grant = ["h", "k"], pay.grant = "everyone" }
[[constraints]]
name = "line"
kind = "direct-manager"
subordinate = "ask"
superior = "approve"
"#;

#[test]
fn a_case_goes_through_a_change_of_policy() {
    let policy = scratch_file("ask.toml", POLICY);
    let moved = POLICY.replace("e.manager = \"h\"", "e.manager = 'k'");
    let screened =
        moved.replace("[\"ask\", ", "['ask', 'screen', ").replace("{ ask", "{ screen = {}, ask");
    let [moved, screened, broken] =
        [("moved", &*moved), ("screened", &screened), ("broken", "version = 3")]
            .map(|(name, text)| scratch_file(&format!("ask-{name}.toml"), text));
    let mut child = wsp(&["ask", &policy]).stdin(Stdio::piped()).spawn().unwrap();
    let (mut requests, answers) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (mut answers, mut case, mut text) = (BufReader::new(answers).lines(), None, String::new());
    for (number, mut request) in (0..).zip([
        json!({ "op": "work_list", "task": "approve" }),
        json!({ "op": "why_not", "task": "ask", "user": "h" }),
        json!({ "op": "assign", "task": "ask", "user": "e" }),
        json!({ "op": "unassign", "task": "ask", "user": "e" }),
        json!({ "op": "claim", "task": "ask", "user": "e", "note": "two chairs" }),
        json!({ "op": "decide", "task": "approve", "user": "k" }),
        json!({ "op": "record", "task": "approve", "user": "k" }),
        json!({ "op": "explain" }),
        json!({ "op": "release", "task": "approve" }),
        json!({ "op": "claim", "task": "approve", "user": "h" }),
        json!({ "op": "exclude", "task": "pay", "user": "e" }),
        json!({ "op": "absent", "user": "k" }),
        json!({ "op": "absent", "user": "k", "undo": true }),
        json!({ "op": "skip", "task": "pay" }),
        json!({ "op": "swap", "policy": moved }),
        json!({ "op": "swap", "policy": broken }),
        json!({ "op": "work_list", "task": "pay" }),
        json!({ "op": "task_list", "user": "k" }),
        json!({ "op": "next" }),
        json!({ "op": "explain" }),
        json!({ "op": "swap", "policy": screened }),
        json!({ "op": "decide", "task": "pay", "user": "k" }),
        json!({ "op": "next" }),
        json!({ "op": "explain" }),
        json!({ "op": "history" }),
    ]) {
        text += &format!("> {request}\n");
        request["at"] = "2026-07-10T12:00:00Z".into();
        // A case may come as an object, or as its text.
        case.iter().for_each(|it: &Value| {
            request["case"] = if number % 2 == 0 { it.clone() } else { it.to_string().into() }
        });
        // Each answer has to come before the next request does.
        writeln!(requests, "{request}").unwrap();
        let mut answer: Value = answers.next().unwrap().unwrap().parse().unwrap();
        if let Some(changed) = answer.get_mut("case") {
            case = Some(std::mem::replace(changed, "...".into()));
        }
        text += &format!("{answer}\n");
    }
    drop(requests);
    assert!(child.wait().unwrap().success());
    insta::assert_snapshot!(text.replace(env!("CARGO_TARGET_TMPDIR"), ""));
}

#[test]
fn a_fault_is_answered_and_the_next_line_is_served() {
    let policy = scratch_file("ask-faults.toml", POLICY);
    let faults = [
        "decide ask e",
        "[]",
        r#"{"op": "decid"}"#,
        r#"{"op": "decide", "task": "ask"}"#,
        r#"{"op": "decide", "task": "ask", "user": "\u001b[2J"}"#,
        r#"{"op": "decide", "task": "ask", "user": "e", "user": "h"}"#,
        r#"{"op": "claim", "task": "ask", "user": "e", "undo": true}"#,
        r#"{"op": "next", "at": "2026-07-10"}"#,
        r#"{"op": "next", "cse": {}}"#,
        r#"{"op": "next", "case": null}"#,
        r#"{"op": "next", "case": ""}"#,
        r#"{"op": "next", "case": {}}"#,
        r#"{"op": "next", "case": {"version": 2, "length": 1, "events": []}}"#,
        r#"{"op": "swap", "policy": "-"}"#,
    ];
    let too_long = " ".repeat(32 << 20) + r#"{"op": "next"}"#;
    let lines = Vec::from_iter(faults.into_iter().chain([&*too_long]));
    let output = run(
        &["ask", &policy],
        &format!("\u{feff}{}\r\n\n{{\"op\": \"next\"}}", lines.join("\r\n")),
    );
    assert!(output.status.success());
    insta::assert_snapshot!(stdout(&output));
}

#[test]
fn the_policy_cannot_come_with_the_requests() {
    let output = start(&mut wsp(&["ask", "-"]), POLICY).wait_with_output().unwrap();
    assert_eq!((output.status.code(), stdout(&output)), (Some(2), ""));
}

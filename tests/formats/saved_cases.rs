//! Cases as text.

use crate::{load, stored};
use wsp::format::{Diagnostic, DiagnosticKind, Source, read_case, write_case};
use wsp::{Case, Decision, Denial, ErrorKind, Schema, SchemaBuilder, Solver};

fn read(schema: &Schema, text: impl AsRef<[u8]>) -> Result<Case, Diagnostic> {
    read_case(schema, Source::from_bytes("case", text.as_ref()))
}

fn policy(users: &str, tasks: [&str; 3], flow: &str) -> Schema {
    let tasks = String::from_iter(tasks.map(|task| format!("{task} = {{ grant = {users} }}\n")));
    let rule = "[[constraints]]\nkind = 'separation'\ntasks = ['ask', 'pay']";
    load(format!("version = 2\nusers = {users}\n{flow}\n[tasks]\n{tasks}{rule}")).unwrap()
}

fn sentences(case: &Case) -> Vec<String> {
    case.facts().map(|fact| fact.sentence(case.schema())).collect()
}

#[test]
fn a_case_survives_renumbering_and_keeps_its_order() {
    let before = policy("['ann', 'bob']", ["check", "pay", "ask"], "");
    let mut case = Case::new(&before).unwrap();
    for (task, user) in [(0, 0), (2, 1)] {
        case.record(task, user).unwrap();
    }
    case.release(0).unwrap();
    case.record(0, 0).unwrap();

    let flow = "flow = ['ask', 'check', 'pay']";
    let after = policy("['cy', 'BOB', 'ann']", ["ask", "check", "pay"], flow);
    let mut case = read(&after, write_case(&case).unwrap()).unwrap();
    assert_eq!(sentences(&case), ["BOB did ask", "ann did check"]);
    let decision = Solver::new(&after).unwrap().decide(&mut case, 2, 1);
    assert_eq!(decision, Ok(Decision::Deny(Denial::Breaks(0))));
}

#[test]
fn any_name_comes_back_as_it_was() {
    let names = ["", " a", "a", "\"},{\\", "x\n\0\u{1b}[2J\u{202e}", "審査 ✓"];
    let mut builder = SchemaBuilder::new(6, 6).unwrap();
    builder.name_tasks(names.map(String::from).into()).unwrap();
    builder.name_users(names.map(String::from).into()).unwrap();
    let schema = builder.build().unwrap();
    let mut case = Case::new(&schema).unwrap();
    (0..6).for_each(|task| case.record(task, 5 - task).unwrap());
    let text = write_case(&case).unwrap();
    assert!(text.lines().flat_map(str::chars).all(wsp::format::is_printable));
    assert!(read(&schema, text).unwrap().facts().eq(case.facts()));
}

#[test]
fn an_ordinary_file_reads_as_a_clean_one_does() {
    let (schema, clean) = (load(stored("policy-v2-flow.toml")).unwrap(), stored("case-v1.json"));
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.to_uppercase(),
        clean.replace("\": \"", "\":\" "),
        clean.replace("\"absent\",", "\"absent\", \"task\": null,"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(write_case(&read(&schema, bytes).unwrap()).unwrap(), clean);
    }
}

#[test]
fn no_part_of_a_case_passes_for_the_whole() {
    let (schema, whole) = (load(stored("policy-v2-flow.toml")).unwrap(), stored("case-v1.json"));
    assert!((0..whole.trim_end().len()).all(|end| read(&schema, &whole[..end]).is_err()));
}

#[test]
fn the_shortcut_for_written_text_agrees_with_the_json_reader() {
    let (schema, whole) = (load(stored("policy-v2-flow.toml")).unwrap(), stored("case-v1.json"));
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..20_000 {
        let mut lines = Vec::from_iter(whole.split_inclusive('\n'));
        let (one, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
        match rng.u8(..3) {
            0 => lines.swap(one, other),
            1 => _ = lines.remove(one),
            _ => {}
        }
        let mut text = lines.concat().into_bytes();
        let at = rng.usize(..text.len());
        match (rng.u8(..3), rng.choice(*b"\"\\,{}]\n\t a\0\x7f\xff").unwrap()) {
            (0, byte) => text.insert(at, byte),
            (1, _) => _ = text.remove(at),
            _ => {}
        }
        let facts = |text: &[u8]| read(&schema, text).ok().map(|it| Vec::from_iter(it.facts()));
        // A space in front is enough to miss the shortcut.
        assert_eq!(facts(&text), facts(&[b" ", &text[..]].concat()), "{}", text.escape_ascii());
        accepted += u32::from(facts(&text).is_some());
    }
    assert!((3000..17_000).contains(&accepted), "{accepted}");
}

#[test]
fn mistakes() {
    let documents = [
        " ",
        "[]",
        "{}",
        r#"{"version": 1}"#,
        r#"{"version": 1, "facts": null}"#,
        r#"{"version": 3, "history": []}"#,
        r#"{"version": 1, "facts": [], "Facts": []}"#,
        r#"{"version": 1, "facts": [], "done": []}"#,
    ];
    let facts = [
        r#""ask""#,
        r#"{"task": "ask", "user": "ann"}"#,
        r#"{"kind": "dome", "task": "ask", "user": "ann"}"#,
        r#"{"kind": "done", "task": "ask"}"#,
        r#"{"kind": "done", "task": 0, "user": "ann"}"#,
        r#"{"kind": "done", "task": "aks", "user": "ann"}"#,
        r#"{"kind": "done", "task": "ask", "user": "anna"}"#,
        r#"{"kind": "done", "task": "ask", "user": "ann", "user": "bob"}"#,
        r#"{"kind": "done", "task": "pay", "user": "ann"}"#,
        r#"{"kind": "skipped", "task": "ask"}"#,
        r#"{"kind": "absent", "task": "ask", "user": "ann"}"#,
    ];
    let schema =
        policy("['ann', 'bob']", ["ask", "check", "pay"], "flow = ['ask', 'check', 'pay']");
    let facts = facts.map(|fact| format!("{{\"version\": 1, \"facts\": [{fact}]}}"));
    let texts = documents.into_iter().chain(facts.iter().map(String::as_str));
    let entries = texts.map(|text| format!("{text}\n{}\n\n", read(&schema, text).unwrap_err()));
    insta::assert_snapshot!(String::from_iter(entries));
}

#[test]
fn a_case_that_could_not_be_read_is_not_written() {
    let schema = SchemaBuilder::new(1, 500_000).unwrap().build().unwrap();
    let mut case = Case::new(&schema).unwrap();
    (0..schema.user_count()).for_each(|user| case.mark_absent(user).unwrap());
    assert_eq!(write_case(&case).unwrap_err().kind(), ErrorKind::TooLarge);
    let padded = stored("case-v1-new.json") + &" ".repeat(16 << 20);
    assert_eq!(read(&schema, padded).unwrap_err().kind(), DiagnosticKind::TooLarge);
}

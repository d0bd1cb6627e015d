//! Exports that once let the wrong person in, or were refused, each under both versions.

use wsp::format::{Diagnostic, Loader, Source, user_named};
use wsp::{Case, Decision, Schema, Solver};

fn load(case: &str, version: u32) -> Result<Schema, Diagnostic> {
    let read = |name: &str| std::fs::read(format!("tests/formats/cases/{case}/{name}")).unwrap();
    let policy = String::from_utf8(read("policy.toml")).unwrap();
    let policy = policy.replace("version = 1", &format!("version = {version}"));
    let name = policy.split("file = \"").nth(1).unwrap().split('"').next().unwrap();
    let staff = read(name);
    let loader = Loader::new(Source::from_bytes("policy.toml", policy.as_bytes()));
    loader.staff(Source::from_bytes(name, &staff)).load()
}

/// Who may approve in a new case, with a `!` for each warning.
fn approvers(case: &str, version: u32) -> String {
    let Ok(schema) = load(case, version) else { return "refused".into() };
    let (mut solver, task) = (Solver::new(&schema).unwrap(), schema.find_task("approve").unwrap());
    let users = solver.work_list(&mut Case::new(&schema).unwrap(), task).unwrap();
    let names = Vec::from_iter(users.iter().map(|user| schema.user_name(user).unwrap()));
    names.join(" ") + &"!".repeat(schema.warnings().len())
}

const CASES: [(&str, &str, &str); 27] = [
    ("same-name-mail", "refused", "refused"),
    ("same-name-dn", "refused", "refused"),
    ("google-placeholder-id", "bob@x.test!", "bob@x.test"),
    ("dn-split-wrong-grant", "refused", "refused"),
    ("dn-deny-ignored", "ann@x.test bob@x.test", "ann@x.test bob@x.test"),
    ("ps-collection-deny-ignored", "refused", "refused"),
    ("comma-title-grant", "bob@x.test dee@x.test!", "bob@x.test"),
    ("disabled-allowed", "bob@x.test cy@x.test dee@x.test!!", "bob@x.test"),
    ("ended-role-allowed", "bob cy!", "bob cy!"),
    ("null-department-allow", "ann bob cy!", "refused"),
    ("two-departments-allow", "ann bob cy!", "refused"),
    ("manager-as-dn", "bob@x.test cy@x.test", "bob@x.test cy@x.test"),
    ("manager-name-and-id", "21002", "21002"),
    ("okta-empty-manager", "bob@x.test", "bob@x.test"),
    ("ceo-own-manager", "2", "2"),
    ("manager-not-in-export", "e1002!", "e1002!"),
    ("manager-unused-refused", EVERYBODY, EVERYBODY),
    ("entra-nested-group", "refused", "refused"),
    ("json-as-staff", "refused", "refused"),
    ("ldif-as-staff", "refused", "refused"),
    ("upn-letter-case", "Ann.Berg@x.test bob@x.test", "Ann.Berg@x.test bob@x.test"),
    ("status-letter", "ann bob!", "refused"),
    ("status-code-column", "ann bob!", "ann bob!"),
    ("termination-date-yes", "ann bob!", "ann bob!"),
    ("locked-active", "ann bob!", "refused"),
    ("second-manager", "bob!", "bob!"),
    ("second-manager-listed", "bob cy", "bob cy"),
];
const EVERYBODY: &str = "ann@x.test bob@x.test cy@x.test";

#[test]
fn the_right_people_may_approve() {
    for (case, first, second) in CASES {
        assert_eq!([1, 2].map(|version| approvers(case, version)), [first, second], "{case}");
    }
}

#[test]
fn errors_and_warnings() {
    let messages = |case: &str, version| match load(case, version) {
        Ok(schema) => {
            String::from_iter(schema.warnings().iter().map(|it| format!("warning: {it}\n")))
        }
        Err(problem) => format!("error: {problem}\n"),
    };
    let entry = |(case, ..): (&str, &str, &str)| match [1, 2].map(|version| messages(case, version))
    {
        [first, second] if first != second => {
            format!("> {case}, 1\n{first}> {case}, 2\n{second}\n")
        }
        [both, _] if both.is_empty() => both,
        [both, _] => format!("> {case}\n{both}\n"),
    };
    insta::assert_snapshot!(String::from_iter(CASES.map(entry)));
}

#[test]
fn a_login_is_found_in_any_letter_case() {
    let schema = load("upn-letter-case", 1).unwrap();
    let user = user_named(&schema, "ann.berg@x.test").unwrap();
    let decision = Solver::new(&schema).unwrap().decide(&mut Case::new(&schema).unwrap(), 0, user);
    assert_eq!((user, decision), (0, Ok(Decision::Allow)));
}

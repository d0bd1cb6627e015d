//! Files that were written for a release keep their meaning.

use crate::{load, meaning, stored};
use wsp::format::{self, Source};

fn from_path(name: &str) -> wsp::Schema {
    format::load(Source::from_path(format!("tests/formats/stored/{name}")).unwrap()).unwrap()
}

#[test]
fn keyword() {
    insta::assert_snapshot!(meaning(&from_path("keyword.txt")));
}

#[test]
fn matrix_means_what_its_keyword_twin_does() {
    let keyword = meaning(&from_path("keyword.txt"));
    let matrix = from_path("matrix.txt");
    assert_eq!(matrix.constraint_count(), 8);
    assert!(keyword.starts_with(&meaning(&matrix)));
}

#[test]
fn policy_version_1() {
    let schema = from_path("policy-v1.toml");
    insta::assert_snapshot!(meaning(&schema));
    assert_eq!(meaning(&from_path("policy-v1.json")), meaning(&schema));
    assert_eq!(schema.constraint_name(0), Some("four eyes"));
    assert_eq!(schema.constraint_name(1), Some("rule 2"));
}

#[test]
fn policy_version_2() {
    let schema = from_path("policy-v2.toml");
    insta::assert_snapshot!(meaning(&schema));
    assert_eq!(meaning(&from_path("policy-v2.json")), meaning(&schema));
    assert_eq!(schema.warnings(), []);
}

#[test]
fn policy_version_2_with_a_flow() {
    let schema = from_path("policy-v2-flow.toml");
    let (mut case, mut text) = (wsp::Case::new(&schema).unwrap(), meaning(&schema));
    // The last of the next tasks leads out of each loop.
    while let Some(last) = case.next_tasks().iter().last() {
        text += &format!("{:?}\n", Vec::from_iter(case.next_tasks().iter()));
        case.record(last, 0).unwrap();
    }
    insta::assert_snapshot!(text);
}

#[test]
fn policy_version_2_with_conditions() {
    let schema = from_path("policy-v2-groups.toml");
    let findings = wsp::Solver::new(&schema).unwrap().audit().unwrap().findings;
    let errors = findings.iter().filter(|it| it.kind.severity() == wsp::Severity::Error);
    let errors = String::from_iter(errors.map(|it| format!("{} {:?}\n", it.kind.code(), it.users)));
    insta::assert_snapshot!(meaning(&schema) + &errors);
}

#[test]
#[cfg(feature = "bpmn")]
fn policy_version_2_with_a_process() {
    let schema = from_path("policy-v2-process.toml");
    assert_eq!(schema.warnings(), []);
    insta::assert_snapshot!(meaning(&schema) + &crate::models::words(&schema, 7));
}

#[test]
fn policy_version_3_and_case_version_2() {
    let monitor = wsp::Monitor::new(from_path("policy-v3.toml")).unwrap();
    let (policy, saved) = (monitor.policy(), stored("case-v2.json"));
    assert_eq!(policy.warnings(), []);
    let mut case = monitor.load_case(Source::from_bytes("", saved.as_bytes())).unwrap();
    assert_eq!(case.save().unwrap(), saved);
    // Stored cases cite digests, so a release must not compute them differently.
    let mut text = format!("{}digest: {}\n", meaning(policy.schema()), policy.digest().unwrap());
    text.extend(case.events().map(|event| format!("{event:?}\n")));
    for task in ["request", "screen", "approve", "pay"] {
        text += &format!("{task}: {:?}\n", monitor.on(&mut case).work_list(task).unwrap());
    }
    insta::assert_snapshot!(text);
}

#[test]
fn plan() {
    let schema = load(stored("keyword.txt")).unwrap();
    let plan = format::read_plan(&schema, Source::from_bytes("", stored("plan.txt").as_bytes()));
    assert_eq!(plan, Ok(wsp::Plan::from_users(&[0, 2, 2, 3, 3]).unwrap()));
}

#[test]
fn case_version_1() {
    let schema = from_path("policy-v2-flow.toml");
    let sentences = ["case-v1-new.json", "case-v1.json"].map(|name| {
        let case = format::read_case(&schema, Source::from_bytes("", stored(name).as_bytes()));
        Vec::from_iter(case.unwrap().facts().map(|fact| fact.sentence(&schema))).join("\n")
    });
    assert_eq!(sentences[0], "");
    insta::assert_snapshot!(sentences[1]);
}

#[test]
fn the_manuals_examples_load() {
    let block = |page: &str, fence: &str, number: usize| {
        let text = std::fs::read_to_string(format!("docs/{page}.md")).unwrap();
        text.split(fence).nth(number).unwrap().split("```").next().unwrap().to_owned()
    };
    for (page, fence, number) in
        [("policy", "```toml", 1), ("formats", "```text", 1), ("formats", "```text", 2)]
    {
        let schema = load(block(page, fence, number)).unwrap();
        assert!(wsp::Solver::new(&schema).unwrap().solve().unwrap().plan().is_some());
    }
}

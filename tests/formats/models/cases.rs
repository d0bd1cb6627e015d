//! Models that were once read otherwise than their engines run them.

use super::words;
use crate::authorized;
use wsp::Schema;
use wsp::format::{Loader, Source};

fn load(case: &str) -> Schema {
    let read = |name: &str| std::fs::read(format!("tests/formats/cases/{case}/{name}")).unwrap();
    let (policy, model) = (read("policy.toml"), read("model.bpmn"));
    let loader = Loader::new(Source::from_bytes("policy.toml", &policy));
    loader.process(Source::from_bytes("model.bpmn", &model)).load().unwrap()
}

#[test]
fn grants_and_warnings() {
    let entry = |case| {
        let schema = load(case);
        let warnings = String::from_iter(schema.warnings().iter().map(|it| format!("{it}\n")));
        format!("> {case}\ngranted: [{}]\n{warnings}", authorized(&schema, "a"))
    };
    let cases = ["zeebe-listener", "two-dialects", "custom-resource", "jbpm-lane-binds"];
    insta::assert_snapshot!(cases.map(entry).join("\n"));
}

#[test]
fn paths() {
    for (case, longest, expected) in [
        ("ad-hoc-completion", 3, "pay apay abpay"),
        ("terminate-all-instances", 5, "apay aapay aaapay"),
        ("sub-process-completion", 5, "apay aapay aaapay"),
        ("skip-expression-on-flow", 3, "ab ac abc acb"),
    ] {
        assert_eq!(words(&load(case), longest), expected, "{case}");
    }
}

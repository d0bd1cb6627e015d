//! Writing and reading plans.

use wsp::format::{self, Source};
use wsp::{Plan, SchemaBuilder};

#[test]
fn any_names_survive_a_round_trip_and_none_acts_on_a_terminal() {
    let names =
        ["sat", "a: b", "\"", " padded ", "", "two\nlines", "\u{1b}[2J", "\u{202e}x", "承認", "\\"];
    let mut builder = SchemaBuilder::new(10, 10).unwrap();
    builder.name_tasks(names.map(String::from).into()).unwrap();
    builder.name_users(names.map(String::from).into()).unwrap();
    let schema = builder.build().unwrap();
    let plan = Plan::from_users(&[9, 8, 7, 6, 5, 4, 3, 2, 1, 0]).unwrap();

    let answer = format::write_plan(&schema, &plan).unwrap();
    assert_eq!(answer.lines().count(), 11);
    assert!(answer.lines().flat_map(str::chars).all(format::is_printable));
    assert_eq!(format::read_plan(&schema, Source::from_bytes("", answer.as_bytes())), Ok(plan));
}

#[test]
fn a_plan_may_be_partial_unordered_bare_or_json() {
    let schema = SchemaBuilder::new(3, 2).unwrap().build().unwrap();
    for text in ["sat\ns3: u1\ns1: u2", "s1: u2\ns3: u1", r#"{"plan": {"s3": "u1", "s1": "u2"}}"#] {
        let plan = format::read_plan(&schema, Source::from_bytes("", text.as_bytes())).unwrap();
        assert_eq!(Vec::from_iter(plan.iter()), [(0, 1), (2, 0)]);
    }
}

#[test]
fn a_plan_of_another_schema_is_not_written() {
    let schema = SchemaBuilder::new(1, 1).unwrap().build().unwrap();
    let error = format::write_plan(&schema, &Plan::from_users(&[5]).unwrap()).unwrap_err();
    assert_eq!(error.kind(), wsp::ErrorKind::OutOfRange);
}

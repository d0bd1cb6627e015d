//! The keyword and matrix formats, plans and saved cases by numbers.

#![no_main]

use std::sync::LazyLock;
use wsp::Schema;
use wsp::format::{self, Source};

static SCHEMA: LazyLock<Schema> =
    LazyLock::new(|| stored(include_bytes!("../../tests/formats/stored/keyword.txt")));
static WITH_FLOW: LazyLock<Schema> =
    LazyLock::new(|| stored(include_bytes!("../../tests/formats/stored/policy-v2-flow.toml")));

fn stored(bytes: &[u8]) -> Schema {
    format::load(Source::from_bytes("stored", bytes)).expect("the stored file loads")
}

/// A header may declare millions of users, which is valid but would slow every run.
fn declares_many_users(bytes: &[u8]) -> bool {
    let bytes = Vec::from_iter(bytes.iter().copied().filter(|&byte| byte != 0));
    let mut numbers = bytes.split(|byte| !byte.is_ascii_digit()).filter(|run| !run.is_empty());
    numbers.nth(1).is_some_and(|users| users.len() > 3)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if !declares_many_users(bytes) {
        wsp_fuzz::exercise(bytes, format::load);
    }
    match format::read_plan(&SCHEMA, Source::from_bytes("plan", bytes)) {
        Ok(plan) => drop(SCHEMA.check(&plan).expect("a plan that was read fits its schema")),
        Err(problem) => wsp_fuzz::check_diagnostic(&problem),
    }
    let read = |bytes: &[u8]| format::read_case(&WITH_FLOW, Source::from_bytes("case", bytes));
    match read(bytes) {
        Ok(case) => {
            let text = format::write_case(&case).expect("a small case can be written");
            assert!(read(text.as_bytes()).expect("a saved case loads").facts().eq(case.facts()));
        }
        Err(problem) => wsp_fuzz::check_diagnostic(&problem),
    }
});

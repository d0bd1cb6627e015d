//! Saved cases and JSON requests, under a policy of version 3.

#![no_main]

use std::sync::LazyLock;
use wsp::Monitor;
use wsp::format::{self, Source};

static MONITOR: LazyLock<Monitor> = LazyLock::new(|| {
    let policy = include_bytes!("../../tests/formats/stored/policy-v3.toml");
    let schema = format::load(Source::from_bytes("stored", policy)).expect("the stored file loads");
    Monitor::new(schema).expect("a small policy can be served")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let read = |bytes: &[u8]| MONITOR.load_case(Source::from_bytes("case", bytes));
    match read(bytes) {
        Ok(mut case) => {
            let _ = MONITOR.on(&mut case).claim("pay", "di").expect("the policy has these names");
            let text = case.save().expect("a small case can be written");
            assert!(read(text.as_bytes()).expect("a saved case loads").events().eq(case.events()));
        }
        Err(problem) => wsp_fuzz::check_diagnostic(&problem),
    }
    // A swap must not open whatever file the input names.
    let answer = MONITOR.ask_json_with(bytes, &Default::default(), &|_| Err("no files".into()));
    assert!(answer.starts_with('{') && !answer.trim_end().contains('\n'), "{answer}");
});

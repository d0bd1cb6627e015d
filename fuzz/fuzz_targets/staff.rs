//! Staff lists in CSV, under a policy that names its columns and one that does not.

#![no_main]

use wsp::format::{Loader, Source};

const USUAL_COLUMNS: &str = r#"{"version": 1, "attributes": ["department"],
    "tasks": {"a": {"grant": {"roles": ["employee"]}}, "b": {}},
    "roles": ["employee", "manager", "buyer", "storekeeper", "accountant", "treasurer", "auditor"],
    "constraints": [{"kind": "same-attribute", "attribute": "department", "tasks": ["a", "b"]},
                    {"kind": "any-superior", "subordinate": "a", "superior": "b"}]}"#;

const NAMED_COLUMNS: &str = r#"{"version": 1, "tasks": ["a"], "users": ["Zoë"],
    "staff": {"columns": {"user": "Account", "roles": ["Job", "Status"], "manager": "Boss"}}}"#;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let policy = if bytes.len().is_multiple_of(2) { USUAL_COLUMNS } else { NAMED_COLUMNS };
    wsp_fuzz::exercise(bytes, |staff| {
        Loader::new(Source::from_bytes("policy", policy.as_bytes())).staff(staff).load()
    });
});

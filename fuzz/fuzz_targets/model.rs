//! BPMN models: the starter policy loads, and a case always has a next task or may end.

#![no_main]

use wsp::Case;
use wsp::format::{Importer, Loader, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let policy = match Importer::new(Source::from_bytes("input", bytes)).import() {
        Ok(import) => import.policy.replacen("version = 3\n", "version = 3\nusers = [\"u\"]\n", 1),
        Err(problem) => return wsp_fuzz::check_diagnostic(&problem),
    };
    let load = |model: Source| {
        Loader::new(Source::from_bytes("policy", policy.as_bytes())).process(model).load()
    };
    let schema = load(Source::from_bytes("input", bytes)).expect("a starter policy loads");
    let mut case = Case::new(&schema).expect("there is memory");
    for &byte in bytes.iter().rev().take(40) {
        let next = Vec::from_iter(case.next_tasks().iter());
        if next.is_empty() {
            assert!(case.may_end());
            break;
        }
        case.record(next[usize::from(byte) % next.len()], 0).expect("it may come next");
    }
    wsp_fuzz::exercise(bytes, load);
});

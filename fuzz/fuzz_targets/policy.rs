//! Policies in TOML and JSON.

#![no_main]

use wsp::format::{self, Loader, Source};

const STAFF: &[u8] = include_bytes!("../../tests/formats/stored/staff-v1.csv");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let wants_staff = bytes.windows(5).any(|word| word == b"staff");
    wsp_fuzz::exercise(bytes, |source| match wants_staff {
        true => Loader::new(source).staff(Source::from_bytes("staff", STAFF)).load(),
        false => format::load(source),
    });
});

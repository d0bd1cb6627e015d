//! Sequences of C calls. `tests/ffi` holds the interpreter, so that it can replay what this finds.

#![no_main]

#[macro_use]
#[path = "../../tests/ffi/call.rs"]
mod call;
#[path = "../../tests/ffi/handles.rs"]
mod handles;
#[path = "../../tests/ffi/sequence.rs"]
mod sequence;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    sequence::play(bytes);
});

//! A second Rust static library, with its own copy of the standard library.

/// Unwinds, so that it needs the runtime symbols on which two Rust archives clash.
#[unsafe(no_mangle)]
pub extern "C" fn other_catches_a_panic() -> i32 {
    std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(7))).is_err().into()
}

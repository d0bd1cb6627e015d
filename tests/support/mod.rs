//! Seeded random instances and a brute-force oracle that shares no code with the library.

#![allow(dead_code, clippy::unwrap_used, reason = "each test program uses its own part")]

pub mod instance;
pub mod oracle;
pub mod random;

//! The text around the values of a saved case, and the limits on those.

use crate::error::{Error, Result};
use crate::format::printable::{printable, quoted};

pub(super) const MAX_BYTES: usize = 16 << 20;
const MAX_NOTE_BYTES: u32 = 4096;

pub(super) const FIRST_HEAD: &str = "{\"version\": 1, \"facts\": [";
/// The length stands between these.
pub(super) const SECOND_HEAD: [&str; 2] = ["{\"version\": 2, \"length\": ", ", \"events\": ["];
pub(super) const KIND: &str = "\n  {\"kind\": ";
pub(super) const TASK: &str = ", \"task\": ";
pub(super) const USER: &str = ", \"user\": ";
pub(super) const AT: &str = ", \"at\": ";
pub(super) const POLICY: &str = ", \"policy\": ";
pub(super) const NOTE: &str = ", \"note\": ";
pub(super) const UNDOES: &str = ", \"undoes\": ";
pub(super) const TAIL: &str = "]}\n";

pub(super) fn needs_escapes(text: &str) -> bool {
    // Without an early exit, many bytes are tested at once.
    text.bytes().fold(false, |any, byte| any | matches!(byte, ..b' ' | b'"' | b'\\' | 0x7f))
}

/// Checks the time and the note of an event.
pub(crate) fn check_details(at: Option<&str>, note: Option<&str>) -> Result<()> {
    const LONGEST_TIME: usize = 64;
    // The parser takes more forms than RFC 3339 has, which other readers of the log would not.
    let is_time = |it: &str| {
        matches!(
            it.as_bytes(),
            [_, _, _, _, b'-', .., b'Z' | b'z']
                | [_, _, _, _, b'-', .., b'+' | b'-', _, _, b':', _, _]
        ) && it.len() <= LONGEST_TIME
            && it.as_bytes().get(16) == Some(&b':')
            && it.parse::<jiff::Timestamp>().is_ok()
    };
    if let Some(at) = at.filter(|&at| !is_time(at)) {
        return Err(Error::invalid(format!(
            "{} is no time with an offset, such as 2026-07-10T12:00:00Z",
            printable(&quoted(at))
        )));
    }
    Error::check_limit("bytes in a note", note.map_or(0, str::len), MAX_NOTE_BYTES)
}

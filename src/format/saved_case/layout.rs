//! The text around the values of a saved case, and the limits on those.

use crate::error::{Error, Result};
use crate::format::printable::{printable, quoted};

pub(super) const MAX_BYTES: usize = 16 << 20;
const MAX_NOTE_BYTES: u32 = 4096;
const MAX_FRACTION_DIGITS: usize = 9;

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
    if let Some(at) = at.filter(|&at| !is_time(at.as_bytes())) {
        return Err(Error::invalid(format!(
            "{} is no time with an offset, such as 2026-07-10T12:00:00Z",
            printable(&quoted(at))
        )));
    }
    Error::check_limit("bytes in a note", note.map_or(0, str::len), MAX_NOTE_BYTES)
}

/// Whether it is a time as RFC 3339 has it, or one whose offset lacks the colon, as C's `%z` writes
/// it. Jiff's parser takes more forms, and is slow for the many times of a saved case.
fn is_time(text: &[u8]) -> bool {
    let two = |at: usize, most: u8| match text.get(at..at + 2)? {
        &[tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => {
            Some((tens - b'0') * 10 + (ones - b'0')).filter(|&it| it <= most)
        }
        _ => None,
    };
    let [
        _,
        _,
        _,
        _,
        b'-',
        _,
        _,
        b'-',
        _,
        _,
        b'T' | b't' | b' ',
        _,
        _,
        b':',
        _,
        _,
        b':',
        _,
        _,
        rest @ ..,
    ] = text
    else {
        return false;
    };
    let fraction = match rest {
        [fraction @ .., b'Z' | b'z'] => Some(fraction),
        [fraction @ .., b'+' | b'-', _, _, b':', _, _] => {
            two(text.len() - 5, 23).and(two(text.len() - 2, 59)).and(Some(fraction))
        }
        [fraction @ .., b'+' | b'-', _, _, _, _] => {
            two(text.len() - 4, 23).and(two(text.len() - 2, 59)).and(Some(fraction))
        }
        _ => None,
    };
    let date = || {
        let year = i16::from(two(0, 99)?) * 100 + i16::from(two(2, 99)?);
        jiff::civil::Date::new(year, two(5, 12)? as i8, two(8, 31)? as i8).ok()
    };
    let is_fraction = |it: &[u8]| match it {
        [b'.', digits @ ..] => {
            (1..=MAX_FRACTION_DIGITS).contains(&digits.len())
                && digits.iter().all(u8::is_ascii_digit)
        }
        _ => it.is_empty(),
    };
    fraction.is_some_and(is_fraction)
        && date().and(two(11, 23)).and(two(14, 59)).and(two(17, 60)).is_some()
}

#[test]
fn times_are_those_of_rfc_3339_that_jiff_takes() {
    let good = [
        "2024-02-29T23:59:60Z",
        "2026-07-10 12:00:00.123456789-05:30",
        "2026-07-10t12:00:00.5z",
        "2026-07-10T12:00:00+0200",
    ];
    for text in good {
        assert!(is_time(text.as_bytes()), "{text}");
        for (at, byte) in (0..text.len()).flat_map(|at| b"0369:-+.Zx".map(|byte| (at, byte))) {
            let mut other = text.as_bytes().to_vec();
            other[at] = byte;
            let other = String::from_utf8(other).unwrap();
            let is_jiffs = other.parse::<jiff::Timestamp>().is_ok();
            assert!(is_jiffs || !is_time(other.as_bytes()), "{other}");
        }
    }
    for bad in
        ["2026-02-29T12:00:00Z", "20260710T12Z", "2026-07-10T12:00:00", "2026-07-10T12:00:00.Z", ""]
    {
        assert!(!is_time(bad.as_bytes()), "{bad}");
    }
}

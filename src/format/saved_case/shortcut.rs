//! A service reads a case on every request, so the very text that the writer makes is read here.
//! Anything else, and every mistake, is left to the JSON reader.

use super::layout::*;
use crate::case::{Digest, Event, EventKind, Log};

/// The log, and its version.
pub(super) fn read(bytes: &[u8]) -> Option<(Log, u32)> {
    let mut rest = Rest(str::from_utf8(bytes).ok()?);
    let length = rest.number(SECOND_HEAD[0]);
    rest.skip(if length.is_some() { SECOND_HEAD[1] } else { FIRST_HEAD })?;
    let mut log = Log::with_capacity(bytes.len() / 48, bytes.len() / 2).ok()?;
    // Most turns are allowed under the same policy as the last.
    let mut policy = ("", None);
    while rest.0.strip_prefix('\n').unwrap_or(rest.0) != TAIL {
        rest.skip(if log.len() == 0 { "" } else { "," })?;
        let name = rest.string(KIND)?;
        let kind = EventKind::ALL.into_iter().find(|kind| kind.name() == name)?;
        let mut event = Event::new(kind, rest.string(TASK), rest.string(USER));
        if length.is_some() {
            event.at = rest.string(AT);
            if let Some(text) = rest.string(POLICY) {
                policy = if text == policy.0 { policy } else { (text, Digest::parse(text)) };
                event.policy = Some(policy.1?);
            }
            event.note = rest.string(NOTE);
            if let Some(number) = rest.number(UNDOES) {
                event.undoes = Some(number.checked_sub(1)?);
            }
            check_details(event.at, event.note).ok()?;
        }
        rest.skip("}")?;
        let fits =
            (event.task.is_some(), event.user.is_some()) == (kind.has_task(), kind.has_user());
        (fits && (length.is_some() || kind != EventKind::Assigned))
            .then(|| log.push(event).ok())??;
    }
    length
        .is_none_or(|length| length == log.len())
        .then_some((log, 1 + u32::from(length.is_some())))
}

/// What is left to read. A step that fails takes nothing.
struct Rest<'a>(&'a str);

// Inlined, each compares its key as a constant.
impl<'a> Rest<'a> {
    #[inline(always)]
    fn skip(&mut self, text: &str) -> Option<()> {
        self.0.strip_prefix(text).map(|rest| self.0 = rest)
    }

    #[inline(always)]
    fn string(&mut self, key: &str) -> Option<&'a str> {
        let start = self.0.strip_prefix(key)?.strip_prefix('"')?;
        let end = memchr::memchr(b'"', start.as_bytes())?;
        let value = Some(&start[..end]).filter(|value| !needs_escapes(value))?;
        self.0 = &start[end + 1..];
        Some(value)
    }

    #[inline(always)]
    fn number(&mut self, key: &str) -> Option<usize> {
        let start = self.0.strip_prefix(key)?;
        let (digits, rest) = start.split_at(start.find(|it: char| !it.is_ascii_digit())?);
        let number = digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with('0'))?;
        self.0 = rest;
        Some(number)
    }
}

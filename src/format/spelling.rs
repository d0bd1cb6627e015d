//! Which spellings are one name, and which name a misspelling stands for.

use super::Diagnostic;
use super::printable::{is_printable, quoted, shortened};
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The form in which names are compared: without regard to letter case, spacing, invisible marks,
/// full-width letters or the way in which Unicode composes an accent.
pub(super) fn folded(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase()) {
        return name.into();
    }
    let mut key = String::with_capacity(name.len());
    for word in name.split_whitespace() {
        let start = key.len();
        if word.bytes().all(|byte| byte.is_ascii_graphic()) {
            key += word;
            key[start..].make_ascii_lowercase();
        } else {
            let visible = word.chars().filter(|&c| is_printable(c) && !is_invisible(c));
            let lower = visible.nfkc().flat_map(char::to_lowercase);
            key.extend(lower.map(|c| if c == 'ς' { 'σ' } else { c }).nfc());
        }
        if key.len() > start {
            key.push(' ');
        }
    }
    key.pop();
    key.into()
}

/// The soft hyphen, joiners and variation selectors, which at most shape the letters beside them.
fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{34f}' | '\u{200c}' | '\u{200d}' | '\u{fe00}'..='\u{fe0f}')
}

/// The known name nearest to `name`, if any is near. The work is bounded, so that a typo among
/// millions of names is still reported at once.
pub(super) fn closest<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> Option<S> {
    const MOST_COMPARED_CHARACTERS: usize = 50_000_000;
    const LONGEST_NAME: usize = 256;
    if name.len() > LONGEST_NAME {
        return None;
    }
    let name = folded(name);
    let length = name.chars().count();
    let letters = letter_set(&name);
    let mut most_edits = (length / 3).clamp(1, 4);
    let mut budget = MOST_COMPARED_CHARACTERS;
    let mut best = None;
    for candidate in known {
        let other = folded(candidate.as_ref());
        let other_length = other.chars().count();
        let might_be_near = length.abs_diff(other_length) <= most_edits
            && (letters ^ letter_set(&other)).count_ones() as usize <= 2 * most_edits;
        let cost = candidate.as_ref().len() + if might_be_near { length * other_length } else { 0 };
        let Some(left) = budget.checked_sub(cost) else { break };
        budget = left;
        let edits = if might_be_near { strsim::osa_distance(&name, &other) } else { usize::MAX };
        if edits == 0 {
            return Some(candidate);
        }
        if edits <= most_edits && edits < length {
            best = Some(candidate);
            most_edits = edits - 1;
        }
    }
    best
}

/// One edit changes at most two bits of this set.
fn letter_set(name: &str) -> u64 {
    name.chars().fold(0, |set, letter| set | 1 << (letter as u32 % 64))
}

/// Says that `name` is no known `what`, and suggests the nearest name or lists the first few.
#[cold]
pub(super) fn unknown<S: AsRef<str>>(
    what: &str,
    name: &str,
    known: impl Iterator<Item = S> + Clone,
) -> Diagnostic {
    const MOST_LISTED: usize = 16;
    let problem = Diagnostic::new(format!("unknown {what} {}", quoted(name)));
    if let Some(near) = closest(name, known.clone()) {
        return problem.with_hint(format!("did you mean {}?", quoted(near.as_ref())));
    }
    let shorten = |name: S| shortened(name.as_ref()).into_owned();
    let mut listed: Vec<String> = known.take(MOST_LISTED + 1).map(shorten).collect();
    if let Some(more) = listed.get_mut(MOST_LISTED) {
        *more = "...".into();
    }
    match listed.is_empty() {
        true => problem.with_hint(format!("no {what} is defined")),
        false => problem.with_hint(format!("expected one of: {}", listed.join(", "))),
    }
}

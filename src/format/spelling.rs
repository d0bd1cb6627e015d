//! Which spellings are one name, and which name a misspelling stands for.

use super::Diagnostic;
use super::printable::{quoted, shortened};
use arrayvec::ArrayString;
use icu_casemap::CaseMapper;
use icu_properties::CodePointSetData;
use icu_properties::props::DefaultIgnorableCodePoint;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;

/// The form under which a name is filed: without regard to letter case, spacing, invisible marks,
/// full-width letters, the way in which Unicode composes an accent, or the dot on an i.
pub(super) fn folded(name: &str) -> Cow<'_, str> {
    reduced(name, |word| {
        CaseMapper::new().fold_string(word).replace('ı', "i").replace("i\u{307}", "i")
    })
}

const MOST_ON_STACK: usize = 255;

fn folds_on_stack(name: &str) -> bool {
    name.len() <= MOST_ON_STACK && name.is_ascii()
}

/// Hands `read` the [`folded`] form of a name, if that can be made without the heap.
pub(super) fn folded_on_stack<T>(name: &str, read: impl FnOnce(&str) -> T) -> Option<T> {
    if !folds_on_stack(name) {
        return None;
    } else if is_folded(name) {
        return Some(read(name));
    }
    let mut key = ArrayString::<{ MOST_ON_STACK + 1 }>::new();
    plain_words(name).flat_map(|word| word.chain([b' '])).for_each(|byte| key.push(byte.into()));
    Some(read(key.trim_end()))
}

fn is_folded(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase())
}

/// Whether two spellings may be one name. `I` is the capital of both `i` and the Turkish `ı`, but
/// these two are different letters.
pub(super) fn fits(one: &str, other: &str) -> bool {
    if one.is_ascii() && other.is_ascii() {
        let letters = |name| plain_words(name).flat_map(|word| word.chain([b' ']));
        return letters(one).eq(letters(other));
    }
    let eyes = |name| visible(name).filter(|letter| matches!(letter, 'I' | 'i' | 'İ' | 'ı'));
    let clash = |pair| matches!(pair, ('ı', 'i' | 'İ') | ('i' | 'İ', 'ı'));
    folded(one) == folded(other) && !eyes(one).zip(eyes(other)).any(clash)
}

/// The words of an ASCII name in lower case, without an allocation.
fn plain_words(name: &str) -> impl Iterator<Item = impl Iterator<Item = u8>> {
    let words = name.split_whitespace().filter(|word| word.bytes().any(|b| b.is_ascii_graphic()));
    words.map(|word| word.bytes().filter(u8::is_ascii_graphic).map(|b| b.to_ascii_lowercase()))
}

/// Whether two spellings are the same letter for letter, but for case. Only these can never be two
/// names: `strauß` and `strauss` fit each other, and yet may be two people.
pub(super) fn has_same_letters(one: &str, other: &str) -> bool {
    let lowered = |name| reduced(name, |word| word.to_lowercase().replace('ς', "σ"));
    one == other || lowered(one) == lowered(other)
}

/// The visible words of a name, each brought to one case, with single spaces between them.
fn reduced(name: &str, to_one_case: fn(&str) -> String) -> Cow<'_, str> {
    if is_folded(name) {
        return name.into();
    }
    let mut key = String::with_capacity(name.len() + 1);
    for word in name.split_whitespace() {
        let start = key.len();
        if word.bytes().all(|byte| byte.is_ascii_graphic()) {
            key += word;
            key[start..].make_ascii_lowercase();
        } else {
            key.extend(to_one_case(&String::from_iter(visible(word))).nfc());
        }
        if key.len() > start {
            key.push(' ');
        }
    }
    key.pop();
    key.into()
}

fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&character| !is_invisible(character)).nfkc()
}

pub(super) fn is_invisible(character: char) -> bool {
    character.is_control()
        || !character.is_ascii()
            && CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
}

/// Says that `name` may stand for either of two known names.
#[cold]
pub(super) fn ambiguous(what: &str, name: &str, known: [&str; 2]) -> Diagnostic {
    let [name, first, second] = [name, known[0], known[1]].map(quoted);
    Diagnostic::new(format!("{what} {name} fits both {first} and {second}"))
        .with_hint("spell it exactly as the one that is meant")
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

//! Names that are different as written, but probably not as meant: `Sales` and `Sales.`, `Prüfer`
//! and `Prufer`, `42` and `0042`, and those that Unicode calls confusable (UTS 39).

use crate::format::Result;
use crate::format::spelling::folded;
use crate::memory;
use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};
use unicode_normalization::UnicodeNormalization;
use unicode_security::skeleton;

/// The places of each name that looks like an earlier one, after the first that it looks like; in
/// their order.
pub(super) fn lookalikes<'a>(names: impl Iterator<Item = &'a String>) -> Result<Vec<(u32, u32)>> {
    let (hasher, mut hashes) = (RandomState::new(), Vec::new());
    for (name, place) in names.zip(0..) {
        let mut add = |hash| memory::push(&mut hashes, (hash, place));
        add(hasher.hash_one((true, String::from_iter(skeleton(name)))))?;
        let mut add_outline = |outline: &str| add(hasher.hash_one((false, outline)));
        add_outline(&latinized(&outline(name)))?;
        // A capital may look like a Latin letter where its small letter does not.
        if !name.is_ascii() {
            add_outline(&outline(&latinized(name)))?;
        }
    }
    hashes.sort_unstable();
    hashes.dedup();
    let runs = hashes.chunk_by(|one, other| one.0 == other.0);
    let mut pairs =
        memory::collected(runs.flat_map(|run| run[1..].iter().map(|it| (run[0].1, it.1))))?;
    pairs.sort_unstable_by_key(|&(first, later)| (later, first));
    pairs.dedup();
    Ok(pairs)
}

/// The skeleton of all but ASCII. An outline has no case, and would take `IT`, as `lT`, for `LT`.
fn latinized(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        return name.into();
    }
    let mut latin = String::new();
    for letter in name.nfd() {
        match letter.is_ascii() {
            true => latin.push(letter),
            false => latin.extend(skeleton(letter.encode_utf8(&mut [0; 4]))),
        }
    }
    latin.into()
}

/// For the end of a warning, the letter that tells two names apart where the eye cannot.
pub(super) fn odd_letter([one, other]: [&str; 2]) -> String {
    let only_in = |name: &str, rest: &str| {
        let is_odd = |it: &char| !it.is_ascii() && latinized(&it.to_string()).is_ascii();
        name.chars().filter(is_odd).find(|&it| !rest.contains(it))
    };
    let letter = only_in(one, other).or_else(|| only_in(other, one));
    letter.map_or(String::new(), |it| format!(" (one has the character U+{:04X})", it as u32))
}

/// A number's value, or else the bare letters and digits.
fn outline(name: &str) -> String {
    /// Past this many digits, a float takes two numbers for one.
    const EXACT_DIGITS: usize = 15;
    if let Some(number) = plain_number(name) {
        return number.into();
    }
    match name.parse::<f64>() {
        Ok(number) if number.is_finite() && name.len() <= EXACT_DIGITS => number.to_string(),
        _ => folded(name).nfd().filter(|letter| letter.is_alphanumeric()).collect(),
    }
}

/// A whole number without the zeros that spreadsheets drop before it, or add after its point.
pub(super) fn plain_number(text: &str) -> Option<&str> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let is_whole =
        whole.bytes().all(|digit| digit.is_ascii_digit()) && matches!(fraction, "" | "0" | "00");
    let start = whole.find(|digit| digit != '0').or(whole.len().checked_sub(1))?;
    is_whole.then(|| &whole[start..])
}

//! What exports write where they have no value to write.

use crate::format::Result;
use crate::format::printable::quoted;
use crate::format::spelling::folded;
use crate::format::text::Place;

/// Whether a text is blank or stands for no value. `Na`, `Nan` and `Blank` are names, so such words
/// count only as a program would write them.
pub(super) fn is_placeholder(text: &str) -> bool {
    const LONGEST: usize = 24;
    if text.is_ascii() && text.len() > LONGEST {
        return false;
    }
    let key = folded(text);
    let is_filler = |c: char| c.is_whitespace() || "-‐–—_.?/*#()<>[]{}'\"".contains(c);
    let word = key.trim_matches(is_filler);
    #[rustfmt::skip]
    let is_word = matches!(
        word,
        "" | "n/a" | "n.a" | "n. a" | "n\\a" | "\\n" | "null" | "$null" | "none" | "unknown"
            | "undefined" | "unassigned" | "unspecified" | "not set" | "not applicable"
            | "not available" | "not assigned" | "not specified" | "no value" | "k.a" | "k. a"
            | "not found" | "n.v" | "ref!" | "value!" | "num!" | "div/0!"
    );
    let is_marked =
        word != key && matches!(word, "na" | "nil" | "nv" | "blank" | "empty" | "missing" | "name");
    is_word || is_marked || matches!(text, "NA" | "NaN" | "TBD" | "tbd" | "TBA" | "TBC")
}

/// Whether a text says in words that there is no value of an attribute: `No Department`,
/// `UNKNOWN_UNIT`, `Team not assigned`. A list need not call the attribute as its policy does.
#[rustfmt::skip]
pub(super) fn says_none(text: &str, attribute: &str) -> bool {
    const EITHER_SIDE: [&str; 9] = [
        "none", "unknown", "unassigned", "undefined", "unspecified", "missing", "notassigned", "notset",
        "notspecified",
    ];
    const BEFORE: [&str; 10] =
        ["no", "without", "withouta", "notina", "notinany", "kein", "keine", "ohne", "sans", "sin"];
    const NOUNS: [&str; 12] = [
        "department", "dept", "division", "team", "unit", "group", "office", "location", "costcenter",
        "costcentre", "abteilung", "data",
    ];
    let key = bare(text);
    let is_noun = |noun: &str| {
        let singular = noun.strip_suffix('s').unwrap_or(noun);
        [noun, singular].iter().any(|it| !it.is_empty() && (*it == attribute || NOUNS.contains(it)))
    };
    let mut rests = BEFORE.iter().chain(&EITHER_SIDE).filter_map(|word| key.strip_prefix(word));
    let endings = ["", "assigned", "set", "specified", "given"];
    rests.any(|rest| endings.iter().filter_map(|it| rest.strip_suffix(it)).any(is_noun))
        || EITHER_SIDE.iter().filter_map(|word| key.strip_suffix(word)).any(is_noun)
}

/// The letters and digits of a text, which is how [`says_none`] takes an attribute.
pub(super) fn bare(text: &str) -> String {
    folded(text).chars().filter(|letter| letter.is_alphanumeric()).collect()
}

/// A long number as a spreadsheet rounds it, such as `1.23E+11`, which many numbers share.
pub(super) fn is_rounded(text: &str) -> bool {
    let is_number = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    matches!(text.as_bytes(), [b'1'..=b'9', b'.' | b',' | b'E', ..])
        && text.split_once("E+").is_some_and(|(digits, power)| {
            is_number(digits.get(2..).unwrap_or_default()) && is_number(power)
        })
}

/// PowerShell and JavaScript write the type of a list or an object in place of its content.
pub(super) fn refuse_type_name(text: &str, place: Place) -> Result<()> {
    let namespaces = [
        "Microsoft.ActiveDirectory.Management.",
        "Microsoft.Graph.PowerShell.Models.",
        "Microsoft.Open.AzureAD.Model.",
        "System.Collections.",
        "System.DirectoryServices.",
        "System.Object[]",
        "System.String[]",
        "[object Object]",
    ];
    if !namespaces.iter().any(|start| text.starts_with(start)) {
        return Ok(());
    }
    let cause = format!("the export has the name of a type in place of a value: {}", quoted(text));
    Err(place.error(cause).with_hint(
        "export groups and other lists as text; in PowerShell, give Select-Object the property \
         @{n='MemberOf';e={$_.MemberOf -join ';'}}",
    ))
}

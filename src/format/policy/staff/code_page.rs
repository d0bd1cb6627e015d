//! Checks the guess that a list is in Windows-1252. Read wrongly, a name is another name, and a
//! denial misses it.

use super::settings::Settings;
use crate::format::Result;
use crate::format::charset::Charset;
use crate::format::document::Name;
use crate::format::policy::organisation::Organisation;
use crate::format::policy::symbols::Symbols;
use crate::format::printable::quoted;
use crate::format::spelling::folded;
use crate::format::text::Text;
use crate::memory;
use encoding_rs::WINDOWS_1252;
use std::collections::HashSet;

const RIVALS: [&str; 14] = [
    "cp850",
    "macintosh",
    "windows-1250",
    "windows-1251",
    "windows-1253",
    "windows-1254",
    "windows-1257",
    "iso-8859-2",
    "iso-8859-15",
    "cp852",
    "cp866",
    "koi8-r",
    "shift_jis",
    "gbk",
];
const SET_IT: &str = "set \"staff.encoding\", to \"windows-1252\", \"cp850\", \"macintosh\" or \
                      the like, or save the file as UTF-8";
/// The distinct words that are read in each rival. Past them, the warning still stands.
const MOST_WORDS_TRIED: usize = 20_000;

/// Refuses the guess if the list's words, or the policy's names, show it to be wrong.
pub(super) fn check_guess(
    text: &Text,
    settings: &Settings,
    organisation: &Organisation,
) -> Result<()> {
    if !text.is_guessed {
        return Ok(());
    }
    let names = all_symbols(organisation).flat_map(|symbols| symbols.spellings());
    let names = names.chain(organisation.attributes.names.spellings()).chain(settings.headings());
    let mut known = HashSet::new();
    for word in names.flat_map(|name| foreign_words(name)) {
        memory::allocate(known.len() * size_of::<String>(), || known.try_reserve(1))?;
        known.insert(folded(word));
    }
    let rivals = Vec::from_iter(RIVALS.into_iter().filter_map(Charset::named));
    let mut tried = HashSet::new();
    for word in foreign_words(&text.content) {
        let is_new = !known.is_empty() && tried.len() < MOST_WORDS_TRIED && tried.insert(word);
        let bytes = is_new.then(|| WINDOWS_1252.encode(word).0);
        let rival = bytes.filter(|_| !known.contains(&folded(word))).and_then(|bytes| {
            let mut readings = rivals.iter().map(|rival| (rival.name(), rival.decode(&bytes)));
            readings.find(|(_, reading)| known.contains(&folded(reading)))
        });
        let cause = match rival {
            Some((name, reading)) => {
                format!("in {name}, this is the policy's {}", quoted(&reading))
            }
            None if is_garbled(word) => format!("it would have the word {}", quoted(word)),
            None => continue,
        };
        let cause = format!("the text does not seem to be in Windows-1252: {cause}");
        return Err(text.error(text.offset_of(word), cause).with_hint(SET_IT));
    }
    Ok(())
}

/// Whether the list brought in a user, a role or a value that is not ASCII.
pub(super) fn has_foreign_names(text: &Text, organisation: &Organisation) -> bool {
    listed_names(text, organisation).any(|name| !name.spelling.is_ascii())
}

fn listed_names<'a, 'b>(
    text: &Text,
    organisation: &'b Organisation<'a>,
) -> impl Iterator<Item = Name<'a, 'b>> {
    let names = all_symbols(organisation).flat_map(|it| (0..it.len()).map(|at| it.name(at)));
    names.filter(move |name| std::ptr::eq(name.place.text, text))
}

/// Warns of a name that rests on the guess alone, and of one that has lost letters on its way here.
pub(super) fn warn_of_names(text: &Text, organisation: &Organisation) {
    let first = |is_doubtful: fn(&str) -> bool| {
        let listed = listed_names(text, organisation);
        let name =
            listed.filter(|it| is_doubtful(&it.spelling)).min_by_key(|it| it.place.offset)?;
        Some((name.place, quoted(&name.spelling)))
    };
    if let Some((place, name)) = text.is_guessed.then(|| first(|it| !it.is_ascii())).flatten() {
        place.warn(format!("the text is taken for Windows-1252, in which this is {name}"), SET_IT);
    }
    if let Some((place, name)) = first(has_lost_letters) {
        let hint = "export the list as UTF-8; in PowerShell, with -Encoding UTF8";
        place.warn(format!("{name} seems to have lost letters in the export"), hint);
    }
}

/// Whether a name has what an encoder writes for a letter that it lacks.
fn has_lost_letters(name: &str) -> bool {
    name.contains('\u{fffd}')
        || name.split('?').skip(1).any(|rest| rest.starts_with(char::is_alphabetic))
}

fn all_symbols<'a, 'b>(
    organisation: &'b Organisation<'a>,
) -> impl Iterator<Item = &'b Symbols<'a>> {
    let values = organisation.attributes.properties.iter().map(|property| &property.values);
    [&organisation.users, &organisation.roles.names].into_iter().chain(values)
}

/// The runs of letters that have something past ASCII.
fn foreign_words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_ascii() && !c.is_ascii_alphabetic()).filter(|word| !word.is_ascii())
}

/// Whether a word has a byte that Windows-1252 leaves undefined, a sign or a rare capital amid its
/// letters, or nothing but accented letters, as text in another script comes out.
fn is_garbled(word: &str) -> bool {
    let letters = || word.chars();
    let mut threes = letters().zip(letters().skip(1)).zip(letters().skip(2));
    let is_amid = |((before, sign), after): ((char, char), char)| {
        before.is_ascii_alphabetic()
            && after.is_ascii_lowercase()
            && ("‚ƒ„†‡ˆ‰‹›˜Ÿ¢£¤¥³¹¿".contains(sign)
                || before.is_lowercase() && "ŠŽŒ".contains(sign))
    };
    let is_accented = |letter: char| !letter.is_ascii() && letter.is_alphabetic();
    letters().any(char::is_control)
        || threes.any(is_amid)
        || !letters().any(|letter| letter.is_ascii())
            && letters().filter(|&it| is_accented(it)).count() > 3
}

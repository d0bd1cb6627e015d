//! Numbers as staff lists write them: `10000`, `10,000.50`, `10.000,50` or `10 000`.

use crate::format::Result;
use crate::format::document::{Name, Node};
use crate::format::printable::quoted;

/// Past this many digits, a float takes two numbers for one.
const MAX_DIGITS: usize = 15;

pub(super) fn read_decimal_mark(node: Node) -> Result<char> {
    match &*node.string()? {
        "." => Ok('.'),
        "," => Ok(','),
        _ => Err(node.expected("\".\" or \",\"")),
    }
}

/// The numbers that a text may stand for. Without a decimal mark, both are tried.
pub(super) fn readings(text: &str, decimal_mark: Option<char>) -> impl Iterator<Item = f64> {
    let marks =
        ['.', ','].into_iter().filter(move |&mark| decimal_mark.is_none_or(|it| it == mark));
    marks.filter_map(move |mark| parse(text, mark))
}

/// The number that a value of `attribute` stands for.
pub(super) fn read(value: &Name, decimal_mark: Option<char>, attribute: &str) -> Result<f64> {
    let mut readings = readings(&value.spelling, decimal_mark);
    let text = || quoted(&value.spelling);
    match (readings.next(), readings.next()) {
        (Some(one), Some(other)) if one != other => {
            Err(value.place.error(format!("{} could be {one} or {other}", text())).with_hint(
                format!("set \"decimal-mark\" of the attribute {attribute} to \".\" or \",\""),
            ))
        }
        (Some(number), _) => Ok(number),
        (None, _) => Err(value
            .place
            .error(format!(
                "{} is not a number, but the policy compares {attribute} with one",
                text()
            ))
            .with_hint(format!("write up to {MAX_DIGITS} digits, without a unit or a currency"))),
    }
}

fn parse(text: &str, decimal_mark: char) -> Option<f64> {
    let (sign, digits) = text.strip_prefix(['-', '−']).map_or(("", text), |rest| ("-", rest));
    let (whole, fraction) = digits.split_once(decimal_mark).unwrap_or((digits, "0"));
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let separator = whole.chars().find(|&it| it.is_whitespace() || ".,'’".contains(it));
    let groups = separator.map_or_else(|| vec![whole], |it| whole.split(it).collect());
    let is_grouped_well = match groups[..] {
        // India puts the digits above a thousand in pairs.
        [first, ref middle @ .., last] => {
            first.len() <= 3
                && !first.starts_with('0')
                && [2, 3].iter().any(|&size| middle.iter().all(|group| group.len() == size))
                && last.len() == 3
        }
        _ => true,
    };
    let whole = groups.concat();
    let size = whole.trim_start_matches('0').len() + fraction.trim_end_matches('0').len();
    (is_grouped_well && groups.into_iter().chain([fraction]).all(is_digits) && size <= MAX_DIGITS)
        .then(|| format!("{sign}{whole}.{fraction}").parse().ok())?
}

//! Tables whose keys are fixed. Any other key is an error, since a typo must not drop a rule.

use super::{Entry, Node, Shape};
use crate::format::Result;
use crate::format::printable::quoted;
use crate::format::spelling::{closest, folded, unknown};
use crate::format::text::Place;

/// Keys are compared as names are, and `_` may stand for `-`.
pub(in crate::format) fn is_same_key(one: &str, other: &str) -> bool {
    let dashed = |byte| if byte == b'_' { b'-' } else { byte };
    one == other || folded(one).bytes().map(dashed).eq(folded(other).bytes().map(dashed))
}

pub(in crate::format) struct Fields<'a> {
    pub place: Place<'a>,
    entries: Vec<Entry<'a>>,
}

impl<'a> Node<'a> {
    /// A table that may have only these keys.
    pub fn fields(self, keys: &[&str]) -> Result<Fields<'a>> {
        let fields = self.unchecked_fields()?;
        fields.check(keys)?;
        Ok(fields)
    }

    /// A table in which one key says which others are allowed.
    pub fn unchecked_fields(self) -> Result<Fields<'a>> {
        Ok(Fields { place: self.place(), entries: self.entries()? })
    }
}

impl<'a> Fields<'a> {
    pub fn check(&self, keys: &[&str]) -> Result<()> {
        for (count, (key, _)) in self.entries.iter().enumerate() {
            let spelling = &*key.spelling;
            if !keys.contains(&spelling) && !keys.iter().any(|known| is_same_key(known, spelling)) {
                return Err(key.place.locate(unknown("key", spelling, keys.iter())));
            }
            let mut earlier = self.entries[..count].iter().map(|(key, _)| key);
            if let Some(first) = earlier.find(|other| is_same_key(&other.spelling, spelling)) {
                let problem = key.place.error(format!("duplicate key {}", quoted(spelling)));
                let first = first.place.seen_from(key.place);
                return Err(problem.with_hint(format!("it is first given on {first}")));
            }
        }
        Ok(())
    }

    /// The value of a key. JSON's `null` counts as none.
    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        let (_, value) = self.entries.iter().find(|(name, _)| is_same_key(&name.spelling, key))?;
        Some(*value).filter(|value| value.shape() != Shape::Null)
    }

    pub fn require(&self, key: &str) -> Result<Node<'a>> {
        self.get(key).ok_or_else(|| {
            let is_typo = |(name, _): &&Entry| {
                !is_same_key(&name.spelling, key) && closest(&name.spelling, [key]).is_some()
            };
            match self.entries.iter().take(64).find(is_typo) {
                Some((typo, _)) => typo.place.locate(unknown("key", &typo.spelling, [key].iter())),
                None => self.place.error(format!("the key \"{key}\" is missing")),
            }
        })
    }

    /// The items of a list of `what`, which are none if the key is left out.
    pub fn list(&self, key: &str, what: &str) -> Result<Vec<Node<'a>>> {
        self.get(key).map_or(Ok(Vec::new()), |list| list.items(what))
    }

    /// Checks that a description, which is only for the file's readers, is text.
    pub fn check_description(&self) -> Result<()> {
        self.get("description").map_or(Ok(()), |text| text.expect(Shape::String, "text in quotes"))
    }
}

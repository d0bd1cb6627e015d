//! The two syntaxes, and the limits, names and shapes that they share.

use crate::format::Result;
use crate::format::source::check_size;
use crate::format::text::Place;
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(in crate::format) enum Syntax {
    Toml,
    Json,
}

pub(in crate::format) const MAX_TOML_BYTES: usize = 4 << 20;
const MAX_JSON_BYTES: usize = 128 << 20;

pub(super) const USE_CSV: &str = "a staff list in CSV holds more users than a policy can";

impl Syntax {
    /// None if it is no policy. An instance's header looks like comments in TOML, so what follows
    /// such lines decides.
    pub fn of(content: &str) -> Option<Self> {
        let content = content.trim_start();
        if content.get(.."#Steps:".len()).is_some_and(|start| start.eq_ignore_ascii_case("#Steps:"))
        {
            return None;
        }
        let mut rest = content;
        while rest.starts_with('#') {
            // Past this, only an oversized policy can still be in its comments.
            if content.len() - rest.len() > MAX_TOML_BYTES {
                return Some(Self::Toml);
            }
            rest = rest.split_once('\n')?.1.trim_start();
        }
        match rest.lines().next()? {
            line if line.starts_with('<') => None,
            line if line.starts_with(['{', '/']) => Some(Self::Json),
            line if line.starts_with('[') || line.contains('=') => Some(Self::Toml),
            _ => None,
        }
    }

    pub fn check_size(self, bytes: usize) -> Result<()> {
        let (what, limit) = match self {
            Self::Toml => ("the TOML file", MAX_TOML_BYTES),
            Self::Json => ("the JSON file", MAX_JSON_BYTES),
        };
        check_size(what, bytes as u64, limit).map_err(|problem| problem.with_hint(USE_CSV))
    }
}

/// The most bytes in a name.
const MAX_NAME_BYTES: usize = 1024;

/// A name or key as it was written, without the spaces around it.
pub(in crate::format) struct Name<'a, 'b> {
    pub place: Place<'a>,
    pub spelling: Cow<'b, str>,
}

impl<'a, 'b> Name<'a, 'b> {
    pub fn new(place: Place<'a>, spelling: Cow<'b, str>) -> Result<Self> {
        if spelling.len() > MAX_NAME_BYTES {
            let cause = format!("a name is longer than the limit of {MAX_NAME_BYTES} bytes");
            return Err(place.error(cause).too_large());
        }
        let spelling = match spelling {
            Cow::Borrowed(spelling) => spelling.trim().into(),
            Cow::Owned(spelling) => spelling.trim().to_owned().into(),
        };
        Ok(Self { place, spelling })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Shape {
    Table,
    List,
    String,
    Null,
    /// A number, a truth value or a date.
    Other,
}

//! The versions of the policy format.

use crate::format::Result;
use crate::format::document::{Fields, Node};
use crate::format::text::Place;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Version {
    First = 1,
    Second,
    Third,
}

impl Version {
    /// The version comes first, since a later one may have keys that this one lacks.
    pub fn read(policy: &Fields) -> Result<Self> {
        let version = policy.require("version").map_err(|problem| match problem.hint() {
            Some(_) => problem,
            None => problem.with_hint("a policy starts by setting \"version\" to 3"),
        })?;
        match version.whole_number()? {
            1 => Ok(Self::First),
            2 => Ok(Self::Second),
            3 => Ok(Self::Third),
            other => Err(version
                .error(format!("the policy is in version {other} of the format"))
                .with_hint("this release reads versions 1 to 3")),
        }
    }

    pub fn require_third(self, node: Node, key: &str) -> Result<()> {
        match self {
            Self::Third => Ok(()),
            _ => Err(node
                .error(format!("this use of \"{key}\" needs version 3 of the format"))
                .with_hint("`wsp upgrade` says what else that version would change")),
        }
    }

    /// Something that version 1 has always let pass, and so warns about, and later ones refuse.
    pub fn doubt(self, place: Place, cause: String, hint: impl AsRef<str>) -> Result<()> {
        match self {
            Self::First => place.warn(cause, hint),
            _ => return Err(place.error(cause).with_hint(hint)),
        }
        Ok(())
    }
}

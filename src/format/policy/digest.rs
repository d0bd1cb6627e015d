//! The digest of a policy's files.

use crate::case::Digest;
use crate::format::text::Text;
use sha2::{Digest as _, Sha256};

/// It is the same however the files are named or encoded, and however their lines end.
pub(super) fn of<'a>(texts: impl Iterator<Item = &'a Text<'a>>) -> Digest {
    let mut hasher = Sha256::new();
    for text in texts {
        for lines in text.content.trim_end().split('\r') {
            hasher.update(lines);
        }
        // No UTF-8 has this byte, so a line cannot pass from one file to the next.
        hasher.update([0xff]);
    }
    Digest(hasher.finalize()[..16].iter().fold(0, |all, &byte| all << 8 | u128::from(byte)))
}

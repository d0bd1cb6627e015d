//! What reports show of a policy's files, and no decision needs. It is gathered only on request. The
//! command line uses this, and it is no promise.

use super::text::Text;
use super::{Diagram, Result};
use crate::memory;
use crate::model::User;
use sha2::{Digest, Sha256};

/// See the module.
#[derive(Debug, Default)]
pub struct Background {
    /// The sheets of the model's drawing that show any of its tasks.
    pub diagrams: Vec<Diagram>,
    /// Whether the model has no drawing, so that the one sheet is made from its flow.
    pub is_laid_out: bool,
    /// The name of each file that was read, with the SHA-256 of its bytes in hexadecimal.
    pub files: Vec<(String, String)>,
    pub(super) full_names: FullNames,
}

impl Background {
    /// What the policy or its staff list calls a user in full.
    pub fn full_name(&self, user: User) -> Option<&str> {
        let names = &self.full_names.0;
        Some(&names[names.binary_search_by_key(&user, |it| it.0).ok()?].1)
    }

    pub(super) fn add_file(&mut self, text: &Text) {
        let hash = Sha256::digest(text.bytes);
        self.files.push((text.name.into(), hash.iter().map(|it| format!("{it:02x}")).collect()));
    }
}

/// In the order of the users.
#[derive(Debug, Default)]
pub(super) struct FullNames(Vec<(User, String)>);

impl FullNames {
    /// Users come in rising order, but for their further rows, of which the first with a name counts.
    pub fn add(&mut self, user: User, name: &str) -> Result<()> {
        let at = self.0.partition_point(|it| it.0 < user);
        if !name.is_empty() && self.0.get(at).is_none_or(|it| it.0 != user) {
            memory::expect(name.len())?;
            memory::reserve(&mut self.0, 1)?;
            self.0.insert(at, (user, name.into()));
        }
        Ok(())
    }
}

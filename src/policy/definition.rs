//! What a policy says beyond its schema.

use super::Grants;
use crate::bits::TaskSet;
use crate::case::Digest;
use crate::model::Task;

#[derive(Default)]
pub(crate) struct Definition {
    /// The version of the format. None for a schema that no policy file stands behind.
    pub version: Option<u32>,
    pub digest: Option<Digest>,
    pub grants: Grants,
    /// The names that tasks used to have. A retired task has no number.
    pub former_names: Vec<(String, Option<Task>)>,
    /// The new tasks that a case does without if it is already beyond them.
    pub skip_if_past: TaskSet,
}

//! What a policy's reader hands to the audit about roles, of which a schema otherwise knows nothing.

use super::User;

/// Users who hold the same two or more roles that the policy declares exclusive.
#[derive(Debug)]
pub(crate) struct RoleConflict {
    pub roles: Vec<String>,
    /// Each role through which one of the users has one of those, with that one.
    pub heirs: Vec<(String, String)>,
    pub users: Vec<User>,
}

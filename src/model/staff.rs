//! What a policy says of its users beyond their tasks. No verdict depends on it: it is for the
//! audit, for repairs and for evidence.

use super::User;

#[derive(Debug, Default)]
pub(crate) struct Staff {
    /// Those who are known, but may do nothing. Sorted.
    pub inactive: Vec<User>,
    /// Sorted.
    pub holdings: Vec<Holding>,
    pub role_conflicts: Vec<RoleConflict>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Holding {
    pub user: User,
    pub role: u32,
}

impl Staff {
    /// The roles that `user` holds, without those that they inherit.
    #[cfg(feature = "formats")]
    pub fn roles_of(&self, user: User) -> impl Iterator<Item = u32> + Clone {
        let from = self.holdings.partition_point(|it| it.user < user);
        self.holdings[from..].iter().take_while(move |it| it.user == user).map(|it| it.role)
    }
}

/// Users who hold the same two or more roles that the policy declares exclusive.
#[derive(Debug)]
pub(crate) struct RoleConflict {
    pub roles: Vec<String>,
    /// Each role through which one of the users has one of those, with that one.
    pub heirs: Vec<(String, String)>,
    pub users: Vec<User>,
}

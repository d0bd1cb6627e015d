//! The roles that are groups of a directory. A policy names one by its distinguished name, or by
//! its common name if no other group of the staff list has that.

use super::distinguished::DistinguishedName;
use super::inheritance::Role;
use super::symbols::Symbols;
use crate::format::Result;
use crate::format::document::Name;
use crate::format::printable::quoted;
use crate::format::text::Place;
use crate::memory;

pub(super) struct Directory<'a> {
    groups: Symbols<'a>,
    /// The role that each group is.
    roles: Vec<Role>,
    common_names: Symbols<'a>,
    /// The first group of each common name, and any second.
    bearers: Vec<(u32, Option<u32>)>,
}

impl<'a> Directory<'a> {
    pub fn new(limit: u32) -> Self {
        let [groups, common_names] = [(); 2].map(|()| Symbols::new("role", limit));
        Self { groups, roles: Vec::new(), common_names, bearers: Vec::new() }
    }

    /// Takes note of a role of the policy, if that is a group.
    pub fn declare(&mut self, name: &Name<'a, '_>, role: Role) -> Result<()> {
        if let Some(group) = DistinguishedName::parse(&name.spelling) {
            self.groups.define(&Name::new(name.place, group.whole.into())?)?;
            memory::push(&mut self.roles, role)?;
        }
        Ok(())
    }

    /// The role of a group in the staff list. One that is new gets it from `add_role`.
    pub fn list(
        &mut self,
        group: &DistinguishedName,
        place: Place<'a>,
        add_role: impl FnOnce(&Name<'a, '_>) -> Result<Role>,
    ) -> Result<Role> {
        let whole = Name::new(place, group.whole.as_str().into())?;
        let number = self.groups.intern_by_letters(&whole)?;
        if number as usize == self.roles.len() {
            memory::push(&mut self.roles, add_role(&whole)?)?;
        }
        let common = self.common_names.intern(&Name::new(place, group.name.as_str().into())?)?;
        match self.bearers.get_mut(common as usize) {
            None => memory::push(&mut self.bearers, (number, None))?,
            Some((first, second @ None)) if *first != number => *second = Some(number),
            Some(_) => {}
        }
        Ok(self.roles[number as usize])
    }

    pub fn by_whole_name(&self, spelling: &str) -> Option<Role> {
        let number = self.groups.find(&DistinguishedName::parse(spelling)?.whole)?;
        Some(self.roles[number as usize])
    }

    /// Of `Approvers` or `CN=Approvers`.
    fn bearers_of(&self, spelling: &str) -> Option<(u32, Option<u32>)> {
        let bare = spelling.split_once('=').filter(|_| DistinguishedName::may_start(spelling));
        let common = self.common_names.find(bare.map_or(spelling, |(_, value)| value))?;
        Some(self.bearers[common as usize])
    }

    pub fn first_bearer(&self, name: &Name) -> Option<Role> {
        self.bearers_of(&name.spelling).map(|(first, _)| self.roles[first as usize])
    }

    pub fn by_common_name(&self, name: &Name) -> Result<Option<Role>> {
        let spelling = &*name.spelling;
        match self.bearers_of(spelling) {
            Some((first, Some(second))) => {
                // What tells two groups apart is at their ends, so they are not shortened.
                let [first, second] =
                    [first, second].map(|it| &self.groups.spellings()[it as usize]);
                let role = quoted(spelling);
                let cause =
                    format!("role {role} is ambiguous: it fits \"{first}\" and \"{second}\"");
                Err(name.place.error(cause).with_hint("write the group's whole distinguished name"))
            }
            bearers => Ok(bearers.map(|(only, _)| self.roles[only as usize])),
        }
    }

    /// The first group that has this one of the [`Self::common_names`].
    pub fn bearer(&self, common: u32) -> Role {
        self.roles[self.bearers[common as usize].0 as usize]
    }

    pub fn common_names(&self) -> &[String] {
        self.common_names.spellings()
    }
}

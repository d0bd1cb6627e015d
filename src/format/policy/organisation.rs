//! The people of a policy: their roles, attributes and managers, from the policy itself, the files
//! that it includes and its staff list.

use super::include::{Part, sections};
use super::inheritance::{Role, cycle};
use super::property::Property;
use super::roles::{Holding, Roles};
use super::symbols::{Symbols, each};
use super::version::Version;
use crate::format::Result;
use crate::format::background::FullNames;
use crate::format::document::{Name, Node, Shape, is_same_key};
use crate::format::printable::quoted;
use crate::memory;
use crate::model::{MAX_USERS, User, hierarchy};

const MAX_ATTRIBUTES: u32 = 32;

/// Keys that stand beside attributes, in a user's settings or among a staff list's columns.
const RESERVED_KEYS: [&str; 4] = ["user", "roles", "manager", "description"];
/// A user's key in version 2, and in version 1 unless an attribute has its name.
const ACTIVE: &str = "active";
/// A user's key in version 3. An attribute may have its name, and is then both.
const FULL_NAME: &str = "full-name";

pub(super) struct Organisation<'a> {
    pub version: Version,
    pub users: Symbols<'a>,
    pub roles: Roles<'a>,
    pub holdings: Vec<Holding>,
    pub attributes: Attributes<'a>,
    /// Those who are known, but may do nothing.
    pub inactive: Vec<User>,
    /// None unless they are wanted.
    pub full_names: Option<FullNames>,
    /// The managers of the policy's users, who may be defined later.
    named_managers: Vec<(User, Name<'a, 'a>)>,
    /// The users of the staff list with their managers, or `None` if it lacks a column for them.
    pub listed_managers: Option<Vec<(User, User)>>,
}

impl<'a> Organisation<'a> {
    pub fn read(parts: &[Part<'a>], version: Version, wants_full_names: bool) -> Result<Self> {
        let mut organisation = Self {
            version,
            users: Symbols::new("user", MAX_USERS),
            roles: Roles::read(&sections(parts, "roles"))?,
            holdings: Vec::new(),
            attributes: Attributes::read(&sections(parts, "attributes"), version)?,
            inactive: Vec::new(),
            full_names: wants_full_names.then(FullNames::default),
            named_managers: Vec::new(),
            listed_managers: Some(Vec::new()),
        };
        let attributes = organisation.attributes.names.spellings().to_vec();
        let has_status = organisation.attributes.names.find(ACTIVE).is_none();
        let mut keys = vec!["roles", "manager", "description", ACTIVE];
        keys.extend((version >= Version::Third).then_some(FULL_NAME));
        keys.extend(attributes.iter().map(String::as_str));

        let users = organisation.users.define_numbered(&sections(parts, "users"), version)?;
        for (user, settings) in (0..).zip(users) {
            let Some(settings) = settings else { continue };
            let fields = settings.fields(&keys)?;
            if let Some(name) = fields.get(FULL_NAME).map(Node::label).transpose()?
                && let Some(names) = &mut organisation.full_names
            {
                names.add(user, name.spelling.trim())?;
            }
            for role in fields.list("roles", "roles")? {
                organisation.hold(user, organisation.roles.resolve(&role.name()?)?)?;
            }
            let managers = match fields.get("manager") {
                Some(list) if list.shape() == Shape::List => list.items("users")?,
                one => Vec::from_iter(one),
            };
            for manager in each(managers, Node::name)? {
                if !manager.spelling.is_empty() {
                    memory::push(&mut organisation.named_managers, (user, manager))?;
                }
            }
            if has_status && !fields.get(ACTIVE).map_or(Ok(true), Node::truth)? {
                memory::push(&mut organisation.inactive, user)?;
            }
            for (key, property) in attributes.iter().zip(&mut organisation.attributes.properties) {
                if let Some(value) = fields.get(key) {
                    property.set(user, &value.label()?)?;
                }
            }
        }
        Ok(organisation)
    }

    pub fn hold(&mut self, user: User, role: Role) -> Result<()> {
        Ok(memory::push(&mut self.holdings, Holding { user, role })?)
    }

    /// The sorted pairs of a user and a manager, or `None` if they cannot be known for lack of a column.
    pub fn managers(&mut self) -> Result<Option<Vec<(User, User)>>> {
        let is_known = self.listed_managers.is_some();
        let mut lines = self.listed_managers.take().unwrap_or_default();
        for (user, name) in &self.named_managers {
            memory::push(&mut lines, (*user, self.users.resolve(name)?))?;
        }
        lines.sort_unstable();
        lines.dedup();
        if let Some(users) = hierarchy::find_cycle(self.users.len() as usize, &lines)? {
            let others = users[1..].iter().copied();
            return Err(cycle(&self.users, users[0], others, "managers", "reports to")
                .with_hint("give the person at the top no manager"));
        }
        Ok(is_known.then_some(lines))
    }
}

pub(super) struct Attributes<'a> {
    pub names: Symbols<'a>,
    pub properties: Vec<Property<'a>>,
}

impl<'a> Attributes<'a> {
    fn read(section: &[Node<'a>], version: Version) -> Result<Self> {
        let mut names = Symbols::new("attribute", MAX_ATTRIBUTES);
        let settings = names.define_section(section)?;
        let named = Vec::from_iter(names.spellings().iter().zip(settings));
        let properties = each(named, |(name, it)| Property::read(name, it, version))?;
        for number in 0..names.len() {
            let name = names.name(number);
            let earlier = names.spellings()[..number as usize].iter().map(String::as_str);
            let mut taken =
                earlier.chain(RESERVED_KEYS).chain((version >= Version::Second).then_some(ACTIVE));
            if let Some(key) = taken.find(|key| is_same_key(key, &name.spelling)) {
                let cause = format!("an attribute cannot be named {}", quoted(&name.spelling));
                let hint = format!("the key {} already has a meaning", quoted(key));
                return Err(name.place.error(cause).with_hint(hint));
            }
        }
        Ok(Self { names, properties })
    }
}

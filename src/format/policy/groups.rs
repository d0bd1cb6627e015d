//! Groups of users: everyone, or some by name, by role or by attribute, less some exceptions.

use super::conditions::Condition;
use super::holders::Holders;
use super::inheritance::Role;
use super::organisation::Attributes;
use super::roles::{Holding, Roles};
use super::symbols::Symbols;
use crate::bits::{Mask, TaskSet};
use crate::format::Result;
use crate::format::document::{Name, Node, Shape, is_same_key};
use crate::format::text::Place;
use crate::memory;
use crate::model::User;
use crate::policy::Entry;

const KEYS: &[&str] = &["users", "roles", "everyone", "where", "except"];

/// What a group does to its members. One that restricts lets off whomever a mistake leaves out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effect {
    Permits,
    Restricts,
}

/// A group as written.
struct Group<'a> {
    place: Place<'a>,
    is_everyone: bool,
    users: Vec<User>,
    roles: Vec<Role>,
    conditions: Vec<Condition<'a>>,
    except: Option<Box<Group<'a>>>,
}

impl Group<'_> {
    /// Who is in it, perhaps with repeats.
    fn members(&self, holders: &mut Holders, is_active: &[bool]) -> Result<Vec<User>> {
        let mut members = if self.is_everyone {
            holders.spend(is_active.len(), self.place)?;
            memory::collected(0..is_active.len() as User)?
        } else {
            let holdings = holders.of(&self.roles, self.place)?;
            memory::collected(self.users.iter().copied().chain(holdings.iter().map(|it| it.user)))?
        };
        if let Some(except) = &self.except {
            let mut excepted = except.members(holders, is_active)?;
            excepted.sort_unstable();
            members.retain(|user| excepted.binary_search(user).is_err());
        }
        self.conditions.iter().for_each(|condition| condition.warn_of_named(&self.users));
        let mut doubts = vec![None; self.conditions.len()];
        members.retain(|&user| {
            let verdicts = || self.conditions.iter().map(|it| it.is_met_by(user));
            let is_out = verdicts().any(|it| it == Some(false));
            let unknown = verdicts().position(|it| it.is_none()).filter(|_| !is_out);
            if let Some(place) = unknown.filter(|_| is_active[user as usize]) {
                doubts[place].get_or_insert(user);
            }
            !is_out && unknown.is_none()
        });
        for (condition, user) in self.conditions.iter().zip(doubts) {
            user.into_iter().for_each(|user| condition.warn_of_missing_value(user));
        }
        Ok(members)
    }
}

pub(super) struct Groups<'a> {
    users: &'a Symbols<'a>,
    is_active: &'a [bool],
    roles: &'a Roles<'a>,
    holdings: &'a [Holding],
    attributes: &'a Attributes<'a>,
    pub holders: Holders<'a>,
}

impl<'a> Groups<'a> {
    pub fn new(
        users: &'a Symbols,
        is_active: &'a [bool],
        roles: &'a Roles,
        holdings: &'a [Holding],
        attributes: &'a Attributes,
    ) -> Self {
        let holders = Holders::new(roles, holdings);
        Self { users, is_active, roles, holdings, attributes, holders }
    }

    /// The users of a group that a constraint names, perhaps with repeats.
    pub fn members(&mut self, node: Node, effect: Effect) -> Result<Vec<User>> {
        self.read(node, effect)?.members(&mut self.holders, self.is_active)
    }

    pub fn user(&self, name: &Name) -> Result<User> {
        self.users.resolve(name)
    }

    /// A role that is granted something, and those who hold it, perhaps with repeats.
    pub fn holders_of(&mut self, role: &Name) -> Result<(Role, Vec<User>)> {
        let (place, role) = (role.place, self.roles.named_for(role, false, role.place)?);
        let holdings = self.holders.unlimited(|it| it.of(&[role], place))?;
        Ok((role, memory::collected(holdings.iter().map(|it| it.user))?))
    }

    /// Given a group for some tasks, the tasks in whose groups each user is, and each task's entry.
    pub fn tasks_of_each_user(
        &mut self,
        groups: &[Option<Node>],
        effect: Effect,
    ) -> Result<(Vec<TaskSet>, Vec<Entry>)> {
        let mut entries = Vec::from_iter(groups.iter().map(|_| Entry::default()));
        let mut of_user = memory::filled(TaskSet::EMPTY, self.users.len() as usize)?;
        let mut of_role = memory::filled(TaskSet::EMPTY, self.roles.names.len() as usize)?;
        for (task, node) in groups.iter().enumerate().filter_map(|(it, node)| Some((it, (*node)?)))
        {
            let mut group = self.read(node, effect)?;
            entries[task] =
                Entry { place: node.place().cited(), roles: memory::copied(&group.roles)? };
            // The plain groups of all tasks take one pass over the holdings.
            if group.is_everyone || !group.conditions.is_empty() || group.except.is_some() {
                group.users = self.holders.unlimited(|it| group.members(it, self.is_active))?;
                group.roles.clear();
            }
            group.users.iter().for_each(|&user| of_user[user as usize] |= TaskSet::single(task));
            group.roles.iter().for_each(|&role| of_role[role as usize] |= TaskSet::single(task));
        }
        self.roles.pass_down(&mut of_role);
        self.holdings.iter().for_each(|it| of_user[it.user as usize] |= of_role[it.role as usize]);
        Ok((of_user, entries))
    }

    fn read<'b>(&self, node: Node<'b>, effect: Effect) -> Result<Group<'b>>
    where
        'a: 'b,
    {
        let fields = (node.shape() == Shape::Table).then(|| node.fields(KEYS)).transpose()?;
        let get = |key| fields.as_ref().and_then(|fields| fields.get(key));
        let (user_list, says_everyone) = match node.shape() {
            Shape::List => (Some(node), None),
            Shape::Table => (get("users"), get("everyone").map(Node::truth).transpose()?),
            Shape::String if is_same_key(&node.name()?.spelling, "everyone") => (None, Some(true)),
            _ => {
                return Err(node
                    .expected("a list of users, or a table of \"users\" and \"roles\"")
                    .with_hint("a group may also be \"everyone\""));
            }
        };
        let names_some = user_list.or(get("roles")).is_some();
        if says_everyone == Some(true) && names_some {
            let problem = node.error("this group is everyone, and also names users or roles");
            return Err(problem.with_hint("to leave those out, put them under \"except\""));
        }
        let is_everyone = says_everyone.unwrap_or(!names_some && get("where").is_some());
        if !is_everyone && !names_some && get("except").or(get("where")).is_some() {
            let problem = node.error("this group leaves some out, but has no members");
            return Err(problem.with_hint("to start from all users, set \"everyone\" to true"));
        }
        let restricts = effect == Effect::Restricts;
        if node.shape() == Shape::String
            && !restricts
            && self.roles.names.find("everyone").is_some()
        {
            node.place().warn(
                "this is all users, and not just the holders of the role \"everyone\"",
                "set \"everyone\" to true for the one, or list the role under \"roles\" for the other",
            );
        }
        let opposite = if restricts { Effect::Permits } else { Effect::Restricts };
        let conditions = |it| Condition::read_all(it, self.attributes, self.users, restricts);
        Ok(Group {
            place: node.place(),
            is_everyone,
            users: resolve(
                user_list,
                |name| self.users.resolve(name),
                &self.roles.names,
                "this is a role: list it under \"roles\"",
            )?,
            roles: resolve(
                get("roles"),
                |name| self.roles.named_for(name, restricts, node.place()),
                self.users,
                "this is a user: list them under \"users\"",
            )?,
            conditions: get("where").map_or(Ok(Vec::new()), conditions)?,
            except: get("except").map(|it| self.read(it, opposite).map(Box::new)).transpose()?,
        })
    }
}

fn resolve(
    list: Option<Node>,
    number_of: impl Fn(&Name) -> Result<u32>,
    others: &Symbols,
    mix_up: &str,
) -> Result<Vec<u32>> {
    let Some(list) = list else { return Ok(Vec::new()) };
    super::each(list.items("names")?, |item| {
        let name = item.name()?;
        number_of(&name).map_err(|problem| match others.find(&name.spelling) {
            Some(_) => problem.with_hint(mix_up),
            None => problem,
        })
    })
}

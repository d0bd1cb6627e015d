//! The relations between users that constraints refer to. Each enters the schema when a
//! constraint first uses it.

use super::include::{Part, sections};
use super::organisation::Attributes;
use super::property::NO_VALUE;
use super::symbols::Symbols;
use crate::bits::{Mask, TaskSet};
use crate::format::Result;
use crate::format::document::Node;
use crate::format::text::Place;
use crate::memory;
use crate::model::hierarchy::{MAX_SUPERIORS, find_excess};
use crate::model::{EquivalenceId, Relation, RelationId, SchemaBuilder, Task, User};

const MAX_RELATIONS: u32 = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hierarchy {
    DirectManager,
    AnySuperior,
    SuperiorWithin(u32),
    SuperiorAt(u32),
}

/// What a constraint asks of the pairs of a relation.
#[derive(Clone, Copy)]
pub(super) enum Pairing {
    Related,
    Unrelated,
}

pub(super) struct Relations<'a> {
    users: &'a Symbols<'a>,
    authorized: &'a [TaskSet],
    attributes: &'a Attributes<'a>,
    equivalences: Vec<Option<Equivalence>>,
    /// The sorted pairs of a user and a manager.
    managers: Option<Vec<(User, User)>>,
    hierarchies: Vec<(Hierarchy, RelationId)>,
    names: Symbols<'a>,
    pairs: Vec<Pairs>,
}

struct Pairs {
    pairs: Vec<(User, User)>,
    /// The relation of each pairing that has been used.
    ids: [Option<RelationId>; 2],
}

struct Equivalence {
    id: EquivalenceId,
    /// For each task, a user who may do it and has no value.
    lacking_user: Vec<Option<User>>,
}

impl<'a> Relations<'a> {
    pub fn read(
        parts: &[Part<'a>],
        users: &'a Symbols,
        authorized: &'a [TaskSet],
        attributes: &'a Attributes<'a>,
        managers: Option<Vec<(User, User)>>,
    ) -> Result<Self> {
        let mut names = Symbols::new("relation", MAX_RELATIONS);
        let tables = super::each(sections(parts, "relations"), Node::entries)?;
        let entries = memory::collected(tables.into_iter().flatten())?;
        let pairs = super::each(entries, |(name, settings)| {
            names.define(&name)?;
            let fields = settings.fields(&["description", "pairs"])?;
            let pairs = super::each(fields.require("pairs")?.items("pairs")?, |pair| match users
                .resolve_list(pair)?[..]
            {
                [first, second] => Ok((first, second)),
                _ => Err(pair.error("a pair must have two users")),
            })?;
            Ok(Pairs { pairs, ids: [None; 2] })
        })?;
        let equivalences = attributes.properties.iter().map(|_| None).collect();
        let hierarchies = Vec::new();
        Ok(Self {
            users,
            authorized,
            attributes,
            equivalences,
            managers,
            hierarchies,
            names,
            pairs,
        })
    }

    /// The attribute that `node` names. Everyone who may do one of `tasks` must have it.
    pub fn attribute(
        &mut self,
        builder: &mut SchemaBuilder,
        node: Node,
        tasks: impl Iterator<Item = Task>,
        task_names: &Symbols,
    ) -> Result<EquivalenceId> {
        let names = &self.attributes.names;
        let number = names.resolve_node(node)?;
        let equivalence = match &mut self.equivalences[number as usize] {
            Some(equivalence) => equivalence,
            unmade => {
                let property = &self.attributes.properties[number as usize];
                property.check_comparable(&names.quoted(number))?;
                let values =
                    memory::collected((0..self.users.len()).map(|it| property.value_of(it)))?;
                let mut lacking_user = vec![None; task_names.len() as usize];
                let mut seen = TaskSet::EMPTY;
                for (user, _) in (0..).zip(&values).filter(|&(_, &value)| value == NO_VALUE) {
                    let tasks = self.authorized[user as usize];
                    (tasks & !seen).members().for_each(|task| lacking_user[task] = Some(user));
                    seen |= tasks;
                }
                let id = builder.add_equivalence(&names.name(number).spelling, values)?;
                unmade.insert(Equivalence { id, lacking_user })
            }
        };
        // Neither "same" nor "different" is a safe guess about such a user.
        for task in tasks {
            if let Some(user) = equivalence.lacking_user[task as usize] {
                let (who, what) = (self.users.quoted(user), task_names.quoted(task));
                let attribute = names.quoted(number);
                let cause = format!("user {who} may do {what}, but has no {attribute} to compare");
                let defined = self.users.name(user).place.seen_from(node.place());
                let hint = format!("give the user one on {defined}, or deny them the task");
                return Err(node.error(cause).with_hint(hint));
            }
        }
        Ok(equivalence.id)
    }

    pub fn hierarchy(
        &mut self,
        builder: &mut SchemaBuilder,
        hierarchy: Hierarchy,
        place: Place,
    ) -> Result<RelationId> {
        if let Some(&(_, id)) = self.hierarchies.iter().find(|it| it.0 == hierarchy) {
            return Ok(id);
        }
        if self.hierarchies.len() == MAX_RELATIONS as usize {
            let cause = format!(
                "\"within\" and \"level\" have more values than the limit of {MAX_RELATIONS}"
            );
            return Err(place.error(cause).too_large());
        }
        let lines = self.managers.as_ref().ok_or_else(|| {
            place
                .error("this constraint needs managers, but the staff list has no such column")
                .with_hint("name the column in the policy, as \"manager\" under \"staff.columns\"")
        })?;
        let (name, levels) = match hierarchy {
            Hierarchy::DirectManager => ("direct manager", 1..=1),
            Hierarchy::AnySuperior => ("any superior", 1..=u32::MAX),
            Hierarchy::SuperiorWithin(levels) => ("near superior", 1..=levels),
            Hierarchy::SuperiorAt(level) => ("superior at a level", level..=level),
        };
        let users = self.users.len() as usize;
        let is_tree = lines.is_sorted_by(|one, next| one.0 < next.0);
        let managers = || -> Result<_> {
            let mut managers = memory::filled(None, users)?;
            lines.iter().for_each(|&(user, manager)| managers[user as usize] = Some(manager));
            Ok(managers)
        };
        let relation = match hierarchy {
            Hierarchy::DirectManager if is_tree => Relation::DirectManager(managers()?),
            Hierarchy::AnySuperior if is_tree => Relation::AnySuperior(managers()?),
            Hierarchy::SuperiorWithin(levels) if is_tree => {
                Relation::SuperiorWithin(managers()?, levels)
            }
            _ => {
                if let Some(user) = find_excess(users, lines, *levels.end())? {
                    let user = self.users.quoted(user);
                    let cause =
                        format!("user {user} has more superiors than the limit of {MAX_SUPERIORS}");
                    let hint = "let fewer levels count, with \"within\" or \"level\"";
                    return Err(place.error(cause).with_hint(hint).too_large());
                }
                Relation::Superiors { lines: memory::copied(lines)?, levels }
            }
        };
        let id = builder.add_relation(name, relation)?;
        self.hierarchies.push((hierarchy, id));
        Ok(id)
    }

    /// The list of pairs that `node` names.
    pub fn pairs(
        &mut self,
        builder: &mut SchemaBuilder,
        node: Node,
        pairing: Pairing,
    ) -> Result<RelationId> {
        let number = self.names.resolve_node(node)?;
        let Pairs { pairs, ids } = &mut self.pairs[number as usize];
        if let Some(id) = ids[pairing as usize] {
            return Ok(id);
        }
        let relation = match pairing {
            Pairing::Related => Relation::Pairs(memory::copied(pairs)?),
            Pairing::Unrelated => Relation::Unrelated(memory::copied(pairs)?),
        };
        let id = builder.add_relation(&self.names.name(number).spelling, relation)?;
        Ok(*ids[pairing as usize].insert(id))
    }
}

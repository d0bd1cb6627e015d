//! Numbers the names of one kind, in the order in which they first appear.

use super::version::Version;
use crate::format::document::{Entry, Name, Node, Shape};
use crate::format::name_table::{Fit, NameTable};
use crate::format::printable::quoted;
use crate::format::spelling::{ambiguous, has_same_letters, unknown};
use crate::format::text::Place;
use crate::format::titles::{Titled, Titles};
use crate::format::{Diagnostic, Result};
use crate::memory;
use crate::model::NameIndex;

/// Names that fit each other are compared one by one.
const MAX_ALIKE: usize = 64;

pub(super) struct Symbols<'a> {
    what: &'static str,
    limit: u32,
    table: NameTable,
    places: Vec<Place<'a>>,
    titles: Titles,
}

impl<'a> Symbols<'a> {
    pub fn new(what: &'static str, limit: u32) -> Self {
        Self {
            what,
            limit,
            table: NameTable::default(),
            places: Vec::new(),
            titles: Titles::default(),
        }
    }

    pub fn len(&self) -> u32 {
        self.places.len() as u32
    }

    pub fn spellings(&self) -> &[String] {
        self.table.spellings()
    }

    pub fn into_index(self) -> Box<dyn NameIndex> {
        Box::new(Titled { names: self.table, titles: self.titles })
    }

    /// Gives each name a title, by which it is found too. A blank one is none.
    pub fn add_titles(&mut self, titles: impl Iterator<Item = String>) {
        self.titles = Titles::new(&self.table, titles);
    }

    pub fn reserve(&mut self, more: usize) -> Result<()> {
        memory::reserve(&mut self.places, more)?;
        self.table.reserve(more)
    }

    pub fn quoted(&self, number: u32) -> String {
        quoted(&self.spellings()[number as usize])
    }

    /// A name where it first appeared.
    pub fn name(&self, number: u32) -> Name<'a, '_> {
        let spelling = self.spellings()[number as usize].as_str().into();
        Name { place: self.places[number as usize], spelling }
    }

    pub fn find(&self, spelling: &str) -> Option<u32> {
        self.table.fit(spelling).only()
    }

    pub fn fit(&self, spelling: &str) -> Fit {
        self.table.fit(spelling)
    }

    /// The number of a name that must be known.
    pub fn resolve(&self, name: &Name) -> Result<u32> {
        let number = match self.fit(&name.spelling) {
            Fit::None => (self.at_most_one(name, self.titles.fit(&name.spelling)))
                .map_err(|problem| problem.with_hint("name it by its id")),
            fit => self.at_most_one(name, fit),
        };
        number?.ok_or_else(|| {
            let known = self.spellings().iter().chain(self.titles.spellings());
            name.place.locate(unknown(self.what, &name.spelling, known))
        })
    }

    fn at_most_one(&self, name: &Name, fit: Fit) -> Result<Option<u32>> {
        match fit {
            Fit::None => Ok(None),
            Fit::One(number) => Ok(Some(number)),
            Fit::Several(first, second) => {
                let both = [first, second].map(|number| &*self.spellings()[number as usize]);
                Err(name.place.locate(ambiguous(self.what, &name.spelling, both)))
            }
        }
    }

    pub fn resolve_node(&self, node: Node) -> Result<u32> {
        self.resolve(&node.name()?)
    }

    pub fn resolve_list(&self, list: Node) -> Result<Vec<u32>> {
        each(list.items(&format!("{}s", self.what))?, |item| self.resolve_node(item))
    }

    /// The number of the name that fits, or else of a new one.
    pub fn intern(&mut self, name: &Name<'a, '_>) -> Result<u32> {
        let hash = self.hash(name)?;
        let known = self.at_most_one(name, self.table.fit_hashed(&name.spelling, hash))?;
        known.map_or_else(|| self.add(name, hash), Ok)
    }

    /// The number of the name that has the same letters, or else of a new one.
    pub fn intern_by_letters(&mut self, name: &Name<'a, '_>) -> Result<u32> {
        let hash = self.hash(name)?;
        let is_it = |&(_, other): &(u32, &str)| has_same_letters(other, &name.spelling);
        let known = self.table.candidates(hash).find(is_it).map(|(number, _)| number);
        known.map_or_else(|| self.add(name, hash), Ok)
    }

    fn hash(&self, name: &Name) -> Result<u32> {
        let empty = || name.place.error(format!("the {}'s name is empty", self.what));
        self.table.hash(&name.spelling).ok_or_else(empty)
    }

    fn add(&mut self, name: &Name<'a, '_>, hash: u32) -> Result<u32> {
        let Self { what, limit, .. } = *self;
        let cause = if self.len() == limit {
            format!("there are more {what}s than the limit of {limit}")
        } else if self.table.candidates(hash).count() == MAX_ALIKE {
            format!("more {what}s are spelled almost alike than the limit of {MAX_ALIKE}")
        } else {
            memory::push(&mut self.places, name.place)?;
            return self.table.push(&name.spelling, hash);
        };
        Err(name.place.error(cause).too_large())
    }

    /// Adds a name that must be new.
    pub fn define(&mut self, name: &Name<'a, '_>) -> Result<u32> {
        let next = self.len();
        let number = self.intern_by_letters(name)?;
        if number == next { Ok(number) } else { Err(self.duplicate(name, number)) }
    }

    pub fn duplicate(&self, name: &Name, first: u32) -> Diagnostic {
        let first = self.name(first);
        let mut hint = format!("it is first defined on {}", first.place.seen_from(name.place));
        if first.spelling != name.spelling {
            hint += &format!(
                " as {}; letter case and spacing do not tell names apart",
                quoted(&first.spelling)
            );
        }
        let cause = format!("duplicate {} {}", self.what, quoted(&name.spelling));
        name.place.error(cause).with_hint(hint)
    }

    /// Defines the members of a section, which several files may have, and returns their settings.
    pub fn define_section(&mut self, nodes: &[Node<'a>]) -> Result<Vec<Option<Node<'a>>>> {
        self.define_all(nodes, |node| section(Some(node)))
    }

    /// The settings of each name, from a section whose members must be known.
    pub fn settings_in<'b>(&self, node: Option<Node<'b>>) -> Result<Vec<Option<Node<'b>>>> {
        let mut members = vec![None; self.len() as usize];
        for (name, settings) in section(node)? {
            let number = self.resolve(&name)?;
            if let Some((first, _)) = members[number as usize].replace((name.place, settings)) {
                let problem =
                    name.place.error(format!("duplicate {} {}", self.what, self.quoted(number)));
                return Err(problem
                    .with_hint(format!("it first stands on {}", first.seen_from(name.place))));
            }
        }
        Ok(members.into_iter().map(|member| member?.1).collect())
    }

    /// [`Self::define_section`] for tasks and users, whose numbers hosts store.
    pub fn define_numbered(
        &mut self,
        nodes: &[Node<'a>],
        version: Version,
    ) -> Result<Vec<Option<Node<'a>>>> {
        let what = self.what;
        self.define_all(nodes, |node| Self::in_order(what, node, version))
    }

    fn in_order(what: &str, node: Node<'a>, version: Version) -> Result<Vec<Member<'a>>> {
        let first_mention = |(name, settings): &Member| {
            settings.and_then(Node::first_key).unwrap_or(usize::MAX).min(name.place.offset)
        };
        let mut members = section(Some(node))?;
        let is_swapped = |pair: &&[Member]| first_mention(&pair[0]) > first_mention(&pair[1]);
        match (members.windows(2).find(is_swapped), version) {
            (None, _) => {}
            (Some(pair), Version::First) => {
                let [other, late] = [&pair[0].0, &pair[1].0].map(|name| quoted(&name.spelling));
                pair[1].0.place.warn(
                    format!("{what} {late} is numbered after {other}, but mentioned before"),
                    "keep its tables together; version 2 numbers by first mention",
                );
            }
            (Some(_), _) => members.sort_unstable_by_key(first_mention),
        }
        Ok(members)
    }

    fn define_all(
        &mut self,
        nodes: &[Node<'a>],
        members_of: impl Fn(Node<'a>) -> Result<Vec<Member<'a>>>,
    ) -> Result<Vec<Option<Node<'a>>>> {
        let mut all = Vec::new();
        for &node in nodes {
            let members = members_of(node)?;
            self.reserve(members.len())?;
            memory::reserve(&mut all, members.len())?;
            for (name, settings) in members {
                self.define(&name)?;
                all.push(settings);
            }
        }
        Ok(all)
    }
}

/// A name and its settings.
type Member<'a> = (Name<'a, 'a>, Option<Node<'a>>);

/// The members of a section, which is a list of bare names or a table from names to settings.
fn section<'a>(node: Option<Node<'a>>) -> Result<Vec<Member<'a>>> {
    let Some(node) = node else { return Ok(Vec::new()) };
    match node.shape() {
        Shape::List => each(node.items("names")?, |item| Ok((item.name()?, None))),
        Shape::Table => each(node.entries()?, |(name, settings): Entry| {
            Ok((name, Some(settings).filter(|settings| settings.shape() != Shape::Null)))
        }),
        _ => Err(node.expected("a list of names, or a table from names to their settings")),
    }
}

/// Converts every item, up to the first mistake.
pub(super) fn each<S, T>(items: Vec<S>, mut convert: impl FnMut(S) -> Result<T>) -> Result<Vec<T>> {
    let mut converted = memory::reserved(items.len())?;
    for item in items {
        memory::push(&mut converted, convert(item)?)?;
    }
    Ok(converted)
}

//! A model's XML elements, with their namespaces told by URI.

use crate::format::Diagnostic;
use crate::format::printable::quoted;
use crate::format::text::Place;

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "bpmn"), expect(dead_code, reason = "only the XML reader makes them"))]
pub(super) enum Space {
    /// That of an attribute without a prefix.
    Plain,
    Bpmn,
    Diagram,
    /// Activiti and its descendants: Camunda 7, Flowable and Operaton.
    Activiti,
    Zeebe,
    Jbpm,
    Other,
}

pub(super) struct Attribute {
    pub space: Space,
    /// It is in Activiti's own namespace, which the descendants read only if theirs lacks it.
    pub is_fallback: bool,
    pub name: String,
    pub value: String,
}

pub(in crate::format) struct Element<'a> {
    pub place: Place<'a>,
    pub(super) space: Space,
    pub(super) tag: String,
    pub(super) attributes: Vec<Attribute>,
    /// Those that it declares.
    pub(super) spaces: Vec<Space>,
    /// Those of namespaces that are not known are left out.
    pub(super) children: Vec<Element<'a>>,
    pub(super) text: String,
}

impl<'a> Element<'a> {
    /// Its tag, if it is an element of the standard.
    pub(super) fn kind(&self) -> &str {
        if self.space == Space::Bpmn { &self.tag } else { "" }
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.get_in(Space::Plain, name).next()
    }

    /// The values of an attribute, unless blank. Two namespaces may be one [`Space`].
    pub(super) fn get_in(&self, space: Space, name: &str) -> impl Iterator<Item = &str> {
        let named = self.attributes.iter().filter(move |it| it.space == space && it.name == name);
        named.map(|it| it.value.trim()).filter(|value| !value.is_empty())
    }

    pub(super) fn flag(&self, name: &str) -> Option<bool> {
        self.get(name).map(is_true)
    }

    pub(super) fn all(&self, kind: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |it| it.kind() == kind)
    }

    pub(super) fn child(&self, kind: &str) -> Option<&Self> {
        self.all(kind).next()
    }

    pub(super) fn extensions(&self) -> impl Iterator<Item = &Self> {
        self.all("extensionElements").flat_map(|it| &it.children)
    }

    pub(super) fn zeebe(&self, tag: &str) -> Option<&Self> {
        self.extensions().find(|it| it.space == Space::Zeebe && it.tag == tag)
    }

    /// Itself and all within it, in the order of the file.
    pub(super) fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            waiting.pop().inspect(|element| waiting.extend(element.children.iter().rev()))
        })
    }

    pub fn id(&self) -> &str {
        self.get("id").unwrap_or_default()
    }

    /// On one line, and empty if it has none.
    pub fn name(&self) -> String {
        Vec::from_iter(self.get("name").unwrap_or_default().split_whitespace()).join(" ")
    }

    /// As a message names it: `userTask "approve" ("Approve the invoice")`.
    pub fn cited(&self) -> String {
        match self.name() {
            name if name.is_empty() || name == self.id() => {
                format!("{} {}", self.tag, quoted(self.id()))
            }
            name => format!("{} {} ({})", self.tag, quoted(self.id()), quoted(&name)),
        }
    }

    /// An error whose sentence begins with the element.
    pub fn error(&self, predicate: &str) -> Diagnostic {
        self.place.error(format!("{} {predicate}", self.cited()))
    }

    pub fn warn(&self, predicate: &str, hint: &str) {
        self.place.warn(format!("{} {predicate}", self.cited()), hint);
    }
}

pub(super) fn is_true(value: &str) -> bool {
    value == "1" || value.eq_ignore_ascii_case("true")
}

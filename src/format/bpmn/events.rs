//! What an event waits for or throws.

use super::element::Element;
use super::model::Model;

/// Something that a process throws, for a scope around it to catch.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Signal<'a> {
    pub kind: &'a str,
    /// A catcher without one takes all of its kind.
    pub code: Option<&'a str>,
}

impl Signal<'_> {
    pub fn catches(self, thrown: Self) -> bool {
        self.kind == thrown.kind && self.code.is_none_or(|code| thrown.code == Some(code))
    }
}

pub(super) struct Event<'a> {
    element: &'a Element<'a>,
    definitions: Vec<&'a Element<'a>>,
}

impl<'a> Event<'a> {
    pub fn new(model: &Model<'a>, element: &'a Element<'a>) -> Self {
        let own = element.children.iter().filter(|it| it.kind().ends_with("EventDefinition"));
        let shared = element.all("eventDefinitionRef").filter_map(|it| model.find(&it.text));
        Self { element, definitions: own.chain(shared).collect() }
    }

    pub fn definition(&self, kind: &str) -> Option<&'a Element<'a>> {
        let is_it = |it: &&Element| it.kind().strip_suffix("EventDefinition") == Some(kind);
        self.definitions.iter().copied().find(is_it)
    }

    pub fn signal(&self, model: &Model<'a>) -> Option<Signal<'a>> {
        ["error", "escalation", "cancel"].into_iter().find_map(|kind| {
            let reference = self.definition(kind)?.get(&format!("{kind}Ref"));
            let code = reference.and_then(|it| model.find(it)?.get(&format!("{kind}Code")));
            // To engines an error without a code is any error, but a drawing tells them apart by id.
            let is_apart = |id: &&str| kind != "error" || model.thrown_errors.contains(id);
            Some(Signal { kind, code: code.or(reference.filter(is_apart)) })
        })
    }

    /// The name of the signal that it broadcasts or waits for. Engines match those by name.
    pub fn signal_name(&self, model: &Model<'a>) -> Option<&'a str> {
        let reference = self.definition("signal")?.get("signalRef")?;
        model.find(reference).and_then(|it| it.get("name")).or(Some(reference))
    }

    pub fn is_plain(&self) -> bool {
        self.definitions.is_empty()
    }

    /// Whether something other than its signal can set it off.
    pub fn has_several_triggers(&self) -> bool {
        self.definitions.len() > 1
    }

    pub fn is_interrupting(&self) -> bool {
        let flag = self.element.flag("cancelActivity").or(self.element.flag("isInterrupting"));
        flag.unwrap_or(true) || ["error", "cancel"].iter().any(|it| self.definition(it).is_some())
    }

    /// A timer goes off once unless it has a cycle.
    pub fn may_recur(&self) -> bool {
        let timer = self.definition("timer").filter(|_| !self.has_several_triggers());
        timer.is_none_or(|it| it.child("timeCycle").is_some())
    }

    /// The name by which two link events meet.
    pub fn link_name(&self) -> Option<String> {
        let name = self.definition("link")?.name();
        Some(if name.is_empty() { self.element.name() } else { name })
    }

    /// Whether this link event leads to that one, by a reference from either.
    pub fn refers_to(&self, catcher: &Self) -> bool {
        let names = |link: &Element, key, other: &Self| {
            let ids = [other.element.id(), other.definition("link").map_or("", Element::id)];
            let mut references = link.all(key).filter_map(|it| it.text.trim().rsplit(':').next());
            references.any(|it| !it.is_empty() && ids.contains(&it))
        };
        self.definition("link").is_some_and(|link| names(link, "target", catcher))
            || catcher.definition("link").is_some_and(|link| names(link, "source", self))
    }
}

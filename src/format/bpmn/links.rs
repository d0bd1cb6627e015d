//! Sequence flows and link events, as the exits of nodes.

use super::element::{Element, Space};
use super::events::Event;
use super::model::look_up;
use super::net::{Behaviour, Exits, Id};
use super::parts::{Part, Wiring};
use crate::format::Result;
use crate::format::printable::quoted;
use std::collections::HashMap;

const MAX_INCLUSIVE_INLETS: usize = u32::BITS as usize;

impl<'a> Wiring<'a, '_> {
    /// Gives a part the exits of its outgoing flows.
    pub fn link(&mut self, part: &Part<'a>, parts: &[Part<'a>]) -> Result<()> {
        let (kind, default) = (part.element.kind(), part.element.get("default"));
        let is_exclusive = matches!(kind, "exclusiveGateway" | "eventBasedGateway");
        let has_condition = |flow: &Element| {
            // Where skipping is turned on, Flowable takes a flow's skip expression as its condition.
            flow.child("conditionExpression").is_some()
                || flow.get_in(Space::Activiti, "skipExpression").next().is_some()
        };
        let is_default = |flow: &Element| kind != "parallelGateway" && Some(flow.id()) == default;
        // Such a gateway or a default implies conditions, though the model may have none written.
        let are_all_options = is_exclusive
            || (kind == "inclusiveGateway" || part.outgoing.iter().any(|it| is_default(it.0)))
                && part.outgoing.iter().all(|it| is_default(it.0) || !has_condition(it.0));
        let mut exits = Exits { may_take_several: !is_exclusive, ..Exits::default() };
        for &(flow, target) in &part.outgoing {
            let target = self.way_into(&parts[target])?;
            if is_default(flow) && exits.default.is_none() {
                exits.default = Some(target);
            } else if are_all_options || has_condition(flow) && kind != "parallelGateway" {
                exits.options.push(target);
            } else {
                exits.always.push(target);
            }
        }
        if !exits.always.is_empty() && !exits.options.is_empty() && exits.default.is_none() {
            exits.default = Some(self.add(part.element, Behaviour::Pass)?);
        }
        self.net.nodes[part.exit].exits = exits;
        Ok(())
    }

    /// The node that takes the tokens of one flow into a part.
    fn way_into(&mut self, part: &Part<'a>) -> Result<Id> {
        let is_inclusive = part.element.kind() == "inclusiveGateway";
        if part.incoming < 2 || !is_inclusive && part.element.kind() != "parallelGateway" {
            return Ok(part.entry);
        }
        if is_inclusive && part.incoming > MAX_INCLUSIVE_INLETS {
            let predicate = format!("joins more flows than the limit of {MAX_INCLUSIVE_INLETS}");
            return Err(part.element.error(&predicate).too_large());
        }
        // An inclusive join keeps a word for every node.
        self.grow(part.element, if is_inclusive { 16 } else { 0 })?;
        let inlet = self.add(part.element, Behaviour::Inlet(part.entry))?;
        match &mut self.net.nodes[part.entry].kind {
            Behaviour::Join { inlets, .. } => inlets.push(inlet),
            kind => {
                *kind =
                    Behaviour::Join { inlets: vec![inlet], upstream: is_inclusive.then(Vec::new) }
            }
        }
        Ok(inlet)
    }

    pub fn link_jumps(&mut self, parts: &[Part<'a>]) -> Result<()> {
        let links = |kind: &'static str| {
            let events = parts.iter().filter(move |it| it.element.kind() == kind);
            let events = events.map(|it| (it, Event::new(self.model, it.element)));
            Vec::from_iter(events.filter_map(|(part, it)| Some((part, it.link_name()?, it))))
        };
        let (throws, catchers) = (links("intermediateThrowEvent"), links("intermediateCatchEvent"));
        for (part, name, event) in throws {
            self.grow(part.element, catchers.len() / 8)?;
            let mut fitting = Vec::from_iter(catchers.iter().filter(|it| event.refers_to(&it.2)));
            if fitting.is_empty() {
                fitting.extend(catchers.iter().filter(|it| it.1 == name));
            }
            let [(catcher, ..)] = fitting[..] else {
                let predicate = format!("leads to {} link events, and not to one", fitting.len());
                return Err(part
                    .element
                    .error(&predicate)
                    .with_hint("give one catching link its name"));
            };
            self.net.nodes[part.exit].exits.always.push(catcher.entry);
        }
        Ok(())
    }
}

pub(super) fn read_flows<'a>(
    content: &'a Element<'a>,
    parts: &mut [Part<'a>],
    by_id: &HashMap<&str, usize>,
) -> Result<()> {
    for flow in content.all("sequenceFlow") {
        let [source, target] =
            [("sourceRef", "source"), ("targetRef", "target")].map(|(key, end)| {
                let predicate = match flow.get(key).map(|id| (id, look_up(by_id, id))) {
                    Some((_, Some(&place))) => return Ok(place),
                    Some((id, None)) => {
                        format!("dangles: its {end} {} is not in {}", quoted(id), content.cited())
                    }
                    None => format!("dangles: it has no {end}"),
                };
                Err(flow.error(&predicate).with_hint("connect it or delete it"))
            });
        let (source, target) = (source?, target?);
        parts[source].outgoing.push((flow, target));
        parts[target].incoming += 1;
    }
    Ok(())
}

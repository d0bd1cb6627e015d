//! Warnings of what a model says and its net does not enforce.

use super::element::Element;
use super::events::Event;
use super::model::{Model, loop_maximum};
use super::net::{Behaviour, Net};
use crate::format::printable::quoted;
use std::collections::{BTreeMap, HashMap};

pub(super) fn warn<'a>(model: &Model<'a>, net: &Net<'a>) {
    // Each element comes once, with whether people work in it.
    let mut elements = BTreeMap::<usize, (&Element, bool)>::new();
    for (id, node) in net.nodes.iter().enumerate() {
        let mut within = node.inner.clone().chain([id]);
        elements.entry(node.element.place.offset).or_insert((node.element, false)).1 |=
            within.any(|it| matches!(net.nodes[it].kind, Behaviour::Human(_)));
    }
    let signal = |element| Event::new(model, element).signal_name(model);
    let is_throw = |it: &&Element| matches!(it.kind(), "intermediateThrowEvent" | "endEvent");
    let throws = elements.values().rev().map(|it| it.0).filter(is_throw);
    let throws = HashMap::<_, _>::from_iter(throws.filter_map(|it| Some((signal(it)?, it))));
    // The process's own start events begin other cases.
    let starts = Vec::from_iter(net.nodes[0].element.all("startEvent").map(|it| it.place.offset));
    for (offset, &(element, is_staffed)) in &elements {
        if let Some(throw) = signal(element).and_then(|it| throws.get(&it))
            && !is_throw(&element)
            && starts.binary_search(offset).is_err()
        {
            element.warn(
                &format!(
                    "is taken to come at any time, and not only when {} throws its signal",
                    quoted(throw.id())
                ),
                "if nothing else sends it, draw a sequence flow or an escalation in its place",
            );
        }
        if let Some(rounds) = loop_maximum(element).filter(|&it| it > 1 && is_staffed) {
            element.warn(
                &format!(
                    "is taken to come any number of times, despite its loopMaximum of {rounds}"
                ),
                "to have the limit enforced, draw each round as a task of its own",
            );
        }
    }
}

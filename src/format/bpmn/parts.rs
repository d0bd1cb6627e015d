//! A net while it is made, and the nodes that stand for each element.

use super::element::Element;
use super::model::Model;
use super::net::{Behaviour, Id, Net, Node};
use crate::bits::TaskSet;
use crate::format::{Diagnostic, Result};
use std::collections::HashMap;
use std::ops::Range;

/// A called process counts once for each call.
const MAX_PARTS: usize = 20_000;

/// What the policy makes of a human task.
#[derive(Clone, Copy)]
pub(in crate::format) struct Staffed {
    pub places: TaskSet,
    /// Its count stands for the model's instances, so that those do not repeat.
    pub has_count: bool,
}

/// The nodes of one element of a scope.
pub(super) struct Part<'a> {
    pub element: &'a Element<'a>,
    /// Takes the tokens of its incoming flows.
    pub entry: Id,
    /// Sets off the events that do not interrupt. A token that passes the element by misses it.
    pub start: Id,
    /// Has its outgoing flows.
    pub exit: Id,
    /// Those that hold its token while it is under way.
    pub hosts: Range<Id>,
    pub incoming: usize,
    /// Each flow with its target's place among the parts.
    pub outgoing: Vec<(&'a Element<'a>, usize)>,
}

pub(super) struct Wiring<'a, 'b> {
    pub model: &'b Model<'a>,
    pub tasks: &'b HashMap<&'b str, Staffed>,
    pub net: Net<'a>,
    /// The scopes that are being read, and the nodes that hold their tokens.
    pub around: Vec<(&'a Element<'a>, Id)>,
    /// For each multi-instance activity that is being read, the node that holds all its instances.
    pub multi_instances: Vec<Id>,
    pub size: usize,
}

impl<'a> Wiring<'a, '_> {
    pub fn add(&mut self, element: &'a Element<'a>, kind: Behaviour<'a>) -> Result<Id> {
        self.grow(element, 1)?;
        let (exits, catchers, inner, is_timed) = Default::default();
        self.net.nodes.push(Node { element, kind, exits, catchers, inner, is_timed });
        Ok(self.net.nodes.len() - 1)
    }

    pub fn grow(&mut self, element: &Element, size: usize) -> Result<()> {
        self.size += size;
        match self.size <= MAX_PARTS {
            true => Ok(()),
            false => Err(element
                .error(&format!("takes the process past the limit of {MAX_PARTS} parts"))
                .too_large()),
        }
    }
}

pub(super) fn unsupported(element: &Element, why: &str) -> Diagnostic {
    element.error(&format!("{why}, which is not supported"))
}

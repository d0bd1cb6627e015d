//! What sets off a branch that no flow leads to: the start of a scope, and the events that it catches.

use super::element::{Element, Space, is_true};
use super::events::Event;
use super::model::look_up;
use super::net::{Behaviour, Catcher, Exits, Id, Node};
use super::parts::{Part, Wiring, unsupported};
use crate::format::Result;
use std::collections::HashMap;
use std::ops::Range;

/// An event that is to be attached.
struct Catching<'a, 'b> {
    event: &'b Event<'a>,
    catcher: Catcher,
    may_recur: bool,
    hosts: Range<Id>,
    /// The nodes whose throws it may catch.
    throwers: &'b [Id],
}

impl<'a> Wiring<'a, '_> {
    /// Returns the spawners that it has made.
    pub fn attach_boundaries(
        &mut self,
        parts: &[Part<'a>],
        by_id: &HashMap<&str, usize>,
    ) -> Result<Vec<Id>> {
        let (mut spawners, mut boundaries) = (Vec::new(), Vec::new());
        for part in parts.iter().filter(|it| it.element.kind() == "boundaryEvent") {
            let host = part.element.get("attachedToRef").and_then(|it| look_up(by_id, it));
            let Some(host) = host.map(|&it| &parts[it]).filter(|it| !it.hosts.is_empty()) else {
                return Err(part.element.error("is attached to no activity beside it"));
            };
            boundaries.push((Event::new(self.model, part.element), part, host));
        }
        boundaries.sort_by_key(|it| it.0.signal(self.model).is_some_and(|it| it.code.is_none()));
        for (event, part, host) in
            boundaries.iter().filter(|it| it.0.definition("compensate").is_none())
        {
            let throwers = Vec::from_iter(self.net.nodes[host.hosts.start].inner.clone());
            let catcher = Catcher { node: part.entry, is_inner: false, is_spontaneous: true };
            let may_recur = event.may_recur() || self.is_in_loop(host.entry)?;
            let catching = Catching {
                event,
                catcher,
                may_recur,
                hosts: host.hosts.clone(),
                throwers: &throwers,
            };
            let branch = self.catch(catching, &mut spawners)?;
            self.net.nodes[host.start].exits.always.extend(branch);
        }
        Ok(spawners)
    }

    /// Lets an event come while `hosts` have a token. One that does not interrupt is an optional
    /// branch beside them, whose first node is returned.
    fn catch(&mut self, catching: Catching<'a, '_>, spawners: &mut Vec<Id>) -> Result<Option<Id>> {
        let Catching { event, mut catcher, may_recur, hosts, throwers } = catching;
        let (signal, mut is_thrown, mut can_fail) = (event.signal(self.model), false, false);
        for &id in throwers {
            let node = &self.net.nodes[id];
            match node.kind {
                Behaviour::Throw(thrown) if signal.is_some_and(|it| it.catches(thrown)) => {
                    is_thrown = true;
                    if event.is_interrupting() {
                        self.net.nodes[id].kind = Behaviour::Raise { host: hosts.start, catcher };
                        continue;
                    }
                    let branch = match self.is_in_loop(id)? {
                        true => self.optional_branch(catcher.node, true, spawners)?,
                        false => catcher.node,
                    };
                    self.net.nodes[id].kind = Behaviour::Pass;
                    self.net.nodes[id].exits.always.push(branch);
                }
                Behaviour::Wait { may_fail } => can_fail |= may_fail,
                Behaviour::Human(_) => can_fail |= node.element.kind() == "callActivity",
                _ => {}
            }
        }
        // Any automatic task may throw an error that the model does not show.
        catcher.is_spontaneous = !is_thrown
            || event.has_several_triggers()
            || can_fail && signal.is_some_and(|it| it.kind == "error");
        if event.is_interrupting() {
            hosts.for_each(|host| self.net.nodes[host].catchers.push(catcher));
            return Ok(None);
        }
        if !catcher.is_spontaneous {
            return Ok(None);
        }
        self.optional_branch(catcher.node, may_recur, spawners).map(Some)
    }

    fn is_in_loop(&mut self, id: Id) -> Result<bool> {
        self.grow(self.net.nodes[id].element, 16)?;
        Ok(self.net.downstream(self.net.successors(id).collect())[id])
    }

    fn optional_branch(
        &mut self,
        first: Id,
        may_recur: bool,
        spawners: &mut Vec<Id>,
    ) -> Result<Id> {
        let element = self.net.nodes[first].element;
        // Each spawner takes a few passes over its scope.
        self.grow(element, if may_recur { 64 } else { 0 })?;
        let (node, nothing) =
            (self.add(element, Behaviour::Pass)?, self.add(element, Behaviour::Pass)?);
        let delay = self.add(element, Behaviour::Wait { may_fail: false })?;
        self.net.nodes[delay].exits = Exits::all(vec![first]);
        self.net.nodes[node].exits = Exits::one_of(vec![delay, nothing]);
        spawners.extend(may_recur.then_some(node));
        Ok(node)
    }

    /// Lets an optional branch come again whenever it has ended, unless it runs into others.
    pub fn bound(&mut self, spawner: Id, scope: Id, starts: &Exits) {
        let first = self.net.nodes[spawner].exits.options[0];
        let is_in_branch = self.net.downstream(vec![first]);
        let is_own =
            |id: Id| std::ptr::eq(self.net.nodes[id].element, self.net.nodes[spawner].element);
        let others =
            (scope + 1..self.net.nodes.len()).filter(|&it| !is_in_branch[it] && !is_own(it));
        let ways_in = others.flat_map(|it| self.net.successors(it)).chain(starts.targets());
        let is_shared = self.net.downstream(ways_in.filter(|&it| is_in_branch[it]).collect());
        let is_felt =
            |node: &Node| matches!(node.kind, Behaviour::Human(_) | Behaviour::Join { .. });
        if self.net.nodes.iter().zip(is_shared).any(|(node, is_shared)| is_shared && is_felt(node))
        {
            return self.net.nodes[spawner].element.warn(
                "starts a branch that runs into others, so it is followed only once each time",
                "if it can come more often, give its branch an end of its own",
            );
        }
        let branch = (0..is_in_branch.len()).filter(|&it| is_in_branch[it]);
        self.net.nodes[spawner].kind = Behaviour::Spawner(branch.collect());
        self.net.nodes[spawner].exits = Exits::all(vec![first]);
    }

    /// Where a scope's first tokens go. It also attaches the scope's event sub-processes.
    pub fn starts(
        &mut self,
        content: &'a Element<'a>,
        scope: Id,
        parts: &[Part<'a>],
        spawners: &mut Vec<Id>,
    ) -> Result<Exits> {
        let (handlers, own): (Vec<_>, Vec<_>) = parts.iter().partition(|it| {
            it.element.kind() == "subProcess" && it.element.flag("triggeredByEvent") == Some(true)
        });
        let is_first = |part: &&&Part<'a>| {
            part.incoming == 0
                && part.element.kind() != "boundaryEvent"
                && part.element.flag("isForCompensation") != Some(true)
                && Event::new(self.model, part.element).definition("link").is_none()
        };
        let is_start = |part: &&&Part| part.element.kind() == "startEvent";
        let mut events = Vec::from_iter(own.iter().filter(is_start));
        let is_plain = |part: &&&Part<'a>| Event::new(self.model, part.element).is_plain();
        // A call enters where no trigger is needed.
        if self.net.nodes[scope].element.kind() == "callActivity" && events.iter().any(is_plain) {
            events.retain(is_plain);
        }
        let mut starts = Exits::one_of(events.iter().map(|it| it.entry).collect());
        let unled = Vec::from_iter(
            own.iter().filter(is_first).filter(|it| !is_start(it)).map(|it| it.entry),
        );
        if content.kind() == "adHocSubProcess" || content.get_in(Space::Jbpm, "adHoc").any(is_true)
        {
            for first in unled {
                starts.always.push(self.optional_branch(first, true, spawners)?);
            }
        } else if starts.options.is_empty() {
            starts.always = unled;
        }

        let is_handled = |id: &Id| {
            !handlers
                .iter()
                .any(|it| self.net.nodes[it.hosts.clone()].iter().any(|it| it.inner.contains(id)))
        };
        let throwers = Vec::from_iter((scope + 1..self.net.nodes.len()).filter(is_handled));
        let mut triggers = Vec::new();
        for part in handlers {
            // Only its events lead into it.
            self.net.nodes[part.entry].exits = Exits::default();
            let events =
                part.element.all("startEvent").map(|it| (Event::new(self.model, it), part));
            triggers.extend(events);
        }
        triggers.sort_by_key(|it| it.0.signal(self.model).is_some_and(|it| it.code.is_none()));
        for (event, part) in triggers {
            if event.definition("compensate").is_some() {
                let inner = self.net.nodes[part.hosts.start].inner.clone();
                if self.net.nodes[inner].iter().any(|it| matches!(it.kind, Behaviour::Human(_))) {
                    return Err(unsupported(part.element, "compensates by human work"));
                }
                continue;
            }
            let catcher =
                Catcher { node: part.hosts.start - 1, is_inner: true, is_spontaneous: true };
            let (may_recur, hosts) = (event.may_recur(), scope..scope + 1);
            let catching =
                Catching { event: &event, catcher, may_recur, hosts, throwers: &throwers };
            starts.always.extend(self.catch(catching, spawners)?);
        }
        Ok(starts)
    }
}

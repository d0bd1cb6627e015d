//! Makes the net of a process: nodes for its elements, scope by scope.

use super::caveats;
use super::element::{Element, Space, is_true};
use super::events::Event;
use super::links::read_flows;
use super::model::{
    Model, Work, has_completion_condition, is_node, literal_count, loop_maximum, may_end_early,
};
use super::net::{Behaviour, Exits, Id, Net};
use super::parts::{Part, Staffed, Wiring, unsupported};
use crate::bits::Mask;
use crate::format::Result;
use std::collections::HashMap;

const MAX_NESTING: usize = 16;

/// An activity whose id is not among `tasks` needs nobody.
pub(in crate::format) fn wire<'a>(
    model: &Model<'a>,
    process: &'a Element<'a>,
    tasks: &HashMap<&str, Staffed>,
) -> Result<Net<'a>> {
    let net = Net { nodes: Vec::new() };
    let mut wiring =
        Wiring { model, tasks, net, around: Vec::new(), multi_instances: Vec::new(), size: 0 };
    wiring.scope(process, process)?;
    wiring.net.finish();
    caveats::warn(model, &wiring.net);
    Ok(wiring.net)
}

impl<'a> Wiring<'a, '_> {
    /// Reads the `content` of an element, and returns its entry. The next node holds its token.
    fn scope(&mut self, element: &'a Element<'a>, content: &'a Element<'a>) -> Result<Id> {
        if self.around.iter().any(|it| std::ptr::eq(it.0, content)) {
            return Err(unsupported(element, "calls a process that it lies within"));
        }
        if self.around.len() > MAX_NESTING {
            return Err(element
                .error(&format!("lies deeper than the limit of {MAX_NESTING}"))
                .too_large());
        }
        let (entry, scope) =
            (self.add(element, Behaviour::Pass)?, self.add(element, Behaviour::Scope)?);
        self.around.push((content, scope));
        let (mut parts, mut by_id) = (Vec::new(), HashMap::new());
        self.grow(content, content.children.len())?;
        for child in content.children.iter().filter(|it| is_node(it)) {
            if by_id.insert(child.id(), parts.len()).is_some() && !child.id().is_empty() {
                return Err(child.error("has the id of another element"));
            }
            parts.push(self.part(child)?);
        }
        by_id.remove("");
        read_flows(content, &mut parts, &by_id)?;
        parts.iter().try_for_each(|part| self.link(part, &parts))?;
        self.link_jumps(&parts)?;
        let mut spawners = self.attach_boundaries(&parts, &by_id)?;
        let starts = self.starts(content, scope, &parts, &mut spawners)?;
        spawners.into_iter().for_each(|spawner| self.bound(spawner, scope, &starts));
        self.net.nodes[entry].kind = Behaviour::Entry(starts);
        self.net.nodes[scope].inner = scope + 1..self.net.nodes.len();
        self.around.pop();
        Ok(entry)
    }

    /// As [`Self::scope`], for so many instances in turn.
    fn instances(
        &mut self,
        element: &'a Element<'a>,
        content: &'a Element<'a>,
        count: u32,
    ) -> Result<Id> {
        let entry = self.add(element, Behaviour::Pass)?;
        let (scope, mut last) =
            (self.add(element, Behaviour::Scope)?, self.add(element, Behaviour::Pass)?);
        let early_end =
            may_end_early(element).then(|| self.add(element, Behaviour::Pass)).transpose()?;
        for done in 0..count {
            let instance = self.scope(element, content)?;
            self.net.nodes[last].exits = match early_end.filter(|_| done > 0) {
                Some(end) => Exits::one_of(vec![instance, end]),
                None => Exits::all(vec![instance]),
            };
            last = instance + 1;
        }
        self.net.nodes[entry].kind = Behaviour::Entry(Exits::all(vec![scope + 1]));
        self.net.nodes[scope].inner = scope + 1..self.net.nodes.len();
        Ok(entry)
    }

    fn part(&mut self, element: &'a Element<'a>) -> Result<Part<'a>> {
        self.grow(element, element.children.len() / 8)?;
        let Some(work) = self.model.work(element) else {
            let node = self.add(element, self.gateway_or_event(element)?)?;
            return Ok(Part {
                element,
                entry: node,
                start: node,
                exit: node,
                hosts: 0..0,
                incoming: 0,
                outgoing: Vec::new(),
            });
        };
        let staffed = self.tasks.get(element.id()).copied();
        let looping = element.child("standardLoopCharacteristics");
        let has_instances = element.child("multiInstanceLoopCharacteristics").is_some();
        let has_count = staffed.map_or(literal_count(element).is_some(), |it| it.has_count);
        let has_any_number = has_instances && !has_count;
        let may_be_passed = has_any_number
            || looping.is_some_and(|it| it.flag("testBefore") == Some(true))
            || element.get_in(Space::Activiti, "skipExpression").next().is_some();
        let bypass = may_be_passed.then(|| self.add(element, Behaviour::Pass)).transpose()?;
        let entry = self.add(element, Behaviour::Pass)?;
        let hosts = match (work, staffed) {
            (Work::Nested(content), _) => {
                let (host, depth) = (entry + 2, self.multi_instances.len());
                self.multi_instances.extend(has_instances.then_some(host));
                match literal_count(element) {
                    Some(count) => self.instances(element, content, count)?,
                    None => self.scope(element, content)?,
                };
                self.multi_instances.truncate(depth);
                host..host + 1
            }
            (Work::Human | Work::Unknown, Some(Staffed { places, .. })) => {
                for place in places.members() {
                    let node = self.add(element, Behaviour::Human(place as u8))?;
                    self.net.nodes[node - 1].exits = Exits::all(vec![node]);
                }
                entry + 1..self.net.nodes.len()
            }
            _ => self.add(element, Behaviour::Wait { may_fail: true }).map(|it| it..it + 1)?,
        };
        self.net.nodes[entry].exits = Exits::all(vec![entry + 1]);
        let is_compensation = element.flag("isForCompensation") == Some(true);
        if is_compensation
            && self.net.nodes[entry..].iter().any(|it| matches!(it.kind, Behaviour::Human(_)))
        {
            return Err(unsupported(element, "compensates by human work"));
        }
        let repeats = looping.is_some() && loop_maximum(element) != Some(1) || has_any_number;
        let mut exit = hosts.end - 1;
        if repeats || may_be_passed {
            let onward = self.add(element, Behaviour::Pass)?;
            let again = repeats.then_some(entry + 1);
            self.net.nodes[exit].exits = Exits::one_of(again.into_iter().chain([onward]).collect());
            if let Some(bypass) = bypass {
                self.net.nodes[bypass].exits = Exits::one_of(vec![entry, onward]);
            }
            exit = onward;
        }
        let exit = self.ad_hoc_exit(element, exit)?;
        let (entry, start) = (bypass.unwrap_or(entry), entry);
        Ok(Part { element, entry, start, exit, hosts, incoming: 0, outgoing: Vec::new() })
    }

    /// An ad-hoc sub-process tests its completion condition after each activity. Returns the node
    /// from which the activity's token goes on if that fails.
    fn ad_hoc_exit(&mut self, activity: &'a Element<'a>, exit: Id) -> Result<Id> {
        let Some(&(content, scope)) =
            self.around.last().filter(|it| has_completion_condition(it.0))
        else {
            return Ok(exit);
        };
        let completion = match content.flag("cancelRemainingInstances") {
            Some(false) => Behaviour::Pass,
            _ => Behaviour::Terminate(scope),
        };
        let (end, onward) = (self.add(activity, completion)?, self.add(activity, Behaviour::Pass)?);
        self.net.nodes[exit].exits = Exits::one_of(vec![onward, end]);
        Ok(onward)
    }

    fn gateway_or_event(&self, element: &'a Element<'a>) -> Result<Behaviour<'a>> {
        let event = Event::new(self.model, element);
        Ok(match element.kind() {
            "eventBasedGateway" if element.get("eventGatewayType") == Some("Parallel") => {
                return Err(unsupported(element, "waits for all its events"));
            }
            "startEvent" | "endEvent" | "boundaryEvent" if event.definition("link").is_some() => {
                return Err(unsupported(element, "is a link but no intermediate event"));
            }
            "exclusiveGateway" | "eventBasedGateway" | "parallelGateway" | "inclusiveGateway"
            | "startEvent" | "boundaryEvent" => Behaviour::Pass,
            "intermediateCatchEvent" if event.definition("link").is_some() => Behaviour::Pass,
            "intermediateCatchEvent" => Behaviour::Wait { may_fail: false },
            "endEvent" | "intermediateThrowEvent" => match event.definition("terminate") {
                Some(terminate) => {
                    let is_set = |flag| terminate.get_in(Space::Activiti, flag).any(is_true);
                    Behaviour::Terminate(match self.multi_instances.last() {
                        _ if is_set("terminateAll") => self.around[0].1,
                        Some(&all) if is_set("terminateMultiInstance") => all,
                        _ => self.around[self.around.len() - 1].1,
                    })
                }
                None => event.signal(self.model).map_or(Behaviour::Pass, Behaviour::Throw),
            },
            _ => return Err(element.error("is not supported")),
        })
    }
}

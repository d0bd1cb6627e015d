//! A net as a tree of steps, where its regions nest. No state is listed, so its width costs nothing.

use super::element::Element;
use super::fragment::Fragment;
use super::net::{Behaviour, Exits, Id, Net};
use super::reduction::{END, Graph, Join, START, Split, Taken};
use crate::bits::{Mask, TaskSet};
use crate::flow::Step;
use std::collections::{BTreeMap, HashMap};

/// Fails with a node at or near what no step can say.
type Reading<T> = Result<T, Id>;

/// The flow of a net that has so many `tasks`, or else an element that keeps it from having steps.
pub(super) fn steps<'a>(net: &Net<'a>, tasks: usize) -> Result<Step, &'a Element<'a>> {
    let mut reader = Reader { net, scopes: HashMap::new(), seen: TaskSet::EMPTY };
    // Inner scopes come later, so this order needs no recursion.
    for (entry, node) in net.nodes.iter().enumerate().rev() {
        if let Behaviour::Entry(starts) = &node.kind {
            let reading = reader.scope(entry + 1, starts);
            reader.scopes.insert(entry, reading);
        }
    }
    let step = reader.inner(0).and_then(|whole| {
        let is_missing = |id: &Id| {
            matches!(net.nodes[*id].kind, Behaviour::Human(it) if !reader.seen.has(it.into()))
        };
        let step = whole.step.filter(|it| it.validate(tasks as u32).is_ok());
        step.ok_or_else(|| (0..net.nodes.len()).find(is_missing).unwrap_or(0))
    });
    step.map_err(|id| net.nodes[id].element)
}

struct Reader<'a, 'b> {
    net: &'b Net<'a>,
    /// By their entries.
    scopes: HashMap<Id, Reading<Fragment>>,
    seen: TaskSet,
}

impl Reader<'_, '_> {
    fn scope(&mut self, scope: Id, starts: &Exits) -> Reading<Fragment> {
        let (net, mut graph, mut vertices) = (self.net, Graph::new(), BTreeMap::new());
        let mut waiting = Vec::from_iter(starts.targets());
        while let Some(id) = waiting.pop() {
            // An escalation that does not interrupt sends a token out of its scope.
            if !net.nodes[scope].inner.contains(&id) {
                return Err(id);
            }
            vertices.entry(id).or_insert_with(|| {
                waiting.extend(net.successors(id));
                match &net.nodes[id].kind {
                    Behaviour::Join { upstream: None, .. } => {
                        graph.add(Join::Parallel, Split::Exclusive)
                    }
                    Behaviour::Join { .. } => graph.add(Join::Inclusive, Split::Exclusive),
                    Behaviour::Spawner(_) => graph.add(Join::Exclusive, Split::Recurring),
                    _ => graph.add(Join::Exclusive, Split::Exclusive),
                }
            });
        }
        let first = split(&mut graph, starts, &vertices);
        graph.connect(START, first, Fragment::default());
        // The node that each vertex is made for.
        let mut owners = BTreeMap::from([(first, scope)]);
        for (&id, &vertex) in &vertices {
            let node = &net.nodes[id];
            let fragment = self.fragment(id, scope, &vertices)?;
            let target = match node.kind {
                Behaviour::Inlet(join) => vertices[&join],
                Behaviour::Entry(_) => vertices[&(id + 1)],
                _ if fragment.terminates => END,
                _ => split(&mut graph, &node.exits, &vertices),
            };
            graph.connect(vertex, target, fragment);
            for catcher in &node.catchers {
                graph.connect(vertex, *vertices.get(&catcher.node).ok_or(id)?, Fragment::default());
            }
            owners.entry(target).or_insert(id);
            owners.insert(vertex, id);
        }
        let culprit = |left: Vec<usize>| {
            let nodes = left.iter().filter_map(|it| owners.get(it).copied());
            // What lies around the fault is left over too, and that is mostly parallel gateways.
            nodes.min_by_key(|&it| {
                let kind = net.nodes[it].element.kind();
                (kind == "parallelGateway", !kind.ends_with("Gateway"), it)
            })
        };
        let mut whole = graph.reduce().map_err(|left| culprit(left).unwrap_or(scope))?;
        whole.terminates = false;
        if net.nodes[scope].catchers.is_empty() { Ok(whole) } else { Err(scope) }
    }

    /// What happens while a token is on a node.
    fn fragment(&mut self, id: Id, scope: Id, reached: &BTreeMap<Id, usize>) -> Reading<Fragment> {
        let node = &self.net.nodes[id];
        match &node.kind {
            Behaviour::Human(instance) => {
                let task = TaskSet::single((*instance).into());
                // A step has all the instances of its task, with no way out between them.
                let is_further = matches!(self.net.nodes[id - 1].kind, Behaviour::Human(_));
                if self.seen.meets(task) || is_further && !node.catchers.is_empty() {
                    return Err(id);
                }
                self.seen |= task;
                Ok(if is_further {
                    Fragment::default()
                } else {
                    Fragment::task((*instance).into())
                })
            }
            Behaviour::Entry(_) => self.inner(id),
            Behaviour::Join { inlets, upstream: None }
                if !inlets.iter().all(|it| reached.contains_key(it)) =>
            {
                Err(id)
            }
            Behaviour::Terminate(ended) if *ended == scope => Ok(Fragment::termination()),
            Behaviour::Throw(signal) if signal.kind == "escalation" => Ok(Fragment::default()),
            Behaviour::Throw(_) if scope == 1 && node.exits.targets().next().is_none() => {
                Ok(Fragment::termination())
            }
            Behaviour::Terminate(_) | Behaviour::Throw(_) | Behaviour::Raise { .. } => Err(id),
            _ => Ok(Fragment::default()),
        }
    }

    fn inner(&mut self, entry: Id) -> Reading<Fragment> {
        self.scopes.remove(&entry).unwrap_or(Err(entry))
    }
}

/// Adds the vertex from which tokens take these exits.
fn split(graph: &mut Graph, exits: &Exits, vertices: &BTreeMap<Id, usize>) -> usize {
    let Exits { always, options, may_take_several, default } = exits;
    let mut add = |split, groups: &[(&[Id], Taken)]| {
        let vertex = graph.add(Join::Exclusive, split);
        for &(targets, taken) in groups {
            targets
                .iter()
                .for_each(|it| graph.branch(vertex, vertices[it], taken, Fragment::default()));
        }
        vertex
    };
    let all = [
        (&always[..], Taken::Always),
        (&options[..], Taken::OnCondition),
        (default.as_slice(), Taken::ByDefault),
    ];
    match (always.len(), options.len()) {
        (0, 0) if default.is_none() => END,
        (_, 0) => add(Split::Parallel, &all),
        (0, 1) => add(Split::Exclusive, &all),
        _ if *may_take_several => add(Split::Inclusive, &all),
        _ => {
            let (fork, choice) =
                (add(Split::Parallel, &all[..1]), add(Split::Exclusive, &all[1..]));
            graph.connect(fork, choice, Fragment::default());
            fork
        }
    }
}

//! Shortens a clause. Each literal that the others imply is dropped, and then those of each level
//! are replaced by their implication point, where that brings in nothing from other levels.

use super::graph::{Graph, Mark};
use crate::bits::Mask;
use crate::engine::Stop;
use crate::engine::search::state::Node;
use crate::engine::search::tuning::{MINIMIZATION_DEPTH, SHRINKING_STEPS};
use arrayvec::ArrayVec;
use std::cmp::Reverse;

/// Takes the nodes of a clause below the conflict's level, and leaves the latest first.
pub(super) fn shorten<M: Mask>(nodes: &mut Vec<Node>, graph: &mut Graph<M>) -> Result<(), Stop> {
    let levels = nodes.iter().fold(0, |levels, &node| levels | level_bit(graph.level(node)));
    let mut kept = 0;
    for index in 0..nodes.len() {
        nodes[kept] = nodes[index];
        kept += usize::from(!follows(nodes[index], levels, MINIMIZATION_DEPTH, graph)?);
    }
    nodes.truncate(kept);

    nodes.sort_unstable_by_key(|node| Reverse(node.position));
    let (mut kept, mut start) = (0, 0);
    while let Some(&first) = nodes.get(start) {
        let len = nodes[start..].partition_point(|&node| graph.level(node) == graph.level(first));
        if let Some(point) = implication_point(&nodes[start..start + len], levels, graph)? {
            nodes[kept] = point;
            kept += 1;
        } else {
            nodes.copy_within(start..start + len, kept);
            kept += len;
        }
        start += len;
    }
    nodes.truncate(kept);
    Ok(())
}

/// The one node from which these of one level follow, given the clause's lower levels.
fn implication_point<M: Mask>(
    nodes: &[Node],
    levels: u64,
    graph: &mut Graph<M>,
) -> Result<Option<Node>, Stop> {
    let Ok(mut open) = ArrayVec::<Node, SHRINKING_STEPS>::try_from(nodes) else { return Ok(None) };
    let level = graph.level(open[0]);
    for _ in 0..SHRINKING_STEPS {
        // A pair that follows from an event comes after it.
        let lateness = |&index: &usize| (open[index].position, !graph.is_asserted(open[index]));
        let Some(latest) = (0..open.len()).max_by_key(lateness).filter(|_| open.len() > 1) else {
            return Ok(open.pop());
        };
        graph.expand(open.swap_remove(latest))?;
        while let Some(node) = graph.workspace.nodes.pop() {
            let is_covered = if graph.level(node) < level {
                is_implied(node, levels, MINIMIZATION_DEPTH, graph)?
            } else {
                let is_open = open.iter().any(|other| other.literal == node.literal);
                !node.literal.is_narrowing() && (is_open || open.try_push(node).is_ok())
            };
            if !is_covered {
                graph.workspace.nodes.clear();
                return Ok(None);
            }
        }
    }
    Ok(None)
}

/// Whether a node is in the clause or follows from it. The clause's levels are given modulo 64.
fn is_implied<M: Mask>(
    node: Node,
    levels: u64,
    depth: u32,
    graph: &mut Graph<M>,
) -> Result<bool, Stop> {
    if graph.mark(node) == Mark::Unseen && !is_hopeless(node, levels, graph) {
        let follows = follows(node, levels, depth, graph)?;
        graph.set_mark(node, if follows { Mark::Implied } else { Mark::NotImplied });
    }
    Ok(graph.mark(node) == Mark::Implied)
}

/// Whether the clause implies the reason of a node.
fn follows<M: Mask>(
    node: Node,
    levels: u64,
    depth: u32,
    graph: &mut Graph<M>,
) -> Result<bool, Stop> {
    if depth == 0 || graph.is_decision(node) {
        return Ok(false);
    }
    let start = graph.workspace.nodes.len();
    graph.expand(node)?;
    let antecedents = start..graph.workspace.nodes.len();
    let mut follows =
        !graph.workspace.nodes[start..].iter().any(|&node| is_hopeless(node, levels, graph));
    for index in antecedents.rev() {
        follows = follows && is_implied(graph.workspace.nodes[index], levels, depth - 1, graph)?;
    }
    graph.workspace.nodes.truncate(start);
    Ok(follows)
}

fn is_hopeless<M: Mask>(node: Node, levels: u64, graph: &Graph<M>) -> bool {
    match graph.mark(node) {
        Mark::Unseen => levels & level_bit(graph.level(node)) == 0,
        mark => mark == Mark::NotImplied,
    }
}

fn level_bit(level: u32) -> u64 {
    1 << (level % 64)
}

//! Draws the flow of a model that has no coordinates, from the top down. It is the usual layered
//! layout: loops are turned round, each node goes below all that lead to it, and an arrow takes a slot
//! in each row that it passes, so that it crosses no shape.

use super::{Bounds, Connection, Diagram, Figure};
use crate::bits::{Mask, TaskSet};
use crate::flow::{Flow, View};
use crate::model::{Schema, Task};
use std::collections::{BTreeSet, HashSet};

/// A larger drawing could not be read.
const MOST_ARROWS: usize = 400;
/// The most states of the flow that are visited.
const MOST_STATES: usize = 20_000;
const ROW_HEIGHT: f64 = 64.0;
const ROW_GAP: f64 = 44.0;
const SLOT_WIDTH: f64 = 170.0;
/// For an arrow that passes a row.
const PASSAGE_WIDTH: f64 = 40.0;

/// A start, the tasks, an end, and the arrows between them. None without a flow, or if it is too large.
pub(super) fn diagram(schema: &Schema) -> Option<Diagram> {
    let tasks = schema.counts().tasks(schema.all_tasks()).len() as usize;
    let arrows = arrows(schema, schema.flow()?, tasks + 1).filter(|it| it.len() <= MOST_ARROWS)?;
    let (middles, routes) = arrange(tasks + 2, &arrows);
    let figures = Vec::from_iter(middles.iter().enumerate().map(|(node, &(x, y))| {
        let task = (1..=tasks).contains(&node).then(|| node as Task - 1);
        let name =
            task.and_then(|it| schema.task_title(it).map(Into::into).or(schema.task_name(it)));
        let (kind, width, height) = match (task, node) {
            (Some(_), _) => ("task", 130.0, ROW_HEIGHT),
            (None, 0) => ("startEvent", 30.0, 30.0),
            (None, _) => ("endEvent", 30.0, 30.0),
        };
        let bounds = Bounds { left: x - width / 2.0, top: y - height / 2.0, width, height };
        let name = name.unwrap_or_default().into();
        Figure { kind: kind.into(), name, task, host: None, bounds, label: None }
    }));
    let connections = arrows.iter().zip(routes).map(|(&(source, target), route)| Connection {
        kind: "sequenceFlow".into(),
        name: String::new(),
        ends: Some((source, target)),
        points: points(figures[source].bounds, &route, figures[target].bounds),
        label: None,
    });
    Some(Diagram { connections: connections.collect(), figures })
}

/// From each task to those that can come right after it, but not to those that merely run beside it.
/// The start is node 0, and the tasks follow it.
fn arrows(schema: &Schema, flow: &Flow, end: usize) -> Option<Vec<(usize, usize)>> {
    let node = |instance: usize| schema.counts().task(instance as Task) as usize + 1;
    let ahead = |state| flow.continuations(&[state], View::avoiding(TaskSet::EMPTY));
    let mut arrows = BTreeSet::new();
    let mut link = |source, targets: TaskSet, may_end: bool| {
        let targets = targets.members().map(node).chain(may_end.then_some(end));
        arrows.extend(targets.map(|target| (source, target)));
    };
    link(0, ahead(0)?.next, ahead(0)?.may_end);
    let (mut waiting, mut seen) = (vec![0], HashSet::from([0]));
    while let Some(state) = waiting.pop().filter(|_| seen.len() <= MOST_STATES) {
        for task in ahead(state)?.next.members() {
            let after = flow.proceed(state, task)?;
            let is_beside = |other| {
                let swapped = flow.proceed(state, other).and_then(|it| flow.proceed(it, task));
                other != task
                    && (node(other) == node(task) || swapped == flow.proceed(after, other))
            };
            let later = ahead(after)?;
            link(node(task), later.next.filtered(|other| !is_beside(other)), later.may_end);
            waiting.extend(seen.insert(after).then_some(after));
        }
    }
    (seen.len() <= MOST_STATES).then(|| Vec::from_iter(arrows))
}

type Point = (f64, f64);

/// An arrow through the middles of some slots. One that leads up keeps to the left of those that lead down.
fn points(source: Bounds, route: &[Point], target: Bounds) -> Vec<Point> {
    let side = |it: Bounds| (it.left, it.top + it.height / 2.0);
    if source == target {
        let (x, y) = side(source);
        return vec![(x, y + 8.0), (x - 16.0, y + 8.0), (x - 16.0, y - 8.0), (x, y - 8.0)];
    }
    let down = if source.top < target.top { 1.0 } else { -1.0 };
    let edge = |it: Bounds, sign: f64| {
        let share = if down > 0.0 { 0.5 } else { 0.3 };
        (it.left + it.width * share, side(it).1 + sign * it.height / 2.0)
    };
    let reach = down * ROW_HEIGHT / 2.0;
    let passes = route.iter().flat_map(|&(x, y)| [(x, y - reach), (x, y + reach)]);
    [edge(source, down)].into_iter().chain(passes).chain([edge(target, -down)]).collect()
}

/// The middle of each node, and of each slot that each arrow passes.
fn arrange(nodes: usize, arrows: &[(usize, usize)]) -> (Vec<Point>, Vec<Vec<Point>>) {
    let mut rows = rows(nodes, arrows);
    // For each node or passage, those in the row above that lead to it.
    let mut above = vec![Vec::new(); nodes];
    let routes = Vec::from_iter(arrows.iter().map(|&(source, target)| {
        let is_down = rows[source] < rows[target];
        let (mut upper, lower) = if is_down { (source, target) } else { (target, source) };
        let mut route = Vec::new();
        for row in rows[upper] + 1..rows[lower] {
            above.push(vec![upper]);
            upper = rows.len();
            rows.push(row);
            route.push(upper);
        }
        above[lower].extend((upper != lower).then_some(upper));
        if !is_down {
            route.reverse();
        }
        route
    }));
    let (mut middles, mut slots) = (vec![(0.0, 0.0); rows.len()], Vec::from_iter(0..rows.len()));
    slots.sort_by_key(|&slot| rows[slot]);
    let width = |slot: usize| if slot < nodes { SLOT_WIDTH } else { PASSAGE_WIDTH };
    for row in slots.chunk_by(|&one, &other| rows[one] == rows[other]) {
        let wish = |slot: usize| {
            above[slot].iter().map(|&it| middles[it].0).sum::<f64>()
                / above[slot].len().max(1) as f64
        };
        let mut wishes = Vec::from_iter(row.iter().map(|&slot| (wish(slot), slot)));
        wishes.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut right = f64::MIN;
        for &(wish, slot) in &wishes {
            let x = wish.max(right + width(slot) / 2.0);
            middles[slot] = (x, rows[slot] as f64 * (ROW_HEIGHT + ROW_GAP));
            right = x + width(slot) / 2.0;
        }
        let drift = wishes.iter().map(|&(wish, slot)| middles[slot].0 - wish).sum::<f64>();
        row.iter().for_each(|&slot| middles[slot].0 -= (drift / row.len() as f64).round());
    }
    let routes = routes.iter().map(|route| route.iter().map(|&it| middles[it]).collect()).collect();
    middles.truncate(nodes);
    (middles, routes)
}

/// The row of each node: the length of the longest path to it, without the arrows that close loops.
fn rows(nodes: usize, arrows: &[(usize, usize)]) -> Vec<usize> {
    let targets = |node| arrows.iter().filter(move |it| it.0 == node).map(|it| it.1);
    let (mut is_seen, mut finished) = (vec![false; nodes], Vec::new());
    for first in 0..nodes {
        let mut stack = Vec::from_iter((!is_seen[first]).then_some(first));
        while let Some(&node) = stack.last() {
            is_seen[node] = true;
            match targets(node).find(|&it| !is_seen[it]) {
                Some(next) => stack.push(next),
                None => finished.extend(stack.pop()),
            }
        }
    }
    let (mut rows, mut is_placed) = (vec![0; nodes], vec![false; nodes]);
    for node in finished.into_iter().rev() {
        is_placed[node] = true;
        for target in targets(node).filter(|&it| !is_placed[it]) {
            rows[target] = rows[target].max(rows[node] + 1);
        }
    }
    rows
}

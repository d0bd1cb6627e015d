//! The drawing that a model carries.

use super::element::{Element, Space};
use super::model::{Model, look_up};
use crate::model::Task;
use std::collections::{HashMap, HashSet};

/// A coordinate past this is a fault.
const FARTHEST: f64 = 1e7;

/// One sheet of a model's drawing. Its coordinates grow to the right and downwards.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagram {
    /// The activities, events, gateways, lanes, pools and annotations.
    pub figures: Vec<Figure>,
    /// The lines between them.
    pub connections: Vec<Connection>,
}

/// A rectangle in a [`Diagram`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the names say it")]
pub struct Bounds {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// An element that has a shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figure {
    /// Its tag in BPMN, such as `userTask`.
    pub kind: String,
    /// Its name, or an annotation's text.
    pub name: String,
    /// The task that it stands for.
    pub task: Option<Task>,
    /// For a boundary event, its activity's place among the figures.
    pub host: Option<usize>,
    /// Where it is.
    pub bounds: Bounds,
    /// Where its name is, if the model says.
    pub label: Option<Bounds>,
}

/// An element that is a line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Connection {
    /// Its tag in BPMN, such as `sequenceFlow`.
    pub kind: String,
    /// Its name, which may be empty.
    pub name: String,
    /// The places among the figures of its source and its target.
    pub ends: Option<(usize, usize)>,
    /// The points that it passes, as x and y. They are two or more.
    pub points: Vec<(f64, f64)>,
    /// Where its name is, if the model says.
    pub label: Option<Bounds>,
}

/// The sheets that show any of the tasks with these ids.
pub(in crate::format) fn diagrams(model: &Model, tasks: &HashMap<&str, Task>) -> Vec<Diagram> {
    let all = planes(model).map(|plane| diagram(model, plane, tasks));
    all.filter(|it| it.figures.iter().any(|figure| figure.task.is_some())).collect()
}

fn diagram(model: &Model, plane: &Element, tasks: &HashMap<&str, Task>) -> Diagram {
    let (mut places, mut seen) = (HashMap::new(), HashSet::new());
    // An element is drawn once, so that a sheet is no larger than its model.
    let mut is_new = |element: &Element| seen.insert(element.place.offset);
    let shapes = Vec::from_iter(shapes(model, plane).filter(|it| is_new(it.0)));
    places.extend(shapes.iter().enumerate().map(|(place, it)| (it.0.id(), place)));
    let place_of = |element: &Element, key| look_up(&places, element.get(key)?).copied();
    let label = |drawn: &Element| parts(drawn, "BPMNLabel").find_map(bounds);
    let figures = shapes.iter().map(|&(element, drawn, bounds)| Figure {
        kind: element.tag.clone(),
        name: element.child("text").map_or_else(|| element.name(), |it| it.text.trim().into()),
        task: tasks.get(element.id()).copied(),
        host: place_of(element, "attachedToRef"),
        bounds,
        label: label(drawn),
    });
    let connections = parts(plane, "BPMNEdge").filter_map(|drawn| {
        let element = model.find(drawn.get("bpmnElement")?).filter(|it| is_new(it))?;
        let points = parts(drawn, "waypoint").map(|it| number(it, "x").zip(number(it, "y")));
        Some(Connection {
            kind: element.tag.clone(),
            name: element.name(),
            ends: place_of(element, "sourceRef").zip(place_of(element, "targetRef")),
            points: points.collect::<Option<Vec<_>>>().filter(|it| it.len() > 1)?,
            label: label(drawn),
        })
    });
    Diagram { figures: figures.collect(), connections: connections.collect() }
}

pub(super) fn planes<'a>(model: &Model<'a>) -> impl Iterator<Item = &'a Element<'a>> {
    parts(model.root, "BPMNDiagram").flat_map(|it| parts(it, "BPMNPlane"))
}

/// Each element that a plane shows as a shape, with that shape and its bounds.
pub(super) fn shapes<'a, 'b>(
    model: &Model<'a>,
    plane: &'b Element<'b>,
) -> impl Iterator<Item = (&'a Element<'a>, &'b Element<'b>, Bounds)> {
    let shape =
        |drawn: &'b Element| Some((model.find(drawn.get("bpmnElement")?)?, drawn, bounds(drawn)?));
    parts(plane, "BPMNShape").filter_map(shape)
}

fn parts<'a>(element: &'a Element<'a>, tag: &str) -> impl Iterator<Item = &'a Element<'a>> {
    element.children.iter().filter(move |it| it.space == Space::Diagram && it.tag == tag)
}

fn bounds(drawn: &Element) -> Option<Bounds> {
    let bounds = parts(drawn, "Bounds").next()?;
    let [left, top, width, height] = ["x", "y", "width", "height"].map(|it| number(bounds, it));
    Some(Bounds { left: left?, top: top?, width: width?, height: height? })
        .filter(|it| it.width > 0.0 && it.height > 0.0)
}

fn number(element: &Element, key: &str) -> Option<f64> {
    element.get(key)?.parse().ok().filter(|it: &f64| it.abs() < FARTHEST)
}

//! The lane that an element lies in.

use super::diagram::{Bounds, planes, shapes};
use super::element::Element;
use super::model::{Model, Work};
use std::collections::HashMap;

/// The innermost lane that has a name.
#[derive(Clone, Copy)]
pub(super) enum Lane<'a> {
    One(&'a Element<'a>),
    /// Neither lies within the other.
    Several(&'a Element<'a>, &'a Element<'a>),
}

pub(super) struct Lanes<'a>(HashMap<&'a str, Lane<'a>>);

impl<'a> Lanes<'a> {
    pub fn new(model: &Model<'a>) -> Self {
        let mut lanes = Self(HashMap::new());
        let mut outer_lanes = HashMap::new();
        for set in model.root.descendants().filter(|it| it.kind() == "laneSet") {
            lanes.read(model, set, &mut Vec::new(), &mut outer_lanes);
        }
        planes(model).for_each(|plane| lanes.read_drawn(model, plane));
        lanes
    }

    pub fn of(&self, element: &Element) -> Option<Lane<'a>> {
        self.0.get(element.id()).copied()
    }

    /// A lane often lists the elements of its inner lanes too, so those are read first. `around`
    /// has the named lanes around the set, and `outer_lanes` those around each lane read so far.
    fn read(
        &mut self,
        model: &Model<'a>,
        set: &'a Element<'a>,
        around: &mut Vec<&'a Element<'a>>,
        outer_lanes: &mut HashMap<usize, Vec<usize>>,
    ) {
        for lane in set.all("lane") {
            let depth = around.len();
            around.extend(lane.get("name").map(|_| lane));
            let offsets = around.iter().map(|it| it.place.offset);
            outer_lanes.insert(lane.place.offset, offsets.collect());
            lane.all("childLaneSet").for_each(|it| self.read(model, it, around, outer_lanes));
            let members = lane.all("flowNodeRef").filter_map(|it| model.find(&it.text));
            for (member, &named) in members.filter_map(|it| Some(it).zip(around.last())) {
                let known = self.0.entry(member.id()).or_insert(Lane::One(named));
                let is_within = |inner: &Element, outer: &Element| {
                    outer_lanes[&inner.place.offset].contains(&outer.place.offset)
                };
                *known = match *known {
                    Lane::One(other) if is_within(named, other) => Lane::One(named),
                    Lane::One(other) if !is_within(other, named) => Lane::Several(other, named),
                    _ => *known,
                };
            }
            around.truncate(depth);
        }
    }

    /// Some tools list no members, and only draw them in their lanes.
    fn read_drawn(&mut self, model: &Model<'a>, plane: &Element) {
        /// With more, the comparisons would take long.
        const MOST_LANES: usize = 256;
        let is_bare = |lane: &Element| lane.kind() == "lane" && lane.child("flowNodeRef").is_none();
        let mut lanes = Vec::from_iter(shapes(model, plane).filter(|it| is_bare(it.0)));
        if lanes.len() > MOST_LANES {
            return;
        }
        lanes.retain(|it| it.0.get("name").is_some());
        lanes.sort_by(|one, other| area(one.2).total_cmp(&area(other.2)));
        for (element, _, bounds) in shapes(model, plane) {
            if let Some(&(lane, ..)) = lanes.iter().find(|it| holds(it.2, bounds))
                && model.work(element).is_some_and(|it| !matches!(it, Work::Automatic))
            {
                self.0.entry(element.id()).or_insert(Lane::One(lane));
            }
        }
    }
}

/// The one named pool of a process that has no named lane.
pub(super) fn pool<'a>(model: &Model<'a>, process: &Element) -> Option<&'a Element<'a>> {
    let shows_it = |pool: &&Element| {
        let shown = pool.get("processRef").and_then(|it| model.find(it));
        pool.get("name").is_some() && shown.is_some_and(|it| std::ptr::eq(it, process))
    };
    let mut pools =
        model.root.all("collaboration").flat_map(|it| it.all("participant")).filter(shows_it);
    let first = pools.next()?;
    let name = first.name();
    let has_lanes = process.descendants().any(|it| it.kind() == "lane" && it.get("name").is_some());
    (!has_lanes && pools.all(|it| it.name() == name)).then_some(first)
}

fn area(bounds: Bounds) -> f64 {
    bounds.width * bounds.height
}

fn holds(outer: Bounds, inner: Bounds) -> bool {
    outer.left <= inner.left
        && outer.top <= inner.top
        && inner.left + inner.width <= outer.left + outer.width
        && inner.top + inner.height <= outer.top + outer.height
}

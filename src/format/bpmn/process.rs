//! One process of a model, and its human tasks.

use super::assignment::Assignment;
use super::element::{Element, Space};
use super::lanes::{Lane, Lanes, pool};
use super::model::{Model, Work, called_id, is_node, literal_count, may_end_early};
use crate::format::Result;
use crate::format::printable::quoted;
use crate::format::spelling::unknown;
use crate::format::text::Place;
use std::collections::{HashMap, HashSet};

/// Each is searched for its tasks, with all that it calls.
const MAX_PROCESSES: usize = 100;
/// The human tasks of a process, before the policy marks some as automatic.
pub(in crate::format) const MAX_ACTIVITIES: u32 = 1000;

pub(in crate::format) struct Process<'a> {
    pub element: &'a Element<'a>,
    /// In the order of the file. Those of sub-processes and called processes are among them.
    found: Vec<Found<'a>>,
    /// Its sub-processes that have nothing in them.
    pub empty: Vec<&'a Element<'a>>,
    /// The offsets of the processes that it calls.
    callees: HashSet<usize>,
}

struct Found<'a> {
    element: &'a Element<'a>,
    lane: Option<Lane<'a>>,
    /// The process that it lies in.
    owner: &'a Element<'a>,
}

pub(in crate::format) struct HumanTask<'a> {
    pub element: &'a Element<'a>,
    pub assignment: Assignment,
    /// The name of its lane or pool, or none.
    pub lane: Option<String>,
    /// The offset of its lane, if the engine gives that lane's tasks to whoever did the first.
    pub binding_lane: Option<usize>,
    /// How many instances it has, if the model has a plain number for that.
    pub count: Option<u32>,
}

impl<'a> Process<'a> {
    /// All those of a model, in the order of the file.
    pub fn all(model: &Model<'a>) -> Result<Vec<Self>> {
        if let Some(process) = model.root.all("process").nth(MAX_PROCESSES) {
            return Err(process
                .error(&format!("is past the limit of {MAX_PROCESSES} processes"))
                .too_large());
        }
        let lanes = Lanes::new(model);
        let all = Vec::from_iter(model.root.all("process").map(|it| Self::new(model, &lanes, it)));
        if all.is_empty() {
            Err(model.root.place.error("the model has no process"))
        } else {
            Ok(all)
        }
    }

    fn new(model: &Model<'a>, lanes: &Lanes<'a>, element: &'a Element<'a>) -> Self {
        let (mut found, mut empty, mut callees) = (Vec::new(), Vec::new(), HashSet::new());
        let mut waiting = vec![(element, None, element)];
        while let Some((scope, outer_lane, owner)) = waiting.pop() {
            for child in &scope.children {
                let lane = lanes.of(child).or(outer_lane);
                match model.work(child) {
                    Some(Work::Human | Work::Unknown) => {
                        found.push(Found { element: child, lane, owner });
                    }
                    Some(Work::Nested(inner)) if inner.kind() != "process" => {
                        empty.extend((!inner.children.iter().any(is_node)).then_some(inner));
                        waiting.push((inner, lane, owner));
                    }
                    Some(Work::Nested(inner)) if !std::ptr::eq(inner, element) => {
                        waiting.extend(
                            callees.insert(inner.place.offset).then_some((inner, None, inner)),
                        );
                    }
                    _ => {}
                }
            }
        }
        found.sort_by_key(|it| it.element.place.offset);
        empty.sort_by_key(|it| it.place.offset);
        Self { element, found, empty, callees }
    }

    /// The place among `all` of the one with this id.
    pub fn find(all: &[Self], id: &str, place: Option<Place>) -> Result<usize> {
        let mut ids = all.iter().map(|it| it.element.id());
        let problem = unknown("process", id, ids.clone());
        ids.position(|other| other == id).ok_or_else(|| match place {
            Some(place) => place.locate(problem),
            None => problem,
        })
    }

    /// The place among `all` of the first of those with most human tasks.
    pub fn largest(all: &[Self]) -> usize {
        (0..all.len()).rev().max_by_key(|&place| all[place].size()).unwrap_or(0)
    }

    /// How many human tasks it has, and how many of those are user tasks.
    pub fn size(&self) -> (usize, usize) {
        let user_tasks = self.found.iter().filter(|it| it.element.kind() == "userTask");
        (self.found.len(), user_tasks.count())
    }

    pub fn calls(&self, other: &Self) -> bool {
        self.callees.contains(&other.element.place.offset)
    }

    /// It stops at the first that is past [`MAX_ACTIVITIES`].
    pub fn tasks<'b>(&'b self, model: &'b Model<'a>) -> impl Iterator<Item = HumanTask<'a>> + 'b {
        let starts = self.element.all("startEvent");
        let initiators =
            Vec::from_iter(starts.flat_map(|it| it.get_in(Space::Activiti, "initiator")));
        let mut pools = HashMap::new();
        self.found.iter().take(MAX_ACTIVITIES as usize + 1).map(
            move |&Found { element, lane, owner }| {
                let pool = *pools.entry(owner.place.offset).or_insert_with(|| pool(model, owner));
                let global = model.callee(element).filter(|it| it.kind().starts_with("global"));
                let assignment = match model.work(element) {
                    Some(Work::Unknown) => Assignment::doubted(match called_id(element) {
                        Some(id) => format!("calls {}, which is not in the model", quoted(id)),
                        None => "does not say what it calls".into(),
                    }),
                    _ => {
                        let is_called = !std::ptr::eq(owner, self.element);
                        let initiators = if is_called { &[] } else { &initiators[..] };
                        Assignment::read(model, global.unwrap_or(element), lane, pool, initiators)
                    }
                };
                let lane =
                    lane.and_then(|it| if let Lane::One(lane) = it { Some(lane) } else { None });
                let binding_lane = lane
                    .filter(|_| model.is_for_jbpm && element.kind() == "userTask")
                    .map(|it| it.place.offset);
                let lane = lane.or(pool).map(Element::name);
                HumanTask { element, assignment, lane, binding_lane, count: literal_count(element) }
            },
        )
    }
}

impl HumanTask<'_> {
    /// Whether the engine may end its instances before all are done.
    pub fn may_end_early(&self) -> bool {
        may_end_early(self.element)
    }
}

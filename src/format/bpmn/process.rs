//! One process of a model, and its human tasks.

use super::assignment::Assignment;
use super::element::{Element, Space};
use super::lanes::{Lane, Lanes};
use super::model::{Model, Work, called_id, literal_count};
use crate::format::Result;
use crate::format::printable::quoted;
use crate::format::spelling::unknown;
use crate::format::text::Place;
use std::collections::HashSet;

/// Each is searched for its tasks, with all that it calls.
const MAX_PROCESSES: usize = 100;

pub(in crate::format) struct Process<'a> {
    pub element: &'a Element<'a>,
    /// In the order of the file. Those of sub-processes and called processes are among them.
    found: Vec<Found<'a>>,
    /// The offsets of the processes that it calls.
    callees: HashSet<usize>,
}

struct Found<'a> {
    element: &'a Element<'a>,
    lane: Option<Lane<'a>>,
    is_called: bool,
}

pub(in crate::format) struct HumanTask<'a> {
    pub element: &'a Element<'a>,
    pub assignment: Assignment,
    /// The name of its lane, or none.
    pub lane: Option<String>,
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
        let (mut found, mut callees) = (Vec::new(), HashSet::new());
        let mut waiting = vec![(element, None, false)];
        while let Some((scope, outer_lane, is_called)) = waiting.pop() {
            for child in &scope.children {
                let lane = lanes.of(child).or(outer_lane);
                match model.work(child) {
                    Some(Work::Human | Work::Unknown) => {
                        found.push(Found { element: child, lane, is_called });
                    }
                    Some(Work::Nested(inner)) if inner.kind() != "process" => {
                        waiting.push((inner, lane, is_called));
                    }
                    Some(Work::Nested(inner)) if !std::ptr::eq(inner, element) => {
                        waiting.extend(
                            callees.insert(inner.place.offset).then_some((inner, None, true)),
                        );
                    }
                    _ => {}
                }
            }
        }
        found.sort_by_key(|it| it.element.place.offset);
        Self { element, found, callees }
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

    pub fn tasks<'b>(&'b self, model: &'b Model<'a>) -> impl Iterator<Item = HumanTask<'a>> + 'b {
        let starts = self.element.all("startEvent");
        let initiators =
            Vec::from_iter(starts.flat_map(|it| it.get_in(Space::Activiti, "initiator")));
        self.found.iter().map(move |&Found { element, lane, is_called }| {
            let global = model.callee(element).filter(|it| it.kind().starts_with("global"));
            let assignment = match model.work(element) {
                Some(Work::Unknown) => Assignment::doubted(match called_id(element) {
                    Some(id) => format!("calls {}, which is not in the model", quoted(id)),
                    None => "does not say what it calls".into(),
                }),
                _ => {
                    let initiators = if is_called { &[] } else { &initiators[..] };
                    Assignment::read(model, global.unwrap_or(element), lane, initiators)
                }
            };
            let lane =
                lane.and_then(|it| if let Lane::One(lane) = it { Some(lane.name()) } else { None });
            HumanTask { element, assignment, lane, count: literal_count(element) }
        })
    }
}

impl HumanTask<'_> {
    /// Whether the engine may end its instances before all are done.
    pub fn may_end_early(&self) -> bool {
        let instances = self.element.child("multiInstanceLoopCharacteristics");
        instances
            .and_then(|it| it.child("completionCondition"))
            .is_some_and(|it| !it.text.trim().is_empty())
    }
}

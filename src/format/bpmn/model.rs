//! A whole file: its processes, and what its elements refer to.

use super::element::{Element, Space};
use crate::format::Result;
use std::collections::{HashMap, HashSet};

/// What an activity is, as far as staffing goes.
pub(super) enum Work<'a> {
    Human,
    Automatic,
    /// The sub-process itself, or the process that it calls.
    Nested(&'a Element<'a>),
    /// A call of something that the file lacks.
    Unknown,
}

pub(in crate::format) struct Model<'a> {
    pub(super) root: &'a Element<'a>,
    by_id: HashMap<&'a str, &'a Element<'a>>,
    /// The ids of the errors that its end events throw.
    pub(super) thrown_errors: HashSet<&'a str>,
    pub(super) is_for_activiti: bool,
    pub(super) is_for_jbpm: bool,
}

impl<'a> Model<'a> {
    pub fn new(root: &'a Element<'a>) -> Result<Self> {
        if root.kind() != "definitions" {
            return Err(root.place.error("this is not a BPMN 2.0 model").with_hint(
                "expected \"definitions\" in the namespace http://www.omg.org/spec/BPMN/20100524/MODEL",
            ));
        }
        let mut by_id = HashMap::new();
        for element in root.descendants().filter(|it| it.space == Space::Bpmn) {
            by_id.entry(element.id()).or_insert(element);
        }
        by_id.remove("");
        let declares = |space| root.descendants().any(|it| it.spaces.contains(&space));
        let has_mvel = root.get("expressionLanguage").is_some_and(|it| it.contains("mvel.org"));
        let (is_for_activiti, is_for_jbpm) =
            (declares(Space::Activiti), declares(Space::Jbpm) || has_mvel);
        let throws =
            root.descendants().filter(|it| it.kind() == "endEvent").flat_map(|it| &it.children);
        let shared = root.all("errorEventDefinition");
        let thrown_errors = throws.chain(shared).filter_map(|it| it.get("errorRef")).collect();
        Ok(Self { root, by_id, thrown_errors, is_for_activiti, is_for_jbpm })
    }

    pub(super) fn find(&self, reference: &str) -> Option<&'a Element<'a>> {
        look_up(&self.by_id, reference).copied()
    }

    /// None if the element is no activity.
    pub(super) fn work(&self, element: &'a Element<'a>) -> Option<Work<'a>> {
        Some(match element.kind() {
            "userTask" | "manualTask" | "task" => Work::Human,
            "serviceTask" | "scriptTask" | "businessRuleTask" | "sendTask" | "receiveTask" => {
                Work::Automatic
            }
            "subProcess" | "transaction" | "adHocSubProcess" => Work::Nested(element),
            "callActivity" => match self.callee(element).map(|it| (it.kind(), it)) {
                Some(("process", process)) if process.children.iter().any(is_node) => {
                    Work::Nested(process)
                }
                Some(("globalUserTask" | "globalManualTask" | "globalTask", _)) => Work::Human,
                Some(("globalScriptTask" | "globalBusinessRuleTask", _)) => Work::Automatic,
                _ => Work::Unknown,
            },
            _ => return None,
        })
    }

    pub(super) fn callee(&self, call: &Element) -> Option<&'a Element<'a>> {
        self.find(called_id(call)?)
    }
}

pub(super) fn called_id<'a>(call: &'a Element) -> Option<&'a str> {
    call.zeebe("calledElement").and_then(|it| it.get("processId")).or(call.get("calledElement"))
}

/// How many instances an activity has, if that is a plain number.
pub(super) fn literal_count(activity: &Element) -> Option<u32> {
    let text =
        activity.child("multiInstanceLoopCharacteristics")?.child("loopCardinality")?.text.trim();
    let digits = in_braces(text).or(text.strip_prefix('=')).unwrap_or(text).trim();
    let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| digits.parse().unwrap_or(u32::MAX)).filter(|&count| count > 0)
}

/// The most rounds of a loop. Some tools write 0 for no limit.
pub(super) fn loop_maximum(activity: &Element) -> Option<u32> {
    let maximum = activity.child("standardLoopCharacteristics")?.get("loopMaximum")?;
    maximum.parse().ok().filter(|&rounds| rounds > 0)
}

/// Whether an ad-hoc sub-process, or the instances of an activity, may end before all is done.
pub(super) fn has_completion_condition(element: &Element) -> bool {
    element.child("completionCondition").is_some_and(|it| !it.text.trim().is_empty())
}

pub(super) fn may_end_early(activity: &Element) -> bool {
    activity.child("multiInstanceLoopCharacteristics").is_some_and(has_completion_condition)
}

/// What a text holds that is one `${…}` or `#{…}`.
pub(super) fn in_braces(text: &str) -> Option<&str> {
    text.strip_prefix(['$', '#'])?.strip_prefix('{')?.strip_suffix('}')
}

/// Whether it is something that tokens pass, supported or not.
pub(super) fn is_node(element: &Element) -> bool {
    let endings = ["Task", "Gateway", "Event", "Activity", "SubProcess", "Choreography"];
    matches!(element.kind(), "task" | "subProcess" | "transaction")
        || endings.iter().any(|ending| element.kind().ends_with(ending))
}

/// A reference may have a namespace's prefix.
pub(super) fn look_up<'a, T>(by_id: &'a HashMap<&str, T>, reference: &str) -> Option<&'a T> {
    let reference = reference.trim();
    by_id.get(reference).or_else(|| by_id.get(reference.split_once(':')?.1))
}

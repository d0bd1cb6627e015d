//! One request to a monitor, as a JSON object.

use super::document::{self, Node, Shape, is_same_key};
use super::source::check_size;
use super::spelling::unknown;
use super::text::Text;
use super::{Result, Source};
use crate::case::EventKind;

/// The most bytes in a request. It leaves room for the largest saved case, written as a string.
pub const MAX_REQUEST_BYTES: usize = 32 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operation {
    Decide,
    Claim,
    Assign,
    WhyNot,
    WorkList,
    TaskList,
    Next,
    Explain,
    History,
    Unassign,
    Release,
    Store(EventKind),
    Swap,
}

/// Each one's name, the keys that it needs, and those that it may have beside the common ones.
const OPERATIONS: &[(&str, Operation, &[&str], &[&str])] = {
    use {EventKind::*, Operation::*};
    const TURN: &[&str] = &["task", "user"];
    &[
        ("decide", Decide, TURN, &["case"]),
        ("claim", Claim, TURN, &["case"]),
        ("record", Store(Done), TURN, &["case", "undo"]),
        ("work_list", WorkList, &["task"], &["case"]),
        ("task_list", TaskList, &["user"], &["case"]),
        ("next", Next, &[], &["case"]),
        ("explain", Explain, &[], &["case"]),
        ("why_not", WhyNot, TURN, &["case"]),
        ("history", History, &[], &["case"]),
        ("assign", Assign, TURN, &["case"]),
        ("unassign", Unassign, TURN, &["case"]),
        ("skip", Store(Skipped), &["task"], &["case", "undo"]),
        ("exclude", Store(Excluded), TURN, &["case", "undo"]),
        ("absent", Store(Absent), &["user"], &["case", "undo"]),
        ("release", Release, &["task"], &["case", "undo"]),
        ("swap", Swap, &["policy"], &["case"]),
    ]
};

pub(crate) struct JsonRequest {
    pub operation: Operation,
    /// Each of these three is empty unless the operation needs it.
    pub task: String,
    pub user: String,
    pub policy: String,
    pub at: Option<String>,
    pub note: Option<String>,
    pub is_undo: bool,
    /// The text of the saved case.
    pub case: Option<String>,
}

pub(crate) fn read_request(bytes: &[u8]) -> Result<JsonRequest> {
    let source = Source::from_bytes("request", bytes);
    check_size("the request", bytes.len() as u64, MAX_REQUEST_BYTES)?;
    document::read_data(&Text::decode(&source)?, |root| {
        let fields = root.unchecked_fields()?;
        let name = fields.require("op")?.name()?;
        let Some(&(_, operation, needed, others)) =
            OPERATIONS.iter().find(|it| is_same_key(it.0, &name.spelling))
        else {
            let names = OPERATIONS.iter().map(|it| it.0);
            return Err(name.place.locate(unknown("op", &name.spelling, names)));
        };
        fields.check(&[&["op"], needed, others, &["at", "note"]].concat())?;
        let text = |node: Node| node.string().map(String::from);
        let required = |key| match needed.contains(&key) {
            true => text(fields.require(key)?),
            false => Ok(String::new()),
        };
        let case = root.entries()?.into_iter().find(|it| is_same_key(&it.0.spelling, "case"));
        Ok(JsonRequest {
            operation,
            task: required("task")?,
            user: required("user")?,
            policy: required("policy")?,
            at: fields.get("at").map(text).transpose()?,
            note: fields.get("note").map(text).transpose()?,
            is_undo: fields.get("undo").map_or(Ok(false), Node::truth)?,
            case: case.map(|(_, node)| saved_case(node)).transpose()?,
        })
    })
}

fn saved_case(node: Node) -> Result<String> {
    match node.shape() {
        Shape::Table => Ok(node.written().to_owned()),
        Shape::String => serde_json::from_str(node.written()).map_err(|_| node.expected("text")),
        // Above all, a null from a look-up that failed must not pass for a new case.
        _ => Err(node.expected("a saved case").with_hint("for a new case, leave \"case\" out")),
    }
}

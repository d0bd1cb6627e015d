//! Requests and answers as JSON.

use super::{CaseLog, Monitor, NameList, Ruling};
use crate::analysis::{Diagnosis, Explanation};
use crate::case::{Denial, Event};
use crate::engine::Control;
use crate::format::json::{self, Names};
use crate::format::{self, JsonRequest, Operation, Source, printable};
use crate::limit::Limit;
use crate::model::Schema;
use crate::monitor::Decision;
use serde_json::{Value, json};
use std::path::Path;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;
type Load<'a> = &'a dyn Fn(&Path) -> Outcome<Schema>;

impl Monitor {
    /// Answers one request of `wsp ask` with one line of JSON. A fault gives an answer with `error`.
    ///
    /// A request can be to swap the policy for any file, so do not pass on one from a stranger.
    pub fn ask_json(&self, request: &[u8]) -> String {
        self.ask_json_with(request, &Control::default(), &open)
    }

    /// For the command line, which has its own way to `load` a policy.
    #[doc(hidden)]
    pub fn ask_json_with(&self, request: &[u8], control: &Control, load: Load) -> String {
        self.answer(request, None, control, load).unwrap_or_else(fault)
    }

    /// If a case is `held`, the request is about that one, and has none of its own.
    pub(crate) fn ask_json_on(
        &self,
        request: &[u8],
        held: Option<&mut CaseLog>,
        control: &Control,
    ) -> String {
        self.answer(request, held, control, &open).unwrap_or_else(fault)
    }

    fn answer(
        &self,
        request: &[u8],
        held: Option<&mut CaseLog>,
        control: &Control,
        load: Load,
    ) -> Outcome<String> {
        let request = format::read_request(request)?;
        if request.operation == Operation::Swap {
            let schema = load(Path::new(&request.policy))?;
            self.swap(schema.clone())?;
            let warnings = Vec::from_iter(schema.warnings().iter().map(ToString::to_string));
            return Ok(line(&json!({ "warnings": warnings })));
        }
        let mut case = match (held, &request.case) {
            (Some(case), None) => return Ok(line(&self.serve(&request, case, control)?.0)),
            (Some(_), Some(_)) => return Err("the request has a case, and so has the call".into()),
            (None, Some(text)) => self.load_case(Source::from_bytes("case", text.as_bytes()))?,
            (None, None) => self.new_case()?,
        };
        let (answer, returns_case) = self.serve(&request, &mut case, control)?;
        let mut answer = line(&answer);
        if returns_case {
            // The case is JSON already, and a line break in it is never within a string.
            answer.pop();
            answer += if answer.len() > 1 { ",\"case\":" } else { "\"case\":" };
            answer += &case.save()?.replace("\n  ", "").replace('\n', "");
            answer.push('}');
        }
        Ok(answer)
    }

    /// The answer, and whether the case goes with it.
    fn serve(
        &self,
        request: &JsonRequest,
        case: &mut CaseLog,
        control: &Control,
    ) -> Outcome<(Value, bool)> {
        let JsonRequest { operation, task, user, at, note, is_undo, .. } = request;
        let ask =
            self.on(case).at(at.as_deref()).note(note.as_deref()).undo(*is_undo).control(control);
        let asked = |answer| (answer, false);
        let logged = |ruling: Ruling| (ruling.to_json(), ruling.is_allowed());
        let stored = |()| (json!({}), true);
        let (mut answer, is_changed) = match *operation {
            Operation::Decide => asked(ask.decide(task, user)?.to_json()),
            Operation::WhyNot => asked(ask.why_not(task, user)?.to_json()),
            Operation::Claim => logged(ask.claim(task, user)?),
            Operation::Assign => logged(ask.assign(task, user)?),
            Operation::WorkList => {
                let mut answer = ask.work_list(task)?.to_json("users");
                answer["deputies"] = json!([]);
                asked(answer)
            }
            Operation::TaskList => asked(ask.task_list(user)?.to_json("tasks")),
            Operation::Next => {
                let (tasks, may_end) = ask.next()?;
                asked(tasks.next_json(may_end))
            }
            Operation::Explain => {
                let diagnosis = ask.explain()?;
                asked(case.diagnosis_json(&diagnosis))
            }
            Operation::History | Operation::Swap => asked(ask.next()?.0.case().to_json()),
            Operation::Unassign => stored(ask.unassign(task, user)?),
            Operation::Release => stored(ask.release(task)?),
            Operation::Store(kind) => {
                let (task, user) =
                    (kind.has_task().then_some(&**task), kind.has_user().then_some(&**user));
                stored(ask.store(kind, task, user)?)
            }
        };
        if is_changed && note.is_some() && !case.keeps_details() {
            answer["warnings"] = json!(["the note is not kept: that needs a policy of version 3"]);
        }
        Ok((answer, is_changed))
    }
}

fn open(path: &Path) -> Outcome<Schema> {
    Ok(format::load(Source::from_path(path)?)?)
}

fn fault(error: Box<dyn std::error::Error>) -> String {
    line(&json!({ "error": { "message": error.to_string() } }))
}

/// What JSON leaves raw in a string gets an escape that JSON also knows.
fn line(value: &Value) -> String {
    printable(&value.to_string()).into_owned()
}

/// These serve the command line too, and are no promise.
#[doc(hidden)]
impl Ruling<'_> {
    pub fn to_json(&self) -> Value {
        let (case, names) = (self.case, Names(self.case.schema()));
        let mut value = self.explanation().map_or(json!({}), |it| case.explanation_json(it));
        value["verdict"] = self.decision().name().into();
        match self.decision() {
            Decision::Allow => {
                value["evidence"] = json!(self.evidence().map(|it| json!({
                    "policy": it.policy.map(|digest| digest.to_string()),
                    "grant": it.grant.map(|it| json!({ "entry": it.entry, "role": it.role, "through": it.through })),
                    "rules": it.rules,
                    "settled": it.settled,
                })));
            }
            Decision::Unknown(limit) => value["limit"] = limit.name().into(),
            Decision::Deny(denial) => {
                add_reason(&mut value, case, denial);
                value["text"] = self.text().into();
                match denial {
                    Denial::DoneBy(other) | Denial::ClaimedBy(other) => {
                        value["user"] = names.user(other).into()
                    }
                    Denial::Breaks(id) => {
                        value["rule"] = names.constraint(id).into();
                        value["constraint"] = value["rule"].clone();
                    }
                    _ => {}
                }
            }
        }
        value
    }
}

#[doc(hidden)]
impl NameList<'_> {
    pub fn to_json(&self, key: &str) -> Value {
        let names = Vec::from_iter(self.iter());
        let mut value = json!({ key: names, "limit": self.limit().map(Limit::name) });
        self.reason().into_iter().for_each(|denial| add_reason(&mut value, self.case, denial));
        value
    }

    pub fn next_json(&self, may_end: bool) -> Value {
        let mut value = json!({ "tasks": Vec::from_iter(self.iter()), "may_end": may_end });
        self.reason().into_iter().for_each(|denial| add_reason(&mut value, self.case, denial));
        value
    }
}

#[doc(hidden)]
impl CaseLog {
    pub fn to_json(&self) -> Value {
        let entry = |event: Event| {
            json!({
                "kind": event.kind.name(),
                "task": event.task,
                "user": event.user,
                "at": event.at,
                "note": event.note,
                "policy": event.policy.map(|digest| digest.to_string()),
                "undoes": event.undoes.map(|index| index + 1),
                "undone": event.is_undone,
            })
        };
        let claims = self.claims().map(|claim| json!({ "task": claim.task, "user": claim.user }));
        let mut value = json!({ "events": Vec::from_iter(self.events().map(entry)), "claims": Vec::from_iter(claims) });
        self.off_flow().into_iter().for_each(|_| add_reason(&mut value, self, Denial::OffFlow));
        value
    }

    pub fn diagnosis_json(&self, diagnosis: &Diagnosis) -> Value {
        match diagnosis {
            Diagnosis::Satisfiable(plan) => {
                json!({ "verdict": "sat", "plan": Names(self.schema()).plan(plan) })
            }
            Diagnosis::Stuck(explanation) => self.explanation_json(explanation),
            Diagnosis::Unknown(limit) => json!({ "verdict": "unknown", "limit": limit.name() }),
        }
    }

    fn explanation_json(&self, explanation: &Explanation) -> Value {
        let (mut value, notes) =
            (json::explanation(self.schema(), explanation), self.notes(explanation));
        if self.replay.off_flow.is_some() {
            add_reason(&mut value, self, Denial::OffFlow);
        } else if !notes.is_empty() {
            value["notes"] = notes.into();
        }
        value
    }
}

fn add_reason(value: &mut Value, case: &CaseLog, denial: Denial) {
    value["reason"] = denial.name().into();
    if let Some((event, text)) = case.off_flow() {
        value["step"] = event.task.into();
        value["text"] = text.into();
    }
}

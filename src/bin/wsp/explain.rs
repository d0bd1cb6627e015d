//! `wsp explain`.

use crate::arguments::{Facts, Input, Limits};
use crate::dot;
use crate::names::Names;
use crate::output::{self, Answer, ExitStatus, Result};
use crate::solve::one_plan;
use crate::watch::watched;
use clap::Args;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use wsp::{Case, Cause, Diagnosis, Explanation, Fact, Limit, Repair, Schema, Verdict, Way};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Draw the tasks and constraints for Graphviz, with the conflict marked
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    facts: Facts,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let schema = arguments.input.load()?;
    let case = arguments.facts.case(&schema)?;
    let mut solver = arguments.limits.solver(&schema)?;
    let diagnosis = watched(&mut solver, |solver| solver.explain(Some(&case)))?;
    if arguments.dot {
        let (outcome, limit) = match &diagnosis {
            Diagnosis::Satisfiable(_) => (ExitStatus::Yes, None),
            Diagnosis::Stuck(explanation) => (ExitStatus::No, explanation.limit),
            Diagnosis::Unknown(limit) => (ExitStatus::Unknown, Some(*limit)),
        };
        let mut answer = Answer::text(outcome, dot::draw(&case, &diagnosis));
        limit.into_iter().for_each(|limit| answer.add_note(output::stopped(limit)));
        return Ok(answer);
    }
    Ok(match (diagnosis, arguments.json) {
        (Diagnosis::Satisfiable(plan), json) => {
            one_plan(&schema, Verdict::Satisfiable(plan), json)?
        }
        (Diagnosis::Stuck(why), true) => Answer::json(ExitStatus::No, as_json(&schema, &why)),
        (Diagnosis::Stuck(why), false) => {
            Answer::lines(ExitStatus::No, ["unsat".into()].into_iter().chain(as_lines(&case, &why)))
        }
        (Diagnosis::Unknown(limit), json) => Answer::unknown(limit, json),
    })
}

pub fn as_lines(case: &Case, explanation: &Explanation) -> Vec<String> {
    let schema = case.schema();
    let Explanation { causes, ways, repairs, is_minimal, limit, .. } = explanation;
    let heading = match causes.len() {
        0 => return vec!["There are no users.".into()],
        1 => "This cannot be met:",
        _ => "These cannot all be met:",
    };
    let mut lines = vec![heading.to_owned()];
    lines.extend(causes.iter().map(|cause| format!("  - {}", cause.sentence(schema))));
    lines.extend(shortage(case, causes));
    lines.extend(way_lines(schema, ways));
    match (repairs.len(), limit) {
        (0, None) => lines.push("No single change repairs it.".into()),
        (0, Some(_)) => {}
        (1, _) => lines.push("This change repairs it:".into()),
        _ => lines.push("Any one of these changes repairs it:".into()),
    }
    lines.extend(repairs.iter().map(|repair| format!("  - {}", repair.sentence(schema))));
    if let Some(limit) = limit {
        let gap = if *is_minimal { "repairs may be missing" } else { "the set may not be minimal" };
        lines.push(format!("Stopped early ({limit}): {gap}."));
    }
    lines
}

pub fn way_lines(schema: &Schema, ways: &[Way]) -> Vec<String> {
    let heading = match ways.len() {
        0 => return Vec::new(),
        1 => "It fails on this way through the flow:",
        _ => "It fails between these ways through the flow:",
    };
    let lines = ways.iter().map(|way| format!("  - {}", way.sentence(schema)));
    std::iter::once(heading.into()).chain(lines).collect()
}

/// With hardly any users, a conflict stands whoever is authorized, so it cites no list. The
/// reader still needs to hear how few they are.
fn shortage(case: &Case, causes: &[Cause]) -> Vec<String> {
    let schema = case.schema();
    let mut tasks = BTreeSet::new();
    for cause in causes {
        match *cause {
            Cause::Authorization(_) => return Vec::new(),
            Cause::Constraint(id) => tasks.extend(schema.constraint_scope(id).unwrap_or_default()),
            Cause::Fact(Fact::Absent { user }) => {
                tasks.extend((0..schema.task_count()).filter(|&t| schema.is_authorized(t, user)));
            }
            _ => {}
        }
    }
    let heading = match schema.user_count() as usize {
        users if users > tasks.len() => return Vec::new(),
        1 => "There is 1 user in all:".into(),
        users => format!("There are {users} users in all:"),
    };
    let list = |task| format!("  - {}", Cause::Authorization(task).sentence(schema));
    std::iter::once(heading)
        .chain(tasks.into_iter().filter(|&it| schema.count(it).is_some()).map(list))
        .collect()
}

pub fn as_json(schema: &Schema, explanation: &Explanation) -> Value {
    let names = Names(schema);
    let with_text = |mut value: Value, text: String| {
        value["text"] = text.into();
        value
    };
    let causes = explanation.causes.iter().map(|cause| {
        let value = match *cause {
            Cause::Constraint(id) => {
                json!({ "kind": "constraint", "constraint": names.constraint(id) })
            }
            Cause::Authorization(task) => {
                json!({ "kind": "authorization", "task": names.task(task) })
            }
            Cause::Fact(fact) => json!({ "kind": "fact", "fact": names.fact(fact) }),
            _ => json!({ "kind": "other" }),
        };
        with_text(value, cause.sentence(schema))
    });
    let repairs = explanation.repairs.iter().map(|repair| {
        let value = match *repair {
            Repair::DropConstraint(id) => {
                json!({ "kind": "drop", "constraint": names.constraint(id) })
            }
            Repair::Authorize { task, user } => {
                json!({ "kind": "authorize", "task": names.task(task), "user": names.user(user) })
            }
            Repair::Retract(fact) => json!({ "kind": "retract", "fact": names.fact(fact) }),
            _ => json!({ "kind": "other" }),
        };
        with_text(value, repair.sentence(schema))
    });
    let mut value = json!({
        "verdict": "unsat",
        "causes": Vec::from_iter(causes),
        "minimal": explanation.is_minimal,
        "repairs": Vec::from_iter(repairs),
        "limit": explanation.limit.map(Limit::name),
    });
    if schema.has_flow() {
        value["ways"] = names.ways(&explanation.ways);
    }
    value
}

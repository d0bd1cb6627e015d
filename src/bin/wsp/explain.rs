//! `wsp explain`.

use crate::arguments::{Input, Limits};
use crate::dot;
use crate::facts::Facts;
use crate::output::{self, Answer, ExitStatus, Result};
use crate::solve::one_plan;
use crate::watch::watch;
use clap::Args;
use std::collections::BTreeSet;
use wsp::{CaseLog, Cause, Control, Diagnosis, Explanation, Fact, Repair, Schema, Verdict, Way};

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
    let monitor = arguments.limits.monitor(arguments.input.load()?)?;
    let (mut case, control) = (arguments.facts.case(&monitor)?, Control::default());
    let diagnosis = watch(&control, || monitor.on(&mut case).control(&control).explain())?;
    let (outcome, limit) = match &diagnosis {
        Diagnosis::Satisfiable(_) => (ExitStatus::Yes, None),
        Diagnosis::Stuck(explanation) => (ExitStatus::No, explanation.limit),
        Diagnosis::Unknown(limit) => (ExitStatus::Unknown, Some(*limit)),
    };
    if arguments.dot {
        let mut answer = Answer::text(outcome, dot::draw(&case.to_case()?, &diagnosis));
        limit.into_iter().for_each(|limit| answer.add_note(output::stopped(limit)));
        return Ok(answer);
    }
    Ok(match diagnosis {
        _ if arguments.json => Answer::json(outcome, case.diagnosis_json(&diagnosis)),
        Diagnosis::Satisfiable(plan) => one_plan(case.schema(), Verdict::Satisfiable(plan), false)?,
        Diagnosis::Stuck(why) => {
            Answer::lines(outcome, ["unsat".into()].into_iter().chain(as_lines(&case, &why)))
        }
        Diagnosis::Unknown(limit) => Answer::unknown(limit, false),
    })
}

pub fn as_lines(case: &CaseLog, explanation: &Explanation) -> Vec<String> {
    if let Some((_, why)) = case.off_flow() {
        return vec![
            why,
            "A task's \"formerly\" or \"skip-if-past\", or \"retired-tasks\", may mend it.".into(),
        ];
    }
    let schema = case.schema();
    let Explanation { causes, ways, is_minimal, limit, .. } = explanation;
    let repairs = explanation.advice();
    let heading = match causes.len() {
        0 => return vec!["There are no users.".into()],
        1 => "This cannot be met:",
        _ => "These cannot all be met:",
    };
    let mut lines = vec![heading.to_owned()];
    lines.extend(cause_lines(schema, causes));
    lines.extend(case.notes(explanation).iter().map(|note| format!("  - {note}")));
    lines.extend(shortage(case.policy().schema(), causes));
    lines.extend(way_lines(schema, ways));
    match (repairs.len(), limit) {
        (0, None) => lines.push("No single change repairs it.".into()),
        (0, Some(_)) => {}
        _ if matches!(repairs[0], Repair::DropConstraint(_)) => {
            lines.push("Look for a mistake in the staff or the rules. As a last resort:".into());
        }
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

/// Of many turns of one task, the first few stand for the rest.
fn cause_lines(schema: &Schema, causes: &[Cause]) -> Vec<String> {
    const MOST_TURNS: usize = 6;
    let task_of = |cause: &Cause| match *cause {
        Cause::Fact(Fact::Done { task, .. }) => Some(task),
        _ => None,
    };
    let mut lines = Vec::new();
    for run in
        causes.chunk_by(|one, other| task_of(one).is_some() && task_of(one) == task_of(other))
    {
        let shown = if run.len() > MOST_TURNS { MOST_TURNS - 1 } else { run.len() };
        lines.extend(run[..shown].iter().map(|cause| format!("  - {}", cause.sentence(schema))));
        lines.extend(
            (shown < run.len()).then(|| format!("  - and so did {} others", run.len() - shown)),
        );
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
fn shortage(schema: &Schema, causes: &[Cause]) -> Vec<String> {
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

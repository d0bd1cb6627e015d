//! `wsp resilience`.

use crate::arguments::{Input, Limits};
use crate::explain::way_lines;
use crate::facts::Facts;
use crate::output::{Answer, ExitStatus, Result};
use crate::watch::watched;
use clap::Args;
use serde_json::json;
use wsp::format::json::Names;
use wsp::{Case, CriticalUsers, Diagnosis, Monitor, Resiliency, Solver, User, Way};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// How many users may be absent at once
    #[arg(short = 't', long, value_name = "T", default_value = "1")]
    absences: u32,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    facts: Facts,
    #[command(flatten)]
    limits: Limits,
}

/// Whether it survives `absences`, given the `critical` users that the solver has just found.
fn resiliency(
    solver: &mut Solver,
    case: &Case,
    absences: u32,
    critical: &[User],
) -> wsp::Result<Resiliency> {
    match (absences, critical.first()) {
        (0, _) | (1, None) => Ok(Resiliency::Resilient),
        (_, Some(&user)) => Ok(Resiliency::Blocked(vec![user])),
        _ => solver.use_up_limits().resiliency(Some(case), absences),
    }
}

/// The ways through a flow that fail without the `blocking` users.
fn failing_ways(solver: &mut Solver, case: &Case, blocking: Option<&[User]>) -> Result<Vec<Way>> {
    let Some(blocking) = blocking.filter(|_| case.schema().has_flow()) else {
        return Ok(Vec::new());
    };
    let mut blocked = case.clone();
    blocking.iter().try_for_each(|&user| blocked.mark_absent(user))?;
    Ok(match solver.use_up_limits().explain(Some(&blocked))? {
        Diagnosis::Stuck(explanation) => explanation.ways,
        _ => Vec::new(),
    })
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let case = arguments.facts.case(&Monitor::new(arguments.input.load()?)?)?.to_case()?;
    watched(&mut arguments.limits.solver(case.schema())?, |solver| {
        analyse(solver, &case, arguments)
    })
}

fn analyse(solver: &mut Solver, case: &Case, arguments: &Arguments) -> Result<Answer> {
    let Arguments { absences, json, .. } = *arguments;
    let critical = match solver.critical_users(Some(case))? {
        CriticalUsers::Found(users) => users,
        CriticalUsers::Unsatisfiable if json => {
            return Ok(Answer::json(ExitStatus::No, json!({ "verdict": "unsat" })));
        }
        CriticalUsers::Unsatisfiable => {
            let why = "No plan exists even with nobody more absent; \"wsp explain\" says why.";
            return Ok(Answer::lines(ExitStatus::No, ["unsat", why]));
        }
        CriticalUsers::Unknown(limit) => return Ok(Answer::unknown(limit, json)),
    };
    let blocking = match resiliency(solver, case, absences, &critical)? {
        Resiliency::Resilient => None,
        Resiliency::Blocked(users) => Some(users),
        Resiliency::Unknown(limit) => return Ok(Answer::unknown(limit, json)),
    };
    let ways = failing_ways(solver, case, blocking.as_deref())?;
    let names = Names(case.schema());
    let (critical, blocking) = (names.users(&critical), blocking.map(|users| names.users(&users)));
    let outcome = ExitStatus::from(blocking.is_none());
    let verdict = if blocking.is_none() { "resilient" } else { "blocked" };
    if json {
        let mut value = json!({ "verdict": verdict, "absences": absences, "blocking": blocking, "critical": critical });
        if case.schema().has_flow() {
            value["ways"] = names.ways(&ways);
        }
        return Ok(Answer::json(outcome, value));
    }
    let mut lines = vec![verdict.to_owned()];
    let users = if absences == 1 { "user is" } else { "users are" };
    lines.push(match blocking {
        Some(_) => "No plan exists if these users are absent:".into(),
        None if absences == 0 => "A plan exists with nobody more absent.".into(),
        None => format!("A plan exists whichever {absences} {users} absent."),
    });
    lines.extend(blocking.iter().flatten().map(|user| format!("  - {user}")));
    lines.extend(way_lines(case.schema(), &ways));
    lines.push(match critical.is_empty() {
        true => "No user is critical.".into(),
        false => "Every plan needs each of these critical users:".into(),
    });
    lines.extend(critical.iter().map(|user| format!("  - {user}")));
    Ok(Answer::lines(outcome, lines))
}

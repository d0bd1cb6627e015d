//! Asks whether a user may do a task, and words the answer.

use crate::explain;
use crate::names::Names;
use crate::output::{Answer, ExitStatus, Result};
use clap::Args;
use serde_json::json;
use wsp::{Case, Decision, Denial, Solver, Task, User};

#[derive(Args)]
pub struct Style {
    /// If the case could not be completed, give the causes and what would repair them
    #[arg(long, requires = "user")]
    why: bool,
    /// Answer in JSON
    #[arg(long)]
    pub json: bool,
}

impl Style {
    pub fn ask(
        &self,
        solver: &mut Solver,
        case: &mut Case,
        task: Task,
        user: User,
    ) -> Result<(Decision, Answer)> {
        let (decision, explanation) = match self.why {
            true => solver.why_not(case, task, user)?,
            false => (solver.decide(case, task, user)?, None),
        };
        let (schema, verdict) = (case.schema(), decision.name());
        let answer = match decision {
            Decision::Allow if self.json => {
                Answer::json(ExitStatus::Yes, json!({ "verdict": verdict }))
            }
            Decision::Allow => Answer::lines(ExitStatus::Yes, [verdict]),
            Decision::Deny(denial) if self.json => {
                let mut value = explanation.map_or(json!({}), |it| explain::as_json(schema, &it));
                value["verdict"] = json!(verdict);
                value["reason"] = json!(denial.name());
                value["text"] = json!(denial.sentence(schema, task, user));
                match denial {
                    Denial::DoneBy(other) => value["user"] = json!(Names(schema).user(other)),
                    Denial::Breaks(id) => value["constraint"] = json!(Names(schema).constraint(id)),
                    _ => {}
                }
                Answer::json(ExitStatus::No, value)
            }
            Decision::Deny(denial) => {
                let head = [verdict.into(), denial.sentence(schema, task, user)];
                let causes = explanation.iter().flat_map(|it| explain::as_lines(case, it));
                Answer::lines(ExitStatus::No, head.into_iter().chain(causes))
            }
            Decision::Unknown(limit) => Answer::unknown(limit, self.json),
        };
        Ok((decision, answer))
    }
}

//! `wsp solve --plans`. Plans are printed as they are found, so the limits cover the printing too.

use crate::output::{self, Answer, ExitStatus, Result};
use crate::watch::{cancel_on_interrupt, watched};
use serde_json::{Value, json};
use std::io::{self, IsTerminal, Write};
use wsp::format::json::Names;
use wsp::format::{self, printable};
use wsp::{Enumeration, Limit, Plan, Schema, Solver};

/// JSON with up to so many plans is written at the end, with its keys in their usual order.
const MOST_HELD: usize = 256;

pub struct PlanList<W> {
    schema: Schema,
    out: W,
    is_json: bool,
    count: usize,
    held: Vec<Value>,
}

impl<W: Write> PlanList<W> {
    pub fn new(schema: &Schema, out: W, is_json: bool) -> Self {
        Self { schema: schema.clone(), out, is_json, count: 0, held: Vec::new() }
    }

    /// Prints up to `most` plans, and gives the rest of the answer, for [`Self::finish`].
    pub fn print(&mut self, solver: &mut Solver, most: usize) -> Result<Answer> {
        let mut written = Ok(());
        let mut search = |solver: &mut Solver| {
            solver.visit_plans(most, &mut |plan| {
                written = self.add(plan);
                written.is_ok()
            })
        };
        // A progress line would land among the plans.
        let found = if io::stdout().is_terminal() {
            cancel_on_interrupt(solver.control());
            search(solver)?
        } else {
            watched(solver, search)?
        };
        output::check_written(written)?;
        Ok(self.conclusion(&found))
    }

    fn add(&mut self, plan: &Plan) -> io::Result<()> {
        self.count += 1;
        if !self.is_json {
            let text = format::write_plan(&self.schema, plan).map_err(io::Error::other)?;
            return write!(self.out, "{}{text}", if self.count > 1 { "\n" } else { "" });
        }
        self.held.push(Names(&self.schema).plan(plan));
        if self.count > MOST_HELD {
            for (number, plan) in (self.count - self.held.len()..).zip(self.held.drain(..)) {
                let opening = if number == 0 { r#"{"plans":["# } else { "," };
                write!(self.out, "{opening}{}", printable(&plan.to_string()))?;
            }
        }
        Ok(())
    }

    fn conclusion(&self, found: &Enumeration) -> Answer {
        let Enumeration { is_exhaustive, limit, .. } = *found;
        let (verdict, outcome) = match (self.count, limit) {
            (0, Some(_)) => ("unknown", ExitStatus::Unknown),
            (0, None) => ("unsat", ExitStatus::No),
            (_, Some(_)) => ("sat", ExitStatus::Unknown),
            (_, None) => ("sat", ExitStatus::Yes),
        };
        if self.is_json {
            let limit = limit.map(Limit::name);
            let value = json!({ "verdict": verdict, "exhaustive": is_exhaustive, "limit": limit });
            return Answer::json(outcome, value);
        }
        let mut answer = Answer::lines(outcome, (self.count == 0).then_some(verdict));
        match (limit, self.count) {
            (Some(limit), _) => answer.add_note(output::stopped(limit)),
            (None, 0) => {}
            _ if !is_exhaustive => answer.add_note("there are more plans".into()),
            (None, 1) => answer.add_note("this is the only plan".into()),
            (None, count) => answer.add_note(format!("these {count} are all the plans")),
        }
        answer
    }

    /// Joins the rest of the answer to what has been printed.
    pub fn finish(mut self, mut answer: Answer) -> Result<Answer> {
        output::check_written(self.out.flush())?;
        match answer.json_mut() {
            Some(value) if self.count <= MOST_HELD => value["plans"] = self.held.into(),
            Some(value) => {
                let rest = format!("],{}", &value.to_string()["{".len()..]);
                return Ok(Answer::lines(answer.outcome, [rest]));
            }
            None => {}
        }
        Ok(answer)
    }
}

//! The `wsp` command.

mod access;
mod arguments;
mod ask;
mod audit;
mod can;
mod case_file;
mod check;
mod claim;
mod decision;
mod dot;
mod explain;
mod export;
mod facts;
mod history;
mod import;
mod next;
mod output;
mod plans;
mod record;
mod resilience;
mod solve;
mod upgrade;
mod watch;

use clap::Parser;
use output::{Answer, ExitStatus, Result};
use std::process::ExitCode;

const EXIT_STATUS: &str = "Exit status:
  0  satisfiable, valid, allowed, resilient or passed
  1  unsatisfiable, invalid, denied, not resilient or failed
  2  error
  3  unknown: a limit or Ctrl-C came first";

/// Finds who can do each task of a workflow without breaking its rules
#[derive(Parser)]
#[command(version, defer = true, after_help = EXIT_STATUS)]
enum Command {
    /// Report everything that is wrong with a policy
    Audit(audit::Arguments),
    /// Write who may do what as CSV, for an access review
    Access(access::Arguments),
    /// Find a valid plan, or prove that none exists
    Solve(solve::Arguments),
    /// Check a plan against the authorizations and constraints
    Check(check::Arguments),
    /// Ask whether a user may do a task now, or who may
    Can(can::Arguments),
    /// Ask whether a user may do a task now, and if so record it in a saved case
    Claim(claim::Arguments),
    /// Store facts in a saved case without judging them, or take them back
    Record(record::Arguments),
    /// Print all that has happened to a saved case
    History(history::Arguments),
    /// Serve requests in JSON, one a line, from standard input
    Ask(ask::Arguments),
    /// Say whether a case may end, and which tasks may come next
    Next(next::Arguments),
    /// Say why a workflow or a case is stuck, and what would repair it
    Explain(explain::Arguments),
    /// Write a workflow or a case as DIMACS CNF, for a SAT solver to confirm the verdict
    Export(export::Arguments),
    /// Find the critical users, and whether the workflow survives any T absences
    Resilience(resilience::Arguments),
    /// Write a starter policy for a BPMN model
    Import(import::Arguments),
    /// Move a policy to version 3, and say what that changes
    Upgrade(upgrade::Arguments),
}

const ERROR_STATUS: u8 = ExitStatus::Error as u8;

fn main() -> ExitCode {
    let answer = match Command::try_parse() {
        Ok(command) => run(&command),
        Err(usage) if usage.use_stderr() => {
            output::complain(usage.to_string().trim_end());
            return ExitCode::from(ERROR_STATUS);
        }
        Err(help) => Ok(Answer::text(ExitStatus::Yes, help.to_string())),
    };
    ExitCode::from(answer.and_then(Answer::deliver).unwrap_or_else(|error| {
        output::complain(&format!("error: {error}"));
        ERROR_STATUS
    }))
}

fn run(command: &Command) -> Result<Answer> {
    match command {
        Command::Audit(arguments) => audit::run(arguments),
        Command::Access(arguments) => access::run(arguments),
        Command::Solve(arguments) => solve::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Can(arguments) => can::run(arguments),
        Command::Claim(arguments) => claim::run(arguments),
        Command::Record(arguments) => record::run(arguments),
        Command::History(arguments) => history::run(arguments),
        Command::Ask(arguments) => ask::run(arguments),
        Command::Next(arguments) => next::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Resilience(arguments) => resilience::run(arguments),
        Command::Import(arguments) => import::run(arguments),
        Command::Upgrade(arguments) => upgrade::run(arguments),
    }
}

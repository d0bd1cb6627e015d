//! The `wsp` command.

mod arguments;
mod can;
mod case;
mod check;
mod dot;
mod explain;
mod names;
mod output;
mod resilience;
mod solve;
mod watch;

use arguments::{Arguments, Command};
use clap::Parser;
use output::{Answer, Outcome};
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ERROR_STATUS: u8 = 2;

fn main() -> ExitCode {
    let answer = match Arguments::try_parse() {
        Ok(arguments) => run(&arguments.command),
        Err(usage) if usage.use_stderr() => {
            output::complain(usage.to_string().trim_end());
            return ExitCode::from(ERROR_STATUS);
        }
        Err(help) => Ok(Answer::text(Outcome::Yes, help.to_string())),
    };
    ExitCode::from(answer.and_then(Answer::deliver).unwrap_or_else(|error| {
        output::complain(&format!("error: {error}"));
        ERROR_STATUS
    }))
}

fn run(command: &Command) -> Result<Answer> {
    match command {
        Command::Solve(arguments) => solve::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Can(arguments) => can::run(arguments),
        Command::Explain(arguments) => explain::run(arguments),
        Command::Resilience(arguments) => resilience::run(arguments),
    }
}

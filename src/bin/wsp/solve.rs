//! `wsp solve`.

use crate::Result;
use crate::arguments::{Input, Limits};
use crate::output::{self, Answer, Outcome};
use crate::watch::watched;
use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use wsp::{Engine, Solver, Statistics, Verdict, format};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The algorithm
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    #[command(flatten)]
    limits: Limits,
    /// Report what the solve cost, on standard error or in the JSON
    #[arg(long)]
    stats: bool,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Auto,
    Search,
    Iterative,
    Naive,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let schema = arguments.input.load()?;
    let mut solver = Solver::new(&schema)?;
    arguments.limits.apply(solver.options_mut());
    solver.options_mut().engine = match arguments.engine {
        EngineName::Auto => Engine::Auto,
        EngineName::Search => Engine::Search,
        EngineName::Iterative => Engine::Iterative,
        EngineName::Naive => Engine::Naive,
    };
    let verdict = watched(solver.control(), || solver.solve())?;
    if arguments.stats {
        output::note(&statistics(solver.statistics()).to_string());
    }
    Ok(match verdict {
        Verdict::Satisfiable(plan) => {
            Answer::text(Outcome::Yes, format::write_plan(&schema, &plan)?)
        }
        Verdict::Unsatisfiable => Answer::text(Outcome::No, "unsat\n".into()),
        Verdict::Unknown(limit) => {
            output::note(&format!("stopped: {limit}"));
            Answer::text(Outcome::Unknown, "unknown\n".into())
        }
    })
}

fn statistics(statistics: &Statistics) -> Value {
    json!({
        "seconds": statistics.elapsed.as_secs_f64(),
        "work": statistics.work,
        "user_classes": statistics.user_classes,
        "decisions": statistics.decisions,
        "conflicts": statistics.conflicts,
    })
}

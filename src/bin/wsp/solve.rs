//! `wsp solve`.

use crate::arguments::{Input, Limits, positive};
use crate::output::{self, Answer, ExitStatus, Result};
use crate::plans::PlanList;
use crate::watch::watched;
use clap::{Args, ValueEnum};
use serde_json::{Value, json};
use std::num::NonZeroU32;
use wsp::format::json::Names;
use wsp::{Engine, Schema, Solver, Statistics, Verdict, format};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// The algorithm
    #[arg(long, value_enum, default_value = "auto")]
    engine: EngineName,
    /// Print up to N distinct plans, and say whether there are more
    #[arg(long, value_name = "N", value_parser = positive)]
    plans: Option<NonZeroU32>,
    /// Report what the solve cost, on standard error or in the JSON
    #[arg(long)]
    stats: bool,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Auto,
    Search,
    Iterative,
    Naive,
}

pub fn run(arguments: &Arguments) -> Result<Answer> {
    let engine = match arguments.engine {
        EngineName::Auto => Engine::Auto,
        EngineName::Search => Engine::Search,
        EngineName::Iterative => Engine::Iterative,
        EngineName::Naive => Engine::Naive,
    };
    if arguments.plans.is_some() && !matches!(engine, Engine::Auto | Engine::Search) {
        return Err("--plans works only with the search engine".into());
    }
    let schema = arguments.input.load()?;
    let mut solver = arguments.limits.solver(&schema)?;
    solver.options_mut().engine = engine;
    let Some(most) = arguments.plans else {
        let answer = one_plan(&schema, watched(&mut solver, Solver::solve)?, arguments.json)?;
        return Ok(with_statistics(answer, arguments, &solver));
    };
    let mut list = PlanList::new(&schema, output::standard_output(), arguments.json);
    let answer = list.print(&mut solver, most.get() as usize)?;
    list.finish(with_statistics(answer, arguments, &solver))
}

fn with_statistics(mut answer: Answer, arguments: &Arguments, solver: &Solver) -> Answer {
    if arguments.stats {
        let figures = figures(solver.statistics());
        match answer.json_mut() {
            Some(value) => value["statistics"] = figures.into_iter().collect(),
            None => figures.into_iter().for_each(|(name, figure)| {
                let figure = figure.as_str().map_or_else(|| figure.to_string(), str::to_owned);
                answer.add_note(format!("{}: {figure}", name.replace('_', " ")));
            }),
        }
    }
    answer
}

pub fn one_plan(schema: &Schema, verdict: Verdict, json: bool) -> Result<Answer> {
    Ok(match verdict {
        Verdict::Satisfiable(plan) if json => Answer::json(
            ExitStatus::Yes,
            json!({ "verdict": "sat", "plan": Names(schema).plan(&plan) }),
        ),
        Verdict::Satisfiable(plan) => {
            Answer::text(ExitStatus::Yes, format::write_plan(schema, &plan)?)
        }
        Verdict::Unsatisfiable if json => {
            Answer::json(ExitStatus::No, json!({ "verdict": "unsat" }))
        }
        Verdict::Unsatisfiable => Answer::text(ExitStatus::No, "unsat\n"),
        Verdict::Unknown(limit) => Answer::unknown(limit, json),
    })
}

fn figures(statistics: &Statistics) -> Vec<(&'static str, Value)> {
    let mut figures = vec![
        ("engine", json!(format!("{:?}", statistics.engine).to_lowercase())),
        ("seconds", json!(statistics.elapsed.as_micros() as f64 / 1e6)),
        ("work", json!(statistics.work)),
        ("user_classes", json!(statistics.user_classes)),
        ("decisions", json!(statistics.decisions)),
        ("conflicts", json!(statistics.conflicts)),
    ];
    if !statistics.relation.is_empty() {
        figures.extend([
            ("relation", json!(statistics.relation.to_string())),
            ("diversity", json!(statistics.diversity)),
            ("patterns", json!(statistics.patterns)),
            ("users_visited", json!(statistics.users_visited)),
        ]);
    }
    figures
}

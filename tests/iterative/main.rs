//! The paper's two algorithms, and the choice between engines.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod agreement;
mod limits;
mod paper;
mod relations;
#[path = "../support/mod.rs"]
mod support;

use wsp::{Engine, Schema, SchemaBuilder, Solver};

const ENGINES: [Engine; 4] = [Engine::Iterative, Engine::Naive, Engine::Search, Engine::Auto];

fn solver(schema: &Schema, engine: Engine) -> Solver {
    let mut solver = Solver::new(schema).unwrap();
    solver.options_mut().engine = engine;
    solver
}

/// A builder in which every user may do every task.
fn open_to_all(tasks: u32, users: u32) -> SchemaBuilder {
    let mut builder = SchemaBuilder::new(tasks, users).unwrap();
    let everyone: Vec<u32> = (0..users).collect();
    (0..tasks).for_each(|task| builder.authorize_users(task, &everyone).unwrap());
    builder
}

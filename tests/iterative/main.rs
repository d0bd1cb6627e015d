//! The paper's two algorithms, and the choice between engines.

#![allow(clippy::unwrap_used, reason = "a test fails by panicking")]

mod agreement;
mod limits;
mod memory;
mod paper;
mod relations;
#[path = "../support/mod.rs"]
mod support;

use wsp::{Callback, Constraint, Engine, Schema, SchemaBuilder, Solver};

const ENGINES: [Engine; 4] = [Engine::Iterative, Engine::Naive, Engine::Search, Engine::Auto];
const PAPER_ENGINES: [Engine; 2] = [Engine::Iterative, Engine::Naive];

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

/// One callback over all tasks, too wide to tabulate, so that nothing can be pruned.
fn opaque(tasks: u32, callback: Callback) -> Schema {
    let mut builder = open_to_all(tasks, 4);
    builder.add(Constraint::Callback { scope: (0..tasks).collect(), callback }).unwrap();
    builder.build().unwrap()
}

fn hopeless(tasks: u32) -> Schema {
    opaque(tasks, Callback::new(|_| false))
}

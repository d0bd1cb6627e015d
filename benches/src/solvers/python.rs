//! The peers that live in Python, behind one process that takes a line of JSON for each solve.

use crate::report::project_path;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use wsp::cnf::{Formula, Literal};

#[derive(Serialize)]
struct Problem<'a> {
    variables: Literal,
    clauses: Vec<&'a [Literal]>,
    counts: &'a [(Vec<Literal>, usize)],
}

#[derive(Deserialize)]
pub struct Reply {
    pub is_satisfiable: Option<bool>,
    pub seconds: f64,
    pub true_variables: HashSet<Literal>,
}

/// Starts a script of benches/python, with pipes for its input and output.
pub fn python_script(python: &Path, script: &str) -> Result<Child> {
    let mut command = Command::new(python);
    command.arg(project_path("benches/python").join(script));
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    child.with_context(|| format!("{} does not start: use `make bench`", python.display()))
}

pub struct Server(Child);

impl Server {
    pub fn start(python: &Path) -> Result<Self> {
        python_script(python, "serve.py").map(Self)
    }

    pub fn ask(&mut self, peer: &str, formula: &Formula, limit: Duration) -> Result<Reply> {
        let failed = || format!("{peer} gave no reply");
        let (variables, counts) = (formula.variables(), formula.counts());
        let problem = Problem { variables, clauses: formula.clauses().collect(), counts };
        let request = serde_json::to_string(&(peer, problem, limit.as_secs_f64()))?;
        writeln!(self.0.stdin.as_mut().with_context(failed)?, "{request}").with_context(failed)?;
        let mut reply = String::new();
        BufReader::new(self.0.stdout.as_mut().with_context(failed)?).read_line(&mut reply)?;
        serde_json::from_str(&reply).with_context(failed)
    }
}

impl Drop for Server {
    /// Waiting closes the server's input, which ends it.
    fn drop(&mut self) {
        self.0.wait().ok();
    }
}

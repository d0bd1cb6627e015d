//! The `wsp` command, run as a user runs it.

#![cfg(feature = "cli")]
#![allow(clippy::unwrap_used)]

mod accepted;
mod access;
mod advice;
mod ask;
mod audit;
mod claims;
mod commands;
mod export;
mod flows;
mod hostile_names;
#[cfg(target_os = "linux")]
mod memory;
mod models;
mod page;
mod plans;
#[cfg(target_os = "linux")]
mod process;
#[path = "../support/sat.rs"]
mod sat;
mod scenarios;
mod upgrade;

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

fn start(command: &mut Command, input: &str) -> Child {
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A command that fails early does not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

fn wsp(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_wsp"));
    command.args(arguments).stdout(Stdio::piped());
    command
}

fn run(arguments: &[&str], input: &str) -> Output {
    start(&mut wsp(arguments), input).wait_with_output().unwrap()
}

fn stdout(output: &Output) -> &str {
    str::from_utf8(&output.stdout).unwrap()
}

/// Runs each command line on the same standard input. Lines of standard error start with `!`.
fn transcript(input: &str, command_lines: &[&str]) -> String {
    let entry = |line: &&str| {
        let output = run(&Vec::from_iter(line.split_whitespace()), input);
        let errors = str::from_utf8(&output.stderr).unwrap().lines();
        let errors = String::from_iter(
            errors.map(|error| format!("! {error}").trim_end().to_owned() + "\n"),
        );
        format!("$ wsp {line}\n{}{errors}[{}]\n", stdout(&output), output.status.code().unwrap())
    };
    Vec::from_iter(command_lines.iter().map(entry)).join("\n")
}

/// Writes a file for one test, and gives its path.
fn scratch_file(name: &str, content: &str) -> String {
    let path = format!("{}/cli-{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, content).unwrap();
    path
}

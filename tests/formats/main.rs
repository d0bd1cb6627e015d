//! The file readers, through the public loading API.

#![cfg(feature = "formats")]
#![allow(clippy::unwrap_used)]

mod cases;
mod each_of;
mod exports;
mod groups;
mod includes;
mod instances;
mod letters;
mod limits;
mod mistakes;
#[cfg(feature = "bpmn")]
mod models;
mod ordinary_files;
mod people;
mod plans;
mod policies;
mod relations;
mod roles;
mod saved_cases;
mod staff;
mod stored_files;

use wsp::Schema;
use wsp::format::{self, Diagnostic, Loader, Source};

fn stored(name: &str) -> String {
    std::fs::read_to_string(format!("tests/formats/stored/{name}")).unwrap()
}

fn load(content: impl AsRef<[u8]>) -> Result<Schema, Diagnostic> {
    format::load(Source::from_bytes("file", content.as_ref()))
}

fn load_with_staff(
    policy: impl AsRef<[u8]>,
    staff: impl AsRef<[u8]>,
) -> Result<Schema, Diagnostic> {
    let staff = Source::from_bytes("staff.csv", staff.as_ref());
    Loader::new(Source::from_bytes("file", policy.as_ref())).staff(staff).load()
}

/// The users who may do a task, by name.
fn authorized(schema: &Schema, task: &str) -> String {
    let task = schema.find_task(task).unwrap();
    let users = (0..schema.user_count()).filter(|&user| schema.is_authorized(task, user));
    Vec::from_iter(users.map(|user| schema.user_name(user).unwrap())).join(" ")
}

/// Who may do the task `t` under the rest of a policy, with a `!` for each warning; or "refused".
fn outcome(version: u32, policy: &str, staff: impl AsRef<[u8]>) -> String {
    match load_with_staff(format!("version = {version}\n{policy}"), staff) {
        Ok(schema) => authorized(&schema, "t") + &"!".repeat(schema.warnings().len()),
        Err(problem) => {
            // A slip in the test's own policy must not pass for a refusal.
            assert!(
                !problem.cause().contains("TOML") && !problem.cause().contains("key"),
                "{problem}"
            );
            "refused".into()
        }
    }
}

/// In versions 1 and 2.
fn outcomes(policy: &str, staff: impl AsRef<[u8]>) -> [String; 2] {
    [1, 2].map(|version| outcome(version, policy, &staff))
}

/// Each `user>manager` of a schema of two tasks whose first constraint is on direct managers.
fn managers(schema: &Schema) -> String {
    let count = schema.user_count();
    let pairs = (0..count * count).map(|number| [number / count, number % count]);
    let holds = |pair: &[u32; 2]| {
        !schema.check(&wsp::Plan::from_users(pair).unwrap()).unwrap().broken.contains(&0)
    };
    let named = |pair: [u32; 2]| pair.map(|user| schema.user_name(user).unwrap()).join(">");
    Vec::from_iter(pairs.filter(holds).map(named)).join(" ")
}

/// A small schema in full. The count of plans that each constraint rules out shows its relation.
fn meaning(schema: &Schema) -> String {
    let users = (0..schema.user_count()).map(|user| schema.user_name(user).unwrap());
    let mut text = format!("users: {}\n", Vec::from_iter(users).join(" "));
    for task in (0..schema.task_count()).map(|task| schema.task_name(task).unwrap()) {
        text += &format!("{task}: {}\n", authorized(schema, &task));
    }
    let mut breaches = vec![0; schema.constraint_count() as usize];
    let (tasks, users) = (schema.task_count(), schema.user_count());
    for number in 0..users.pow(tasks) {
        let plan = Vec::from_iter((0..tasks).map(|task| number / users.pow(task) % users));
        let report = schema.check(&wsp::Plan::from_users(&plan).unwrap()).unwrap();
        report.broken.iter().for_each(|&id| breaches[id as usize] += 1);
    }
    for (id, constraint) in schema.constraints() {
        text += &format!("{constraint:?} rules out {}\n", breaches[id as usize]);
    }
    text
}

/// Each input, followed by the diagnostic that it gets.
fn transcript<T: std::fmt::Debug>(
    inputs: &[&str],
    read: impl Fn(&str) -> Result<T, Diagnostic>,
) -> String {
    let entry = |input: &&str| {
        let shown = format::printable(&input.replace('\n', " | ")).into_owned();
        format!("> {shown}\n{}\n", read(input).expect_err(input))
    };
    Vec::from_iter(inputs.iter().map(entry)).join("\n")
}

//! The answer format: `sat`, then one line a task, such as `s1: u7`.

use super::document::{self, Name, Node, is_same_key};
use super::lookup::{task_named, user_named};
use super::printable::{is_printable, printable, quoted};
use super::text::{Place, Text};
use super::{Diagnostic, Result, Source};
use crate::model::{Plan, Schema};
use std::borrow::Cow;

/// A satisfiable answer with this plan, which [`read_plan`] reads back. A name that would be
/// misread or would act on a terminal is written as a JSON string.
pub fn write_plan(schema: &Schema, plan: &Plan) -> crate::Result<String> {
    schema.check_numbers(plan)?;
    let mut answer = String::from("sat\n");
    for (task, user) in plan.iter() {
        write_name(&mut answer, &schema.task_name(task).unwrap_or_default());
        answer += ": ";
        write_name(&mut answer, &schema.user_name(user).unwrap_or_default());
        answer.push('\n');
    }
    Ok(answer)
}

fn write_name(answer: &mut String, name: &str) {
    let is_plain = |character| is_printable(character) && !matches!(character, ':' | '"');
    if !name.is_empty() && name.trim() == name && name.chars().all(is_plain) {
        *answer += name;
    } else {
        *answer += &printable(&serde_json::Value::from(name).to_string());
    }
}

/// Reads a whole or partial plan in the names of `schema`: in the answer format, or as JSON whose
/// `plan` is an object from tasks to users.
pub fn read_plan(schema: &Schema, source: Source) -> Result<Plan> {
    let text = Text::decode(&source)?;
    let plan = match text.content.trim_start().starts_with('{') {
        true => document::read_data(&text, |root| read_object(schema, root)),
        false => read_lines(schema, &text),
    };
    plan.map_err(|problem| problem.in_source(text.name))
}

fn read_object(schema: &Schema, root: Node) -> Result<Plan> {
    if let Some((key, _)) =
        root.entries()?.iter().filter(|(key, _)| is_same_key(&key.spelling, "plan")).nth(1)
    {
        return Err(key.place.error("duplicate key \"plan\""));
    }
    let mut plan = Plan::new();
    for (task, user) in root.unchecked_fields()?.require("plan")?.entries()? {
        assign(schema, &mut plan, &task, &user.name()?)?;
    }
    Ok(plan)
}

fn read_lines(schema: &Schema, text: &Text) -> Result<Plan> {
    let place = |part| Place { text, offset: text.offset_of(part) };
    let mut lines = text.content.lines().map(str::trim).filter(|line| !line.is_empty()).peekable();
    let Some(&first) = lines.peek() else {
        return Err(Diagnostic::new("the file is empty").with_hint(LAYOUT));
    };
    if ["unsat", "unknown"].iter().any(|verdict| first.eq_ignore_ascii_case(verdict)) {
        let cause = format!("the answer is {}, so there is no plan to read", quoted(first));
        return Err(place(first).error(cause).with_hint(LAYOUT));
    }
    lines.next_if(|line| line.eq_ignore_ascii_case("sat"));

    let mut plan = Plan::new();
    for line in lines {
        let Some((task, user_part, user)) = split_assignment(line) else {
            let cause = format!("expected \"TASK: USER\", found {}", quoted(line));
            return Err(place(line).error(cause).with_hint(LAYOUT));
        };
        let task = Name { place: place(line), spelling: task };
        assign(schema, &mut plan, &task, &Name { place: place(user_part), spelling: user })?;
    }
    Ok(plan)
}

fn assign(schema: &Schema, plan: &mut Plan, task: &Name, user: &Name) -> Result<()> {
    let task_number = task_named(schema, &task.spelling).map_err(|why| task.place.locate(why))?;
    let user_number = user_named(schema, &user.spelling).map_err(|why| user.place.locate(why))?;
    if plan.user(task_number).is_some() {
        let cause = format!("task {} is assigned twice", quoted(&task.spelling));
        return Err(task.place.error(cause).with_hint("a plan gives each task to one user"));
    }
    Ok(plan.assign(task_number, user_number)?)
}

const LAYOUT: &str = "a plan is the line \"sat\", then one line a task, such as \"s1: u7\"";

/// The task's name, the rest of the line after the colon, and the user's name.
fn split_assignment(line: &str) -> Option<(Cow<'_, str>, &str, Cow<'_, str>)> {
    let (task, rest) = match line.starts_with('"') {
        true => leading_string(line)?,
        false => line.find(':').map(|colon| (line[..colon].trim_end().into(), &line[colon..]))?,
    };
    let user_part = rest.trim_start().strip_prefix(':')?.trim_start();
    let user = match user_part.chars().next()? {
        '"' => leading_string(user_part).filter(|(_, rest)| rest.is_empty())?.0,
        _ => user_part.into(),
    };
    Some((task, user_part, user))
}

fn leading_string(text: &str) -> Option<(Cow<'_, str>, &str)> {
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    let string = strings.next()?.ok()?;
    Some((string.into(), text.get(strings.byte_offset()..)?))
}

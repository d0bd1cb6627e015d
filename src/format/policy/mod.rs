//! Policies: named tasks, users, roles and constraints, from a TOML or JSON document.

mod amount;
mod conditions;
mod constraints;
mod directory;
mod distinguished;
mod exclusive;
mod flow;
mod groups;
mod holders;
mod inheritance;
mod lookalikes;
mod organisation;
mod placeholder;
mod property;
mod relations;
mod roles;
mod staff;
mod symbols;
mod version;

use super::document::{Fields, Node};
use super::spelling::fits;
use super::text::Text;
use super::{Result, Source};
use crate::bits::{Mask, TaskSet};
use crate::memory;
use crate::model::{MAX_TASKS, SchemaBuilder};
use groups::{Effect, Groups};
use organisation::Organisation;
use relations::Relations;
use staff::Settings;
use std::path::Path;
use symbols::{Symbols, each};
use version::Version;

const KEYS: &[&str] = &[
    "version",
    "description",
    "tasks",
    "flow",
    "roles",
    "exclusive-roles",
    "attributes",
    "users",
    "staff",
    "relations",
    "constraints",
];

const TASK_KEYS: &[&str] = &["description", "grant", "deny", "count", "starts"];

/// Reads a policy. Its staff list is `given_staff`, or else the file that it names in `folder`.
pub(super) fn read(
    root: Node,
    given_staff: Option<&Source>,
    folder: Option<&Path>,
) -> Result<SchemaBuilder> {
    let policy = root.unchecked_fields()?;
    let version = Version::read(&policy)?;
    policy.check(KEYS)?;
    let mut tasks = Symbols::new("task", MAX_TASKS);
    let task_settings = tasks.define_numbered(Some(policy.require("tasks")?), version)?;

    let mut staff_text = None;
    let mut organisation = Organisation::read(&policy, version)?;
    let settings = Settings::read(&policy, &organisation)?;
    let opened_staff =
        if given_staff.is_none() { settings.open(policy.get("staff"), folder)? } else { None };
    if let Some(source) = given_staff.or(opened_staff.as_ref()) {
        staff_text = Some(Text::decode_spreadsheet(source, settings.encoding)?);
    }
    if let Some(text) = &staff_text {
        staff::read(text, &settings, constraints::use_managers(&policy), &mut organisation)?;
    }
    let managers = organisation.managers()?;
    let Organisation { users, mut roles, mut holdings, attributes, inactive, .. } = organisation;
    roles.finish(&mut holdings)?;

    let mut builder = SchemaBuilder::new(tasks.len(), users.len())?;
    let task_settings =
        each(task_settings, |settings| settings.map(|node| node.fields(TASK_KEYS)).transpose())?;
    for (task, fields) in (0..).zip(&task_settings) {
        let Some(fields) = fields else { continue };
        if let Some(count) = fields.get("count") {
            builder
                .set_count(task, count.whole_number()?)
                .map_err(|why| count.place().locate(why))?;
        }
        if fields.get("starts").map_or(Ok(false), Node::truth)? {
            builder.mark_starting(task)?;
        }
    }
    if let Some(node) = policy.get("flow") {
        builder.set_flow(&flow::read(node, &tasks)?)?;
    }
    let mut is_active = memory::filled(true, users.len() as usize)?;
    inactive.iter().for_each(|&user| is_active[user as usize] = false);
    let mut groups = Groups::new(&users, &is_active, &roles, &holdings, &attributes);
    let mut authorized =
        groups.tasks_of_each_user(&under(&task_settings, "grant"), Effect::Permits)?;
    let denied = groups.tasks_of_each_user(&under(&task_settings, "deny"), Effect::Restricts)?;
    authorized.iter_mut().zip(denied).for_each(|(tasks, denied)| *tasks &= !denied);
    inactive.iter().for_each(|&user| authorized[user as usize] = TaskSet::EMPTY);
    (0..).zip(&authorized).for_each(|(user, &tasks)| builder.grant(user, tasks));

    let role_conflicts = exclusive::read(&policy, &mut groups.holders, &roles, &is_active)?;
    let mut context = constraints::Context {
        tasks: &tasks,
        users: &users,
        groups,
        relations: Relations::read(&policy, &users, &authorized, &attributes, managers)?,
        builder: &mut builder,
    };
    context.read(&policy)?;
    let mut warnings = root.place().text.take_warnings();
    warnings.extend(staff_text.iter().flat_map(Text::take_warnings));
    builder.adopt_policy([tasks.into_index(), users.into_index()], fits, warnings, role_conflicts);
    Ok(builder)
}

/// What each task has under `key`.
fn under<'a>(settings: &[Option<Fields<'a>>], key: &str) -> Vec<Option<Node<'a>>> {
    settings.iter().map(|fields| fields.as_ref()?.get(key)).collect()
}

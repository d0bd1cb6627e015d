//! Policies: named tasks, users, roles and constraints, from a TOML or JSON document.

mod accepted;
mod amount;
mod changes;
mod conditions;
mod constraints;
mod digest;
mod directory;
mod distinguished;
mod exclusive;
mod flow;
mod groups;
mod holders;
mod include;
mod inheritance;
mod lookalikes;
mod named_file;
mod organisation;
mod placeholder;
mod process;
mod property;
mod relations;
mod roles;
mod rounds;
mod staff;
mod symbols;
mod version;

use super::background::Background;
use super::bpmn::{self, Diagram, Model};
use super::document::{Fields, Node};
use super::spelling::fits;
use super::text::Text;
use super::{Result, Source};
use crate::bits::{Mask, TaskSet};
use crate::memory;
use crate::model::{MAX_TASKS, SchemaBuilder, Staff};
use crate::policy::{Definition, Grants};
use groups::{Effect, Groups};
use include::Part;
use organisation::Organisation;
use process::Modelled;
use relations::Relations;
use staff::Settings;
use std::path::Path;
use std::sync::Arc;
use symbols::{Symbols, each};
use version::Version;

const KEYS: &[&str] = &[
    "version",
    "description",
    "include",
    "tasks",
    "retired-tasks",
    "flow",
    "process",
    "roles",
    "exclusive-roles",
    "attributes",
    "users",
    "staff",
    "relations",
    "constraints",
    "accepted",
];

const TASK_KEYS: &[&str] =
    &["description", "grant", "deny", "count", "starts", "formerly", "skip-if-past"];

/// The files that come with a policy. Where one is not given, the policy may name one in `folder`.
#[derive(Clone, Copy)]
pub(super) struct Files<'a> {
    pub staff: Option<&'a Source<'a>>,
    pub model: Option<&'a Source<'a>>,
    pub folder: Option<&'a Path>,
}

pub(super) fn read(
    root: Node,
    files: Files,
    mut background: Option<&mut Background>,
) -> Result<(SchemaBuilder, Vec<Diagram>)> {
    let policy = root.unchecked_fields()?;
    let version = Version::read(&policy)?;
    policy.check(KEYS)?;
    let mut read = |modelled: Option<&Modelled>| {
        include::read(&policy, version, files.folder, |parts| {
            read_with(&policy, parts, version, files.staff, modelled, background.as_deref_mut())
        })
    };
    let Some(settings) = process::Settings::read(&policy, files.model.is_some())? else {
        return Ok((read(None)?, Vec::new()));
    };
    let opened;
    let text = bpmn::decode(match files.model {
        Some(source) => source,
        None => {
            opened = settings.open(files.folder)?;
            &opened
        }
    })?;
    let elements = bpmn::parse(&text)?;
    let model = Model::new(&elements)?;
    let modelled = Modelled::new(&settings, &model)?;
    Ok((read(Some(&modelled))?, modelled.diagrams()))
}

fn read_with(
    policy: &Fields,
    parts: &[Part],
    version: Version,
    given_staff: Option<&Source>,
    modelled: Option<&Modelled>,
    background: Option<&mut Background>,
) -> Result<SchemaBuilder> {
    let mut tasks = modelled.map_or(Ok(Symbols::new("task", MAX_TASKS)), Modelled::symbols)?;
    let task_settings = match modelled {
        Some(_) => tasks.settings_in(policy.get("tasks"))?,
        None => tasks.define_numbered(&[policy.require("tasks")?], version)?,
    };

    let mut staff_text = None;
    let mut organisation = Organisation::read(parts, version, background.is_some())?;
    let settings = Settings::read(parts, &organisation)?;
    let opened_staff = if given_staff.is_none() { settings.open()? } else { None };
    if let Some(source) = given_staff.or(opened_staff.as_ref()) {
        let hint = "save the file as UTF-8, or set \"staff.encoding\" to the one it is in";
        staff_text = Some(Text::decode_legacy(source, settings.encoding, hint)?);
    }
    if let Some(text) = &staff_text {
        staff::read(text, &settings, constraints::use_managers(policy), &mut organisation)?;
    }
    let managers = organisation.managers()?;
    let Organisation {
        users, mut roles, mut holdings, attributes, mut inactive, full_names, ..
    } = organisation;
    roles.finish(&mut holdings)?;

    let mut builder = SchemaBuilder::new(tasks.len(), users.len())?;
    let task_settings =
        each(task_settings, |settings| settings.map(|node| node.fields(TASK_KEYS)).transpose())?;
    let mut starting = TaskSet::EMPTY;
    for (task, fields) in (0..).zip(&task_settings) {
        let Some(fields) = fields else { continue };
        if let Some(count) = fields.get("count") {
            builder
                .set_count(task, count.whole_number()?)
                .map_err(|why| count.place().locate(why))?;
        }
        if fields.get("starts").map_or(Ok(false), Node::truth)? {
            builder.mark_starting(task)?;
            starting |= TaskSet::single(task as usize);
        }
    }
    if let Some(node) = policy.get("flow") {
        builder.set_flow(&flow::read(node, &tasks)?)?;
    }
    let mut is_active = memory::filled(true, users.len() as usize)?;
    inactive.iter().for_each(|&user| is_active[user as usize] = false);
    let mut groups = Groups::new(&users, &is_active, &roles, &holdings, &attributes);
    let (mut authorized, mut entries) =
        groups.tasks_of_each_user(&under(&task_settings, "grant"), Effect::Permits)?;
    let having = |key| {
        let values = under(&task_settings, key);
        TaskSet::prefix(values.len()).filtered(|task| values[task].is_some())
    };
    let mut bound = TaskSet::EMPTY;
    if let Some(modelled) = modelled {
        let flow = modelled.set_flow(&mut builder, having("count"))?;
        bound = modelled.grant(
            &mut groups,
            (&mut authorized, &mut entries),
            &flow,
            (having("grant"), starting),
        )?;
        modelled.exclude(&groups, &mut authorized)?;
    }
    let denied = groups.tasks_of_each_user(&under(&task_settings, "deny"), Effect::Restricts)?.0;
    authorized.iter_mut().zip(denied).for_each(|(tasks, denied)| *tasks &= !denied);
    inactive.iter().for_each(|&user| authorized[user as usize] = TaskSet::EMPTY);
    (0..).zip(&authorized).for_each(|(user, &tasks)| builder.grant(user, tasks));

    let role_conflicts = exclusive::read(parts, &mut groups.holders, &roles, &is_active)?;
    let mut context = constraints::Context {
        tasks: &tasks,
        users: &users,
        groups,
        relations: Relations::read(parts, &users, &authorized, &attributes, managers)?,
        builder: &mut builder,
        each_of: None,
    };
    context.read(policy)?;
    rounds::read(policy, version, &mut builder)?;
    if let Some(modelled) = modelled {
        modelled.warn_of_exclusions(having("grant"), having("deny") | builder.constrained());
        modelled.warn_of_binding_lanes(&builder, policy.list("constraints", "constraints")?.len());
        modelled.bind(&mut builder, bound, starting)?;
    }

    builder.accept(accepted::read(policy, version, &tasks, &roles)?);

    let texts = parts.iter().map(|part| part.fields.place.text);
    let texts = texts.chain(modelled.map(Modelled::text)).chain(&staff_text);
    if let Some(background) = background {
        texts.clone().for_each(|text| background.add_file(text));
        background.full_names = full_names.unwrap_or_default();
    }
    let mut inheritances =
        memory::collected(roles.inheritances.iter().map(|it| (it.heir, it.parent)))?;
    inheritances.sort_unstable();
    let (has_flow, role_names) = (builder.looping().is_some(), Some(roles.names.into_index()));
    let definition = Definition {
        version: Some(version as u32),
        digest: Some(digest::of(texts.clone())),
        grants: Grants { entries, role_names, inheritances },
        former_names: changes::former_names(
            policy,
            version,
            &tasks,
            &under(&task_settings, "formerly"),
        )?,
        skip_if_past: changes::skip_if_past(
            version,
            has_flow,
            &under(&task_settings, "skip-if-past"),
        )?,
    };
    inactive.sort_unstable();
    holdings.sort_unstable();
    builder.adopt_policy(
        [tasks.into_index(), users.into_index()],
        fits,
        texts.flat_map(Text::take_warnings).collect(),
        Staff { inactive, holdings, role_conflicts },
        Arc::new(definition),
    );
    Ok(builder)
}

/// What each task has under `key`.
fn under<'a>(settings: &[Option<Fields<'a>>], key: &str) -> Vec<Option<Node<'a>>> {
    settings.iter().map(|fields| fields.as_ref()?.get(key)).collect()
}

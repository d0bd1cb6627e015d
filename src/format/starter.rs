//! Writes the policy with which the owner of a model can begin.

use super::bpmn::{self, Assignment, HumanTask, Model, Process};
use super::printable::printable;
use super::spelling::folded;
use super::{Diagnostic, Loader, Result, Source};
use crate::model::{Schema, Warning};
use std::collections::HashSet;

/// What [`Importer::import`] makes of a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// A policy in TOML.
    pub policy: String,
    /// The id of the process that it is for.
    pub process: String,
    /// The ids of the model's other processes that have human tasks.
    pub other_processes: Vec<String>,
    /// What the policy loads with. That is before it has any users, unless it loads with the list
    /// given to [`Importer::staff`].
    pub warnings: Vec<Warning>,
    /// Why the policy does not load with that list, if it does not.
    pub staff_problem: Option<Diagnostic>,
}

/// Writes a starter policy for a BPMN model.
#[derive(Debug)]
#[must_use]
pub struct Importer<'a> {
    model: Source<'a>,
    process: Option<&'a str>,
    staff_file: Option<&'a str>,
    staff: Option<Source<'a>>,
}

impl<'a> Importer<'a> {
    /// The policy names the model's file as the source is named.
    pub fn new(model: Source<'a>) -> Self {
        Self { model, process: None, staff_file: None, staff: None }
    }

    /// Picks a process by its id, in place of the one with most human tasks.
    pub fn process(self, id: &'a str) -> Self {
        Self { process: Some(id), ..self }
    }

    /// Has the policy name a staff list, which is not opened.
    pub fn staff_file(self, path: &'a str) -> Self {
        Self { staff_file: Some(path), staff: None, ..self }
    }

    /// Has the policy name a staff list as the source is named, with the columns that it needs.
    pub fn staff(self, staff: Source<'a>) -> Self {
        Self { staff: Some(staff), ..self }
    }

    /// Fails where the policy would not load without a staff list.
    pub fn import(self) -> Result<Import> {
        let (name, text) = (&*self.model.name, bpmn::decode(&self.model)?);
        let root = bpmn::parse(&text)?;
        let model = Model::new(&root)?;
        let all = Process::all(&model)?;
        let place = match self.process {
            Some(id) => Process::find(&all, id, None).map_err(|it| it.in_source(name))?,
            None => Process::largest(&all),
        };
        let id = |process: &Process| process.element.id().to_owned();
        let others = all.iter().enumerate().filter(|it| it.0 != place && it.1.size().0 > 0);
        let other_processes = Vec::from_iter(others.map(|it| id(it.1)));
        let (process, mut head) = (&all[place], Vec::new());
        if process.element.id().is_empty() && all.len() > 1 {
            return Err(process.element.error("has no id"));
        }

        head.push(comment(&format!("A policy for {}.", process.element.cited())));
        head.push("version = 3\n".into());
        head.push(comment("Paths start at this file's folder."));
        let id_key = Some(id(process))
            .filter(|it| !it.is_empty())
            .map(|it| format!(", id = {}", string(&it)));
        let mut tasks = Vec::from_iter(process.tasks(&model));
        let work_items = take_work_items(&mut tasks);
        let automatic =
            (!work_items.is_empty()).then(|| format!(", automatic = [{}]", strings(&work_items)));
        let keys = String::from_iter(id_key.into_iter().chain(automatic));
        head.push(format!("process = {{ file = {}{keys} }}", string(name)));
        for element in &process.empty {
            head.push(comment(&format!(
                "Decide: {} is empty. If nobody works in it, add its id to \"process.automatic\".",
                element.cited()
            )));
        }
        if !other_processes.is_empty() {
            head.push(comment(&format!("The model also has: {}", strings(&other_processes))));
        }
        // A fault in the model shows before its tasks are written.
        let model_source = || Source::from_bytes(name, &self.model.bytes);
        let load = |policy: &str, staff: Option<&Source>| {
            let loader = Loader::new(Source::from_bytes("starter policy", policy.as_bytes()))
                .process(model_source());
            match staff {
                Some(staff) => loader.staff(Source::from_bytes(&staff.name, &staff.bytes)).load(),
                None => loader.load(),
            }
        };
        load(&head.join("\n"), None)?;

        let roles = roles(&tasks);
        let policy = |staff: &str| {
            let lines = head.iter().cloned().chain([staff.into(), format!("\nroles = [{roles}]")]);
            let lines = lines.chain(tasks.iter().flat_map(task)).chain([rule(&tasks)]);
            Vec::from_iter(lines).join("\n") + "\n"
        };
        let mut text =
            policy(&format!("# Decide: who the users are.\n# {}", staff("staff.csv", "")));
        let (mut warnings, mut staff_problem) = (load(&text, None)?.warnings().to_vec(), None);
        if let Some(list) = &self.staff {
            let policy = |columns: &str| policy(&staff(&list.name, columns));
            let (columns, outcome) =
                find_columns(!roles.is_empty(), |columns| load(&policy(columns), Some(list)));
            text = policy(columns);
            match outcome {
                Ok(schema) => warnings = schema.warnings().to_vec(),
                Err(problem) => staff_problem = Some(problem),
            }
        } else if let Some(file) = self.staff_file {
            text = policy(&staff(file, ""));
        }
        Ok(Import { policy: text, process: id(process), other_processes, warnings, staff_problem })
    }
}

/// The `staff.columns` of the usual exports. Groups come before titles, as a model grants to groups.
const EXPORTS: [&str; 8] = [
    r#"user = "sAMAccountName", roles = "memberOf""#,
    r#"roles = "memberOf""#,
    r#"roles = "Groups""#,
    r#"roles = "Job Title""#,
    r#"roles = "Employee Title""#,
    r#"roles = "Title""#,
    r#"roles = "Job Profile""#,
    r#"roles = "Position""#,
];

/// The first `staff.columns` whose headings a list has, and how it loads with them. A fault in a
/// column is no reason to take the roles from another.
fn find_columns(
    needs_roles: bool,
    load: impl Fn(&str) -> Result<Schema>,
) -> (&'static str, Result<Schema>) {
    let has_columns = |(_, outcome): &(&str, Result<Schema>)| {
        !outcome.as_ref().is_err_and(|it| it.cause().starts_with("the header has no column"))
    };
    let all = [""].into_iter().chain(EXPORTS).chain((!needs_roles).then_some("roles = false"));
    all.map(|columns| (columns, load(columns))).find(has_columns).unwrap_or_else(|| ("", load("")))
}

fn staff(file: &str, columns: &str) -> String {
    let file = string(file);
    match columns {
        "" => format!("staff = {{ file = {file}, other-roles = true }}"),
        _ => format!(
            "# Decide: whether these are the right columns. The list has none headed \"Roles\".\n\
             staff = {{ file = {file}, columns = {{ {columns} }}, other-roles = true }}"
        ),
    }
}

/// Returns their ids. They stay if they are all there is, since a policy needs a task.
fn take_work_items(tasks: &mut Vec<HumanTask>) -> Vec<String> {
    let has_others = tasks.iter().any(|it| !it.assignment.is_work_item);
    let work_items = tasks.extract_if(.., |it| has_others && it.assignment.is_work_item);
    work_items.map(|it| it.element.id().to_owned()).collect()
}

fn roles(tasks: &[HumanTask]) -> String {
    let lanes = tasks.iter().filter(|it| needs_grant(&it.assignment)).flat_map(|it| &it.lane);
    let mut seen = HashSet::from([String::new()]);
    let all = tasks.iter().flat_map(|it| &it.assignment.roles).chain(lanes);
    strings(all.filter(|it| seen.insert(folded(it).into_owned())))
}

fn needs_grant(assignment: &Assignment) -> bool {
    assignment.doubt.is_some() || assignment.is_for_initiator
}

fn task(task: &HumanTask) -> Vec<String> {
    let (id, name, assignment) = (task.element.id(), task.element.name(), &task.assignment);
    let is_bare = id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    let mut lines = vec![format!("\n[tasks.{}]", if is_bare { id.into() } else { string(id) })];
    lines.extend((!name.is_empty()).then(|| format!("description = {}", string(&name))));
    let lists = [
        ("grants it to the roles", &assignment.roles),
        ("grants it to the users", &assignment.users),
        ("excludes the users", &assignment.excluded),
    ];
    for (what, names) in lists.iter().filter(|it| !it.1.is_empty()) {
        lines.push(comment(&format!("The model {what} {}.", strings(*names))));
    }
    if let Some(count) = task.count.filter(|&count| count > 1) {
        lines.push(comment(&format!("The model has {count} different users do it.")));
    }
    if let Some(doubt) = &assignment.doubt {
        lines.push(comment(&format!("Decide: it {doubt}.")));
        lines
            .push(comment("Grant it, or if nobody does it, move its id to \"process.automatic\"."));
    } else if assignment.is_for_initiator {
        lines.push(comment("Decide: it is for whoever started the case."));
        lines.push(comment(
            "Give the task that they start with \"starts = true\" and a grant, or grant this one.",
        ));
    }
    if assignment.is_in_initiator_lane {
        lines.push(comment("Decide: its lane seems to stand for whoever started the case."));
        lines.push(comment(
            "Give it \"starts = true\", or a grant and a binding to the task that they start with.",
        ));
    }
    if needs_grant(assignment) {
        let suggested =
            if assignment.roles.is_empty() { task.lane.as_slice() } else { &assignment.roles };
        lines.push(comment(&format!("grant = {{ roles = [{}] }}", strings(suggested))));
    }
    lines
}

fn rule(tasks: &[HumanTask]) -> String {
    let ids = Vec::from_iter(tasks.iter().take(2).map(|it| it.element.id().to_owned()));
    let lines = [
        "Decide: the rules, which a model does not have. For example:",
        "[[constraints]]",
        "kind = \"separation\"",
    ];
    format!(
        "\n{}\n{}",
        lines.map(comment).join("\n"),
        comment(&format!("tasks = [{}]", strings(&ids)))
    )
}

fn comment(text: &str) -> String {
    format!("# {}", printable(text))
}

fn string(text: &str) -> String {
    format!("\"{}\"", printable(&text.replace('\\', "\\\\").replace('"', "\\\"")))
}

fn strings<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    Vec::from_iter(texts.into_iter().map(|it| string(it))).join(", ")
}

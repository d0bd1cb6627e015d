//! Who a model says may do a task, in each engine's dialect.

use super::element::{Element, Space};
use super::lanes::Lane;
use super::model::{Model, in_braces};
use crate::format::printable::quoted;

const KEYS: [&str; 3] = ["assignee", "candidateUsers", "candidateGroups"];

#[derive(Default)]
pub(in crate::format) struct Assignment {
    pub users: Vec<String>,
    pub roles: Vec<String>,
    pub excluded: Vec<String>,
    /// An expression excludes further users.
    pub hides_exclusion: bool,
    /// It goes to whoever started the case.
    pub is_for_initiator: bool,
    /// What the model leaves open, as said of the task. That part grants nobody.
    pub doubt: Option<String>,
}

/// How a list reads a name that has neither `user(…)` nor `group(…)` around it.
#[derive(Clone, Copy, PartialEq)]
enum Bare {
    User,
    Group,
    Unclear,
}

impl Assignment {
    pub(super) fn doubted(doubt: String) -> Self {
        Self { doubt: Some(doubt), ..Self::default() }
    }

    /// `initiators` are the variables that hold whoever started the case.
    pub(super) fn read(
        model: &Model,
        task: &Element,
        lane: Option<Lane>,
        initiators: &[&str],
    ) -> Self {
        let mut this = Self::of_engine(model, task, initiators)
            .or_else(|| Self::of_resources(model, task, "humanPerformer"))
            .or_else(|| Self::of_resources(model, task, "potentialOwner"))
            .or_else(|| {
                has_listener(task).then(|| Self::doubted("may be assigned by its listener".into()))
            })
            .or_else(|| lane.map(Self::of_lane))
            .or_else(|| Self::of_resources(model, task, "performer"))
            .unwrap_or_else(|| {
                Self::doubted("has no assignment, and lies in no named lane".into())
            });
        for list in data_input(task, "ExcludedOwnerId") {
            let (hidden, plain): (Vec<_>, Vec<_>) = items(&list).partition(|it| is_expression(it));
            this.excluded.extend(plain.into_iter().map(Into::into));
            if let Some(expression) = hidden.first() {
                let doubt = format!("excludes users by the expression {}", quoted(expression));
                this =
                    Self { excluded: this.excluded, hides_exclusion: true, ..Self::doubted(doubt) };
            }
        }
        this
    }

    fn of_engine(model: &Model, task: &Element, initiators: &[&str]) -> Option<Self> {
        let mut foreign = task.attributes.iter().filter(|it| it.space != Space::Activiti);
        if let Some(attribute) = foreign.find(|it| KEYS.contains(&&*it.name)) {
            return Some(Self::doubted(format!(
                "has {} of an unknown engine",
                quoted(&attribute.name)
            )));
        }
        let [assignees, users, groups] = KEYS.map(|key| {
            let zeebe = task.zeebe("assignmentDefinition").and_then(|it| it.get(key));
            Vec::from_iter(task.get_in(Space::Activiti, key).chain(zeebe))
        });
        let mut assignees = assignees.into_iter().chain(expressions(task, "humanPerformer"));
        let mut this = Self::default();
        if let Some(assignee) = assignees.next() {
            if let Some(other) = assignees.find(|&other| other != assignee) {
                let [one, other] = [assignee, other].map(quoted);
                return Some(Self::doubted(format!("has two assignees, {one} and {other}")));
            }
            this.add(assignee, Bare::User, initiators);
            return Some(this);
        }
        let bare_owner = match (model.is_for_jbpm, model.is_for_activiti) {
            (true, true) => Bare::Unclear,
            (true, false) => Bare::User,
            (false, _) => Bare::Group,
        };
        let [actors, teams] =
            ["ActorId", "GroupId"].map(|name| Vec::from_iter(data_input(task, name)));
        let lists = (users
            .into_iter()
            .chain(actors.iter().map(|it| &**it))
            .map(|it| (it, Bare::User)))
        .chain(groups.into_iter().chain(teams.iter().map(|it| &**it)).map(|it| (it, Bare::Group)))
        .chain(expressions(task, "potentialOwner").map(|it| (it, bare_owner)))
        .chain(expressions(task, "performer").map(|it| (it, Bare::Unclear)));
        let names =
            Vec::from_iter(lists.flat_map(|(list, bare)| items(list).map(move |it| (it, bare))));
        // Among other candidates, the initiator is no binding.
        let initiators = if matches!(names[..], [(_, Bare::User)]) { initiators } else { &[] };
        names.iter().for_each(|&(name, bare)| this.add(name, bare, initiators));
        (!names.is_empty()).then_some(this)
    }

    fn add(&mut self, item: &str, bare: Bare, initiators: &[&str]) {
        let within = |start| item.strip_prefix(start)?.strip_suffix(')').map(str::trim);
        let (name, bare) = (within("user(").map(|it| (it, Bare::User)))
            .or(within("group(").map(|it| (it, Bare::Group)))
            .unwrap_or((item, bare));
        match bare {
            Bare::User if in_braces(name).is_some_and(|it| initiators.contains(&it.trim())) => {
                self.is_for_initiator = true;
            }
            _ if is_expression(name) => {
                self.doubt = Some(format!("is assigned by the expression {}", quoted(name)));
            }
            Bare::User => self.users.push(name.into()),
            Bare::Group => self.roles.push(name.into()),
            Bare::Unclear => {
                self.doubt =
                    Some(format!("names {}, which may be a user or a group", quoted(name)));
            }
        }
    }

    fn of_resources(model: &Model, task: &Element, kind: &str) -> Option<Self> {
        let mut this = None;
        for performer in task.all(kind) {
            let Some(reference) = performer.child("resourceRef") else { continue };
            let this: &mut Self = this.get_or_insert_default();
            let name = model.find(&reference.text).map(Element::name).filter(|it| !it.is_empty());
            match name.filter(|_| performer.child("resourceParameterBinding").is_none()) {
                Some(name) => this.roles.push(name),
                None => {
                    let id = quoted(reference.text.trim());
                    this.doubt =
                        Some(format!("is assigned to the resource {id}, which is no plain name"));
                }
            }
        }
        this
    }

    fn of_lane(lane: Lane) -> Self {
        match lane {
            Lane::Several(one, other) if one.name() != other.name() => {
                let [one, other] = [one, other].map(|it| quoted(&it.name()));
                Self::doubted(format!("lies in both the lanes {one} and {other}"))
            }
            Lane::One(lane) | Lane::Several(lane, _) => {
                Self { roles: vec![lane.name()], ..Self::default() }
            }
        }
    }
}

fn has_listener(task: &Element) -> bool {
    let mut extensions = task.all("extensionElements").flat_map(|it| &it.children);
    extensions
        .any(|it| it.tag == "taskListener" && matches!(it.get("event"), Some("create" | "all")))
}

fn is_expression(text: &str) -> bool {
    text.starts_with('=') || text.contains("${") || text.contains("#{")
}

/// The items of a list, which commas part unless they are within brackets or a whole expression.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = usize::from(list.starts_with('=')) * list.len();
    let is_break = move |letter| {
        match letter {
            '{' | '(' => depth += 1,
            '}' | ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        letter == ',' && depth == 0
    };
    list.split(is_break).map(str::trim).filter(|item| !item.is_empty())
}

fn expressions<'a>(task: &'a Element, kind: &'a str) -> impl Iterator<Item = &'a str> {
    let holders = task.all(kind).flat_map(|it| it.all("resourceAssignmentExpression"));
    holders.flat_map(Element::descendants).map(|it| it.text.trim()).filter(|it| !it.is_empty())
}

/// What jBPM feeds into an input of the task. A variable reads as an expression.
fn data_input<'a>(task: &'a Element, name: &str) -> impl Iterator<Item = String> + use<'a> {
    let mut inputs = task.all("ioSpecification").flat_map(|it| it.all("dataInput"));
    let id = inputs.find(|it| it.get("name") == Some(name)).map(Element::id);
    let feeds_it = move |it: &&Element| it.all("targetRef").any(|it| Some(it.text.trim()) == id);
    task.all("dataInputAssociation").filter(feeds_it).flat_map(|association| {
        let variables = association.all("sourceRef").map(|it| format!("#{{{}}}", it.text.trim()));
        let values = association.all("assignment").flat_map(|it| it.all("from"));
        variables.chain(values.map(|it| it.text.trim().to_owned()))
    })
}

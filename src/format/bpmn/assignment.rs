//! Who a model says may do a task, in each engine's dialect.

use super::element::{Element, Space};
use super::lanes::Lane;
use super::model::{Model, in_braces};
use crate::format::printable::quoted;
use crate::format::spelling::folded;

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
    /// Its role is that of a lane which seems to stand for whoever started the case.
    pub is_in_initiator_lane: bool,
    /// It is a work item of jBPM, which a program does.
    pub is_work_item: bool,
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

    /// `initiators` are the variables that hold whoever started the case. `pool` is that of a
    /// process without lanes.
    pub(super) fn read(
        model: &Model,
        task: &Element,
        lane: Option<Lane>,
        pool: Option<&Element>,
        initiators: &[&str],
    ) -> Self {
        let mut this = Self::of_engine(model, task, initiators)
            .or_else(|| Self::of_resources(model, task, "humanPerformer"))
            .or_else(|| Self::of_resources(model, task, "potentialOwner"))
            .or_else(|| Self::of_extensions(task))
            .or_else(|| lane.map(|it| Self::of_lane(it, initiators)))
            .or_else(|| Self::of_resources(model, task, "performer"))
            .or_else(|| pool.map(|it| Self::of_lane(Lane::One(it), initiators)))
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
        let mut assignees = values(task, "assignee").chain(expressions(task, "humanPerformer"));
        let mut this = Self::default();
        if let Some(assignee) = assignees.next() {
            if let Some(other) = assignees.find(|&other| other != assignee) {
                let [one, other] = [assignee, other].map(quoted);
                return Some(Self::doubted(format!("has two assignees, {one} and {other}")));
            }
            this.add(assignee, Bare::User, initiators);
            return Some(this);
        }
        let [users, groups] =
            ["candidateUsers", "candidateGroups"].map(|key| this.candidates(task, key));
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
        (!names.is_empty() || this.doubt.is_some()).then_some(this)
    }

    /// The list that the engine reads. No engine merges those of two dialects.
    fn candidates<'a>(&mut self, task: &'a Element, key: &'a str) -> Option<&'a str> {
        let first = values(task, key).next()?;
        if values(task, key).all(|it| it == first) {
            return Some(first);
        }
        let mut attributes = task.attributes.iter();
        let fallback =
            attributes.find(|it| it.is_fallback && it.name == key).map(|it| it.value.trim());
        let mut own = Vec::from_iter(values(task, key).filter(|&it| Some(it) != fallback));
        own.dedup();
        if let ([only], Some(fallback)) = (&own[..], fallback) {
            self.doubt = Some(format!("also has the {key} {} for Activiti", quoted(fallback)));
            return Some(only);
        }
        self.doubt = Some(format!("has different {key} for different engines"));
        None
    }

    /// What an engine goes by, so that the lane says nothing.
    fn of_extensions(task: &Element) -> Option<Self> {
        let work = task.get_in(Space::Jbpm, "taskName").find(|&it| it != "Human Task");
        if let Some(work) = work.filter(|_| task.kind() == "task") {
            let doubt = format!("is jBPM's work item {}, which a program does", quoted(work));
            return Some(Self { is_work_item: true, ..Self::doubted(doubt) });
        }
        let doubt = match has_listener(task) {
            true => "may be assigned by its listener",
            false => has_custom_resource(task).then_some("is assigned by a customResource")?,
        };
        Some(Self::doubted(doubt.into()))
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

    fn of_lane(lane: Lane, initiators: &[&str]) -> Self {
        match lane {
            Lane::Several(one, other) if one.name() != other.name() => {
                let [one, other] = [one, other].map(|it| quoted(&it.name()));
                Self::doubted(format!("lies in both the lanes {one} and {other}"))
            }
            Lane::One(lane) | Lane::Several(lane, _) => {
                let name = lane.name();
                let is_in_initiator_lane = stands_for_initiator(&name, initiators);
                Self { roles: vec![name], is_in_initiator_lane, ..Self::default() }
            }
        }
    }
}

/// An attribute of an assignment, in each dialect that has it.
fn values<'a>(task: &'a Element, key: &'a str) -> impl Iterator<Item = &'a str> {
    let zeebe = task.zeebe("assignmentDefinition").and_then(|it| it.get(key));
    task.get_in(Space::Activiti, key).chain(zeebe)
}

fn has_listener(task: &Element) -> bool {
    let zeebe = task.zeebe("taskListeners").into_iter().flat_map(|it| &it.children);
    task.extensions().chain(zeebe).filter(|it| it.tag == "taskListener").any(|it| {
        matches!(it.get("event").or(it.get("eventType")), Some("create" | "creating" | "all"))
    })
}

/// Other names than these two give a right to the task, but not that of doing it.
fn has_custom_resource(task: &Element) -> bool {
    let resources = task.extensions().filter(|it| it.tag == "customResource");
    (resources.flat_map(|it| &it.attributes))
        .any(|it| it.name == "name" && matches!(it.value.trim(), "candidate" | "assignee"))
}

fn stands_for_initiator(lane: &str, initiators: &[&str]) -> bool {
    let name = folded(in_braces(lane).unwrap_or(lane));
    name.split(|it: char| !it.is_alphanumeric()).any(|word| word == "initiator")
        || ["starter", "process starter"].contains(&&*name)
        || initiators.iter().any(|it| it.eq_ignore_ascii_case(&name))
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

//! A policy's constraints. Each becomes exactly one of the schema's declared ones, in the same order.

use super::groups::{Effect, Groups};
use super::relations::{Hierarchy, Pairing, Relations};
use super::symbols::{Symbols, each};
use crate::bits::{Mask, TaskSet};
use crate::format::document::{Fields, Name, Node, Shape, is_same_key};
use crate::format::spelling::unknown;
use crate::format::{Diagnostic, Result};
use crate::memory;
use crate::model::{Constraint, EquivalenceId, MAX_CONSTRAINTS, SchemaBuilder, Task, counted};

pub(super) struct Context<'a> {
    pub tasks: &'a Symbols<'a>,
    pub users: &'a Symbols<'a>,
    pub groups: Groups<'a>,
    pub relations: Relations<'a>,
    pub builder: &'a mut SchemaBuilder,
    /// The sides of the constraint that is being read, if it has `each-of`.
    pub each_of: Option<[TaskSet; 2]>,
}

/// A kind's name, its keys, and its reader.
type KindReader =
    (&'static str, &'static [&'static str], fn(&mut Context, &Fields) -> Result<Constraint>);

const COMMON_KEYS: &[&str] = &["name", "description", "kind", "rounds"];

/// Says that a rule which keeps users apart is meant to have a side of `some-of`.
const ONE_PAIR: &str = "one-pair-suffices";

const KINDS: &[KindReader] = &[
    ("separation", &["tasks", ONE_PAIR], |c, f| {
        if has_sides(f)? {
            let (first, second) = c.apart(f)?;
            return Ok(Constraint::Separation { first, second });
        }
        // As an upper bound, it is named by a denial as soon as two tasks share a user.
        Ok(Constraint::TasksPerUser { min: 1, max: 1, scope: c.scope(f)? })
    }),
    ("binding", &["tasks"], |c, f| {
        if has_sides(f)? {
            let (first, second) = c.two_sides(f)?;
            c.check_disjoint(f, &first, &second)?;
            return Ok(Constraint::Binding { first, second });
        }
        Ok(Constraint::AtMost { users: 1, scope: c.scope(f)? })
    }),
    ("at-most-users", &["tasks", "max"], |c, f| {
        Ok(Constraint::AtMost { users: number(f, "max")?, scope: c.scope(f)? })
    }),
    ("at-least-users", &["tasks", "min"], |c, f| {
        Ok(Constraint::AtLeast { users: number(f, "min")?, scope: c.scope(f)? })
    }),
    ("tasks-per-user", &["tasks", "min", "max"], |c, f| {
        let min = f.get("min").map_or(Ok(1), Node::whole_number)?;
        Ok(Constraint::TasksPerUser { min, max: number(f, "max")?, scope: c.scope(f)? })
    }),
    ("max-workload", &["max"], |_, f| Ok(Constraint::MaxWorkload { tasks: number(f, "max")? })),
    ("capacity", &["user", "max"], |c, f| {
        let user = c.users.resolve_node(f.require("user")?)?;
        Ok(Constraint::Capacity { user, tasks: number(f, "max")? })
    }),
    ("same-attribute", &["attribute", "tasks"], |c, f| {
        let (first, second) = c.two_sides(f)?;
        let equivalence = c.attribute(f, &first, &second)?;
        c.check_disjoint(f, &first, &second)?;
        Ok(Constraint::SameClass { equivalence, first, second })
    }),
    ("different-attribute", &["attribute", "tasks", ONE_PAIR], |c, f| {
        let (first, second) = c.apart(f)?;
        let equivalence = c.attribute(f, &first, &second)?;
        Ok(Constraint::DifferentClass { equivalence, first, second })
    }),
    ("direct-manager", &["subordinate", "superior"], |c, f| c.above(f, Hierarchy::DirectManager)),
    ("any-superior", &["subordinate", "superior", "within", "level"], |c, f| {
        c.above(f, levels(f)?)
    }),
    ("related", &["relation", "tasks"], |c, f| {
        let (first, second) = c.two_sides(f)?;
        let relation = c.relations.pairs(c.builder, f.require("relation")?, Pairing::Related)?;
        Ok(Constraint::Related { relation, first, second })
    }),
    ("unrelated", &["relation", "tasks", ONE_PAIR], |c, f| {
        let (first, second) = c.apart(f)?;
        let relation = c.relations.pairs(c.builder, f.require("relation")?, Pairing::Unrelated)?;
        Ok(Constraint::Related { relation, first, second })
    }),
    ("table", &["tasks", "rows"], |c, f| c.table(f)),
    ("one-team", &["tasks", "teams"], |c, f| {
        let scope = c.scope(f)?;
        let teams = each(f.require("teams")?.items("teams")?, |team| {
            c.groups.members(team, Effect::Permits)
        })?;
        Ok(Constraint::OneTeam { scope, teams })
    }),
    ("super-user", &["tasks", "more-than", "super-users"], |c, f| {
        let (scope, limit) = (c.scope(f)?, number(f, "more-than")?);
        let super_users = c.groups.members(f.require("super-users")?, Effect::Permits)?;
        Ok(Constraint::SuperUser { limit, scope, super_users })
    }),
    ("assignment-dependent", &["if-task", "if-users", "then-task", "then-users"], |c, f| {
        let if_task = c.tasks.resolve_node(f.require("if-task")?)?;
        let then_task = c.tasks.resolve_node(f.require("then-task")?)?;
        if if_task == then_task {
            return Err(c.listed_twice(f.require("then-task")?, then_task));
        }
        Ok(Constraint::AssignmentDependent {
            if_task,
            if_users: c.groups.members(f.require("if-users")?, Effect::Restricts)?,
            then_task,
            then_users: c.groups.members(f.require("then-users")?, Effect::Permits)?,
        })
    }),
];

/// Whether some constraint looks at managers. Mistakes are left for the reading proper.
pub(super) fn use_managers(policy: &Fields) -> bool {
    let has_superior =
        |node: &Node| node.unchecked_fields().is_ok_and(|it| it.get("superior").is_some());
    policy.list("constraints", "constraints").is_ok_and(|list| list.iter().any(has_superior))
}

fn number(fields: &Fields, key: &str) -> Result<u32> {
    fields.require(key)?.whole_number()
}

fn levels(fields: &Fields) -> Result<Hierarchy> {
    let read = |node: Node| match node.whole_number()? {
        0 => Err(node.expected("a number of levels from 1 up").with_hint("the manager is level 1")),
        levels => Ok(levels),
    };
    match (fields.get("within"), fields.get("level")) {
        (None, None) => Ok(Hierarchy::AnySuperior),
        (Some(within), None) => read(within).map(Hierarchy::SuperiorWithin),
        (None, Some(level)) => read(level).map(Hierarchy::SuperiorAt),
        (Some(_), Some(level)) => Err(level
            .error("\"level\" cannot be given with \"within\"")
            .with_hint("keep \"level\" for exactly that level, or \"within\" for any up to it")),
    }
}

/// Whether its tasks are two sides, and no longer list.
fn has_sides(fields: &Fields) -> Result<bool> {
    Ok(fields.require("tasks")?.items("tasks")?.len() <= 2)
}

fn two_items<'a>(fields: &Fields<'a>) -> Result<[Node<'a>; 2]> {
    let list = fields.require("tasks")?;
    match list.items("tasks")?[..] {
        [first, second] => Ok([first, second]),
        ref items => Err(list.error(format!("expected two tasks, found {}", items.len()))),
    }
}

/// The list under `each-of`, if a side has one. Mistakes are left for the reading proper.
fn each_of(side: Node) -> Option<Node> {
    (side.shape() == Shape::Table).then(|| side.unchecked_fields().ok()?.get("each-of"))?
}

fn refuse_each_of(node: Node) -> Result<()> {
    each_of(node).map_or(Ok(()), |_| {
        Err(node.error("\"each-of\" cannot stand here").with_hint(
            "it is one of the two sides of a separation, different-attribute or unrelated; \
             for another kind, write a constraint for each task",
        ))
    })
}

impl Context<'_> {
    pub fn read(&mut self, policy: &Fields) -> Result<()> {
        let list = policy.list("constraints", "constraints").map_err(|problem| {
            match policy.get("constraints").map(Node::shape) {
                Some(Shape::Table) => problem.with_hint("in TOML, head each with [[constraints]]"),
                _ => problem,
            }
        })?;
        if let Some(excess) = list.get(MAX_CONSTRAINTS as usize) {
            let cause = format!("there are more constraints than the limit of {MAX_CONSTRAINTS}");
            return Err(excess.error(cause).too_large());
        }
        let mut names = Symbols::new("constraint", MAX_CONSTRAINTS);
        for node in list {
            let fields = node.unchecked_fields()?;
            let kind = fields.require("kind")?.name()?;
            let Some((_, keys, read)) = KINDS.iter().find(|k| is_same_key(k.0, &kind.spelling))
            else {
                let kinds = KINDS.iter().map(|kind| kind.0);
                return Err(kind.place.locate(unknown("kind", &kind.spelling, kinds)));
            };
            fields.check(&[COMMON_KEYS, keys].concat())?;
            let constraint = read(self, &fields)?;
            if let Some(task) = self.builder.unclear_count(&constraint) {
                let task = self.tasks.quoted(task);
                let cause =
                    format!("task {task} has a count, so this constraint has no clear meaning");
                let hint = format!(
                    "split {task} into a task for each user, and name the one that is meant"
                );
                return Err(fields.place.error(cause).with_hint(hint));
            }
            let id = self.builder.add(constraint).map_err(|error| fields.place.locate(error))?;
            if let Some(sides) = self.each_of.take() {
                self.builder.extend_to_each_of(sides)?;
            }
            let name = match fields.get("name") {
                Some(name) => name.name(),
                None => Name::new(fields.place, format!("rule {}", id + 1).into()),
            }?;
            names.define(&name)?;
            self.builder.name_constraint(id, &name.spelling)?;
        }
        Ok(())
    }

    /// One task or more, each once: a repeat is most likely a slip for another task.
    fn task_list(&self, list: Node) -> Result<Vec<Task>> {
        let mut seen = TaskSet::EMPTY;
        let tasks = each(list.items("tasks")?, |item| {
            refuse_each_of(item)?;
            let task = self.tasks.resolve_node(item)?;
            if seen.has(task as usize) {
                return Err(self.listed_twice(item, task));
            }
            seen |= TaskSet::single(task as usize);
            Ok(task)
        })?;
        if tasks.is_empty() { Err(list.error("the list of tasks is empty")) } else { Ok(tasks) }
    }

    fn listed_twice(&self, node: Node, task: Task) -> Diagnostic {
        node.error(format!("task {} stands twice in this constraint", self.tasks.quoted(task)))
    }

    /// A task matches itself, so on both sides it would let every plan pass.
    fn check_disjoint(&self, fields: &Fields, first: &[Task], second: &[Task]) -> Result<()> {
        match first.iter().find(|task| second.contains(task)) {
            Some(&task) => Err(self
                .listed_twice(fields.require("tasks")?, task)
                .with_hint("a task matches itself, so the constraint would always hold")),
            None => Ok(()),
        }
    }

    /// The sides of a rule that keeps users apart. With `each-of`, those of its first pair.
    fn apart(&mut self, fields: &Fields) -> Result<(Vec<Task>, Vec<Task>)> {
        let nodes = two_items(fields)?;
        if nodes.iter().all(|&node| each_of(node).is_none()) {
            let hint = "to keep a task apart from several, list those in a table under \"each-of\"";
            if let Some(list) = nodes.iter().find(|node| node.shape() == Shape::List) {
                return Err(list.expected("a task").with_hint(hint));
            }
            let (first, second) = self.sides(nodes[0], nodes[1])?;
            self.warn_of_some_of(fields, &first, &second)?;
            return Ok((first, second));
        }
        let side = |node: Node| match (each_of(node), node.shape()) {
            (Some(list), _) => node.fields(&["each-of"]).and_then(|_| self.task_list(list)),
            (None, Shape::Table | Shape::List) => Err(node
                .expected("a task, or \"each-of\" as on the other side")
                .with_hint("\"some-of\" and \"each-of\" cannot be in one constraint")),
            (None, _) => self.side(node),
        };
        let sides = [TaskSet::of(&side(nodes[0])?), TaskSet::of(&side(nodes[1])?)];
        if let Some(task) = (sides[0] & sides[1]).members().next() {
            let hint = "no task can be kept apart from itself, so take it off one side";
            return Err(self.listed_twice(nodes[1], task as Task).with_hint(hint));
        }
        if let Some(flag) = fields.get(ONE_PAIR)
            && flag.truth()?
        {
            let problem = flag.error("\"each-of\" keeps every pair apart, so one does not suffice");
            return Err(problem.with_hint(format!("remove \"{ONE_PAIR}\", or write \"some-of\"")));
        }
        self.each_of = Some(sides).filter(|_| (sides[0] | sides[1]).len() > 2);
        Ok(sides.map(|side| vec![side.first() as Task]).into())
    }

    /// Whoever keeps a task apart from several nearly always means each of them.
    fn warn_of_some_of(&self, fields: &Fields, first: &[Task], second: &[Task]) -> Result<()> {
        let is_meant = fields.get(ONE_PAIR).map_or(Ok(false), Node::truth)?;
        if is_meant || (TaskSet::of(first) | TaskSet::of(second)).len() <= 2 {
            return Ok(());
        }
        let mut pairs = first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b]));
        if let Some(pair) = pairs.find(|[a, b]| a != b) {
            let [a, b] = pair.map(|task| self.tasks.quoted(task));
            fields.require("tasks")?.place().warn(
                format!(
                    "with \"some-of\" this constraint holds as soon as one pair of its tasks is \
                 kept apart, so one user may do both {a} and {b}"
                ),
                format!(
                    "write \"each-of\" to keep every pair apart, or set \"{ONE_PAIR}\" to true"
                ),
            );
        }
        Ok(())
    }

    fn scope(&self, fields: &Fields) -> Result<Vec<Task>> {
        self.task_list(fields.require("tasks")?)
    }

    /// A task, or a table that lists tasks of which some one will do.
    fn side(&self, node: Node) -> Result<Vec<Task>> {
        refuse_each_of(node)?;
        match node.shape() {
            Shape::Table => {
                self.task_list(node.fields(&["some-of", "each-of"])?.require("some-of")?)
            }
            Shape::List => Err(node.expected("a task").with_hint(
                "if any one of several tasks will do, list them in a table under \"some-of\"",
            )),
            _ => Ok(vec![self.tasks.resolve_node(node)?]),
        }
    }

    fn sides(&self, first: Node, second: Node) -> Result<(Vec<Task>, Vec<Task>)> {
        let sides = (self.side(first)?, self.side(second)?);
        match (&sides.0[..], &sides.1[..]) {
            (&[task], &[other]) if task == other => Err(self.listed_twice(second, task)),
            _ => Ok(sides),
        }
    }

    fn two_sides(&self, fields: &Fields) -> Result<(Vec<Task>, Vec<Task>)> {
        let [first, second] = two_items(fields)?;
        self.sides(first, second)
    }

    /// The attribute by which two sides are compared.
    fn attribute(
        &mut self,
        fields: &Fields,
        first: &[Task],
        second: &[Task],
    ) -> Result<EquivalenceId> {
        let further = self.each_of.map_or(0, |[one, other]| one | other).members();
        let tasks = first.iter().chain(second).copied().chain(further.map(|task| task as Task));
        self.relations.attribute(self.builder, fields.require("attribute")?, tasks, self.tasks)
    }

    fn above(&mut self, fields: &Fields, hierarchy: Hierarchy) -> Result<Constraint> {
        let (first, second) =
            self.sides(fields.require("subordinate")?, fields.require("superior")?)?;
        let relation = self.relations.hierarchy(self.builder, hierarchy, fields.place)?;
        Ok(Constraint::Related { relation, first, second })
    }

    fn table(&self, fields: &Fields) -> Result<Constraint> {
        let (scope, mut rows) = (self.scope(fields)?, Vec::new());
        for row in fields.require("rows")?.items("rows")? {
            let users = self.users.resolve_list(row)?;
            if users.len() != scope.len() {
                let (users, tasks) = (counted(users.len(), "user"), counted(scope.len(), "task"));
                return Err(row.error(format!("the row has {users} for {tasks}")));
            }
            memory::reserve(&mut rows, users.len())?;
            rows.extend(users);
        }
        Ok(Constraint::Table { scope, rows })
    }
}

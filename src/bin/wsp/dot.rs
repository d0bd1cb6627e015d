//! Draws a workflow in Graphviz's DOT language: a box for each task and a note for each
//! constraint. The conflict is red and bold, so that it also shows without colour.

use wsp::format::json::Names;
use wsp::format::printable;
use wsp::{Case, Cause, Diagnosis, Fact, Task};

const IN_CONFLICT: &str = ", color=\"#c62828\", penwidth=2.5, fillcolor=\"#fdecea\"";
const LINK_IN_CONFLICT: &str = " [color=\"#c62828\", penwidth=2.5]";
const LINE_WIDTH: usize = 32;

pub fn draw(case: &Case, diagnosis: &Diagnosis) -> String {
    let schema = case.schema();
    let names = Names(schema);
    let (causes, plan, title) = match diagnosis {
        Diagnosis::Satisfiable(plan) => (&[][..], Some(plan), "Satisfiable"),
        Diagnosis::Stuck(why) if why.is_minimal => {
            (&why.causes[..], None, "Unsatisfiable: the red parts conflict")
        }
        Diagnosis::Stuck(why) => {
            (&why.causes[..], None, "Unsatisfiable: some of the red parts conflict")
        }
        Diagnosis::Unknown(_) => (&[][..], None, "Unknown"),
    };
    let conflict: std::collections::HashSet<_> = causes.iter().collect();
    let mut graph = Graph(format!(
        "graph workflow {{\n  graph [label=\"{title}\", labelloc=t, rankdir=LR, overlap=false, \
         fontname=Helvetica];\n  node [style=filled, fillcolor=white, color=gray50, \
         fontname=Helvetica];\n  edge [color=gray60];\n"
    ));

    for task in 0..schema.task_count() {
        let list = Cause::Authorization(task);
        let detail = match plan.and_then(|plan| plan.user(task)) {
            Some(user) => Some(names.user(user).into_owned()),
            None => conflict.contains(&list).then(|| list.sentence(schema)),
        };
        let name = schema.count(task).map_or(names.task_in_words(task), |_| names.task(task));
        let label = label([Some(&*name), detail.as_deref()]);
        let look = "shape=box, style=\"filled,rounded\"";
        graph.node(&format!("t{task}"), &label, look, conflict.contains(&list));
    }
    for id in names.shown_constraints() {
        let label = label([Some(names.constraint(id)), schema.constraint_sentence(id).as_deref()]);
        let scope = schema.constraint_scope(id).unwrap_or_default();
        graph.note(&format!("c{id}"), &label, &scope, conflict.contains(&Cause::Constraint(id)));
    }
    for (number, fact) in case.facts().enumerate() {
        let tasks = match fact {
            Fact::Done { task, .. } | Fact::Skipped { task } | Fact::Excluded { task, .. } => {
                vec![task]
            }
            Fact::Absent { user } => {
                (0..schema.task_count()).filter(|&task| schema.is_authorized(task, user)).collect()
            }
            _ => Vec::new(),
        };
        let label = label([None, Some(&fact.sentence(schema))]);
        graph.note(&format!("f{number}"), &label, &tasks, conflict.contains(&Cause::Fact(fact)));
    }
    graph.0 + "}\n"
}

struct Graph(String);

impl Graph {
    fn node(&mut self, id: &str, label: &str, look: &str, is_in_conflict: bool) {
        let mark = if is_in_conflict { IN_CONFLICT } else { "" };
        self.0 += &format!("  {id} [label=\"{label}\", {look}{mark}];\n");
    }

    fn note(&mut self, id: &str, label: &str, tasks: &[Task], is_in_conflict: bool) {
        self.node(id, label, "shape=note, fontsize=11", is_in_conflict);
        let mark = if is_in_conflict { LINK_IN_CONFLICT } else { "" };
        for task in tasks {
            self.0 += &format!("  t{task} -- {id}{mark};\n");
        }
    }
}

/// A heading and a text below it, wrapped and escaped for a quoted label.
fn label(paragraphs: [Option<&str>; 2]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for paragraph in paragraphs.into_iter().flatten() {
        let mut width = LINE_WIDTH;
        for word in printable(paragraph).split(' ') {
            let length = word.chars().count();
            // Graphviz expands both backslash escapes and HTML entities in a label.
            let word = word.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            match lines.last_mut() {
                Some(line) if width + length < LINE_WIDTH => {
                    *line += &format!(" {word}");
                    width += length + 1;
                }
                _ => {
                    lines.push(word);
                    width = length;
                }
            }
        }
    }
    lines.join("\\n")
}

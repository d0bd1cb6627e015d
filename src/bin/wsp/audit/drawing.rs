//! The flow as an SVG figure, from the top down, with the failing paths and the thin tasks marked.

use super::sheet::sheet;
use super::summary::{Staffing, can_start};
use maud::{Markup, html};
use wsp::format::background::Background;
use wsp::format::json::Names;
use wsp::format::printable;
use wsp::{Audit, Schema, Severity, Step, Task};

const TASK_HEIGHT: i32 = 42;
/// Between two shapes, one above or beside the other.
const GAP: i32 = 20;
/// From the middle of a gateway to its corners.
const RADIUS: i32 = 12;
/// A longer name is cut short. The table has all of it.
const MOST_LETTERS: usize = 32;
/// Without a flow, the tasks of one row.
const COLUMNS: usize = 3;

/// A part of the drawing. It is entered at (0, 0) and left at (0, height), and is as wide on both sides.
#[derive(Default)]
struct Block {
    width: i32,
    height: i32,
    /// A failing path leads through it.
    is_on_way: bool,
    shapes: Markup,
}

impl Block {
    fn at(&self, x: i32, y: i32) -> Markup {
        html! { g transform={ "translate(" (x) " " (y) ")" } { (self.shapes) } }
    }
}

struct Painter<'a> {
    names: Names<'a>,
    staffing: &'a [Staffing],
    can_start: bool,
    /// The tasks of the paths that fail.
    failing: Vec<Task>,
}

pub fn figure(
    schema: &Schema,
    audit: &Audit,
    staffing: &[Staffing],
    Background { diagrams, is_laid_out, .. }: &Background,
) -> Markup {
    let errors = audit.findings.iter().filter(|it| it.kind.severity() == Severity::Error);
    let failing = errors.flat_map(|it| it.ways.iter().flat_map(|way| &way.tasks).chain(&it.tasks));
    let painter = Painter {
        names: Names(schema),
        staffing,
        can_start: can_start(audit),
        failing: failing.copied().collect(),
    };
    let whole = match schema.flow_steps() {
        Some(flow) => {
            let fails = !painter.failing.is_empty();
            sequence(vec![event("start"), painter.step(flow, fails), event("end")], fails)
        }
        None => painter.grid(),
    };
    let (width, height) = (whole.width + 8, whole.height + 8);
    let steps = schema.flow_steps().map_or(Vec::new(), nested_steps);
    let has = |is_it: fn(&Step) -> bool| steps.iter().copied().any(is_it);
    let has_choice = has(|it| {
        matches!(it, Step::Optional(_)) || matches!(it, Step::Choice(all) if all.len() > 1)
    });
    let has_any_of = has(|it| matches!(it, Step::AnyOf(sets) if sets.len() > 1));
    let has_parallel = has(|step| match step {
        Step::Parallel(all) => all.len() > 1,
        Step::AnyOf(sets) => sets.iter().any(|set| set.len() > 1),
        _ => false,
    });
    html! {
        figure {
            @for diagram in diagrams { (sheet(diagram, *is_laid_out, staffing, &painter.failing, painter.can_start)) }
            @if diagrams.is_empty() {
                div.scroll { svg role="img" aria-label="The tasks of the workflow" width=(width) height=(height)
                    viewBox={ (-width / 2) " -4 " (width) " " (height) } { (whole.shapes) } }
            }
            figcaption { ul {
                @if !painter.failing.is_empty() {
                    li { span.key.failing {} @if schema.has_flow() { "a path that fails" } @else { "has an error" } }
                }
                @if staffing.iter().any(|it| it.is_thin) { li { span.key.thin {} "thinly staffed" } }
                @if *is_laid_out { li { b { "↓" } "can come next, as an alternative or in parallel" } }
                @if has_choice { li { b { "×" } "one branch, as the case goes" } }
                @if has_parallel { li { b { "+" } "all branches" } }
                @if has_any_of { li { b { "1" } "the first set to be complete" } }
            } }
        }
    }
}

/// A step, and all the steps within it.
fn nested_steps(step: &Step) -> Vec<&Step> {
    let parts = match step {
        Step::Sequence(steps) | Step::Parallel(steps) | Step::Choice(steps) => steps,
        Step::Optional(step) | Step::Repeat(step) => std::slice::from_ref(&**step),
        _ => &[],
    };
    parts.iter().flat_map(nested_steps).chain([step]).collect()
}

impl Painter<'_> {
    /// Draws a step, through which a failing path may lead.
    fn step(&self, step: &Step, is_on_way: bool) -> Block {
        let all = |steps: &[Step]| steps.iter().map(|it| self.step(it, is_on_way)).collect();
        let branch = |step: &Step| self.step(step, self.has_failing_task(step));
        let block = match step {
            Step::Task(task) => self.task(*task),
            Step::Sequence(steps) => sequence(all(steps), is_on_way),
            Step::Parallel(steps) => branches(all(steps), "parallel", "+"),
            Step::Choice(steps) => branches(steps.iter().map(branch).collect(), "choice", "×"),
            Step::Optional(step) => {
                let inner = branch(step);
                let bypass = Block {
                    width: GAP,
                    is_on_way: is_on_way && !inner.is_on_way,
                    ..Block::default()
                };
                branches(vec![inner, bypass], "choice", "×")
            }
            Step::Repeat(step) => repeated(&self.step(step, is_on_way)),
            Step::AnyOf(sets) => {
                let set = |tasks: &Vec<Task>| {
                    Step::Parallel(tasks.iter().copied().map(Step::Task).collect())
                };
                branches(sets.iter().map(|it| branch(&set(it))).collect(), "any-of", "1")
            }
            _ => Block::default(),
        };
        Block { is_on_way, ..block }
    }

    fn has_failing_task(&self, step: &Step) -> bool {
        nested_steps(step).into_iter().any(|step| match step {
            Step::Task(task) => self.failing.contains(task),
            Step::AnyOf(sets) => sets.iter().flatten().any(|task| self.failing.contains(task)),
            _ => false,
        })
    }

    fn task(&self, task: Task) -> Block {
        let (staffing, name) = (&self.staffing[task as usize], self.names.task(task));
        let name = printable(self.names.0.task_title(task).unwrap_or(&name));
        let mut label: String = name.chars().take(MOST_LETTERS).collect();
        label += if label.len() < name.len() { "…" } else { "" };
        if staffing.places > 1 {
            label += &format!(" × {}", staffing.places);
        }
        let detail = staffing.in_short(self.can_start);
        let width = text_width(&label).max(text_width(&detail)) + GAP;
        let is_on_way = self.failing.contains(&task);
        let shapes = html! {
            g.task.failing[is_on_way].thin[staffing.is_thin] {
                title { (name) }
                rect x=(-width / 2) width=(width) height=(TASK_HEIGHT) rx="6" {}
                text y="18" { (label) }
                text.detail y="33" { (detail) }
            }
        };
        Block { width, height: TASK_HEIGHT, is_on_way, shapes }
    }

    fn grid(&self) -> Block {
        let tasks = Vec::from_iter(self.staffing.iter().map(|it| self.task(it.task)));
        let (across, down) =
            (tasks.iter().map(|it| it.width).max().unwrap_or(0) + GAP / 2, TASK_HEIGHT + GAP / 2);
        let width = across * tasks.len().min(COLUMNS) as i32;
        let shapes = html! {
            @for (row, tasks) in (0..).zip(tasks.chunks(COLUMNS)) {
                @for (column, task) in (0..).zip(tasks) { (task.at(column * across + (across - width) / 2, row * down)) }
            }
        };
        Block {
            width,
            height: down * tasks.len().div_ceil(COLUMNS) as i32,
            is_on_way: false,
            shapes,
        }
    }
}

fn sequence(parts: Vec<Block>, is_on_way: bool) -> Block {
    let mut whole = Block { height: -GAP, is_on_way, ..Block::default() };
    for part in parts {
        let top = whole.height + GAP;
        if top > 0 {
            whole.shapes.0 += &arrow(&format!("M0 {}", whole.height), (0, top), is_on_way).0;
        }
        whole.shapes.0 += &part.at(0, top).0;
        (whole.width, whole.height) = (whole.width.max(part.width), top + part.height);
    }
    whole
}

/// Parts side by side, between two gateways. One without height is the way past an optional step.
fn branches(mut parts: Vec<Block>, kind: &str, sign: &str) -> Block {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let width = parts.iter().map(|it| it.width + GAP).sum::<i32>() - GAP;
    let top = 2 * RADIUS + GAP;
    let join = top + parts.iter().map(|it| it.height).max().unwrap_or(0) + GAP / 2 + RADIUS;
    let mut left = -width / 2;
    let mut placed = Vec::from_iter(parts.iter().map(|part| {
        left += part.width + GAP;
        (left - GAP - part.width / 2, part)
    }));
    // Branches share their lines, and those of a failing path must lie on top.
    placed.sort_by_key(|(_, part)| part.is_on_way);
    let shapes = html! {
        @for (x, part) in placed {
            @if part.height == 0 {
                path.line.failing[part.is_on_way] d={ "M0 " (RADIUS) "H" (x) "V" (join) "H0" } {}
            } @else {
                (arrow(&format!("M0 {RADIUS}H{x}"), (x, top), part.is_on_way))
                path.line.failing[part.is_on_way] d={ "M" (x) " " (top + part.height) "V" (join) "H0" } {}
                (part.at(x, top))
            }
        }
        @for y in [RADIUS, join] {
            g class={ "gateway " (kind) } transform={ "translate(0 " (y) ")" } {
                path d={ "M0 " (-RADIUS) "L" (RADIUS) " 0L0 " (RADIUS) "L" (-RADIUS) " 0Z" } {}
                text y="4.5" { (sign) }
            }
        }
    };
    Block { width, height: join + RADIUS, is_on_way: false, shapes }
}

/// A part with a line from its end back to its start.
fn repeated(part: &Block) -> Block {
    let (side, height) = (part.width / 2 + GAP, part.height + 2 * GAP);
    let shapes = html! {
        (arrow("M0 0", (0, GAP), part.is_on_way))
        (part.at(0, GAP))
        path.line.failing[part.is_on_way] d={ "M0 " (GAP + part.height) "V" (height) } {}
        path.line d={ "M0 " (height - GAP / 4) "H" (-side) "V4H-6" } {}
        path.head d="M-1 4l-7 -4v8z" {}
        text.detail transform={ "translate(" (-side - 5) " " (height / 2) ") rotate(-90)" } { "again" }
    };
    Block { width: 2 * (side + GAP), height, is_on_way: part.is_on_way, shapes }
}

fn event(kind: &str) -> Block {
    let shapes = html! { circle class=(kind) cy="9" r="9" { title { (kind) } } };
    Block { width: 18, height: 18, is_on_way: false, shapes }
}

/// A line that goes on from `start` down to a point.
fn arrow(start: &str, (x, y): (i32, i32), is_on_way: bool) -> Markup {
    html! {
        path.line.failing[is_on_way] d={ (start) "V" (y - 6) } {}
        path.head.failing[is_on_way] d={ "M" (x) " " (y) "l-4 -7h8z" } {}
    }
}

/// The page's font is the reader's, so this errs on the wide side.
fn text_width(text: &str) -> i32 {
    let width = |letter: char| match letter {
        'm' | 'w' | 'M' | 'W' | '@' | '\u{1100}'.. => 14,
        _ if letter.is_lowercase() || letter.is_ascii_punctuation() || letter == ' ' => 8,
        _ => 10,
    };
    text.chars().map(width).sum()
}

//! A sheet of a model's own drawing as SVG, with the failing paths and the thin tasks marked.

use super::summary::Staffing;
use super::trail::failing_connections;
use maud::{Markup, html};
use wsp::Task;
use wsp::format::{Bounds, Connection, Diagram, Figure, printable};

const LINE_HEIGHT: f64 = 13.0;
/// The page's font is the reader's, so this errs on the wide side.
const LETTER_WIDTH: f64 = 6.6;
/// The room for a name that stands beside its shape.
const LABEL_WIDTH: f64 = 110.0;
const MARGIN: f64 = 12.0;

pub fn sheet(
    diagram: &Diagram,
    is_laid_out: bool,
    staffing: &[Staffing],
    failing: &[Task],
    can_start: bool,
) -> Markup {
    let mut figures = Vec::from_iter(&diagram.figures);
    figures.sort_by(|one, other| area(other.bounds).total_cmp(&area(one.bounds)));
    let (frames, others): (Vec<_>, Vec<_>) =
        figures.into_iter().partition(|it| is_frame(it, diagram));
    let Bounds { left, top, width, height } = extent(diagram);
    let is_on_way = failing_connections(diagram, is_laid_out, failing);
    html! {
        svg.sheet role="img" aria-label="The process of the model" width=(width.ceil()) height=(height.ceil())
            viewBox={ (left) " " (top) " " (width) " " (height) } {
            @for it in frames { (frame(it)) }
            @for (it, is_on_way) in diagram.connections.iter().zip(is_on_way) { (connection(it, is_on_way)) }
            @for it in others {
                @match it.task {
                    Some(number) => (task(it, &staffing[number as usize], failing.contains(&number), can_start)),
                    None => (figure(it)),
                }
            }
        }
    }
}

/// Whether other figures lie within it.
fn is_frame(figure: &Figure, diagram: &Diagram) -> bool {
    let Bounds { left, top, width, height } = figure.bounds;
    let is_within = |other: &Figure| {
        let (x, y) = middle(other.bounds);
        other.host.is_none()
            && area(other.bounds) < area(figure.bounds)
            && (left..left + width).contains(&x)
            && (top..top + height).contains(&y)
    };
    match &*figure.kind {
        "participant" | "lane" | "group" => true,
        "subProcess" | "transaction" | "adHocSubProcess" | "callActivity" => {
            figure.task.is_none() && diagram.figures.iter().any(is_within)
        }
        _ => false,
    }
}

fn frame(figure: &Figure) -> Markup {
    let Bounds { left, top, width, height } = figure.bounds;
    let is_band = matches!(&*figure.kind, "participant" | "lane");
    html! {
        g.frame {
            rect.aside[figure.kind == "group"] x=(left) y=(top) width=(width) height=(height) rx=(if is_band { 0 } else { 8 }) {}
            @if is_band && width >= height {
                g transform={ "translate(" (left + 15.0) " " (top + height / 2.0) ") rotate(-90)" } {
                    (words(&figure.name, (0.0, 0.0), height, 2))
                }
            } @else {
                (words(&figure.name, (left + width / 2.0, top + LINE_HEIGHT), width, 1))
            }
        }
    }
}

fn task(figure: &Figure, staffing: &Staffing, is_failing: bool, can_start: bool) -> Markup {
    let (Bounds { left, top, width, height }, (x, y)) = (figure.bounds, middle(figure.bounds));
    let lines = ((height - 4.0) / LINE_HEIGHT) as usize;
    html! {
        g.task.failing[is_failing].thin[staffing.is_thin] {
            title { (printable(&figure.name)) }
            rect x=(left) y=(top) width=(width) height=(height) rx="8" {}
            (words(&figure.name, (x, y - LINE_HEIGHT / 2.0), width, lines.saturating_sub(1)))
            text.detail x=(x) y=(top + height - 5.0) {
                @if staffing.places > 1 { "× " (staffing.places) ", " }
                (staffing.in_short(can_start))
            }
        }
    }
}

fn figure(figure: &Figure) -> Markup {
    let (Bounds { left, top, width, height }, (x, y)) = (figure.bounds, middle(figure.bounds));
    let sign = match &*figure.kind {
        "parallelGateway" => "+",
        "inclusiveGateway" => "○",
        "exclusiveGateway" => "×",
        _ => "◇",
    };
    let name = words(&figure.name, middle(label(figure)), LABEL_WIDTH, 3);
    html! {
        @if figure.kind.ends_with("Gateway") {
            g.gateway {
                path d={ "M" (x) " " (top) "L" (left + width) " " (y) "L" (x) " " (top + height) "L" (left) " " (y) "Z" } {}
                text x=(x) y=(y + 4.0) { (sign) }
            }
            (name)
        } @else if figure.kind.ends_with("Event") {
            @let radius = width.min(height) / 2.0;
            circle.end[figure.kind == "endEvent"] cx=(x) cy=(y) r=(radius) {}
            @if !matches!(&*figure.kind, "startEvent" | "endEvent") { circle cx=(x) cy=(y) r=(radius * 0.8) {} }
            (name)
        } @else if figure.kind.starts_with("data") {
            rect.aside x=(left) y=(top) width=(width) height=(height) {}
            (name)
        } @else {
            g.automatic[figure.kind != "textAnnotation"] {
                rect.aside[figure.kind == "textAnnotation"] x=(left) y=(top) width=(width) height=(height) rx="8" {}
                (words(&figure.name, (x, y), width, (height / LINE_HEIGHT) as usize))
            }
        }
    }
}

fn connection(connection: &Connection, is_on_way: bool) -> Markup {
    let points = Vec::from_iter(connection.points.iter().map(|(x, y)| format!("{x} {y}")));
    let [.., (from_x, from_y), (x, y)] = connection.points[..] else { return html! {} };
    let (start, next) = (connection.points[0], connection.points[1]);
    let above_start = ((start.0 + next.0) / 2.0, (start.1 + next.1) / 2.0 - LINE_HEIGHT);
    html! {
        path.line.failing[is_on_way].aside[connection.kind != "sequenceFlow"] d={ "M" (points.join("L")) } {}
        @if connection.kind.ends_with("Flow") {
            path.head.failing[is_on_way] d="M0 0l-9 -4.5v9z"
                transform={ "translate(" (x) " " (y) ") rotate(" ((y - from_y).atan2(x - from_x).to_degrees().round()) ")" } {}
        }
        (words(&connection.name, connection.label.map_or(above_start, middle), LABEL_WIDTH, 2))
    }
}

/// A text around a point, broken into at most so many lines of about this width.
fn words(text: &str, (x, y): (f64, f64), width: f64, most_lines: usize) -> Markup {
    let (most_letters, mut lines) =
        (((width - 4.0) / LETTER_WIDTH).max(4.0) as usize, Vec::<String>::new());
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    for word in printable(&text).split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= most_letters => {
                *line += &format!(" {word}");
            }
            _ => {
                let letters = Vec::from_iter(word.chars());
                lines.extend(letters.chunks(most_letters + 2).map(String::from_iter));
            }
        }
    }
    if lines.len() > most_lines.max(1) {
        lines.truncate(most_lines.max(1));
        lines.last_mut().into_iter().for_each(|last| last.push('…'));
    }
    let first = y + 4.0 - LINE_HEIGHT * (lines.len() as f64 - 1.0) / 2.0;
    html! { @for (row, line) in (0..).zip(lines) { text x=(x) y=(first + LINE_HEIGHT * f64::from(row)) { (line) } } }
}

/// Where the name of a small figure stands. Some tools give a label the place of no label.
fn label(figure: &Figure) -> Bounds {
    let (Bounds { top, height, .. }, (x, y)) = (figure.bounds, middle(figure.bounds));
    let below = Bounds {
        left: x - LABEL_WIDTH / 2.0,
        top: top + height,
        width: LABEL_WIDTH,
        height: 2.5 * LINE_HEIGHT,
    };
    let is_near = |label: &Bounds| (middle(*label).0 - x).hypot(middle(*label).1 - y) < LABEL_WIDTH;
    figure.label.filter(is_near).unwrap_or(below)
}

fn extent(diagram: &Diagram) -> Bounds {
    let is_small = |it: &&Figure| !it.name.is_empty() && it.bounds.width < LABEL_WIDTH / 2.0;
    let labels = diagram.figures.iter().filter(is_small).map(|it| middle(label(it)));
    let reach = (LABEL_WIDTH / 2.0, 1.5 * LINE_HEIGHT);
    let labels = labels.flat_map(|(x, y)| [(x - reach.0, y - reach.1), (x + reach.0, y + reach.1)]);
    let bounds = diagram.figures.iter().map(|it| it.bounds);
    let corners =
        bounds.flat_map(|it| [(it.left, it.top), (it.left + it.width, it.top + it.height)]);
    let points =
        corners.chain(labels).chain(diagram.connections.iter().flat_map(|it| it.points.clone()));
    let (mut least, mut most) = ((f64::MAX, f64::MAX), (f64::MIN, f64::MIN));
    for (x, y) in points {
        (least, most) = ((least.0.min(x), least.1.min(y)), (most.0.max(x), most.1.max(y)));
    }
    let (width, height) = (most.0 - least.0 + 2.0 * MARGIN, most.1 - least.1 + 2.0 * MARGIN);
    Bounds { left: least.0 - MARGIN, top: least.1 - MARGIN, width, height }
}

fn middle(bounds: Bounds) -> (f64, f64) {
    (bounds.left + bounds.width / 2.0, bounds.top + bounds.height / 2.0)
}

fn area(bounds: Bounds) -> f64 {
    bounds.width * bounds.height
}

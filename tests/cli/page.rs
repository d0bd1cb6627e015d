//! The audit's web page, as headless Chromium lays it out.

use crate::{run, scratch_file, start, wsp};
use serde_json::{Value, json};
use std::process::Command;

const HOSTILE: &str =
    "</text></svg></title><script>alert(1)</script><img src=x> &amp; \" 承認 WWWW";

/// Runs in a frame around the page, whose own policy allows no script.
const PROBE: &str = "
const page = frames[0].document, all = selector => [...page.querySelectorAll(selector)];
const boxes = all('.task rect').map(it => it.getBoundingClientRect());
const within = (inner, outer) => inner.left >= outer.left && inner.right <= outer.right
    && inner.top >= outer.top && inner.bottom <= outer.bottom;
const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const names = selector => all(selector + ' title').map(it => it.textContent);
document.body.textContent = encodeURIComponent(JSON.stringify({
    verdict: all('h1')[0].textContent,
    order: all('section').map(it => it.id),
    foreign: all('script, img, link, a, [src], [href]').length,
    requests: frames[0].performance.getEntriesByType('resource').length,
    tasks: names('.task'), failing: names('.task.failing'), thin: names('.task.thin'),
    lines: all('.line.failing').length, arrows: all('.head').length,
    rows: all('tbody tr').map(row => [...row.children].slice(1).map(it => it.textContent)),
    overlaps: boxes.filter((a, i) => boxes.some((b, j) => i < j && meet(a, b))).length,
    clipped: boxes.filter(it => !within(it, all('svg')[0].getBoundingClientRect())).length,
    overflows: all('.task text').filter(it => !within(it.getBoundingClientRect(),
        it.parentNode.querySelector('rect').getBoundingClientRect())).length,
    scrolls: page.documentElement.scrollWidth > page.documentElement.clientWidth,
}));";

fn inspect(name: &str, policy: &Value) -> Option<Value> {
    inspect_file(name, "-", &policy.to_string())
}

/// None if there is no Chromium, which is an error only in CI.
fn inspect_file(name: &str, path: &str, input: &str) -> Option<Value> {
    let page = scratch_file(&format!("{name}.html"), "");
    assert_eq!(run(&["audit", path, "--html", &page], input).stderr, b"");
    let frame = format!(
        "<script>onload = () => {{{PROBE}}}</script><iframe src='cli-{name}.html' width=700></iframe>"
    );
    let frame = scratch_file(&format!("{name}-frame.html"), &frame);
    let mut browser = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|it| it.stdout == b"0\n");
    browser.args(is_root.then_some("--no-sandbox"));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--allow-file-access-from-files",
    ]);
    browser.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    let output = browser
        .args([format!("--user-data-dir={frame}.profile"), "--dump-dom".into(), frame])
        .output();
    if output.is_err() && std::env::var_os("CI").is_none() {
        eprintln!("left out: there is no chromium");
        return None;
    }
    let dom = String::from_utf8(output.unwrap().stdout).unwrap();
    let encoded = dom.split_once("<body>").unwrap().1.split_once("</body>").unwrap().0;
    let parts = encoded.split('%').skip(1).map(|part| part.split_at(2));
    let bytes = parts.flat_map(|(code, rest)| {
        [u8::from_str_radix(code, 16).unwrap()].into_iter().chain(rest.bytes())
    });
    let seen: Value = serde_json::from_slice(&Vec::from_iter(bytes)).unwrap();
    for count in ["foreign", "requests", "overlaps", "clipped", "overflows"] {
        assert_eq!(seen[count], 0, "{count}");
    }
    assert_eq!(
        (&seen["order"], &seen["scrolls"]),
        (&json!(["findings", "flow", "staffing"]), &json!(false))
    );
    Some(seen)
}

#[test]
fn the_failing_way_and_the_thin_tasks_are_marked() {
    let all = json!({ "grant": "everyone" });
    let policy = json!({
        "version": 2,
        "users": ["A", "B", "C"],
        "flow": [
            "ask",
            { "choice": [{ "repeat": ["draft", { "optional": "check" }] }, "large"] },
            { "optional": { "parallel": ["notify", { "any-of": [["p", "q"], ["r"]] }] } },
        ],
        "tasks": { "ask": all, "draft": all, "check": all, "large": { "grant": ["A"] }, "notify": all, "p": all, "q": all, "r": all },
        "constraints": [{ "kind": "separation", "tasks": ["ask", "large"] }],
    });
    let Some(seen) = inspect("flow", &policy) else { return };
    assert_eq!(seen["verdict"], "This policy has errors");
    assert_eq!(seen["tasks"].as_array().unwrap().len(), 8);
    assert_eq!((&seen["failing"], &seen["thin"]), (&json!(["ask", "large"]), &json!(["large"])));
    assert_eq!(seen["rows"][0], json!(["B, C", "A"]));
}

#[test]
fn a_model_is_drawn_from_its_own_coordinates() {
    let escaped = HOSTILE.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    let model = std::fs::read_to_string("examples/invoice.bpmn").unwrap();
    let model =
        scratch_file("drawn.bpmn", &model.replace("Paid", &escaped).replace("unclear", &escaped));
    let policy = scratch_file("drawn.json", &json!({
        "version": 2,
        "process": { "file": model },
        "roles": ["Clerk", "Manager", "Director", "Accountant"],
        "users": { "A": { "roles": ["Clerk", "Director"] }, "B": { "roles": ["Clerk", "Manager", "Accountant"] }, "C": { "roles": ["Manager", "Accountant"] } },
        "constraints": [{ "kind": "separation", "tasks": ["record", "countersign"] }],
    }).to_string());
    let Some(seen) = inspect_file("model", &policy, "") else { return };
    assert_eq!(seen["tasks"].as_array().unwrap().len(), 5);
    assert_eq!(seen["thin"], json!(["Record the invoice", "Countersign"]));
    let way = ["Record the invoice", "Approve the invoice", "Countersign", "Pay the invoice"];
    assert_eq!((&seen["failing"], &seen["lines"]), (&json!(way), &json!(7)));
}

#[test]
fn names_stay_text() {
    let policy = json!({
        "version": 2,
        "users": [HOSTILE],
        "tasks": { HOSTILE: { "grant": "everyone" }, "other": { "grant": "everyone" } },
        "constraints": [{ "name": HOSTILE, "kind": "separation", "tasks": [HOSTILE, "other"] }],
    });
    let Some(seen) = inspect("names", &policy) else { return };
    assert_eq!(seen["verdict"], "No case can start");
    assert_eq!((&seen["tasks"][0], &seen["rows"][0][1]), (&json!(HOSTILE), &json!(HOSTILE)));
}

#[test]
fn a_model_without_coordinates_gets_arrows() {
    let tasks =
        ["ask", "left", "right", "check"].map(|id| format!("<userTask id='{id}'/>")).concat();
    let arrows = "start>again again>ask ask>fork fork>left fork>right left>join right>join join>or or>check or>end check>or2 or2>again or2>end";
    let arrows = arrows.split(' ').map(|it| {
        let (source, target) = it.split_once('>').unwrap();
        format!("<sequenceFlow id='{source}-{target}' sourceRef='{source}' targetRef='{target}'/>")
    });
    let model = format!(
        "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'><process id='p'>
        <startEvent id='start'/><endEvent id='end'/><parallelGateway id='fork'/><parallelGateway id='join'/>
        <exclusiveGateway id='again'/><exclusiveGateway id='or'/><exclusiveGateway id='or2'/>{tasks}{}</process></definitions>",
        String::from_iter(arrows)
    );
    let all = json!({ "grant": "everyone" });
    let policy = json!({
        "version": 3,
        "process": scratch_file("undrawn.bpmn", &model),
        "users": ["A", "B"],
        "tasks": { "ask": all, "left": all, "right": all, "check": { "grant": ["A"] } },
        "constraints": [{ "kind": "separation", "tasks": ["ask", "check"] }],
    });
    let policy = scratch_file("undrawn.json", &policy.to_string());
    let Some(seen) = inspect_file("undrawn", &policy, "") else { return };
    // The two parallel tasks have none between them, and the failing path does not pass "check" by.
    assert_eq!((&seen["arrows"], &seen["lines"]), (&json!(9), &json!(6)));
}

#[test]
fn the_page_says_when_and_of_what_it_was_made() {
    let page = scratch_file("dated.html", "");
    let staff = scratch_file("dated.csv", "user,Full name\nann,Ann Berg\n");
    let write = |epoch| {
        let mut command = wsp(&["audit", "-", "--staff", &staff, "--html", &page]);
        let policy = "version = 2\ntasks.ask.grant = 'everyone'";
        let output = start(command.env("SOURCE_DATE_EPOCH", epoch), policy).wait_with_output();
        (output.unwrap().status.code(), std::fs::read_to_string(&page).unwrap())
    };
    assert_eq!(write("yesterday"), (Some(2), String::new()));
    let (_, text) = write("1000000000");
    let staff_hash = "bf120b5c2f7dcd4792010f0ed522e7bff40edb65fbb7ac2af5784816eb1d66e8";
    for part in [
        "2001-09-09 01:46 UTC",
        "cli-dated.csv",
        staff_hash,
        "<bdi>Ann Berg</bdi> (<bdi>ann</bdi>)",
    ] {
        assert!(text.contains(part), "{part}");
    }
}

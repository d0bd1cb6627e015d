//! Process models in BPMN.

mod cases;
mod faults;
mod grants;
mod regions;
mod tokens;
mod ways;

use wsp::format::{Diagnostic, Loader, Source};
use wsp::{Case, Schema};

/// A model of one process. A word such as `a>b>c` outside the tags stands for sequence flows, of
/// which `a?>b` has a condition; and `user:a` for `<userTask id='a'/>`, and so on.
fn model(process: &str) -> String {
    let expand = |word: &str| {
        match word.split_once(':') {
        Some((kind, ids)) => {
            let tag = match kind {
                "user" => "userTask",
                "auto" => "serviceTask",
                "xor" => "exclusiveGateway",
                "and" => "parallelGateway",
                "or" => "inclusiveGateway",
                "start" => "startEvent",
                "end" => "endEvent",
                "wait" => "intermediateCatchEvent",
                tag => tag,
            };
            ids.split(',').map(|id| format!("<{tag} id='{id}'/>")).collect()
        }
        None => String::from_iter(word.split('>').zip(word.split('>').skip(1)).map(|(from, to)| {
            let (source, target) = (from.trim_end_matches('?'), to.trim_end_matches('?'));
            let condition = if source == from { "" } else { "<conditionExpression>x</conditionExpression>" };
            format!("<sequenceFlow id='{source}-{target}' sourceRef='{source}' targetRef='{target}'>{condition}</sequenceFlow>")
        })),
    }
    };
    let mut pieces = process.split('<');
    let plain = |text: &str| String::from_iter(text.split_whitespace().map(expand));
    let mut body = plain(pieces.next().unwrap());
    for (tag, text) in pieces.map(|piece| piece.split_once('>').unwrap()) {
        let is_content = !text.contains('>') && !text.contains(':');
        body += &format!("\n<{tag}>{}", if is_content { text.into() } else { plain(text) });
    }
    format!(
        "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL' xmlns:e='http://flowable.org/bpmn'>\
         <process id='p'>{body}</process></definitions>"
    )
}

fn load(policy: &str, model: impl AsRef<[u8]>) -> Result<Schema, Diagnostic> {
    let policy = format!("version = 2\n{policy}");
    let loader = Loader::new(Source::from_bytes("policy", policy.as_bytes()));
    loader.process(Source::from_bytes("model", model.as_ref())).load()
}

/// The schema of a model whose process nests, read by its regions. Its states cannot be listed,
/// since its caller first sends more tokens to one end event than the limit on those.
fn load_by_regions(policy: &str, text: &str) -> Option<Schema> {
    let caller =
        format!("and:f end:e f>c {} <callActivity id='c' calledElement='p'/>", "f>e ".repeat(33));
    let caller = model(&caller).replace("<process id='p'>", "<process id='caller'>");
    let caller = &caller[caller.find("<process").unwrap()..];
    let loaded = load(policy, text.replace("</definitions>", caller));
    loaded.inspect_err(|it| assert!(it.cause().contains("limit of 32"), "{it}")).ok()
}

/// The histories of up to so many tasks with which a case may end, shortest first.
pub fn words(schema: &Schema, longest: usize) -> String {
    let (mut level, mut words) = (vec![(Case::new(schema).unwrap(), String::new())], Vec::new());
    for length in 0..=longest as u32 {
        let mut ended =
            Vec::from_iter(level.iter().filter(|it| it.0.may_end()).map(|it| it.1.clone()));
        ended.sort();
        words.extend(ended.into_iter().map(|it| if it.is_empty() { "-".into() } else { it }));
        let steps =
            level.iter().flat_map(|it| it.0.next_tasks().iter().map(move |task| (it, task)));
        level = Vec::from_iter(steps.map(|((case, word), task)| {
            let mut after = case.clone();
            after.record(task, length % schema.user_count()).unwrap();
            (after, format!("{word}{}", schema.task_name(task).unwrap()))
        }));
    }
    words.join(" ")
}

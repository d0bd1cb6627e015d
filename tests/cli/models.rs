//! `wsp import`, and policies with a model.

use crate::{run, scratch_file, stdout, transcript};

const RULE: &str = "[[constraints]]
kind = 'separation'
tasks = ['record', 'countersign']
";

#[test]
fn from_a_model_and_a_staff_list_to_an_audit() {
    let import = run(&["import", "examples/invoice.bpmn"], "");
    let files = "- --process examples/invoice.bpmn --staff examples/invoice-staff.csv";
    let lines = [
        "audit",
        "next --done record=amara --done approve=chen",
        "can --done record=amara pay bjorn",
    ];
    let lines = lines
        .map(|line| line.split_once(' ').unwrap_or((line, "")))
        .map(|(command, rest)| format!("{command} {files} {rest}"));
    let policy = stdout(&import).to_owned() + RULE;
    insta::assert_snapshot!(transcript(&policy, &lines.each_ref().map(|it| it.trim_end())));
}

#[test]
fn import_says_what_is_left_to_decide() {
    insta::assert_snapshot!(transcript(
        "",
        &[
            "import tests/formats/stored/model.bpmn",
            "import tests/formats/stored/model.bpmn --id other --staff people.csv",
            "import tests/formats/stored/model.bpmn --id leaf",
            "import examples/expenses.toml",
            "solve examples/invoice.bpmn",
        ]
    ));
}

#[test]
fn a_starter_policy_loads_whatever_the_names() {
    let name = "a&quot;\\ &#10;[x]=&#27;&#x202e; #";
    let model = format!(
        "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL' xmlns:e='http://activiti.org/bpmn'>
         <process id='{name}' name='{name}'><userTask id='t.1{name}' name='{name}' e:candidateGroups='{name}, ${{{name}}}'/></process>
         </definitions>"
    );
    let import = run(&["import", &scratch_file("odd \"names\".bpmn", &model)], "");
    assert!(stdout(&import).chars().all(|it| it == '\n' || wsp::format::is_printable(it)));
    let next = run(&["next", &scratch_file("odd.toml", stdout(&import)), "--json"], "");
    assert!(stdout(&next).contains("t.1a"), "{next:?}");
}

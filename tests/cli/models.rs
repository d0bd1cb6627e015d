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
fn import_fits_the_policy_to_the_staff_list_or_says_why_not() {
    let import = |model: &[&str], list: &str| {
        let staff = scratch_file("import.csv", list);
        let import = run(&[&["import", "--staff", &staff], model].concat(), "");
        assert!(import.status.success(), "{import:?}");
        let loaded = run(&["next", "-", "--process", model[0], "--staff", &staff], stdout(&import));
        let errors = String::from_utf8(import.stderr).unwrap();
        let why =
            errors.split_once("does not load with this staff list: ").map(|it| it.1.to_owned());
        assert_eq!(why.is_some(), loaded.status.code() == Some(2), "{errors}");
        why.unwrap_or_default()
    };
    let invoice = |list| import(&["examples/invoice.bpmn"], list);
    assert_eq!(invoice("SamAccountName,MemberOf\nann,\"CN=Clerk,DC=x\""), "");
    assert!(invoice("SamAccountName,Title,MemberOf\nann,Clerk,System.Object[]").contains("-join"));
    assert!(invoice("User,Office\nann,Oslo").contains("no column \"roles\""));
    assert!(invoice("Office,Title\nOslo,Clerk").contains("no column \"user\""));
    assert!(invoice("").contains("empty"));
    let without_roles = ["tests/formats/stored/model.bpmn", "--id", "other"];
    assert_eq!(import(&without_roles, "User,Office\nann,Oslo"), "");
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

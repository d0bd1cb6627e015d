//! Who may do a model's tasks, and what they are called.

use super::{load, model};
use crate::authorized;
use wsp::format::{Importer, Source};
use wsp::{Case, Solver};

const PEOPLE: &str = "roles = ['sales', 'boss', 'Front desk']
[users]
ann = { roles = ['sales'] }
bob = { roles = ['boss'] }
cy = { roles = ['Front desk'] }
sales = {}
";

const LANE: &str =
    "<laneSet><lane name='front&#10;desk'><flowNodeRef>t</flowNodeRef></lane></laneSet>";

/// Who may do the task `t`, with a `!` for each warning.
fn granted(policy: &str, model: &str) -> String {
    let schema = load(&format!("{policy}\n{PEOPLE}"), model).unwrap();
    authorized(&schema, "t") + &"!".repeat(schema.warnings().len())
}

fn in_lane(attributes: &str, content: &str) -> String {
    model(&format!("{LANE}<userTask id='t' {attributes}>{content}</userTask>"))
}

fn performer(kind: &str, text: &str) -> String {
    format!(
        "<{kind}><resourceAssignmentExpression><formalExpression>{text}</formalExpression></resourceAssignmentExpression></{kind}>"
    )
}

#[test]
fn activiti_and_its_descendants() {
    for space in [
        "flowable.org/bpmn",
        "activiti.org/bpmn",
        "camunda.org/schema/1.0/bpmn",
        "operaton.org/schema/1.0/bpmn",
    ] {
        for (attributes, content, expected) in [
            ("", "", "cy"),
            ("e:assignee=' '", "", "cy"),
            ("e:assignee='Bob' e:candidateGroups='sales'", "", "bob"),
            ("e:candidateUsers='bob' e:candidateGroups='sales, front desk'", "", "ann bob cy"),
            ("e:assignee='${boss}' e:candidateGroups='sales'", "", "!"),
            ("e:candidateGroups='${pick(a, boss, b)}, sales'", "", "ann!"),
            ("e:candidateGroups='salse'", "", "!"),
            ("xmlns:x='urn:other' x:assignee='bob'", "", "!"),
            ("", "<extensionElements><e:taskListener event='create'/></extensionElements>", "!"),
            ("", "<extensionElements><e:customResource name='reader'/></extensionElements>", "cy"),
            ("", &performer("potentialOwner", "sales"), "ann"),
            ("", &performer("potentialOwner", "user(sales), group(boss)"), "bob sales"),
            ("e:candidateGroups='boss'", &performer("humanPerformer", "sales"), "sales"),
            ("e:assignee='bob'", &performer("humanPerformer", "ann"), "!"),
        ] {
            let model = in_lane(attributes, content).replace("flowable.org/bpmn", space);
            assert_eq!(granted("", &model), expected, "{model}");
        }
    }
}

#[test]
fn the_lists_of_two_dialects_are_never_merged() {
    let with = |space, attributes| {
        granted(
            "",
            &in_lane(
                &format!("xmlns:o='http://{space}' e:candidateGroups='boss' {attributes}"),
                "",
            ),
        )
    };
    assert_eq!(with("activiti.org/bpmn", "o:candidateGroups='sales'"), "bob!");
    assert_eq!(with("activiti.org/bpmn", "o:candidateGroups='boss'"), "bob");
    assert_eq!(with("activiti.org/bpmn", "o:candidateUsers='ann'"), "ann bob");
    assert_eq!(with("camunda.org/schema/1.0/bpmn", "o:candidateGroups='sales'"), "!");
}

#[test]
fn a_work_item_is_for_nobody_and_imported_as_automatic() {
    let with = |name| {
        let process = format!(
            "{LANE}<userTask id='u' e:assignee='bob'/><task id='t' xmlns:d='http://www.jboss.org/drools' d:taskName='{name}'/>"
        );
        model(&process)
    };
    assert_eq!(granted("", &with("Email")), "!");
    assert_eq!(granted("", &with("Human Task")), "cy");
    let model = with("Email");
    let import = Importer::new(Source::from_bytes("model", model.as_bytes())).import().unwrap();
    assert!(import.policy.contains("automatic = [\"t\"]") && !import.policy.contains("tasks.t"));
}

#[test]
fn a_pool_without_lanes_is_a_role() {
    let with = |names: &[&str], process: &str| {
        let pools = String::from_iter(
            names.iter().map(|it| format!("<participant name='{it}' processRef='p'/>")),
        );
        granted(
            "",
            &model(process)
                .replace("<process", &format!("<collaboration>{pools}</collaboration><process")),
        )
    };
    assert_eq!(with(&["Sales"], "user:t"), "ann");
    assert_eq!(with(&["Sales"], "<laneSet><lane/></laneSet> user:t"), "ann");
    assert_eq!(with(&["Sales"], "<userTask id='t' e:assignee='bob'/>"), "bob");
    assert_eq!(with(&["Sales"], "<laneSet><lane name='boss'/></laneSet> user:t"), "!");
    assert_eq!(with(&["Sales", "Boss"], "user:t"), "!");
    assert_eq!(with(&["Bank"], "user:t"), "!");
}

#[test]
fn a_lane_for_the_initiator_is_no_plain_role() {
    let warnings = |lane: &str, settings: &str| {
        let policy = format!("roles = ['{lane}']\n{settings}");
        let lanes = LANE.replace("front&#10;desk", lane);
        let process = format!("{lanes}<startEvent id='s' e:initiator='asker'/> user:t s>t");
        load(&policy, model(&process)).unwrap().warnings().len()
    };
    assert_eq!(["Process Initiator", "Asker", "Clerk"].map(|it| warnings(it, "")), [1, 1, 0]);
    assert_eq!(
        ["tasks.t.starts = true", "tasks.t.grant = []"].map(|it| warnings("Asker", it)),
        [0, 0]
    );
}

#[test]
fn an_empty_sub_process_is_settled_as_automatic() {
    let process = model(&format!("{LANE} user:t <subProcess id='s' name='Check it'/>"));
    let settings = ["", "process.automatic = ['s']", "process.automatic = ['check it']"];
    assert_eq!(settings.map(|it| granted(it, &process)), ["cy!", "cy", "cy"]);
}

#[test]
fn camunda_8() {
    for (attributes, expected) in [
        ("assignee='bob' candidateGroups='sales'", "bob"),
        ("candidateUsers='bob' candidateGroups='sales'", "ann bob"),
        ("candidateGroups='=[x, sales, y]'", "!"),
    ] {
        let content = format!(
            "<extensionElements><e:assignmentDefinition {attributes}/></extensionElements>"
        );
        let model =
            in_lane("", &content).replace("flowable.org/bpmn", "camunda.org/schema/zeebe/1.0");
        assert_eq!(granted("", &model), expected);
    }
}

#[test]
fn jbpm() {
    let input = |name, value| {
        format!(
            "<ioSpecification><dataInput id='{name}' name='{name}'/></ioSpecification>
         <dataInputAssociation><targetRef>{name}</targetRef>{value}</dataInputAssociation>"
        )
    };
    let groups = input("GroupId", "<assignment><from>sales,boss</from></assignment>");
    let but_bob =
        groups.clone() + &input("ExcludedOwnerId", "<assignment><from>bob</from></assignment>");
    for (policy, content, expected) in [
        ("", performer("potentialOwner", "sales"), "sales"),
        ("", performer("potentialOwner", "#{boss}"), "!"),
        ("", groups.clone(), "ann bob"),
        ("", but_bob.clone(), "ann"),
        ("tasks.t.grant = ['bob', 'cy']", but_bob, "cy"),
        (
            "tasks.t.grant = ['bob', 'cy']",
            input("ExcludedOwnerId", "<assignment><from>bob,#{x}</from></assignment>"),
            "cy!",
        ),
        ("", groups + &input("ExcludedOwnerId", "<sourceRef>author</sourceRef>"), "!"),
    ] {
        let model = in_lane("", &content).replace("flowable.org/bpmn", "www.jboss.org/drools");
        assert_eq!(granted(policy, &model), expected, "{model}");
    }
    let both =
        in_lane("xmlns:d='http://www.jboss.org/drools'", &performer("potentialOwner", "sales"));
    assert_eq!(granted("", &both), "!");
}

#[test]
fn lanes() {
    let lane = |name: &str, id: &str, inner: &str| {
        format!(
            "<lane name='{name}'><flowNodeRef>{id}</flowNodeRef><childLaneSet>{inner}</childLaneSet></lane>"
        )
    };
    let with = |lanes: &str| {
        model(&format!("<laneSet>{lanes}</laneSet><subProcess id='s'> user:t </subProcess>"))
    };
    assert_eq!(granted("", &with(&lane("sales", "s", ""))), "ann");
    assert_eq!(granted("", &with(&lane("sales", "t", &lane("boss", "t", "")))), "bob");
    assert_eq!(granted("", &with(&lane("sales", "", &lane("", "t", "")))), "ann");
    assert_eq!(granted("", &with(&(lane("sales", "s", "") + &lane("boss", "t", "")))), "bob");
    assert_eq!(granted("", &with(&(lane("sales", "t", "") + &lane("boss", "t", "")))), "!");
    assert_eq!(granted("", &with(&lane("", "t", ""))), "!");
}

#[test]
fn a_lane_that_lists_nothing_has_what_is_drawn_in_it() {
    let drawn =
        std::fs::read_to_string("examples/invoice.bpmn").unwrap().replace("\"pay\"", "\"t\"");
    let unlisted =
        Vec::from_iter(drawn.lines().filter(|it| !it.contains("flowNodeRef"))).join("\n");
    assert_eq!(granted("", &unlisted.replace("Accountant", "boss")).trim_end_matches('!'), "bob");
}

#[test]
fn the_policy_settles_what_the_model_leaves_open() {
    assert_eq!(granted("tasks.t.grant = ['ann']", &in_lane("e:assignee='${x}'", "")), "ann");
    assert_eq!(
        granted("tasks.t.deny = ['ann']", &in_lane("e:candidateGroups='sales,boss'", "")),
        "bob"
    );
    let call = model(&format!("{LANE} user:u <callActivity id='t' calledElement='elsewhere'/>"));
    assert_eq!(granted("process.automatic = ['u']", &call), "!");
    assert_eq!(granted("process.automatic = ['u']\ntasks.t.grant = ['bob']", &call), "bob");
}

#[test]
fn the_initiator_is_whoever_did_the_starting_task() {
    let process =
        "<startEvent id='s' e:initiator='who'/><userTask id='a' e:candidateGroups='sales,boss'/>
        <userTask id='t' e:assignee='${who}'/> s>a>t";
    assert_eq!(granted("", &model(process)), "!");
    assert_eq!(
        granted("tasks.a.starts = true", &model(&format!("{process} start:other other>t"))),
        "!"
    );
    assert_eq!(
        granted("tasks.a.starts = true", &model(&process.replace("s>a>t", "xor:g s>a>g>t g>a"))),
        "ann bob!"
    );
    let schema = load(&format!("tasks.a.starts = true\n{PEOPLE}"), model(process)).unwrap();
    let mut case = Case::new(&schema).unwrap();
    case.record(0, 1).unwrap();
    let users =
        Solver::new(&schema).unwrap().work_list(&mut case, 1).unwrap().iter().collect::<Vec<_>>();
    assert_eq!((users, schema.warnings()), (vec![1], &[][..]));
}

#[test]
fn a_task_is_found_by_its_id_or_by_a_name_of_its_own() {
    let named = [("a", "Check&#10;it"), ("b", "Twice"), ("c", "twice"), ("d", "a"), ("e", "")];
    let tasks = named.map(|(id, name)| format!("<task id='{id}' name='{name}'/>")).concat();
    let schema = load("", model(&tasks)).unwrap();
    assert_eq!(
        ["check it", "Twice", "a", "d", ""].map(|it| schema.find_task(it)),
        [Some(0), None, Some(0), Some(3), None]
    );
    assert_eq!([0, 1, 3, 4].map(|it| schema.task_title(it)), [Some("Check it"), None, None, None]);
    assert_eq!(schema.task_name(0).unwrap(), "a");
}

#[test]
fn encodings() {
    let text = model("<userTask id='t' name='Prüfen'/>");
    let latin = |label: &str| {
        Vec::from_iter(
            format!("<?xml version='1.0' encoding='{label}'?>{text}").chars().map(|it| it as u8),
        )
    };
    let wide = Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes));
    let false_label = format!("<?xml version='1.0' encoding='UTF-16'?>\r\n{text}").into_bytes();
    for (bytes, warnings) in
        [(latin("ISO-8859-1"), 0), (latin("UTF-8"), 1), (wide, 0), (false_label, 0)]
    {
        let schema = load("tasks.'prüfen'.grant = 'everyone'", bytes).unwrap();
        assert_eq!(schema.warnings().len(), warnings);
    }
}

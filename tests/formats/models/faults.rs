//! Models that are refused, or load with a warning.

use super::{load, model};
use crate::transcript;
use wsp::format::DiagnosticKind;

#[test]
fn faulty_processes() {
    let processes = [
        "start:s xor:x user:a,b s>x>a>j x>b>j <parallelGateway id='j' name='Both done'/>",
        "start:s user:a,b s>a>b>a",
        "start:s user:a,b xor:x end:e s>a>x>a x>e a>b",
        "user:a <sequenceFlow id='f' sourceRef='a' targetRef='gone'/>",
        "user:a <sequenceFlow id='f' targetRef='a'/>",
        "user:a <subProcess id='sub'> user:b a>b </subProcess>",
        "user:a <complexGateway id='g'/>",
        "user:a <boundaryEvent id='x' attachedToRef='gone'/>",
        "user:a <intermediateThrowEvent id='x'><linkEventDefinition name='on'/></intermediateThrowEvent>",
        "user:a <userTask id='undo' isForCompensation='true'/>",
        "user:a <callActivity id='c' calledElement='p'/>",
        "user:a a>x <endEvent id='x'><linkEventDefinition name='on'/></endEvent>",
        "user:a <serviceTask id='a'/>",
        "<userTask name='Sign'/>",
        "auto:a",
        "user:a </process><process id='q'> user:b",
    ];
    insta::assert_snapshot!(transcript(&processes, |process| load("", model(process))));
}

#[test]
fn faulty_files() {
    let files = [
        "",
        "<!DOCTYPE d [<!ENTITY x SYSTEM 'file:///etc/hostname'>]><d>&x;</d>",
        "<d>&x;</d>",
        "<d a='&x;'/>",
        "<d>\n<e></d>",
        "<d>\n<e>",
        "<d/><d/>",
        "<x:d/>",
        "<definitions xmlns='urn:other'/>",
        "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'/>",
    ];
    insta::assert_snapshot!(transcript(&files, |file| load("", file)));
}

#[test]
fn faulty_policies() {
    let model =
        model("<task id='a' name='Sign'/><task id='b' name='sign'/><task id='c' name='Pay'/>");
    let policies = [
        "flow = ['a']",
        "process.id = 'q'",
        "tasks = ['Sign']",
        "tasks = ['Pai']",
        "tasks = ['c', 'pay']",
        "process.automatic = ['d']",
        "process.automatic = ['c']\ntasks = ['c']",
    ];
    insta::assert_snapshot!(transcript(&policies, |policy| load(policy, &model)));
}

#[test]
fn doubtful_processes() {
    let warnings = [
        "start:s user:a,b,c s>a>c s>b>c",
        "start:s user:a,b,c s>a>b",
        "start:s user:a,b,c s>a>c x>b>c <boundaryEvent id='x' attachedToRef='a' cancelActivity='false'/>",
        "user:a,b <task id='c'><multiInstanceLoopCharacteristics><loopCardinality>3</loopCardinality>
         <completionCondition>two</completionCondition></multiInstanceLoopCharacteristics></task>",
        "user:a,b <task id='c'><standardLoopCharacteristics loopMaximum='3'/></task>
         <serviceTask id='d'><standardLoopCharacteristics loopMaximum='3'/></serviceTask>",
        "user:a,b,c <subProcess id='d' name='Check'/>",
        "user:a,b,c a>t w>b v>c <endEvent id='t'><signalEventDefinition signalRef='go'/></endEvent>
         <intermediateCatchEvent id='w'><signalEventDefinition signalRef='go'/></intermediateCatchEvent>
         <intermediateCatchEvent id='v'><signalEventDefinition signalRef='other'/></intermediateCatchEvent>",
    ]
    .map(|process| {
        let schema = load("tasks = { a.grant = [], b.grant = [], c.grant = [] }", model(process)).unwrap();
        String::from_iter(schema.warnings().iter().map(|it| format!("{it}\n")))
    });
    insta::assert_snapshot!(warnings.join("\n"));
}

#[test]
fn limits() {
    let ids = |count: u32| Vec::from_iter((0..count).map(|it| format!("t{it}"))).join(",");
    let nested =
        |tag: &str, depth| format!("<{tag}>").repeat(depth) + &format!("</{tag}>").repeat(depth);
    let calls = (0..15).map(|it| {
        let call = |id| format!("<callActivity id='{id}' calledElement='p{}'/>", it + 1);
        format!("{}{}</process><process id='p{}'>", call("a"), call("b"), it + 1)
    });
    // The loop keeps it from being read by regions.
    let unnested = |count| {
        format!(
            "user:a,b,{} xor:g start:s and:f s>a>g>b>a g>f {}",
            ids(count),
            String::from_iter((0..count).map(|it| format!("f>t{it} ")))
        )
    };
    assert!(load("", model(&unnested(13))).is_ok());
    for (process, limit) in [
        (unnested(14), "limit of 10000"),
        (unnested(100), "steps"),
        (format!("user:{}", ids(129)), "limit of 128"),
        (
            format!(
                "or:g user:{} {}",
                ids(70),
                String::from_iter((0..70).map(|it| format!("g>t{it} ")))
            ),
            "limit of 200000",
        ),
        (nested("documentation", 100_000), "limit of 64"),
        (format!("user:a {}", nested("subProcess", 20)), "limit of 16"),
        (String::from_iter(calls) + " user:t", "limit of 20000"),
        ("<documentation/>".repeat(200_000), "limit of 200000"),
        (format!("<documentation>{}</documentation>", "x".repeat(16 << 20)), "16 MiB"),
    ] {
        let problem = load("", model(&process)).unwrap_err();
        assert!(
            problem.kind() == DiagnosticKind::TooLarge && problem.cause().contains(limit),
            "{problem}"
        );
    }
}

//! The ways through each construct.

use super::{load, load_by_regions, model, words};

#[track_caller]
fn assert_ways(process: &str, longest: usize, expected: &str) {
    let (policy, model) = ("users = ['1', '2', '3', '4', '5', '6']", model(process));
    assert_eq!(words(&load(policy, &model).unwrap(), longest), expected);
    if let Some(schema) = load_by_regions(policy, &model) {
        assert_eq!(words(&schema, longest), expected, "by regions");
    }
}

fn boundary(id: &str, host: &str, kind: &str, interrupts: bool) -> String {
    format!(
        "<boundaryEvent id='{id}' attachedToRef='{host}' cancelActivity='{interrupts}'><{kind}EventDefinition/></boundaryEvent>"
    )
}

fn end(id: &str, kind: &str) -> String {
    format!("<endEvent id='{id}'><{kind}EventDefinition/></endEvent>")
}

#[test]
fn tasks_split_and_merge_without_gateways() {
    assert_ways("start:s user:a,b,c s>a>b a>c", 4, "abc acb");
    assert_ways("start:s user:a,b,c s>a>c s>b>c", 4, "abcc acbc bacc bcac");
    assert_ways("start:s user:a,b,c s>a?>b a?>c", 4, "ab ac abc acb");
    assert_ways("start:s user:a,b,c s>a>b a?>c", 4, "ab abc acb");
    assert_ways("start:s user:b,c <userTask id='a' default='a-c'/> s>a?>b a>c", 4, "ab ac");
    assert_ways("start:s user:b,c <userTask id='a' default='a-c'/> s>a>b a>c", 4, "ab ac");
}

#[test]
fn start_events_are_alternatives_and_may_be_left_out() {
    assert_ways("start:s,t user:a,b s>a t>b", 3, "a b");
    assert_ways("user:a,b,c a>c", 3, "abc acb bac");
    assert_ways("start:s user:a,b s>a", 3, "a");
}

#[test]
fn gateways() {
    assert_ways("start:s or:o,j user:a,b,c s>o>a>j>c o>b>j", 4, "ac bc abc bac");
    assert_ways(
        "start:s or:j user:a,b,c <inclusiveGateway id='o' default='o-b'/> s>o>a>j>c o>b>j",
        4,
        "ac bc",
    );
    assert_ways("start:s eventBasedGateway:g wait:v,w user:a,b s>g>v>a g>w>b", 3, "a b");
    assert_ways("start:s xor:g end:e user:a,b s>a>g>b>a g>e", 5, "a aba ababa");
    assert_ways("start:s or:o user:a,b s>o>a o?>b", 3, "a ab ba");
    // No nesting of steps has these ways.
    assert_ways(
        "start:s and:f,g,j user:a,b,c,d s>f>a>g>c g>j f>b>j>d",
        4,
        "abcd abdc acbd bacd badc",
    );
}

#[test]
fn conditions_that_would_pile_up_tokens_in_a_loop_exclude_each_other() {
    let process = model("start:s user:a,b,c s>a>b?>a b?>c");
    let schema =
        load("users = ['1']\ntasks = { a.grant = [], b.grant = [], c.grant = [] }", process)
            .unwrap();
    assert_eq!(words(&schema, 5), "abc ababc");
    assert!(matches!(schema.warnings(), [it] if it.to_string().contains("exclude each other")));
}

#[test]
fn boundary_events() {
    let around = |kind, interrupts| {
        format!("start:s user:a,b,r s>a>b x>r {}", boundary("x", "a", kind, interrupts))
    };
    assert_ways(&around("timer", true), 4, "r ab");
    assert_ways(&around("timer", false), 4, "ab abr arb rab");
    assert_ways(&around("message", false), 4, "ab abr arb rab abrr arbr arrb rabr rarb rrab");
    assert_ways(
        &format!("start:s auto:a user:b,r s>a>b x>r {}", boundary("x", "a", "error", true)),
        3,
        "b r",
    );
}

#[test]
fn sub_processes() {
    let sub = |inner: &str, rest: &str| {
        format!("start:s user:z,r s>sub>z <subProcess id='sub'> {inner} </subProcess> {rest}")
    };
    assert_ways(&sub("user:a,b", ""), 4, "abz baz");
    let handled = |kind, interrupts| format!("x>r {}", boundary("x", "sub", kind, interrupts));
    assert_ways(&sub("user:a,b a>b", &handled("timer", true)), 4, "r ar abz");
    let throwing = |kind| format!("user:a,b xor:g a>g>b g>t {}", end("t", kind));
    assert_ways(&sub(&throwing("error"), &handled("error", true)), 4, "ar abz");
    assert_ways(&sub(&throwing("escalation"), &handled("escalation", false)), 4, "abz arz azr");
    assert_ways(&sub(&format!("user:a,b a>t {}", end("t", "terminate")), ""), 4, "az baz");
}

#[test]
fn an_error_goes_to_the_catcher_with_its_code() {
    let catcher = |id, code| {
        format!(
            "<boundaryEvent id='{id}' attachedToRef='sub'><errorEventDefinition {code}/></boundaryEvent>"
        )
    };
    let process = format!(
        "user:g,h x>g y>h <subProcess id='sub'> user:a a>t <endEvent id='t'><errorEventDefinition errorRef='late'/></endEvent></subProcess>{}{}",
        catcher("x", ""),
        catcher("y", "errorRef='late'")
    );
    assert_ways(&process, 3, "g ah");
}

#[test]
fn event_sub_processes() {
    let with = |interrupts| {
        format!(
        "start:s user:a,b s>a>b <subProcess id='h' triggeredByEvent='true'> user:r t>r
         <startEvent id='t' isInterrupting='{interrupts}'><signalEventDefinition/></startEvent></subProcess>"
    )
    };
    assert_ways(&with(true), 4, "r ab ar");
    assert_ways(&with(false), 4, "ab abr arb rab abrr arbr arrb rabr rarb rrab");
}

#[test]
fn a_terminate_event_ends_the_others_at_once_unless_something_waits() {
    assert_ways(&format!("user:a,b a>t {}", end("t", "terminate")), 3, "a ba");
    assert_ways(&format!("user:a,b wait:w a>w>t {}", end("t", "terminate")), 3, "a ab ba");
}

#[test]
fn link_events() {
    let link = |kind, id| {
        format!(
            "<intermediate{kind}Event id='{id}'><linkEventDefinition name='on'/></intermediate{kind}Event>"
        )
    };
    assert_ways(&format!("user:a,b a>x y>b {}{}", link("Throw", "x"), link("Catch", "y")), 3, "ab");
}

#[test]
fn instances_and_loops() {
    let with = |marker: &str| format!("user:b a>b <userTask id='a'>{marker}</userTask>");
    let instances = |count| {
        with(&format!(
            "<multiInstanceLoopCharacteristics><loopCardinality>{count}</loopCardinality></multiInstanceLoopCharacteristics>"
        ))
    };
    assert_ways(&instances("2"), 4, "aab");
    assert_ways(&instances("${3}"), 4, "aaab");
    assert_ways(&instances("${n}"), 4, "b ab aab aaab");
    assert_ways("user:b a>b <userTask id='a' e:skipExpression='${x}'/>", 3, "b ab");
    assert_ways(&with("<standardLoopCharacteristics testBefore='true'/>"), 3, "b ab aab");
    assert_ways(
        &format!("{} x>a {}", instances("2"), boundary("x", "a", "timer", true))
            .replace("user:b", "start:s user:b s>a"),
        4,
        "aab",
    );
    assert_ways("<adHocSubProcess id='h'> user:a,b </adHocSubProcess>", 2, "- a b aa ab ba bb");
}

#[test]
fn the_wait_for_an_event_throws_no_error() {
    let process = format!(
        "user:h x>h <subProcess id='q'> start:s user:a,r s>a>t y>r {}{} \
         <subProcess id='v' triggeredByEvent='true'> user:c w>c <startEvent id='w' \
         isInterrupting='false'><timerEventDefinition/></startEvent></subProcess></subProcess>{}",
        end("t", "error"),
        boundary("y", "a", "timer", false),
        boundary("x", "q", "error", true)
    );
    assert_ways(&process, 2, "ah");
}

#[test]
fn a_called_process_may_be_called_twice() {
    let call = |id| format!("<callActivity id='{id}' calledElement='q'/>");
    assert_ways(
        &format!("user:b c>b>d {}{}</process><process id='q'> user:a", call("c"), call("d")),
        4,
        "aba",
    );
}

#[test]
fn a_call_enters_by_the_plain_start_event() {
    let called =
        "start:s user:a,b s>a>b m>b <startEvent id='m'><messageEventDefinition/></startEvent>";
    assert_ways(
        &format!("<callActivity id='c' calledElement='q'/></process><process id='q'> {called}"),
        3,
        "ab",
    );
}

#[test]
fn a_sub_process_runs_as_often_as_its_plain_number() {
    let marker = "<multiInstanceLoopCharacteristics><loopCardinality>2</loopCardinality></multiInstanceLoopCharacteristics>";
    assert_ways(
        &format!("user:z h>z <subProcess id='h'>{marker} user:a,b a>b </subProcess>"),
        7,
        "ababz",
    );
}

#[test]
fn a_loop_of_at_most_one_round_comes_once() {
    let with = |rounds| {
        format!("<userTask id='a'><standardLoopCharacteristics loopMaximum='{rounds}'/></userTask>")
    };
    assert_ways(&with(1), 3, "a");
    assert_ways(&with(0), 3, "a aa aaa");
}

#[test]
fn an_ad_hoc_sub_process_may_complete_after_any_activity() {
    let with = |cancels| {
        format!(
            "user:z h>z <adHocSubProcess id='h' cancelRemainingInstances='{cancels}'> user:c s>c
             <subProcess id='s'> user:a,b a>b </subProcess>
             <completionCondition>x</completionCondition></adHocSubProcess>"
        )
    };
    assert_ways(&with(true), 4, "z abz abcz");
    assert_ways(&with(false), 4, "z abz abcz");
}

#[test]
fn a_terminate_event_ends_one_instance_unless_it_says_otherwise() {
    let with = |flag| {
        format!(
            "user:z h>z <subProcess id='h'>
             <multiInstanceLoopCharacteristics><loopCardinality>2</loopCardinality></multiInstanceLoopCharacteristics>
             user:b i>b <subProcess id='i'> user:a a>t
             <endEvent id='t'><terminateEventDefinition e:terminateMultiInstance='{flag}'/></endEvent>
             </subProcess></subProcess>"
        )
    };
    assert_ways(&with(false), 5, "ababz");
    assert_ways(&with(true), 5, "az");
}

#[test]
fn a_reminder_in_a_loop_may_come_in_any_round() {
    let process = format!(
        "start:s xor:g end:e user:a,r s>a>g>a g>e x>r {}",
        boundary("x", "a", "timer", false)
    );
    assert_ways(&process, 2, "a aa ar ra");
}

#[test]
fn an_event_that_does_not_interrupt_may_come_late() {
    let process = format!(
        "x>t <subProcess id='h'> user:a,b a>b </subProcess>{}{}",
        boundary("x", "h", "timer", false),
        end("t", "terminate")
    );
    assert_ways(&process, 3, "- a ab");
}

#[test]
fn automatic_tasks_in_parallel_take_few_states() {
    let branch = |it| format!(" auto:a{it},b{it},c{it} f>a{it}>b{it}>c{it}>j ");
    let process = format!(
        "user:a and:f,j a>f j>t {}{}",
        String::from_iter((0..10).map(branch)),
        end("t", "terminate")
    );
    assert_ways(&process, 2, "a");
}
